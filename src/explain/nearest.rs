//! Searches ever further from the grammar, checks what is found, and ranks it.

use std::cell::Cell;

use bumpalo::Bump;
use rustc_hash::FxHashSet;

use super::Explainer;
use super::blame::{Diagnosis, Fault, sole_obstacles};
use super::blame_score::{BlameScorer, Suspects};
use super::describe::Describer;
use super::distance::{NEGATION, VALUE};
use super::replay::Replay;
use super::report::{Explanation, Violation};
use super::search::{BaseChart, Goal, NearMiss, Region, RelaxedChart, Scope, SearchLimits};
use super::shortlist::{Candidate, REPLAY_WORK, Shortlist};
use crate::chart::Tree;
use crate::grammar::Budget;
use crate::source::Span;
use crate::types::LocalStrings;

/// What one search may do at an effort of one, in cells of graphs loaded and copied.
const SEARCH_WORK: usize = 12_000_000;
/// An amount of work that takes about a millisecond.
const SMALL_WORK: usize = 60_000;
/// The same for a search that keeps to the phrases of a known tree.
const GUIDED_WORK: usize = 1_000_000;
/// What it adds to a known tree's score that its first fault is not its only one.
const FURTHER_FAULTS: f64 = 8.0;
/// An explanation that is further than this from the grammar is not shown.
const FAR: f64 = 45.0;
/// With fewer trees of one clash than this to rank, those with two are looked for as well.
const FEW: usize = 3;

/// One search, which is not made if an earlier one has found an explanation that is near enough.
struct Round {
    relaxations: usize,
    scope: Scope,
    unless_within: f64,
    /// In cells of graphs loaded and copied, at an effort of one.
    work: usize,
}

impl Round {
    const fn one_relaxation(scope: Scope, unless_within: f64) -> Self {
        Self { relaxations: 1, scope, unless_within, work: SEARCH_WORK }
    }

    const fn last_resort(relaxations: usize) -> Self {
        Self { relaxations, scope: Scope::All, unless_within: f64::INFINITY, work: SEARCH_WORK }
    }
}

/// One wrong word can clash twice. This round looks for two clashes, with so small a budget that it
/// finishes only in a small chart.
const QUICK_TWO_CLASHES: Round =
    Round { unless_within: VALUE, work: SMALL_WORK, ..Round::last_resort(2) };

const TYPED: [Round; 7] = [
    Round::last_resort(0),
    Round::one_relaxation(Scope::Rare, 0.0),
    Round::one_relaxation(Scope::Routine, NEGATION + 1.0),
    Round::one_relaxation(Scope::Recurring, VALUE + 2.0),
    QUICK_TWO_CLASHES,
    Round::last_resort(2),
    Round::last_resort(3),
];

/// For the ranking by clues, which needs each kind of tree however near the others are.
const WIDE: [Round; 7] = [
    Round::last_resort(0),
    Round::one_relaxation(Scope::Rare, f64::NEG_INFINITY),
    Round::one_relaxation(Scope::Routine, f64::NEG_INFINITY),
    Round::one_relaxation(Scope::Recurring, f64::NEG_INFINITY),
    Round::one_relaxation(Scope::RecurringStructures, f64::NEG_INFINITY),
    Round::last_resort(2),
    Round::last_resort(3),
];

/// Without types, one line seldom affects several nodes of a tree, so fewer rounds are needed.
const UNTYPED: [Round; 5] = [
    Round::last_resort(0),
    Round::one_relaxation(Scope::Single, 0.0),
    QUICK_TWO_CLASHES,
    Round::last_resort(2),
    Round::last_resort(3),
];

/// A rule or a bracketing that was asked for is worth more relaxations.
const AIMED: [Round; 5] = [
    Round::last_resort(0),
    Round::last_resort(1),
    Round::last_resort(2),
    Round::last_resort(3),
    Round::last_resort(5),
];

/// Finds and checks the trees that one sentence nearly has.
pub struct TreeSearch<'i, 'p, 'g> {
    pub explainer: &'i Explainer<'p, 'g>,
    pub base: BaseChart<'i>,
    pub strings: &'i LocalStrings,
    pub budget: Budget,
    pub is_out_of_budget: Cell<bool>,
}

