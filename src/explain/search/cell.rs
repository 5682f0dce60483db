//! Fills one cell of the relaxed chart, best first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::apply::Allowance;
use super::debt::{Debt, Slip};
use super::edge::{Edge, EdgeId, Find, Stage, Way};
use super::{Chart, Goal};
use crate::grammar::{RuleId, SlotId, Vector};
use crate::structure::Graph;

/// The most rules over the same words, in edges that the parser did not build.
const MAX_DEPTH: u32 = 24;
/// The most ways that are kept for one edge.
const MAX_WAYS: usize = 48;
/// What a task costs before any graph is touched, in the units of [`super::Reach::work`].
const OVERHEAD: usize = 16;

type Span = (usize, usize);
/// What a rule asks of its next daughter, and what it has conceded to those before.
pub type Ask = (Vector, Debt);

/// An edge that could fill a daughter, and at how many quick-check paths the two clash.
#[derive(Clone, Copy)]
struct Fit {
    slot: SlotId,
    edge: EdgeId,
    clashes: usize,
}

#[derive(Default)]
pub struct Cell {
    /// In order of slot, once the cell is filled.
    fits: Vec<Fit>,
    /// Key daughters and partial edges, each with the slot that it needs a neighbour for.
    wants: Vec<Fit>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Task {
    /// Try what comes before a slot against a neighbouring cell.
    Meet {
        slot: SlotId,
        before: EdgeId,
        neighbour: Span,
    },
    Apply {
        slot: SlotId,
        before: Option<EdgeId>,
        last: EdgeId,
    },
}

/// Tasks that would concede the first clash, and those that carry one upwards. Each queue has half
/// of the budget, so that neither can crowd out the other.
#[derive(Default)]
struct Queue {
    tasks: BinaryHeap<Reverse<(u32, Task)>>,
    work: usize,
}

pub struct CellBuilder<'c, 'a, 'g> {
    pub(super) chart: &'c mut Chart<'a, 'g>,
    pub(super) span: Span,
    budget: usize,
    /// The most slips that an edge here may have.
    pub(super) limit: usize,
    cell: Cell,
    queues: [Queue; 2],
    /// The edges that owe nothing.
    free: Vec<EdgeId>,
    by_sign: FxHashMap<(Stage, Graph<'a>), EdgeId>,
    /// What the applier has on its heap.
    pub(super) opened: Option<(RuleId, Option<EdgeId>)>,
}

impl<'c, 'a, 'g> CellBuilder<'c, 'a, 'g> {
    pub fn new(chart: &'c mut Chart<'a, 'g>, span: Span, budget: usize) -> Self {
        let owed = matches!(chart.goal, Goal::Reading(_)) && chart.ground.stems.owes_outside(span);
        let limit = chart.reach.slips.saturating_sub(usize::from(owed));
        let (cell, queues, free, by_sign) = Default::default();
        Self { chart, span, budget, limit, cell, queues, free, by_sign, opened: None }
    }

    pub fn build(mut self) -> Cell {
        self.seed();
        let (start, end) = self.span;
        for split in start + 1..end {
            self.introduce((start, split), (split, end), true);
            self.introduce((split, end), (start, split), false);
        }
        for turn in 1usize.. {
            let busy = (0..2).filter(|&queue| !self.queues[queue].tasks.is_empty());
            let Some(queue) = busy.min_by_key(|&queue| self.queues[queue].work) else { break };
            let is_late = turn % 256 == 0 && self.chart.reach.is_late();
            if is_late || self.queues[0].work + self.queues[1].work > self.budget {
                self.chart.is_cut_short = true;
                break;
            }
            let before = self.chart.applier.work;
            match self.queues[queue].tasks.pop() {
                Some(Reverse((_, Task::Meet { slot, before, neighbour }))) => {
                    self.meet(slot, before, neighbour)
                }
                Some(Reverse((_, Task::Apply { slot, before, last }))) => {
                    self.apply(slot, before, last)
                }
                None => {}
            }
            self.chart.applier.work += OVERHEAD;
            self.queues[queue].work += self.chart.applier.work - before;
        }
        self.cell.fits.sort_by_key(|fit| fit.slot);
        self.cell.wants.sort_by_key(|want| want.slot);
        self.cell
    }

    fn debt_of(&self, before: Option<EdgeId>, last: EdgeId) -> Debt {
        let debt = self.chart.edges[last].debt.clone();
        before.into_iter().fold(debt, |debt, before| debt.with(&self.chart.edges[before].debt))
    }

