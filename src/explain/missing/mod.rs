//! Explains a failure by something that the grammar lacks, where no single line is wrong.
//!
//! Each guess is tested in the same way: the edges that it would give are added to the sentence's
//! lattice, and the parser runs again. Only a guess that gives a reading comes out, with a score in
//! the unit of [`super::distance`].

mod affix_guess;
mod affixes;
mod completeness;
mod entries;
mod phrases;
mod rule_types;
mod unused;

use std::sync::Arc;

pub use self::rule_types::RuleType;
use self::unused::{clues_of_type, namesakes, twins};
use super::cheapest::{AnnotatedLattice, Cheapest};
use super::definitions::{Author, Definitions};
use super::describe::report_tree_with_missing_rule;
use super::ranking::Clues;
use super::report::{Explanation, Kind, OwnerKind, Role, Violation};
use super::search::Stems;
use super::trees::{accepting_root, is_missing_rule, nodes, unify_tree};
use super::{ParsedInput, distance, first_readings, plausibility};
use crate::chart::{Context, Forest, Label, Tree};
use crate::grammar::{Limit, Worker, signs_of};
use crate::structure::GraphBuf;

/// The score of a rule type without an instance. Somebody wrote it to be used.
const UNUSED_TYPE: f64 = 10.0;
/// How many readings are tried where the cheapest derivation is none.
const READINGS_TRIED: usize = 4;
/// The edges that one parse with a guess may take, at an effort of one.
const MAX_EDGES: usize = 5_000;
/// Guessing parses a sentence hundreds of times, so it is left out where one parse takes more
/// edges than this, and in a large grammar. Unknown words are always looked into.
const MAX_EDGES_TO_GUESS: usize = 3_000;

enum Attempt<T> {
    Reading(Arc<Tree>),
    None(T),
}

impl ParsedInput<'_, '_, '_> {
    pub(super) fn missing(&self, stems: &Stems) -> Vec<Explanation> {
        let (definitions, effort) = (&self.explainer.definitions, self.explainer.effort);
        let is_affordable = self.budget.spent.edges <= MAX_EDGES_TO_GUESS * effort
            && !self.explainer.is_too_large();
        let has_unknown_word = !self.context.lattice.unknown_tokens().is_empty();
        let has_rule_types = is_affordable && !definitions.rule_types().is_empty();
        let mut found = Vec::new();
        if has_unknown_word || has_rule_types {
            found.extend(self.missing_affixes(stems).unwrap_or_default());
        }
        if has_rule_types && !has_unknown_word {
            found.extend(self.missing_phrase_rules());
        }
        if has_rule_types {
            found.extend(self.mistyped_entries(stems).unwrap_or_default());
        }
        found.sort_by(|a, b| a.score.total_cmp(&b.score));
        found
    }

    /// A reading that uses an added edge. If there is none, `otherwise` gets the forest.
    fn parse_annotated<T>(
        &self,
        annotated: &AnnotatedLattice,
        missing_rule: &[GraphBuf],
        otherwise: impl FnOnce(Context<'_, '_>, &Forest<'_>) -> Result<T, Limit>,
    ) -> Result<Attempt<T>, Limit> {
        let (parser, definitions) = (self.explainer.parser, &self.explainer.definitions);
        parser.with_forest(
            &annotated.lattice,
            false,
            &mut self.budget_of(MAX_EDGES),
            |context, forest, budget| {
                let mut cheapest =
                    Cheapest::new(definitions, context.lattice, forest, Some(annotated));
                let is_reading = |worker: &mut Worker<'_>, tree: &Arc<Tree>| {
                    let tree = unify_tree(worker, tree, missing_rule)?;
                    accepting_root(definitions, worker, &signs_of(&tree.signs))?;
                    Some(tree)
                };
                let mut reading = context.workers.with(|worker| {
                    let best = cheapest.spanning(worker).into_iter().find(|it| it.tag.is_some());
                    Ok(best.and_then(|it| is_reading(worker, &cheapest.tree(it))))
                })?;
                // In a packed forest the cheapest derivation may fail where another holds.
                if reading.is_none() && !forest.roots.is_empty() {
                    let trees = first_readings(context, forest, budget.clone(), READINGS_TRIED)?;
                    reading = context.workers.with(|worker| {
                        Ok(trees.iter().find_map(|it| is_reading(worker, &annotated.expand(it))))
                    })?;
                }
                Ok(match reading {
                    Some(tree) => Attempt::Reading(tree),
                    None => Attempt::None(otherwise(context, forest)?),
                })
            },
        )
    }

    /// Where a reading that a guess gave fails with the grammar's own rules and entries.
    fn replay_guess(&self, stems: &Stems, reading: &Tree, real: &Tree) -> Option<Explanation> {
        let (definitions, signs) = (&self.explainer.definitions, signs_of(&reading.signs));
        let root = self.context.workers.with(|it| Ok(accepting_root(definitions, it, &signs)));
        let mut explanation = self.tree_search(stems).first_failure(real, root.ok()?)?;
        explanation.clues.flag("tree-from-guess", true);
        Some(explanation)
    }

    /// `affix` describes the affix that an instance would need, if any.
    fn rule_without_instance(
        &self,
        rule_type: &RuleType,
        tree: &Tree,
        affix: Option<String>,
        clues: Clues,
    ) -> Explanation {
        let (definitions, grammar) =
            (&self.explainer.definitions, self.explainer.definitions.grammar);
        let name = grammar.signature.types.name(rule_type.ty);
        let node = nodes(tree).find(|node| is_missing_rule(node)).unwrap_or(tree);
        let span = (node.start, node.end);
        let with_affix = affix.map(|affix| format!(" with {affix}")).unwrap_or_default();
        let message = format!(
            "no rule has the type `{name}`, and one{with_affix} would make the sentence parse"
        );
        let mut violation =
            Violation::plain(Kind::MissingRule, message, OwnerKind::Type, name, span);
        violation.sources.extend(definitions.cite(
            Author::Type(rule_type.ty),
            Role::Constraint,
            "has no instance".into(),
            span,
            clues,
        ));
        violation.sources.extend(namesakes(definitions, rule_type, span));
        violation.sources.extend(twins(definitions, rule_type, span));
        let mut report_tree =
            report_tree_with_missing_rule(definitions, &self.cache.strings, tree, name);
        report_tree.mark_named(name, 0);
        let score = UNUSED_TYPE + score_of_tree(definitions, tree);
        Explanation { score, ..Explanation::new(vec![violation], Some(report_tree)) }
    }
}

/// What the relaxed search would add for the same tree.
pub(super) fn score_of_tree(definitions: &Definitions<'_>, tree: &Tree) -> f64 {
    let is_unary_phrase = |node: &&Tree| match node.label {
        Label::Rule(rule) => node.children.len() == 1 && !definitions.grammar.rule(rule).is_lexical,
        _ => false,
    };
    distance::of_shape(tree.node_count() as u32, nodes(tree).filter(is_unary_phrase).count() as u32)
        + plausibility::of_oddities(definitions, tree, None)
}
