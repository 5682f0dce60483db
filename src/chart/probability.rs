//! The sum that turns a sentence's scores into probabilities.

use super::choose::ExactForest;
use super::{Context, Forest, Readings, Unpacker};
use crate::grammar::{Budget, Limit};

/// Up to this many readings, a forest of restricted signs is unified again so that the sum is exact.
const MAX_READINGS_SUMMED_EXACTLY: u128 = 10_000;

/// The logarithm of the sum, over all the readings, of the exponentials of their scores.
///
/// `wanted` is the most readings that were to be listed. `in_forest` is the sum over the forest's
/// derivations, if listing has worked it out. Under a packing restrictor some of those may fail on
/// full signs, and that sum is then too high.
pub(super) fn log_total<'a>(
    context: Context<'a, '_>,
    forest: &Forest<'a>,
    budget: &Budget,
    found: &Readings,
    wanted: usize,
    in_forest: Option<f64>,
) -> f64 {
    let listed = log_sum(found.trees.iter().map(|tree| tree.score));
    let is_all_listed = found.count == Some(found.trees.len() as u128)
        || (found.limit.is_none() && found.trees.len() < wanted);
    if is_all_listed || found.trees.is_empty() {
        return listed;
    }
    let sum_over = |forest: &Forest<'a>| -> Result<f64, Limit> {
        context.workers.with(|worker| {
            Unpacker::new(forest, context.lattice, worker, budget.clone()).log_total()
        })
    };
    let grammar = context.workers.grammar;
    let has_scores = grammar.model_of_readings().is_some() || grammar.productions.has_probabilities;
    let exact = match found.count {
        Some(count) if !has_scores => Some((count as f64).ln()),
        Some(..=MAX_READINGS_SUMMED_EXACTLY) if !forest.is_exact() => {
            ExactForest::new(context, forest, budget).and_then(|it| sum_over(&it.forest)).ok()
        }
        _ => None,
    };
    // If the sum meets a limit, the readings that were listed are all that is known.
    exact.or(in_forest).or_else(|| sum_over(forest).ok()).unwrap_or(listed)
}

/// The logarithm of the sum of the numbers that have these logarithms, without overflow.
pub fn log_sum(logarithms: impl Iterator<Item = f64> + Clone) -> f64 {
    let greatest = logarithms.clone().fold(f64::NEG_INFINITY, f64::max);
    if greatest == f64::NEG_INFINITY {
        return greatest;
    }
    greatest + logarithms.map(|it| (it - greatest).exp()).sum::<f64>().ln()
}