    fn push(&mut self, task: Task, owed: &Debt, clashes: usize, depth: u32) {
        let (Task::Meet { slot, .. } | Task::Apply { slot, .. }) = task;
        if !self.is_wanted(slot) {
            return;
        }
        let is_aim = self.is_aim(self.chart.library.grammar.filter.slot(slot).0);
        let priority = owed.weight()
            + clashes as u32 * Slip::LIKELY
            + 10 * depth
            + if is_aim { 0 } else { 1000 };
        self.queues[usize::from(owed.count() > 0)].tasks.push(Reverse((priority, task)));
    }

    fn is_aim(&self, rule: RuleId) -> bool {
        matches!(self.chart.goal, Goal::Rule(rules, start, end) if (*start, *end) == self.span && rules.contains(&rule))
    }

    /// Queues the wants of one narrower cell for which its neighbour has a candidate.
    fn introduce(&mut self, home: Span, neighbour: Span, is_rightward: bool) {
        let grammar = self.chart.library.grammar;
        let (Some(wanting), Some(offering)) =
            (self.chart.cells.get(&home), self.chart.cells.get(&neighbour))
        else {
            return;
        };
        let lets_recur = self.limit > 0 && !self.chart.reach.scope.is_at_one_node();
        let mut matched = Vec::new();
        for wants in wanting.wants.chunk_by(|a, b| a.slot == b.slot) {
            let (rule, step) = grammar.filter.slot(wants[0].slot);
            if grammar.rule(rule).extends_right(step) != is_rightward
                || !self.is_wanted(wants[0].slot)
            {
                continue;
            }
            // A slip that may recur can turn out to be the same as the other side's.
            let slips = |fit: &Fit| {
                let debt = &self.chart.edges[fit.edge].debt;
                if debt.count() > 0 {
                    (debt.count(), debt.may_recur())
                } else {
                    (fit.clashes.min(1), true)
                }
            };
            let fits = || in_slot(&offering.fits, wants[0].slot).iter().map(slips);
            let Some((needed, _)) = fits().min() else { continue };
            matched.extend(wants.iter().filter(|want| {
                let (owed, may_recur) = slips(want);
                owed + needed <= self.limit + usize::from(may_recur && lets_recur)
            }));
        }
        for Fit { slot, edge, clashes } in matched {
            let owed = self.chart.edges[edge].debt.clone();
            self.push(Task::Meet { slot, before: edge, neighbour }, &owed, clashes, 0);
        }
    }

    fn open(&mut self, rule: RuleId, before: Option<EdgeId>) -> bool {
        if self.opened != Some((rule, before)) {
            let edge = before.map(|before| &self.chart.edges[before]);
            let filter = &self.chart.library.grammar.filter;
            let key = filter.vector(filter.slot_at(rule, 0));
            let allowance = edge.map_or(Allowance { clashes: 0, is_rare: false }, |edge| {
                self.allowance(&edge.debt, key, &edge.vector)
            });
            self.opened = self.chart.applier.open(rule, edge, allowance).then_some((rule, before));
        }
        self.opened.is_some()
    }

    fn meet(&mut self, slot: SlotId, before: EdgeId, neighbour: Span) {
        let grammar = self.chart.library.grammar;
        let cached = self.chart.asks.get(&(slot, before)).cloned();
        let ask = cached.unwrap_or_else(|| {
            let ask = self
                .open(grammar.filter.slot(slot).0, Some(before))
                .then(|| Box::new(self.chart.applier.wanted()));
            self.chart.asks.insert((slot, before), ask.clone());
            ask
        });
        let Some((vector, conceded)) = ask.map(|ask| *ask) else { return };
        let so_far = self.chart.edges[before].debt.clone().with(&conceded);
        if so_far.count() > self.limit {
            return;
        }
        let count = in_slot(&self.chart.cells[&neighbour].fits, slot).len();
        self.chart.applier.work += 2 * count;
        let fits = in_slot(&self.chart.cells[&neighbour].fits, slot);
        let passing = fits.iter().filter_map(|&Fit { edge, .. }| {
            let other = &self.chart.edges[edge];
            let joint = (other.debt.count() > 0).then(|| so_far.clone().with(&other.debt));
            let clashes = match other.stage {
                Stage::Literal(_) => 0,
                _ => self.clashes(&vector, &other.vector, joint.as_ref().unwrap_or(&so_far))?,
            };
            Some((edge, self.debt_of(Some(before), edge), clashes + conceded.count()))
        });
        for (last, owed, clashes) in passing.collect::<Vec<_>>() {
            self.push(Task::Apply { slot, before: Some(before), last }, &owed, clashes, 0);
        }
    }

