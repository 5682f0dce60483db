//! Decides which statements of a tree should give way, and checks that the tree then stands.

use super::distance::{INHIBITION, NEGATION, VALUE};
use super::library::{Author, Library};
use super::replay::{Basis, Cause, Cited, Conflict, Content, Replay, Verdict};
use super::report::{Kind, Role};
use crate::source::Span;

/// The most statements that are dropped from one tree.
const MAX_DROPPED: usize = 6;
/// The most statements of one conflict that are tried.
const MAX_SUSPECTS: usize = 6;

/// A conflict, and the statement that is held to account for it.
#[derive(Clone)]
pub struct Fault {
    pub conflict: Conflict,
    /// By position among the statements cited.
    pub culprit: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Suspects {
    Any,
    Negative,
}

impl Fault {
    pub fn culprit(&self) -> &Cited {
        &self.conflict.cited[self.culprit]
    }

    pub fn kind(&self) -> Kind {
        let plain = if self.conflict.cause == Cause::Cycle { Kind::Cycle } else { Kind::TypeClash };
        self.culprit().negative_kind().unwrap_or(plain)
    }

    /// How far from the grammar a tree with this fault is.
    pub fn distance(&self, library: &Library<'_>) -> f64 {
        let values: Vec<_> = self.conflict.values().collect();
        let clash = match values[..] {
            [(_, at, first), .., (_, other, last)] if self.conflict.cause == Cause::Types => {
                library.scale.clash(at.path.last().or(other.path.last()).copied(), [first, last])
            }
            _ => VALUE,
        };
        let base = match self.kind() {
            Kind::TypeClash | Kind::Cycle | Kind::UnknownWord => clash,
            // A rule's clauses are mostly its way of stating values and equations.
            Kind::Implication if matches!(self.culprit().author, Author::Rule(_)) => clash,
            Kind::InhibitedFeature => INHIBITION,
            _ => clash - VALUE + NEGATION,
        };
        base + 0.5 * reach(library, self.culprit())
    }

    /// Whether this is the same contradiction, kept up by a statement that repeats the culprit.
    fn is_repeated_by(&self, next: &Self) -> bool {
        let same = |a: &Cited, b: &Cited| (a.span, a.part) == (b.span, b.part);
        let shares_a_value = self.conflict.values().any(|(own, location, _)| {
            next.conflict.values().any(|(other, place, _)| same(own, other) && location == place)
        });
        self.conflict.cause == Cause::Types
            && next.conflict.cause == Cause::Types
            && shares_a_value
            && self.kind() == next.kind()
    }
}

/// What has to give way for a tree to stand: nothing if it stands as it is, and `None` if too much.
pub fn diagnose(replay: &mut Replay<'_, '_>, suspects: Suspects) -> Option<Vec<Fault>> {
    let (mut faults, mut dropped) = (Vec::<Fault>::new(), Vec::new());
    let mut verdict = replay.run(&dropped);
    loop {
        let conflict = match verdict {
            Verdict::Consistent => return Some(faults),
            Verdict::Conflict(conflict) if dropped.len() < MAX_DROPPED => conflict,
            _ => return None,
        };
        let (culprit, next) = choose(replay, &conflict, &dropped, suspects)?;
        let fault = Fault { conflict, culprit };
        dropped.push(fault.culprit().span);
        match faults.last_mut().filter(|last| last.is_repeated_by(&fault)) {
            Some(_) if matches!(fault.culprit().content, Content::Is(_, _, Basis::Feature(_))) => {}
            Some(last) => {
                last.conflict.cited.push(Cited { is_echo: true, ..fault.culprit().clone() })
            }
            None => faults.push(fault),
        }
        verdict = next;
    }
}

/// The likeliest statement whose loss mends the tree, or else the one that takes it furthest.
fn choose(
    replay: &mut Replay<'_, '_>,
    conflict: &Conflict,
    dropped: &[Span],
    suspects: Suspects,
) -> Option<(usize, Verdict)> {
    let mut best: Option<(usize, Conflict)> = None;
    for suspect in ranked(replay.library, conflict, suspects).into_iter().take(MAX_SUSPECTS) {
        match replay.run(&[dropped, &[conflict.cited[suspect].span]].concat()) {
            Verdict::Consistent => return Some((suspect, Verdict::Consistent)),
            Verdict::Conflict(next)
                if best.as_ref().is_none_or(|(_, best)| next.progress > best.progress) =>
            {
                best = Some((suspect, next))
            }
            _ => {}
        }
    }
    best.map(|(suspect, next)| (suspect, Verdict::Conflict(next)))
}

/// The negative constraints of which each, were it dropped, would let a tree stand.
pub fn sole_obstacles(replay: &mut Replay<'_, '_>) -> Vec<Span> {
    let Verdict::Conflict(conflict) = replay.run(&[]) else { return Vec::new() };
    let suspects = ranked(replay.library, &conflict, Suspects::Negative).into_iter();
    let spans = suspects.map(|suspect| conflict.cited[suspect].span);
    spans.filter(|&span| matches!(replay.run(&[span]), Verdict::Consistent)).collect()
}

/// The statements that may give way, as a grammar writer would suspect them.
///
/// An equation is suspected only of a cycle. To drop one would mend nearly any tree, by letting a
/// rule accept anything, and so would dropping the type of a word.
fn ranked(library: &Library<'_>, conflict: &Conflict, suspects: Suspects) -> Vec<usize> {
    let suspicion = |cited: &Cited| {
        let base = match (&cited.content, cited.negative_kind()) {
            _ if cited.is_echo => return None,
            (_, Some(Kind::Implication)) => 10.0,
            (_, Some(_)) => 0.0,
            _ if suspects == Suspects::Negative => return None,
            (Content::Same(..), _) if conflict.cause == Cause::Cycle => 20.0,
            (Content::Is(_, _, Basis::Derived) | Content::Same(..), _) => return None,
            _ if cited.role == Role::Against => 20.0,
            _ => return None,
        };
        Some(base + reach(library, cited))
    };
    let mut ranked: Vec<_> = conflict
        .cited
        .iter()
        .enumerate()
        .filter_map(|(at, cited)| Some((suspicion(cited)?, at)))
        .collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut spans = rustc_hash::FxHashSet::default();
    ranked
        .into_iter()
        .map(|(_, at)| at)
        .filter(|&at| spans.insert(conflict.cited[at].span))
        .collect()
}

/// The logarithm of how much of the grammar rests on a statement. What much rests on is seldom
/// wrong, or somebody would have noticed.
fn reach(library: &Library<'_>, cited: &Cited) -> f64 {
    let dependants = match cited.author {
        Author::Entry(_) => 1,
        Author::Rule(_) => 2,
        Author::Root(_) => 8,
        Author::Type(ty) => 1 + library.grammar.signature.types.descendants(ty).count(),
    };
    let is_shared = library.enclosing(cited.span).is_some();
    (dependants as f64).ln() + if is_shared { 1.0 } else { 0.0 }
}