impl<'g> TreeSearch<'_, '_, 'g> {
    fn limits(&self, relaxations: usize) -> SearchLimits {
        SearchLimits {
            relaxations,
            scope: Scope::All,
            region: Region::Anywhere,
            unpacks_words: self.explainer.ranks_by_clues(),
            work: SEARCH_WORK.saturating_mul(self.explainer.effort),
            budget: self.budget.clone(),
        }
    }

    fn scorer(&self, among: Suspects) -> BlameScorer<'_, 'g> {
        BlameScorer { definitions: &self.explainer.definitions, base: &self.base, among }
    }

    /// Hands the trees that the limits allow to `check`, likeliest first.
    fn search(
        &self,
        goal: &Goal,
        limits: SearchLimits,
        check: impl FnOnce(&mut dyn Iterator<Item = NearMiss>),
    ) {
        let arena = Bump::new();
        let chart = RelaxedChart::fill(
            &self.explainer.definitions,
            &self.base,
            goal,
            limits.clone(),
            &arena,
        );
        check(&mut chart.near_misses().take_while(|_| !limits.is_late()));
        self.note_shortfall(chart.is_cut_short || limits.is_late());
    }

    fn note_shortfall(&self, has_run_out: bool) {
        self.is_out_of_budget.set(self.is_out_of_budget.get() || has_run_out);
    }

    /// Replays each tree that needs two relaxations at most, for as long as the budget lasts.
    fn replay_all(&self, goal: &Goal, mut visit: impl FnMut(&NearMiss, &mut Replay<'_, '_>)) {
        let mut work_left = 100 * REPLAY_WORK * self.explainer.effort;
        self.search(goal, self.limits(2), |misses| {
            for miss in misses {
                if work_left == 0 {
                    return self.note_shortfall(true);
                }
                let mut replay = Replay::new(&self.explainer.definitions, &miss.tree, miss.root);
                visit(&miss, &mut replay);
                work_left = work_left.saturating_sub(replay.work);
            }
        });
    }

    /// The best explanations. One that has no violations is a tree that meets the goal.
    pub fn nearest(&self, goal: &Goal, unknown: &[Violation]) -> Vec<Explanation> {
        let Explainer { definitions, count, effort, .. } = self.explainer;
        let is_aimed = !matches!(goal, Goal::Reading(brackets) if brackets.is_empty());
        let may_stand = is_aimed || !unknown.is_empty();
        let mut list = Shortlist::new(self.scorer(Suspects::Any), *count, *effort, may_stand);
        let is_wide = !may_stand && self.explainer.ranks_by_clues();
        if is_wide {
            list = list.widened();
        }
        let rounds: &[Round] = match definitions.grammar.settings.signs_are_typed {
            _ if is_aimed => &AIMED,
            _ if is_wide => &WIDE,
            false => &UNTYPED,
            true => &TYPED,
        };
        // A rule is first tried on the parser's own edges, with every clash at the rule itself.
        if let (&Goal::Rule(_, start, end), true) = (goal, unknown.is_empty()) {
            for relaxations in [0, 1, 2, 5] {
                if list.found.is_empty() {
                    let limits = SearchLimits {
                        region: Region::Only((start, end)),
                        ..self.limits(relaxations)
                    };
                    self.search(goal, limits, |misses| list.check(misses));
                }
            }
            self.is_out_of_budget.set(false);
        }
        for &Round { relaxations, scope, unless_within, work } in &rounds[usize::from(!may_stand)..]
        {
            let was_out_of_budget = self.is_out_of_budget.get();
            let wants_more = is_wide && relaxations == 2 && list.found.len() < FEW;
            if (list.has_any_within(unless_within) && !wants_more)
                || (relaxations > 2 && was_out_of_budget)
            {
                break;
            }
            let limits = SearchLimits {
                scope,
                work: work.saturating_mul(*effort),
                ..self.limits(relaxations)
            };
            self.search(goal, limits, |misses| list.check(misses));
            // The quick round is expected to run out, so the user is not told that it has.
            if work < SEARCH_WORK {
                self.is_out_of_budget.set(was_out_of_budget);
            }
        }
        list.found.retain(|it| is_aimed || it.diagnosis.distance() < FAR);
        list.found.iter().map(|it| self.describe_candidate(it, unknown)).collect()
    }