    fn apply(&mut self, slot: SlotId, before: Option<EdgeId>, last: EdgeId) {
        let grammar = self.chart.library.grammar;
        let (id, step) = grammar.filter.slot(slot);
        let rule = grammar.rule(id);
        let stage = match self.chart.edges[last].stage {
            Stage::Lexeme(chains) => Stage::Lexeme(self.chains_after(chains, id)),
            _ if step + 1 < rule.arity() => Stage::Partial(slot.next()),
            _ => Stage::Complete,
        };
        let is_barred = match stage {
            Stage::Partial(_) => self.chart.brackets().contains(&self.span),
            _ => rule.is_spanning_only && self.span != (0, self.chart.ground.lattice.length),
        };
        let owed = self.debt_of(before, last);
        if is_barred || owed.count() > self.limit {
            return;
        }
        let is_find = self.is_aim(id) && !matches!(stage, Stage::Partial(_));
        let parts = || before.into_iter().chain([last]).map(|part| &self.chart.edges[part]);
        let is_old_news = !is_find && parts().all(|part| part.is_known);
        let local = parts().filter(|part| part.width == self.span.1 - self.span.0);
        let depth = local.map(|part| part.depth + 1).max().unwrap_or(0);
        let ask = before.and_then(|before| self.chart.asks.get(&(slot, before))?.as_deref());
        let allowance = match ask {
            Some((vector, conceded)) => {
                self.allowance(&owed.clone().with(conceded), vector, &self.chart.edges[last].vector)
            }
            None => {
                self.allowance(&owed, grammar.filter.vector(slot), &self.chart.edges[last].vector)
            }
        };
        let has_conceded = ask.is_some_and(|(_, conceded)| conceded.count() > 0);
        if is_old_news && allowance.clashes == 0 && !has_conceded {
            return;
        }
        let limit = self.limit;
        let wanted = |debt: &Debt| {
            (debt.count() > 0 || !is_old_news) && debt.clone().with(&owed).count() <= limit
        };
        if !self.open(id, before) {
            return;
        }
        let daughter = self.chart.edges[last].sign;
        for (sign, conceded) in self.chart.applier.extend(id, Some(daughter), allowance, wanted) {
            let conceded = conceded.widening(|| self.widening(slot, before, last));
            let debt = owed.clone().with(&conceded);
            let is_stopped = matches!(self.chart.goal, Goal::Stopped)
                && debt.count() > 0
                && !matches!(stage, Stage::Partial(_));
            let way = Way::Rule { rule: id, before, last: Some(last), conceded };
            if is_find || is_stopped {
                let edge =
                    self.new_edge(stage, sign, Vector::default(), way.clone(), debt.clone(), depth);
                self.chart.finds.push(Find {
                    edge,
                    start: self.span.0,
                    root: None,
                    conceded: Debt::default(),
                });
            }
            if !is_stopped && depth <= MAX_DEPTH {
                self.add(stage, sign, way, debt, depth);
            }
        }
    }

    /// The spelling chains that are left once a rule has applied.
    fn chains_after(&mut self, chains: usize, rule: RuleId) -> usize {
        if !self.chart.library.grammar.speller.changes_spelling(rule.index()) {
            return chains;
        }
        let rests =
            self.chart.chains[chains].iter().filter_map(|chain| chain.strip_prefix(&[rule]));
        self.chart.chains.insert_full(rests.collect()).0
    }

    fn new_edge(
        &mut self,
        stage: Stage,
        sign: Graph<'a>,
        vector: Vector,
        way: Way,
        debt: Debt,
        depth: u32,
    ) -> EdgeId {
        let width = self.span.1 - self.span.0;
        self.chart.edges.push(Edge {
            stage,
            width,
            sign,
            vector,
            debt,
            is_known: false,
            depth,
            ways: smallvec![way],
        });
        self.chart.edges.len() - 1
    }

    /// Adds an edge, unless one that owes less can do all that it can.
    pub(super) fn add(&mut self, stage: Stage, sign: Graph<'a>, way: Way, debt: Debt, depth: u32) {
        let grammar = self.chart.library.grammar;
        if let Some(&equal) = self.by_sign.get(&(stage, sign)) {
            let host = &mut self.chart.edges[equal];
            if host.debt.count() == debt.count() && !host.is_known && host.ways.len() < MAX_WAYS {
                return host.ways.push(way);
            }
            if host.debt.count() <= debt.count() {
                return;
            }
        }
        let mut vector = Vector::default();
        if !matches!(stage, Stage::Partial(_)) {
            vector = grammar.quick_check.vector(&grammar.signature, [(sign, 0)]);
            let Chart { edges, subsumer, .. } = &mut *self.chart;
            let mut rivals =
                self.free.iter().map(|&edge| &edges[edge]).filter(|rival| rival.stage == stage);
            let covers = |rival: &Edge<'_>| {
                rival.vector.covers(&vector)
                    && subsumer.subsumes(&grammar.signature.types, rival.sign, sign, 1)
            };
            if !matches!(way, Way::Entry(_)) && rivals.any(covers) {
                return;
            }
        }
        let edge = self.new_edge(stage, sign, vector, way, debt, depth);
        self.enter(edge);
    }

