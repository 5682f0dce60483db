//! Lists and counts a forest's readings.
//!
//! The best readings are listed first and the rest counted afterwards, so a limit reached in
//! counting does not lose them.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::probability::log_total;
use super::{Context, Forest, Tree, Unpacker, count_readings};
use crate::grammar::{Budget, Limit};

/// The budget of the first attempt at listing: a fixed number of steps, and more for each reading
/// wanted. It runs out if nearly all derivations fail on full signs. The readings are then counted
/// first, which tells the second attempt when to stop.
const FIRST_TRY_STEPS: usize = 20_000;
const FIRST_TRY_STEPS_PER_READING: usize = 500;

/// What is wanted of a forest.
#[derive(Clone, Copy)]
pub struct Request {
    pub max_results: usize,
    pub count: bool,
    /// Counting gives up after this many edges, or at the budget's own limit if that is lower.
    pub max_counting_edges: usize,
}

#[derive(Default)]
pub struct Readings {
    /// Best first.
    pub trees: Vec<Arc<Tree>>,
    /// `None` if they were not counted, or if a limit was reached.
    pub count: Option<u128>,
    /// How many readings are known to exist, listed or not.
    pub at_least: u128,
    /// What stopped the counting or the listing.
    pub limit: Option<Limit>,
    pub counting_time: Duration,
    /// The logarithm of the sum, over all the readings, of the exponentials of their scores. It is
    /// worked out if the grammar has a model.
    pub log_total: Option<f64>,
}

pub fn read<'a>(
    context: Context<'a, '_>,
    forest: &Forest<'a>,
    budget: &Budget,
    request: Request,
) -> Readings {
    // Ask for one extra reading. If there is none, the listing is complete and gives the count.
    let wanted = request.max_results.saturating_add(request.count.into()).max(1);
    let steps = wanted.saturating_mul(FIRST_TRY_STEPS_PER_READING).saturating_add(FIRST_TRY_STEPS);
    let first_try = if request.count { budget.with_edges_left(steps) } else { budget.clone() };
    let mut listing = if request.count && request.max_results == 0 {
        // Only the count is wanted, so a reading is looked for only if counting fails.
        Listing { limit: Some(Limit::Edges(0)), ..Listing::default() }
    } else {
        Listing::of(context, forest, first_try, wanted)
    };
    let mut readings = Readings::default();
    let is_exhausted = listing.limit.is_none() && listing.trees.len() < wanted;
    // Counting an exact forest is quick, and also finds the loops that listing passes by.
    if is_exhausted && !(request.count && forest.is_exact()) {
        let found = listing.trees.len() as u128;
        readings.count = (request.count || found == 0).then_some(found);
    } else if request.count {
        let is_cut_short = listing.limit.is_some();
        let mut for_counting = budget.with_edges_left(request.max_counting_edges);
        for_counting.spent.bytes += listing.bytes;
        if is_cut_short {
            for_counting = for_counting.with_half_the_time_left();
        }
        let started = Instant::now();
        let counted = count_readings(context, forest, &for_counting);
        readings.counting_time = started.elapsed();
        readings.count = counted.clone().ok();
        // A second attempt helps only if the first ran out of steps. It would reach any other limit
        // again.
        if let Some(Limit::Edges(_)) = listing.limit {
            let listed = request.max_results as u128;
            let wanted = readings.count.map_or(listed.max(1), |count| count.min(listed)) as usize;
            listing = listing.continued(context, forest, budget.clone(), wanted);
            if listing.limit.is_none() && listing.trees.len() < wanted {
                readings.count = Some(listing.trees.len() as u128);
            }
        }
        if readings.count.is_none() {
            readings.limit = counted.err();
        }
    }
    readings.at_least = readings.count.unwrap_or(0).max(listing.trees.len() as u128);
    let is_all_listed = listing.trees.len() as u128
        >= readings.count.unwrap_or(u128::MAX).min(request.max_results.max(1) as u128);
    if listing.limit.is_some() && !is_all_listed {
        (readings.limit, readings.count) = (listing.limit, None);
    }
    readings.trees = listing.trees;
    readings.trees.truncate(request.max_results);
    if context.workers.grammar.model_of_readings().is_some() {
        let (wanted, in_forest) = (request.max_results, listing.log_total);
        readings.log_total = Some(log_total(context, forest, budget, &readings, wanted, in_forest));
    }
    readings
}

/// The best readings that were found within a budget.
#[derive(Default)]
struct Listing {
    trees: Vec<Arc<Tree>>,
    limit: Option<Limit>,
    bytes: usize,
    /// See [`Unpacker::known_log_total`].
    log_total: Option<f64>,
}

impl Listing {
    fn of<'a>(
        context: Context<'a, '_>,
        forest: &Forest<'a>,
        budget: Budget,
        wanted: usize,
    ) -> Self {
        let (mut trees, mut bytes, mut log_total) = (Vec::new(), 0, None);
        let outcome = context.workers.with(|worker| {
            let mut unpacker = Unpacker::new(forest, context.lattice, worker, budget);
            while trees.len() < wanted
                && let Some(tree) = unpacker.next_tree()?
            {
                trees.push(tree);
                (bytes, log_total) = (unpacker.cost().bytes, unpacker.known_log_total());
            }
            Ok(())
        });
        Self { trees, limit: outcome.err(), bytes, log_total }
    }

    /// Lists again with a larger budget. If that gets less far, as it may when time runs out, the
    /// readings already found are kept.
    fn continued<'a>(
        self,
        context: Context<'a, '_>,
        forest: &Forest<'a>,
        mut budget: Budget,
        wanted: usize,
    ) -> Self {
        if self.trees.len() >= wanted {
            return Self { limit: None, ..self };
        }
        budget.spent.bytes += self.bytes;
        let again = Self::of(context, forest, budget, wanted);
        if again.trees.len() < self.trees.len() {
            Self { limit: again.limit, ..self }
        } else {
            again
        }
    }
}
