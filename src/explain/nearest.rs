//! Searches ever further from the grammar, checks what is found, and ranks it.

use std::time::Instant;

use bumpalo::Bump;
use rustc_hash::FxHashSet;

use super::Explainer;
use super::blame::{Fault, Suspects, diagnose, sole_obstacles};
use super::describe::Describer;
use super::distance::NODE;
use super::replay::Replay;
use super::report::{Explanation, Role, Violation};
use super::search::{Chart, Goal, Ground, NearMiss, Reach};
use crate::source::Span;
use crate::types::LocalStrings;

/// What one search may do at an effort of one, in cells of graphs loaded and copied.
const SEARCH_WORK: usize = 12_000_000;
/// What checking the trees of one search may do at an effort of one, in statements replayed.
const REPLAY_WORK: usize = 40_000;
/// However large the trees are, this many are checked; however small, no more than that many.
const CHECKED: std::ops::Range<usize> = 8..60;
/// What a second search may always do, since it takes no time that anyone would notice.
const TRIFLING_WORK: usize = 50_000;
/// Beyond this distance, an explanation explains nothing.
const FAR: f64 = 38.0;
/// How much further than the best an explanation may be and still be worth showing.
const MARGIN: f64 = 7.0;

/// One sentence under investigation.
pub struct Inquiry<'i, 'p, 'g> {
    pub explainer: &'i Explainer<'p, 'g>,
    pub ground: Ground<'i>,
    pub strings: &'i LocalStrings,
    pub deadline: Instant,
    pub is_out_of_budget: bool,
    /// What the latest search took.
    pub last_work: usize,
}

struct Checked {
    miss: NearMiss,
    faults: Vec<Fault>,
    distance: f64,
    score: f64,
}

#[derive(Default)]
pub struct Nearest {
    pub explanations: Vec<Explanation>,
    /// Whether the first of them needs little to give way.
    pub is_near: bool,
}

