//! Checks the trees that a search proposes, nearest first, and no further than the ranking needs.

use rustc_hash::FxHashSet;

use super::blame::{Diagnosis, Fault};
use super::blame_score::BlameScorer;
use super::replay::Replay;
use super::search::NearMiss;

/// What checking the trees of one search may do at an effort of one, in statements replayed.
pub const REPLAY_WORK: usize = 40_000;
/// The same for the first few trees, which may be those of a long sentence in a large grammar.
const MAX_REPLAY_WORK: usize = 50 * REPLAY_WORK;
/// However large the trees are, this many are looked at; however small, no more than that many.
const LOOKED_AT: std::ops::Range<usize> = 8..60;
/// How much further than the best an explanation may be and still be worth showing.
const MARGIN: f64 = 5.0;
/// The same where the trees are gathered for another ranking, and how many are then kept.
const WIDE_MARGIN: f64 = 14.0;
const WIDE_COUNT: usize = 24;
/// How much nearer a tree can turn out to be than the search took it for.
const DOUBT: f64 = 2.0;

/// A tree, and as much of its diagnosis as has been made.
pub struct Candidate {
    pub miss: NearMiss,
    pub diagnosis: Diagnosis,
    /// Its distance and its shape together. It only rises as the diagnosis goes on.
    pub score: f64,
}

pub struct Shortlist<'s, 'g> {
    scorer: BlameScorer<'s, 'g>,
    count: usize,
    effort: usize,
    /// Whether a tree with no fault is an answer.
    may_stand: bool,
    /// Whether it keeps many trees, with all that differ in a side of a clash.
    is_wide: bool,
    /// The trees that earlier searches have proposed.
    checked: FxHashSet<u64>,
    /// Trees whose diagnosis is complete, best first. No two have the same faults.
    pub found: Vec<Candidate>,
}

impl<'s, 'g> Shortlist<'s, 'g> {
    pub fn new(scorer: BlameScorer<'s, 'g>, count: usize, effort: usize, may_stand: bool) -> Self {
        Self {
            scorer,
            count,
            effort,
            may_stand,
            is_wide: false,
            checked: FxHashSet::default(),
            found: Vec::new(),
        }
    }

    pub fn widened(self) -> Self {
        Self { count: self.count.max(WIDE_COUNT), is_wide: true, ..self }
    }

    fn margin(&self) -> f64 {
        if self.is_wide { WIDE_MARGIN } else { MARGIN }
    }

    /// `misses` are the likeliest first.
    pub fn check(&mut self, misses: impl Iterator<Item = NearMiss>) {
        let mut checked = std::mem::take(&mut self.checked);
        let misses = misses.filter(|miss| !checked.contains(&miss.fingerprint()));
        let mut looked_at = Vec::new();
        let mut misses = misses.take(LOOKED_AT.end * self.effort).peekable();
        let (mut open, mut work) = (Vec::<Candidate>::new(), 0);
        let least = (LOOKED_AT.start * self.effort).max(self.count);
        loop {
            let bar = self.bar();
            let nearest = (0..open.len()).min_by(|&a, &b| open[a].score.total_cmp(&open[b].score));
            let may_go_on = work < MAX_REPLAY_WORK * self.effort;
            let nearest = nearest.filter(|&at| may_go_on && open[at].score < bar);
            let to_beat = nearest.map_or(bar, |at| open[at].score);
            let is_affordable =
                work < REPLAY_WORK * self.effort || (may_go_on && looked_at.len() < least);
            let next = misses.next_if(|miss| is_affordable && miss.estimate - DOUBT < to_beat);
            let (miss, diagnosis) = match (next, nearest) {
                (Some(miss), _) => (miss, None),
                (None, Some(at)) => {
                    let Candidate { miss, diagnosis, .. } = open.remove(at);
                    (miss, Some(diagnosis))
                }
                (None, None) => break,
            };
            looked_at.extend(diagnosis.is_none().then(|| miss.fingerprint()));
            let mut replay = Replay::new(self.scorer.definitions, &miss.tree, miss.root);
            let diagnoses = match diagnosis {
                Some(begun) => Vec::from_iter(begun.advance(&mut replay, self.scorer)),
                None => Diagnosis::start(&mut replay, self.scorer),
            };
            work += replay.work;
            for diagnosis in diagnoses {
                let score = diagnosis.distance() + miss.circumstances + miss.shape;
                let candidate = Candidate { miss: miss.clone(), diagnosis, score };
                match candidate.diagnosis.is_complete() {
                    true => self.admit(candidate),
                    false => open.push(candidate),
                }
            }
        }
        checked.extend(looked_at);
        self.checked = checked;
    }

    /// Whether some tree needs no more than this to give way.
    pub fn has_any_within(&self, distance: f64) -> bool {
        self.found.iter().any(|it| it.diagnosis.distance() + it.miss.circumstances <= distance)
    }

    /// The score that a tree must beat to be shown.
    fn bar(&self) -> f64 {
        match self.found.first() {
            Some(best) if best.faults().is_empty() => f64::NEG_INFINITY,
            Some(best) if self.found.len() < self.count => best.score + self.margin(),
            _ => self.found.last().map_or(f64::INFINITY, |last| last.score),
        }
    }

    fn admit(&mut self, new: Candidate) {
        if new.faults().is_empty() {
            // The search and the replay can differ on what only the lexical stage knows, such as tokens.
            if self.may_stand && new.miss.is_exact {
                self.found = vec![new];
            }
            return;
        }
        let is_like = if self.is_wide { Fault::is_same } else { Fault::is_like };
        if self.found.iter().any(|old| old.score <= new.score && old.covers(&new, is_like)) {
            return;
        }
        self.found.retain(|old| old.score <= new.score || !new.covers(old, is_like));
        self.found.insert(self.found.partition_point(|old| old.score <= new.score), new);
        let worst = self.found[0].score + self.margin();
        self.found.retain(|it| it.score <= worst);
        self.found.truncate(self.count);
    }
}

impl Candidate {
    pub fn faults(&self) -> &[Fault] {
        &self.diagnosis.faults
    }

    /// True if `other` has all the faults of this tree, so that showing it would add nothing.
    fn covers(&self, other: &Self, is_like: fn(&Fault, &Fault) -> bool) -> bool {
        self.faults().iter().all(|own| other.faults().iter().any(|it| is_like(own, it)))
    }
}
