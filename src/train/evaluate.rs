//! Where the parser ranks the right reading of each sentence of a treebank.

use std::sync::atomic::{AtomicUsize, Ordering};

use indexmap::IndexSet;
use rayon::iter::{IndexedParallelIterator, IntoParallelRefIterator, ParallelIterator};

use super::gold::{Gold, GoldFinder};
use super::routes::{Pattern, routes};
use super::{Item, Listener, Progress, Settings, Skip, TrainingSet};
use crate::chart::{Pipeline, Unpacker};
use crate::grammar::Limit;
use crate::grammar::model::Model;

/// How many of the best readings are looked at.
pub const FIRST_FEW: usize = 10;

/// How one ambiguous sentence was ranked.
#[derive(Clone, Copy, Debug)]
pub struct Ranked {
    /// That of the first right reading, counted from one, if it is among the first few.
    pub rank: Option<usize>,
    readings: f64,
    right_readings: f64,
}

impl Ranked {
    /// How likely a right reading is to be among the first `count`, were their order random.
    pub fn chance(&self, count: usize) -> f64 {
        let wrong = |drawn: f64| {
            (self.readings - self.right_readings - drawn).max(0.0)
                / (self.readings - drawn).max(1.0)
        };
        1.0 - (0..count).map(|drawn| wrong(drawn as f64)).product::<f64>()
    }
}

/// `None` for a sentence whose readings are all right.
pub type Outcome = Result<Option<Ranked>, Skip>;

/// Ranks each item as the parser does.
pub fn evaluate(parser: &Pipeline<'_>, items: &[Item], on: Listener<'_>) -> Vec<Outcome> {
    rank_all(&GoldFinder::new(parser, false), &Vec::from_iter(items), None, on)
}

/// Ranks each item with a model of the other folds. The sentences are dealt out to the folds in
/// turn, and a repeated one goes where it went before, so that no model has seen what it ranks.
pub fn cross_validate(
    parser: &Pipeline<'_>,
    items: &[Item],
    folds: usize,
    settings: Settings,
    on: Listener<'_>,
) -> Vec<Outcome> {
    let (set, finder) =
        (TrainingSet::new(parser, items, settings, on), GoldFinder::new(parser, false));
    let mut sentences = IndexSet::new();
    let fold_of = Vec::from_iter(items.iter().zip(&set.examples).map(|(item, example)| {
        example.as_ref().map(|_| sentences.insert_full(&item.sentence).0 % folds)
    }));
    let mut outcomes = Vec::from_iter(set.outcomes.iter().map(|it| it.clone().map(|_| None)));
    for fold in (0..folds.min(sentences.len())).map(Some) {
        let model = Model::from_features(&set.fit(|it| fold_of[it] != fold, settings, on));
        let is_tested = |&it: &usize| fold_of[it] == fold && set.outcomes[it].is_ok();
        let positions = Vec::from_iter((0..items.len()).filter(is_tested));
        let held_out = Vec::from_iter(positions.iter().map(|&it| &items[it]));
        let ranked = rank_all(&finder, &held_out, Some(&model), on);
        positions.into_iter().zip(ranked).for_each(|(it, outcome)| outcomes[it] = outcome);
    }
    outcomes
}

fn rank_all(
    finder: &GoldFinder<'_, '_>,
    items: &[&Item],
    model: Option<&Model>,
    on: Listener<'_>,
) -> Vec<Outcome> {
    let done = AtomicUsize::new(0);
    let outcomes = items.par_iter().with_max_len(1).map(|item| {
        let outcome = finder
            .with_gold(item, |gold| gold.is_ambiguous().then(|| rank(gold, model)).transpose());
        on(Progress::Parsing {
            done: done.fetch_add(1, Ordering::Relaxed) + 1,
            total: items.len(),
        });
        outcome
    });
    outcomes.collect()
}

fn rank(gold: &Gold<'_, '_, '_>, model: Option<&Model>) -> Result<Ranked, Limit> {
    let Gold { context, forest, budget, graph, routes: right, .. } = gold;
    let rank = context.workers.with(|worker| {
        let unpacker = Unpacker::new(forest, context.lattice, worker, (*budget).clone());
        let mut unpacker = model.into_iter().fold(unpacker, Unpacker::ranked_by);
        for rank in 1..=FIRST_FEW {
            let Some(tree) = unpacker.next_tree()? else { break };
            let found = routes(context.workers.grammar, graph, Pattern::Tree(&tree));
            if found.iter().any(|route| right.contains(route)) {
                return Ok(Some(rank));
            }
        }
        Ok(None)
    })?;
    Ok(Ranked { rank, readings: graph.tree_count(), right_readings: right.len() as f64 })
}