impl Inquiry<'_, '_, '_> {
    fn reach(&self, slips: usize) -> Reach {
        Reach {
            slips,
            work: SEARCH_WORK.saturating_mul(self.explainer.effort),
            deadline: self.deadline,
        }
    }

    /// Hands over the trees within reach, likeliest first, until `check` is false. True if it
    /// never was.
    fn search(
        &mut self,
        goal: &Goal,
        reach: Reach,
        mut check: impl FnMut(NearMiss) -> bool,
    ) -> bool {
        let (Explainer { library, slots, .. }, arena) = (self.explainer, Bump::new());
        let chart = Chart::fill(library, slots, &self.ground, goal, reach, &arena);
        self.last_work = chart.work();
        let is_done = chart.near_misses().all(|miss| Instant::now() < self.deadline && check(miss));
        self.is_out_of_budget |= chart.is_cut_short || Instant::now() >= self.deadline;
        is_done
    }

    /// The best explanations. One that has no violations is a tree that meets the goal.
    pub fn nearest(&mut self, goal: &Goal, unknown: &[Violation]) -> Nearest {
        let is_aimed = !matches!(goal, Goal::Reading(brackets) if brackets.is_empty());
        let may_stand = is_aimed || !unknown.is_empty();
        let rounds: &[usize] =
            if is_aimed { &[0, 1, 2, 3, 5] } else { &[0, 1, 2, 3][usize::from(!may_stand)..] };
        let mut found = Vec::new();
        for &slips in rounds {
            self.check_round(goal, self.reach(slips), may_stand, &mut found);
            if !found.is_empty() || (self.is_out_of_budget && slips >= 2) {
                self.look_past_structures(goal, slips, may_stand, &mut found);
                break;
            }
        }
        found.retain(|it| is_aimed || it.distance < FAR);
        found.sort_by(|a, b| {
            (!a.faults.is_empty()).cmp(&!b.faults.is_empty()).then(a.score.total_cmp(&b.score))
        });
        let Some(best) = found.first() else { return Nearest::default() };
        let (worst, is_near) = (best.score + MARGIN, best.faults.len() < 2);
        let count = if best.faults.is_empty() { 1 } else { self.explainer.count };
        let mut blamed = FxHashSet::default();
        let distinct = found.iter().filter(|it| it.score <= worst && blamed.insert(it.blamed()));
        Nearest {
            explanations: distinct
                .take(count)
                .map(|it| self.describe(&it.miss, unknown, &it.faults))
                .collect(),
            is_near,
        }
    }

    /// Where only a clash of categories was found, one wrong line that clashes twice may be nearer.
    /// That is worth as much work again, but its absence is no news.
    fn look_past_structures(
        &mut self,
        goal: &Goal,
        slips: usize,
        may_stand: bool,
        found: &mut Vec<Checked>,
    ) {
        let library = &self.explainer.library;
        let is_far =
            |it: &Checked| it.faults.iter().any(|fault| fault.conflict.is_structural(library));
        if slips == 1 && !self.is_out_of_budget && found.iter().all(is_far) {
            let reach = Reach { work: self.last_work.max(TRIFLING_WORK), ..self.reach(2) };
            self.check_round(goal, reach, may_stand, found);
            self.is_out_of_budget = false;
        }
    }

    fn check_round(
        &mut self,
        goal: &Goal,
        reach: Reach,
        may_stand: bool,
        found: &mut Vec<Checked>,
    ) {
        let Explainer { library, effort, count, .. } = self.explainer;
        let (mut work, mut checked) = (0, 0);
        self.search(goal, reach, |miss| {
            let mut replay = Replay::new(library, &miss.tree, miss.root);
            let faults = diagnose(&mut replay, Suspects::Any);
            (work, checked) = (work + replay.work, checked + 1);
            let size = replay.parts.len() as f64;
            // The search and the replay can differ on what only the lexical stage knows, such as tokens.
            let stands = may_stand && miss.is_exact;
            let Some(faults) = faults.filter(|faults| stands || !faults.is_empty()) else {
                return checked < CHECKED.end * effort;
            };
            let distance: f64 = faults.iter().map(|fault| fault.distance(library)).sum();
            let is_answer = faults.is_empty();
            found.push(Checked { score: distance + NODE * size, distance, miss, faults });
            let is_affordable = work < REPLAY_WORK * effort && checked < CHECKED.end * effort;
            !is_answer && (is_affordable || checked < (CHECKED.start * effort).max(*count))
        });
    }

    /// Each edge that negative constraints alone kept from being built, left to right.
    pub fn stopped(&mut self) -> Vec<Explanation> {
        let (library, mut found) = (&self.explainer.library, Vec::new());
        let mut work_left = 100 * REPLAY_WORK * self.explainer.effort;
        let is_done = self.search(&Goal::Stopped, self.reach(2), |miss| {
            let mut replay = Replay::new(library, &miss.tree, miss.root);
            let faults =
                if miss.is_exact { None } else { diagnose(&mut replay, Suspects::Negative) };
            work_left = work_left.saturating_sub(replay.work);
            found.extend(faults.filter(|faults| !faults.is_empty()).map(|faults| (miss, faults)));
            work_left > 0
        });
        self.is_out_of_budget |= !is_done;
        let key = |(miss, faults): &(NearMiss, Vec<Fault>)| {
            (
                miss.tree.start,
                miss.tree.end,
                miss.root,
                miss.tree.label,
                faults.iter().map(|it| it.culprit().span).collect::<Vec<_>>(),
            )
        };
        let mut seen = FxHashSet::default();
        found.retain(|it| seen.insert(key(it)));
        found.sort_by_key(|(miss, faults)| {
            (miss.tree.start, miss.tree.end, miss.root, faults[0].culprit().span)
        });
        found.iter().map(|(miss, faults)| self.describe(miss, &[], faults)).collect()
    }

    /// The negative constraints without any one of which the sentence would have a reading.
    pub fn sole_obstacles(&mut self) -> FxHashSet<Span> {
        let (library, mut spans) = (&self.explainer.library, FxHashSet::default());
        let mut work_left = 100 * REPLAY_WORK * self.explainer.effort;
        let is_done = self.search(&Goal::Reading(Vec::new()), self.reach(2), |miss| {
            let mut replay = Replay::new(library, &miss.tree, miss.root);
            spans.extend(sole_obstacles(&mut replay));
            work_left = work_left.saturating_sub(replay.work);
            work_left > 0
        });
        self.is_out_of_budget |= !is_done;
        spans
    }

    fn describe(&self, miss: &NearMiss, unknown: &[Violation], faults: &[Fault]) -> Explanation {
        let replay = Replay::new(&self.explainer.library, &miss.tree, miss.root);
        Describer { replay: &replay, strings: self.strings }.explanation(unknown, faults)
    }
}

impl Checked {
    /// Two trees have one explanation if the same statements contradict each other in both.
    fn blamed(&self) -> Vec<Span> {
        let mut spans: Vec<_> = self.faults.iter().map(|fault| fault.culprit().span).collect();
        for fault in self.faults.iter().filter(|fault| !fault.kind().is_negative()) {
            let against =
                fault.conflict.cited.iter().filter(|it| it.role == Role::Against && !it.is_echo);
            spans.extend(against.map(|it| it.span));
        }
        spans.sort_unstable();
        spans.dedup();
        spans
    }
}
