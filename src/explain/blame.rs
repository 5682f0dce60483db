//! Decides which statements of a tree should give way, and checks that the tree then stands.

use std::collections::BTreeSet;

use super::blame_score::{BlameScorer, Suspect};
use super::distance::REPEAT;
use super::replay::{Basis, Cause, Cited, Conflict, Content, Replay, Verdict};
use super::report::Kind;
use crate::source::Span;

/// The most statements that are dropped from one tree.
const MAX_DROPPED: usize = 6;
/// The most statements of one conflict that are tried.
const MAX_SUSPECTS: usize = 6;
/// Added to the distance if another alternative of a word or rule gets further up the tree.
const FAILS_EARLIER: f64 = 3.0;
/// The most that a fault adds between two words that have one already.
const SAME_WORDS: f64 = 2.5;

/// A conflict, and the statement that is blamed for it.
#[derive(Clone)]
pub struct Fault {
    pub conflict: Conflict,
    pub culprit: Suspect,
}

impl Fault {
    pub fn statement(&self) -> &Cited {
        &self.conflict.cited[self.culprit.position]
    }

    pub fn kind(&self) -> Kind {
        self.conflict.kind(self.statement())
    }

    /// Whether two trees fail for one reason: they blame one statement, or one value meets its
    /// like in each, as a rule does in the homonyms of a word.
    pub fn is_like(&self, other: &Self) -> bool {
        let is_plain =
            [self, other].iter().all(|it| matches!(it.kind(), Kind::TypeClash | Kind::Implication));
        let shares_a_value = self
            .conflict
            .values()
            .any(|(own, ..)| other.conflict.values().any(|(other, ..)| own.span == other.span));
        self.statement().span == other.statement().span || (is_plain && shares_a_value)
    }

    /// Whether the same statements contradict each other in both.
    pub fn is_same(&self, other: &Self) -> bool {
        let sides = |it: &Self| BTreeSet::from_iter(it.conflict.values().map(|it| it.0.span.start));
        sides(self) == sides(other) && self.statement().span == other.statement().span
    }

    /// Whether a conflict is the same as this one, with another statement giving the blamed value.
    fn is_repeated_by(&self, conflict: &Conflict, suspect: Suspect) -> bool {
        let same = |a: &Cited, b: &Cited| (a.span, a.part) == (b.span, b.part);
        let shares_a_value = self.conflict.values().any(|(own, location, _)| {
            conflict.values().any(|(other, place, _)| same(own, other) && location == place)
        });
        self.conflict.cause == Cause::Types
            && conflict.cause == Cause::Types
            && shares_a_value
            && self.kind() == conflict.kind(&conflict.cited[suspect.position])
    }
}

/// The search for the statements without which a tree stands. It can be paused after each one.
#[derive(Default)]
pub struct Diagnosis {
    pub faults: Vec<Fault>,
    dropped: Vec<Span>,
    handicap: f64,
    /// What is still wrong, and who is suspected of it.
    open: Option<(Conflict, Vec<Suspect>)>,
}

impl Diagnosis {
    /// One for each way in which the alternatives of the tree's words and rules fail.
    pub fn start(replay: &mut Replay<'_, '_>, scorer: BlameScorer<'_, '_>) -> Vec<Self> {
        let Some(conflicts) = replay.conflicts() else { return vec![Self::default()] };
        let furthest = conflicts.first().map_or(0, |first| first.progress);
        let start = |conflict: Conflict| {
            let handicap = if conflict.progress < furthest { FAILS_EARLIER } else { 0.0 };
            Self { handicap, ..Self::default() }.facing(conflict, replay, scorer)
        };
        conflicts.into_iter().filter_map(start).collect()
    }

    /// The faults of a tree, all in one go: none if it stands, and `None` if too much is wrong.
    pub fn complete(
        replay: &mut Replay<'_, '_>,
        scorer: BlameScorer<'_, '_>,
    ) -> Option<Vec<Fault>> {
        let mut diagnosis = Self::start(replay, scorer).into_iter().next()?;
        while !diagnosis.is_complete() {
            diagnosis = diagnosis.advance(replay, scorer)?;
        }
        Some(diagnosis.faults)
    }

    /// The first fault of a tree, and whether the tree stands without it. `None` if it has none.
    pub fn first(
        replay: &mut Replay<'_, '_>,
        scorer: BlameScorer<'_, '_>,
    ) -> Option<(Fault, bool)> {
        let conflict = replay.conflicts()?.into_iter().find(|it| !it.cited.is_empty())?;
        let suspects = scorer.suspects(replay, &conflict);
        let mends = |suspect: &&Suspect| {
            matches!(
                replay.run(&[conflict.cited[suspect.position].span]),
                Verdict::Consistent { .. }
            )
        };
        let mending = suspects.iter().take(MAX_SUSPECTS / 2).find(mends);
        let any =
            Suspect { position: 0, distance: 2.0 * super::distance::VALUE, is_contrast: false };
        let culprit = *mending.or(suspects.first()).unwrap_or(&any);
        Some((Fault { conflict, culprit }, mending.is_some()))
    }

