//! Replays a whole tree from the grammar's descriptions, and proves where it fails.
//!
//! The unifier forgets who said what, which is why it is fast. This is the same logic as congruence
//! closure with a proof forest (Nieuwenhuis and Oliveras 2005): every type, arc and equation keeps
//! the statement that it came from, and any statement can be left out.

mod clauses;
mod inherit;
mod lists;
mod proof;
mod provenance;
mod solver;
#[doc(hidden)]
#[cfg(feature = "fault-benchmark")]
pub mod survey;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

pub use proof::{Cause, Cited, Conflict, Content, Location};
pub use solver::Basis;

use self::solver::{Halt, MentionId, Solver};
use super::definitions::{Alternatives, Author, Definitions};
use crate::chart::{Label, Tree};
use crate::source::Span;

/// How many choices among the alternatives of a tree's words and rules are tried.
const MAX_CHOICES: usize = 64;
/// How many of their conflicts are kept.
const MAX_CONFLICTS: usize = 3;

/// A node of a tree, or the root condition over it.
pub struct Part<'t> {
    pub tree: &'t Tree,
    /// `None` for a literal or an unknown word.
    pub author: Option<Author>,
    pub children: Vec<usize>,
    /// The parts under this one are those from here up to it.
    pub first: usize,
    alternatives: Alternatives,
}

pub enum Verdict {
    /// `surplus` counts the members of lists that a dropped statement had closed, but for the first.
    /// Each needs the statement to give way, though only the first clashes with it.
    Consistent {
        surplus: usize,
    },
    Conflict(Conflict),
    /// Clauses or types build structure without end.
    Endless,
}

pub struct Replay<'t, 'g> {
    pub definitions: &'t Definitions<'g>,
    /// Each after its children.
    pub parts: Vec<Part<'t>>,
    /// The statements made so far, over all runs.
    pub work: usize,
}

impl<'t, 'g> Replay<'t, 'g> {
    /// `root` is the position of the instance that the tree must satisfy, if any.
    pub fn new(definitions: &'t Definitions<'g>, tree: &'t Tree, root: Option<usize>) -> Self {
        let mut replay = Self { definitions, parts: Vec::new(), work: 0 };
        let top = replay.add(tree);
        if let Some(root) = root {
            replay.push(tree, Some(Author::Root(root)), vec![top], 0);
        }
        replay
    }

    fn add(&mut self, tree: &'t Tree) -> usize {
        let first = self.parts.len();
        let children = tree.children.iter().map(|child| self.add(child)).collect();
        let author = match tree.label {
            Label::Rule(rule) => Some(Author::Rule(rule)),
            Label::Entry(entry) => Some(Author::Entry(entry)),
            Label::Literal => None,
        };
        self.push(tree, author, children, first)
    }

    fn push(
        &mut self,
        tree: &'t Tree,
        author: Option<Author>,
        children: Vec<usize>,
        first: usize,
    ) -> usize {
        let alternatives =
            author.map(|author| self.definitions.descriptions(author)).unwrap_or_default();
        self.parts.push(Part { tree, author, children, first, alternatives });
        self.parts.len() - 1
    }

    /// The lowest part that has all of a conflict's statements under it.
    pub fn meeting_point(&self, conflict: &Conflict) -> usize {
        let parts = || conflict.cited.iter().map(|cited| cited.part);
        let (low, high) = (parts().min().unwrap_or(0), parts().max().unwrap_or(0));
        (high..self.parts.len()).find(|&part| self.parts[part].first <= low).unwrap_or(high)
    }

    /// The tree without the statements at `dropped`. Where words or rules have alternatives, the
    /// conflict is that of the choice that gets furthest.
    pub fn run(&mut self, dropped: &[Span]) -> Verdict {
        match self.choose(dropped, MAX_CHOICES) {
            Ok((_, surplus)) => Verdict::Consistent { surplus },
            Err(all) => all.into_iter().next().map_or(Verdict::Endless, Verdict::Conflict),
        }
    }

    /// The different conflicts of the choices that get furthest. `None` if the tree stands.
    pub fn conflicts(&mut self) -> Option<Vec<Conflict>> {
        self.choose(&[], MAX_CHOICES).err()
    }