    /// Offers an edge to every rule that could nearly use it.
    pub(super) fn enter(&mut self, id: EdgeId) {
        let (grammar, slots) = (self.chart.library.grammar, self.chart.slots);
        let Edge { stage, sign, vector, depth, ref debt, .. } = self.chart.edges[id];
        let debt = debt.clone();
        self.by_sign.insert((stage, sign), id);
        self.free.extend((debt.count() == 0).then_some(id));
        let outside = self.chart.outside.as_ref().filter(|_| debt.count() > 0);
        let fitting = |slot| {
            Some(Fit {
                slot,
                edge: id,
                clashes: self.clashes(&vector, grammar.filter.vector(slot), &debt)?,
            })
        };
        let fits: Vec<Fit> = match stage {
            Stage::Partial(slot) => return self.add_want(Fit { slot, edge: id, clashes: 0 }),
            Stage::Literal(literal) => {
                let slots = grammar
                    .filter
                    .slots_for_literal(&self.chart.ground.lattice.literals[literal as usize].1);
                slots.iter().map(|&slot| Fit { slot, edge: id, clashes: 0 }).collect()
            }
            Stage::Lexeme(chains) => {
                let is_due = |&slot: &SlotId| {
                    let rule = grammar.filter.slot(slot).0;
                    !grammar.speller.changes_spelling(rule.index())
                        || self.chart.chains[chains]
                            .iter()
                            .any(|chain| chain.first() == Some(&rule))
                };
                slots.lexical.iter().copied().filter(is_due).filter_map(fitting).collect()
            }
            Stage::Complete => slots
                .phrasal(grammar.layout.category_of(&grammar.signature, sign, 0))
                .filter(|&slot| outside.is_none_or(|it| it.wants_daughter(slot, self.span)))
                .filter_map(fitting)
                .collect(),
        };
        self.chart.applier.work += 4 * fits.len();
        for fit in fits {
            match grammar.filter.slot(fit.slot) {
                (rule, 0) if grammar.rule(rule).arity() == 1 => self.push(
                    Task::Apply { slot: fit.slot, before: None, last: id },
                    &debt,
                    fit.clashes,
                    depth + 1,
                ),
                (_, 0) => self.add_want(Fit { slot: fit.slot.next(), ..fit }),
                _ => self.add_fit(fit),
            }
        }
        match stage {
            Stage::Lexeme(chains)
                if debt.count() > 0
                    && self.chart.chains[chains].iter().any(|chain| chain.is_empty()) =>
            {
                self.opened = None;
                let sign = self.chart.applier.restricted(sign);
                self.add(Stage::Complete, sign, Way::Finished(id), debt, 0);
            }
            Stage::Complete if self.span == (0, self.chart.ground.lattice.length) => {
                self.try_roots(id)
            }
            _ => {}
        }
    }

    fn add_want(&mut self, want: Fit) {
        self.cell.wants.push(want);
        for gap in self.gaps(want.slot, |cell| &cell.fits) {
            self.pair_with_gap(want, gap);
        }
    }

    fn add_fit(&mut self, fit: Fit) {
        self.cell.fits.push(fit);
        for gap in self.gaps(fit.slot, |cell| &cell.wants) {
            self.pair_with_gap(gap, fit);
        }
    }

    fn gaps(&self, slot: SlotId, list: impl Fn(&Cell) -> &Vec<Fit>) -> Vec<Fit> {
        match self.chart.cells.get(&(0, 0)) {
            Some(gaps) => in_slot(list(gaps), slot).to_vec(),
            None => list(&self.cell).iter().copied().filter(|fit| fit.slot == slot).collect(),
        }
    }

    fn pair_with_gap(&mut self, want: Fit, fit: Fit) {
        let (owed, clashes) = (self.debt_of(Some(want.edge), fit.edge), want.clashes + fit.clashes);
        if self.limit.checked_sub(owed.count()).is_some_and(|left| clashes <= self.leeway(left)) {
            let depth = self.chart.edges[want.edge].depth.max(self.chart.edges[fit.edge].depth) + 1;
            self.push(
                Task::Apply { slot: fit.slot, before: Some(want.edge), last: fit.edge },
                &owed,
                clashes,
                depth,
            );
        }
    }
}

fn in_slot(sorted: &[Fit], slot: SlotId) -> &[Fit] {
    let rest = &sorted[sorted.partition_point(|fit| fit.slot < slot)..];
    &rest[..rest.partition_point(|fit| fit.slot == slot)]
}
