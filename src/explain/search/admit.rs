//! What a cell lets through: which pairs are worth trying, and how many clashes each may meet.

use super::apply::Allowance;
use super::cell::CellBuilder;
use super::edge::{EdgeId, RelaxedEdge, Stage};
use super::relaxation::Relaxations;
use super::{RelaxedChart, Scope};
use crate::grammar::{Compiled, SlotId, Vector};

/// How often one unification may meet again a clash that its daughters have met.
const REPEATS: usize = 2;
/// How many clashes one unification may meet where the quick check sees none.
const RARE_CLASHES: usize = 12;

impl CellBuilder<'_, '_, '_> {
    /// How many clashes may be met on the way to `relaxations` more. One wrong value that is shared
    /// shows at several paths.
    pub(super) fn leeway(&self, relaxations: usize) -> usize {
        relaxations + usize::from(relaxations > 0 && self.is_typed())
    }

    fn is_typed(&self) -> bool {
        self.chart.definitions.grammar.settings.signs_are_typed
    }

    /// What a unification of signs with these vectors may step over. A clash that the daughters
    /// have had may come again.
    pub(super) fn allowance(&self, below: &Relaxations, a: &Vector, b: &Vector) -> Allowance {
        let left = self.limit.saturating_sub(below.count());
        let is_rare = self.chart.definitions.grammar.quick_check.passes(a, b);
        let clashes = match below.count() {
            _ if self.limit == 0 => 0,
            0 if is_rare && self.chart.limits.scope == Scope::Routine => 0,
            _ if is_rare && self.is_typed() && (left > 0 || below.covers_rare_clashes()) => {
                RARE_CLASHES
            }
            0 => self.leeway(left) + 1,
            _ => self.leeway(left) + REPEATS,
        };
        Allowance { clashes, is_rare }
    }

    /// At how many quick-check paths two signs clash in ways that the relaxations do not cover, unless that
    /// is too many.
    pub(super) fn clashes(&self, a: &Vector, b: &Vector, below: &Relaxations) -> Option<usize> {
        let quick_check = &self.chart.definitions.grammar.quick_check;
        let left = self.limit.checked_sub(below.count())?;
        let RelaxedChart { limits, feature_groups, .. } = &*self.chart;
        let is_recurring = matches!(limits.scope, Scope::Recurring | Scope::RecurringStructures);
        let covered_paths = if is_recurring { feature_groups.covered_paths(below) } else { None };
        if (left == 0 && covered_paths.is_none()) || limits.scope == Scope::Rare {
            return quick_check.passes(a, b).then_some(0);
        }
        let count = quick_check.clash_count(a, b, covered_paths) as usize;
        let has_structure = || {
            quick_check.clash_count(a, b, None)
                > quick_check.clash_count(a, b, Some(&feature_groups.structures))
        };
        (count <= self.leeway(left) && !(limits.scope == Scope::Recurring && has_structure()))
            .then_some(count)
    }

    /// Whether what comes of filling a slot here could be of use.
    pub(super) fn is_wanted(&self, slot: SlotId) -> bool {
        let grammar = self.chart.definitions.grammar;
        self.chart.outside.as_ref().is_none_or(|outside| {
            grammar.rule(grammar.filter.slot(slot).0).is_lexical
                || outside.wants_result(grammar, slot, self.span)
        })
    }

    /// How many times as many daughters a rule would take, if it took these.
    pub(super) fn widening(&self, slot: SlotId, before: Option<EdgeId>, last: EdgeId) -> f64 {
        let Compiled { quick_check, filter, .. } = self.chart.definitions.grammar;
        let of = |demand, edge: EdgeId| match &self.chart.edges[edge] {
            RelaxedEdge { stage: Stage::Partial(_) | Stage::Literal(_), .. } => 1.0,
            edge => quick_check.widening(demand, &edge.vector),
        };
        let Some(before) = before else { return of(filter.vector(slot), last) };
        let demand = self.chart.demands.get(&(slot, before)).and_then(Option::as_deref);
        let key = filter.vector(filter.slot_at(filter.slot(slot).0, 0));
        of(key, before) * of(demand.map_or(filter.vector(slot), |demand| &demand.0), last)
    }
}