    /// An alternative for each part with which the tree stands, and the surplus of its lists.
    fn choose(
        &mut self,
        dropped: &[Span],
        tries: usize,
    ) -> Result<(Vec<usize>, usize), Vec<Conflict>> {
        let first = vec![0; self.parts.len()];
        let mut seen = FxHashSet::from_iter([first.clone()]);
        let mut queue = BinaryHeap::from([(0, Reverse(first))]);
        let mut conflicts = Vec::<Conflict>::new();
        for _ in 0..tries {
            let Some((_, Reverse(choices))) = queue.pop() else { break };
            let mut solver = Solver::new(self.definitions, dropped);
            let outcome = self.build(&mut solver, &choices);
            self.work += solver.steps.len();
            let conflict = match outcome {
                Ok(()) => return Ok((choices, solver.surplus())),
                Err(Halt::Endless) => continue,
                Err(Halt::Conflict(cause, premises)) => solver.prove(cause, premises),
            };
            for part in conflict.cited.iter().map(|cited| cited.part) {
                for alternative in 0..self.parts[part].alternatives.len() {
                    let mut next = choices.clone();
                    next[part] = alternative;
                    if seen.insert(next.clone()) {
                        queue.push((conflict.progress, Reverse(next)));
                    }
                }
            }
            conflicts.push(conflict);
        }
        conflicts.sort_by_key(|it| (Reverse(it.progress), it.is_structural(self.definitions)));
        let mut distinct = Vec::<Conflict>::new();
        for conflict in conflicts {
            if distinct.len() < MAX_CONFLICTS && !distinct.iter().any(|it| it.is_like(&conflict)) {
                distinct.push(conflict);
            }
        }
        Err(distinct)
    }

    fn build(&self, solver: &mut Solver<'_, 'g>, choices: &[usize]) -> Result<(), Halt> {
        let mut signs: Vec<Option<MentionId>> = Vec::new();
        for (index, (part, &choice)) in self.parts.iter().zip(choices).enumerate() {
            solver.progress = index;
            let sign = match part.author {
                Some(author) if choice < part.alternatives.len() => {
                    let daughters: Vec<_> =
                        part.children.iter().map(|&child| signs[child]).collect();
                    Some(self.build_part(solver, index, author, choice, &daughters)?)
                }
                _ => None,
            };
            signs.push(sign);
        }
        solver.progress = self.parts.len();
        solver.deny_last_conditions()?;
        if self.definitions.grammar.settings.cycles_fail { solver.refuse_cycles() } else { Ok(()) }
    }

    fn build_part(
        &self,
        solver: &mut Solver<'_, 'g>,
        index: usize,
        author: Author,
        choice: usize,
        daughters: &[Option<MentionId>],
    ) -> Result<MentionId, Halt> {
        let (grammar, part) = (self.definitions.grammar, &self.parts[index]);
        let frame = solver.open_frame(author, index);
        let mother = solver.instantiate(&part.alternatives[choice], frame, None)?;
        let rule = if let Author::Rule(rule) = author { Some(grammar.rule(rule)) } else { None };
        solver.saturate()?;
        for (position, &daughter) in daughters.iter().enumerate() {
            let Some(daughter) = daughter else { continue };
            let slot = match rule.map(|rule| rule.daughter_paths.get(position)) {
                None => mother,
                Some(None) => mother + 1 + position as MentionId,
                Some(Some(path)) => solver.require(mother, path, frame)?,
            };
            solver.attach(slot, daughter, frame)?;
        }
        solver.saturate()?;
        if rule.is_none_or(|rule| rule.is_lexical) {
            let spelling =
                part.tree.signs.first().filter(|_| !grammar.layout.orthography.is_empty());
            let spelling = spelling.and_then(|sign| {
                grammar.signature.type_at(sign.graph(), 0, &grammar.layout.orthography)
            });
            if let Some(string) = spelling.filter(|ty| ty.is_string()) {
                solver.spell(mother, string, frame, self.definitions.span(author))?;
            }
        }
        if let Some(changes) = rule.and_then(|rule| rule.changes.get(choice)) {
            solver.inherit(changes, mother, mother + 1, frame, self.definitions.span(author))?;
        }
        solver.saturate()?;
        solver.delete_daughters(mother);
        Ok(mother)
    }
}
