//! The chart's cells and edges, and rules tried on edges.

use gainsay::{ChartBrowser, ChartCell, ChartEdge, RuleAttempt, Tree};
use serde_json::json;

use super::{Answer, Context, Refusal, line_at, place_json};

/// The most rules that are listed at once.
const MAX_RULES: usize = 100;
/// The triangle of a longer sentence has too many cells for a browser.
const MAX_WORDS: usize = 150;

impl Context<'_> {
    fn chart(&self) -> Result<ChartBrowser, Refusal> {
        Ok(self.loaded()?.parser.browse(&self.input())?)
    }

    pub(super) fn edge_tree(&self, edge: usize) -> Result<Option<Tree>, Refusal> {
        let key = format!("{edge} {}", self.question.sentence);
        self.loaded()?
            .edge_trees
            .get_or_make(key, &self.canceller, || Ok(self.chart()?.tree(edge)?))
    }
}

pub fn overview(context: &Context<'_>) -> Answer {
    let overview = context.chart()?.overview()?;
    if overview.words.len() > MAX_WORDS {
        return Err(format!("a chart is drawn for at most {MAX_WORDS} words").into());
    }
    let cell = |cell: &ChartCell| {
        json!({
            "start": cell.span.start,
            "end": cell.span.end,
            "firstEdge": cell.edges.start,
            "edges": cell.edges.len(),
            "labels": cell.labels,
            "fitsRoot": cell.fits_root,
        })
    };
    Ok(json!({ "words": overview.words, "cells": Vec::from_iter(overview.cells.iter().map(cell)) }))
}

pub fn edges(context: &Context<'_>) -> Answer {
    let edge = |edge: &ChartEdge| {
        json!({
            "id": edge.id,
            "start": edge.span.start,
            "end": edge.span.end,
            "label": edge.label,
            "derivations": edge.derivations,
            "fitsRoot": edge.fits_root,
        })
    };
    let edges = context.chart()?.edges(&context.question.edges)?;
    Ok(json!({ "edges": Vec::from_iter(edges.iter().map(edge)) }))
}

pub fn edge(context: &Context<'_>) -> Answer {
    let tree = context.edge_tree(context.question.edge.ok_or("no edge is named")?)?;
    Ok(json!({ "treeHtml": tree.map(|tree| tree.to_html()) }))
}

pub fn rules(context: &Context<'_>) -> Answer {
    let (grammar, search) = (context.loaded()?.grammar(), context.question.search.to_lowercase());
    let mut attempts = context.chart()?.try_rules(&context.question.edges)?;
    attempts.retain(|it| it.name().to_lowercase().contains(&search));
    let rule = |attempt: &RuleAttempt| {
        let place = attempt.place();
        // NLTK's rules are named after their mothers, so only their text tells them apart.
        let has_namesake = grammar.rule_names().filter(|&name| name == attempt.name()).count() > 1;
        let text = place.as_ref().filter(|_| has_namesake);
        json!({
            "rule": attempt.rule_number(),
            "name": attempt.name(),
            "text": text.and_then(|place| Some(line_at(grammar.file_text(place.file())?, place).trim())),
            "place": place.as_ref().map(place_json),
            "failure": attempt.failure(),
            "fitting": attempt.fitting_daughters(),
        })
    };
    let rules = Vec::from_iter(attempts.iter().take(MAX_RULES).map(rule));
    Ok(json!({ "total": attempts.len(), "rules": rules }))
}

pub fn attempt(context: &Context<'_>) -> Answer {
    let question = &context.question;
    let html = context.chart()?.attempt_to_html(question.rule, &question.edges, context.view())?;
    Ok(json!({ "attemptHtml": html }))
}