    pub fn is_complete(&self) -> bool {
        self.open.is_none()
    }

    /// How far the tree is from the grammar; until it is mended, how far at least.
    pub fn distance(&self) -> f64 {
        let to_come = self.open.iter().filter_map(|(conflict, suspects)| {
            let repeats = |&suspect: &Suspect| {
                self.faults.last().is_some_and(|last| last.is_repeated_by(conflict, suspect))
            };
            let cost = |suspect| if repeats(suspect) { 0.0 } else { self.cost(conflict, *suspect) };
            suspects.iter().map(cost).min_by(f64::total_cmp)
        });
        self.faults.iter().map(|fault| fault.culprit.distance).chain(to_come).sum::<f64>()
            + self.handicap
    }

    /// Drops the likeliest statement whose loss mends the tree, or else the one that takes it furthest.
    pub fn advance(
        mut self,
        replay: &mut Replay<'_, '_>,
        scorer: BlameScorer<'_, '_>,
    ) -> Option<Self> {
        let (conflict, suspects) = self.open.take()?;
        let mut best: Option<(Suspect, Conflict)> = None;
        for suspect in suspects {
            let cited = &conflict.cited[suspect.position];
            match replay.run(&[&self.dropped[..], &[cited.span]].concat()) {
                Verdict::Consistent { surplus } => {
                    self.handicap += REPEAT * surplus as f64;
                    return Some(self.blaming(conflict, suspect));
                }
                // Without an equation a tree nearly always gets further, whatever was wrong.
                _ if matches!(cited.content, Content::Same(..))
                    && conflict.cause != Cause::Cycle => {}
                Verdict::Conflict(next)
                    if best.as_ref().is_none_or(|(_, best)| next.progress > best.progress) =>
                {
                    best = Some((suspect, next))
                }
                _ => {}
            }
        }
        let (suspect, next) = best?;
        self.blaming(conflict, suspect).facing(next, replay, scorer)
    }

    /// One wrong word may well differ from the right one in two features, such as person and number.
    fn cost(&self, conflict: &Conflict, suspect: Suspect) -> f64 {
        let parts =
            |conflict: &Conflict| BTreeSet::from_iter(conflict.values().map(|it| it.0.part));
        let feature =
            |conflict: &Conflict| conflict.values().find_map(|it| it.1.path.last().copied());
        let is_of_same_words = |Fault { conflict: earlier, .. }: &Fault| {
            parts(earlier).len() > 1
                && parts(earlier) == parts(conflict)
                && feature(earlier) != feature(conflict)
        };
        match self.faults.iter().any(is_of_same_words) {
            true => suspect.distance.min(SAME_WORDS),
            false => suspect.distance,
        }
    }

    fn blaming(mut self, conflict: Conflict, culprit: Suspect) -> Self {
        let statement = &conflict.cited[culprit.position];
        self.dropped.push(statement.span);
        match self.faults.last_mut().filter(|last| last.is_repeated_by(&conflict, culprit)) {
            Some(_) if matches!(statement.content, Content::Is(_, _, Basis::Feature(_))) => {}
            Some(last) => last.conflict.cited.push(Cited { is_repeat: true, ..statement.clone() }),
            None => {
                let culprit = Suspect { distance: self.cost(&conflict, culprit), ..culprit };
                self.faults.push(Fault { conflict, culprit })
            }
        }
        self
    }

    fn facing(
        self,
        conflict: Conflict,
        replay: &Replay<'_, '_>,
        scorer: BlameScorer<'_, '_>,
    ) -> Option<Self> {
        let mut suspects = scorer.suspects(replay, &conflict);
        suspects.truncate(MAX_SUSPECTS);
        let has_hope = !suspects.is_empty() && self.dropped.len() < MAX_DROPPED;
        has_hope.then_some(Self { open: Some((conflict, suspects)), ..self })
    }
}

/// The suspects of which each, were it dropped, would let a tree stand.
pub fn sole_obstacles(replay: &mut Replay<'_, '_>, scorer: BlameScorer<'_, '_>) -> Vec<Span> {
    let mut spans = Vec::new();
    for conflict in replay.conflicts().unwrap_or_default() {
        spans.extend(
            scorer.suspects(replay, &conflict).iter().map(|it| conflict.cited[it.position].span),
        );
    }
    spans.retain(|&span| matches!(replay.run(&[span]), Verdict::Consistent { .. }));
    spans
}