    /// The nearest trees that have all their clashes around `site`, and cross none of `phrases`.
    pub fn nearest_around(
        &self,
        site: (usize, usize),
        phrases: Vec<(usize, usize)>,
    ) -> Vec<Explanation> {
        let Explainer { count, effort, .. } = *self.explainer;
        let mut list = Shortlist::new(self.scorer(Suspects::Any), count, effort, false);
        let (goal, region) = (Goal::Reading(Vec::new()), Region::Around { site, phrases });
        for (relaxations, scope) in [(1, Scope::Single), (2, Scope::All)] {
            if list.found.is_empty() {
                let work = GUIDED_WORK.saturating_mul(effort);
                let limits = SearchLimits {
                    scope,
                    work,
                    region: region.clone(),
                    ..self.limits(relaxations)
                };
                self.search(&goal, limits, |misses| list.check(misses));
            }
        }
        list.found.iter().map(|it| self.describe_candidate(it, &[])).collect()
    }

    /// The first place at which a tree fails, from the words upwards. `None` if it stands.
    pub fn first_failure(&self, tree: &Tree, root: Option<usize>) -> Option<Explanation> {
        let definitions = &self.explainer.definitions;
        let mut replay = Replay::new(definitions, tree, root);
        let (fault, is_complete) = Diagnosis::first(&mut replay, self.scorer(Suspects::Any))?;
        let further = if is_complete { 0.0 } else { FURTHER_FAULTS };
        let score =
            fault.culprit.distance + further + super::missing::score_of_tree(definitions, tree);
        let distance = fault.culprit.distance;
        let mut explanation =
            Describer { replay: &replay, strings: self.strings }.explanation(&[], &[fault]);
        explanation.clues.add("distance", distance);
        Some(Explanation { is_complete, score, ..explanation })
    }

    fn describe_candidate(&self, candidate: &Candidate, unknown: &[Violation]) -> Explanation {
        let Candidate { miss, diagnosis, score } = candidate;
        let mut explanation = self.describe(miss, unknown, candidate.faults());
        explanation
            .clues
            .add("distance", diagnosis.distance())
            .add("widening", miss.circumstances)
            .count("clashes-again", miss.repeats as usize);
        Explanation { score: *score, ..explanation }
    }

    /// Each edge that one or two negative constraints alone kept from being built, left to right.
    pub fn stopped(&self) -> Vec<Explanation> {
        let (scorer, mut found) = (self.scorer(Suspects::Negative), Vec::new());
        self.replay_all(&Goal::Stopped, |miss, replay| {
            let faults = if miss.is_exact { None } else { Diagnosis::complete(replay, scorer) };
            let faults = faults.filter(|faults| (1..=2).contains(&faults.len()));
            found.extend(faults.map(|faults| (miss.clone(), faults)));
        });
        let key = |(miss, faults): &(NearMiss, Vec<Fault>)| {
            (
                miss.tree.start,
                miss.tree.end,
                miss.root,
                miss.tree.label,
                faults.iter().map(|it| it.statement().span).collect::<Vec<_>>(),
            )
        };
        let mut seen = FxHashSet::default();
        found.retain(|it| seen.insert(key(it)));
        found.sort_by_key(|(miss, faults)| {
            (miss.tree.start, miss.tree.end, miss.root, faults[0].statement().span)
        });
        found.iter().map(|(miss, faults)| self.describe(miss, &[], faults)).collect()
    }

    /// The negative constraints without any one of which the sentence would have a reading.
    pub fn sole_obstacles(&self) -> FxHashSet<Span> {
        let (scorer, mut spans) = (self.scorer(Suspects::Negative), FxHashSet::default());
        self.replay_all(&Goal::Reading(Vec::new()), |_, replay| {
            spans.extend(sole_obstacles(replay, scorer))
        });
        spans
    }

    fn describe(&self, miss: &NearMiss, unknown: &[Violation], faults: &[Fault]) -> Explanation {
        let replay = Replay::new(&self.explainer.definitions, &miss.tree, miss.root);
        Describer { replay: &replay, strings: self.strings }.explanation(unknown, faults)
    }
}
