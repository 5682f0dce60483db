//! Figures about one sentence's forest, for profiles and probabilities.

use super::probability::log_total;
use super::{Context, Forest, ItemKind, Readings};
use crate::grammar::Budget;

#[derive(Clone, Copy, Debug, Default)]
pub struct Statistics {
    /// Words and phrases, after packing.
    pub passive_edges: usize,
    /// Rules that have some of their daughters and wait for another.
    pub active_edges: usize,
    pub bytes: usize,
    /// The logarithm of the sum, over all the readings, of the exponentials of their scores.
    pub log_total: f64,
}

impl Statistics {
    /// `wanted` is the most readings that were to be listed.
    pub fn of<'a>(
        context: Context<'a, '_>,
        forest: &Forest<'a>,
        budget: &Budget,
        found: &Readings,
        wanted: usize,
    ) -> Self {
        let items = forest.cells.iter().flat_map(|cell| &cell.items);
        let passive = items
            .filter(|it| !it.derivations.is_empty() && !matches!(it.kind, ItemKind::Partial(_)));
        let active =
            forest.cells.iter().map(|cell| cell.active_left.len() + cell.active_right.len());

        let log_total = found
            .log_total
            .unwrap_or_else(|| log_total(context, forest, budget, found, wanted, None));
        Self {
            passive_edges: passive.count(),
            active_edges: active.sum(),
            bytes: budget.spent.bytes,
            log_total,
        }
    }
}
