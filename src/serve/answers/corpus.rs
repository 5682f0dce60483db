//! The corpus as a table, and its figures.

use serde::Deserialize;
use serde_json::{Value, json};

use super::{Answer, Context, place_json};
use crate::serve::corpus_run::{self, Change, CorpusRun, Outcome, Row};

/// How many rows are listed unless the page asks for more.
const USUAL_ROWS: usize = 300;

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Filter {
    #[default]
    All,
    Wrong,
    Gained,
    Lost,
    Changed,
}

fn earlier(outcome: &Outcome, since_start: bool) -> Option<u128> {
    if since_start { outcome.at_first } else { outcome.before }
}

fn change(row: &Row, since_start: bool) -> Option<Change> {
    row.outcome.get().and_then(|it| it.change_from(earlier(it, since_start)))
}

impl Filter {
    fn keeps(self, row: &Row, since_start: bool) -> bool {
        match self {
            Self::All => true,
            Self::Wrong => row.outcome.get().is_some_and(|it| it.is_met == Some(false)),
            Self::Gained => change(row, since_start) == Some(Change::Gained),
            Self::Lost => change(row, since_start) == Some(Change::Lost),
            Self::Changed => change(row, since_start) == Some(Change::Changed),
        }
    }
}

pub fn figures(run: &CorpusRun, since_start: bool) -> Value {
    // Read first: if the run is over by now, the counts below are final.
    let is_running = run.is_running();
    let count =
        |filter: Filter| run.rows.iter().filter(|row| filter.keeps(row, since_start)).count();
    let done = || run.rows.iter().filter_map(|row| Some((&row.judged, row.outcome.get()?)));
    let share = |is_good| {
        let judged = || done().filter(move |(judged, _)| judged.is_grammatical() == Some(is_good));
        json!({ "total": judged().count(), "parsed": judged().filter(|(_, it)| it.is_parsed).count() })
    };
    json!({
        "isRunning": is_running,
        "all": run.rows.len(),
        "done": done().count(),
        "good": share(true),
        "bad": share(false),
        "wrong": count(Filter::Wrong),
        "gained": count(Filter::Gained),
        "lost": count(Filter::Lost),
        "changed": count(Filter::Changed),
    })
}

/// What was lost, gained or changed comes first, and the rest in the order of the corpus.
pub fn table(context: &Context<'_>) -> Answer {
    let (run, question) =
        (context.state.run.as_ref().ok_or("the corpus has not run yet")?, &context.question);
    if let Some(error) = &run.error {
        return Err(error.into());
    }
    let (since_start, search) = (question.since_start, question.search.to_lowercase());
    let figures = figures(run, since_start);
    let is_wanted = |row: &&Row| {
        let text = row.judged.sentence().text();
        question.filter.keeps(row, since_start) && text.to_lowercase().contains(&search)
    };
    let mut rows = Vec::from_iter(run.rows.iter().filter(is_wanted));
    let order = [Some(Change::Lost), Some(Change::Gained), Some(Change::Changed), None];
    // The keys are cached because a row may get its result while the sort goes on.
    rows.sort_by_cached_key(|row| {
        let change = change(row, since_start);
        order.iter().position(|&it| it == change)
    });
    let listed = rows.iter().take(question.count.unwrap_or(USUAL_ROWS));
    Ok(json!({
        "figures": figures,
        "warnings": run.warnings,
        "matching": rows.len(),
        "rows": Vec::from_iter(listed.map(|row| row_json(row, since_start))),
    }))
}

fn row_json(row: &Row, since_start: bool) -> Value {
    let text = |count: Option<u128>| count.map(|count| count.to_string());
    let outcome = row.outcome.get().map(|outcome| {
        json!({
            "readings": text(outcome.readings),
            "earlier": text(earlier(outcome, since_start)),
            "change": change(row, since_start),
            "isMet": outcome.is_met,
            "problem": outcome.problem,
        })
    });
    let cause = row.cause.get().map(|cause| {
        json!({ "message": cause.message, "places": Vec::from_iter(cause.places.iter().map(place_json)) })
    });
    json!({
        "line": row.judged.sentence().line(),
        "sentence": row.judged.sentence().text(),
        "section": row.judged.section(),
        "isGrammatical": row.judged.is_grammatical(),
        "expected": text(row.judged.expected_readings()),
        "outcome": outcome,
        "cause": cause,
    })
}

pub fn stop(context: &Context<'_>) -> Answer {
    context.state.run.iter().for_each(|run| run.canceller.cancel());
    Ok(json!({}))
}

pub fn rerun(context: &Context<'_>) -> Answer {
    corpus_run::start(context.workbench);
    Ok(json!({}))
}
