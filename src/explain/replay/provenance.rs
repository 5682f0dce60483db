//! Finds the statements that gave a sign one of its values.
//!
//! The tree is replayed as it would be for a failure, and the proof is that of the value's type.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::solver::{Claim, MentionId, Position, Premise, Premises, Site, Solver};
use super::{Basis, Cause, Conflict, Content, MAX_CHOICES, Part, Replay};
use crate::chart::{Label, Tree};
use crate::explain::ExplainCache;
use crate::explain::definitions::{Author, Definitions, is_implied};
use crate::explain::describe::Describer;
use crate::explain::report::{Role, Source};
use crate::explain::trees::node;
use crate::grammar::Compiled;
use crate::logic::{Atom, Description, Fact, Place};
use crate::source::Span;
use crate::structure::{Feature, Graph};
use crate::types::{LocalStrings, TypeId};

impl ExplainCache {
    /// What states the value at `path` in a tree's top sign, and then the equations that brought it
    /// there. If the path's last feature is inhibited, what inhibits it. `alternative` is a position
    /// among the sign's alternatives.
    pub fn sources_in_sign(
        &self,
        grammar: &Compiled,
        strings: &LocalStrings,
        tree: &Tree,
        alternative: usize,
        path: &[Feature],
    ) -> Vec<Source> {
        let definitions = Definitions::new(grammar, self, None);
        let Some(sign) = tree.signs.get(alternative) else { return Vec::new() };
        let mut replay = Replay::new(&definitions, tree, None);
        let choices = replay.choices_for(sign.graph());
        choices.map(|choices| replay.sources_of(&choices, strings, path)).unwrap_or_default()
    }

    /// The same for a value in a type's constraint.
    pub fn sources_in_type(&self, grammar: &Compiled, ty: TypeId, path: &[Feature]) -> Vec<Source> {
        let definitions = Definitions::new(grammar, self, None);
        let has_the_type = Description {
            roots: 1,
            places: vec![None],
            facts: vec![Fact::new(Atom::Is(Place::ROOT, ty), Span::NONE)],
            ..Description::default()
        };
        let tree = node(Label::Literal, (0, 0), Vec::new(), Arc::default());
        let mut replay = Replay::new(&definitions, &tree, None);
        let Part { author, alternatives, .. } = &mut replay.parts[0];
        (*author, *alternatives) = (Some(Author::Type(ty)), Arc::from([Arc::new(has_the_type)]));
        replay.sources_of(&[0], &LocalStrings::default(), path)
    }
}

impl Replay<'_, '_> {
    /// An alternative for each word and rule with which the tree stands, and fits `sign`.
    fn choices_for(&mut self, sign: Graph<'_>) -> Option<Vec<usize>> {
        let top = self.parts.len() - 1;
        if self.parts.iter().any(|part| part.alternatives.len() > 1) {
            // The sign is demanded of the tree as a root condition would be.
            let mut demand = Description::of_graph(sign, 1, Span::NONE);
            demand.clauses.clear();
            let condition =
                self.push(self.parts[top].tree, Some(Author::Type(TypeId::TOP)), vec![top], 0);
            self.parts[condition].alternatives = Arc::from([Arc::new(demand)]);
        }
        let choices = self.choose(&[], MAX_CHOICES).ok().map(|(choices, _)| choices);
        self.parts.truncate(top + 1);
        choices
    }

    fn sources_of(
        &self,
        choices: &[usize],
        strings: &LocalStrings,
        path: &[Feature],
    ) -> Vec<Source> {
        let Some(proof) = self.prove_value(choices, path) else { return Vec::new() };
        let mut cited = Vec::from_iter(proof.cited.iter().filter(|it| it.role <= Role::Link));
        // The line that writes a value down comes before those that only pass it on.
        cited.sort_by_key(|it| (it.role, matches!(it.content, Content::Is(_, _, Basis::Derived))));
        let mut seen = FxHashSet::default();
        cited.retain(|it| seen.insert(it.span));
        let describer = Describer { replay: self, strings };
        cited
            .into_iter()
            .filter_map(|it| describer.source(&proof, it, it.role, Default::default()))
            .collect()
    }

    fn prove_value(&self, choices: &[usize], path: &[Feature]) -> Option<Conflict> {
        let mut solver = Solver::new(self.definitions, &[]);
        self.build(&mut solver, choices).ok()?;
        let mut value = solver.sign_of(self.parts.len() - 1)?;
        let mut way = Premises::new();
        for (depth, &feature) in path.iter().enumerate() {
            // A node with no arcs stands for its type's constraint until it is expanded.
            solver.expansions.push(value);
            solver.saturate().ok()?;
            match solver.class(value).arc(feature) {
                Some(child) => {
                    // The arc may be that of another mention of the same node.
                    if let Position::Arc(holder, _) = solver.nodes[child as usize].position {
                        way.push(Premise::Equal(value, holder));
                    }
                    value = child;
                }
                None if depth + 1 == path.len() => {
                    let premises = solver.inhibitions(value, feature);
                    return Some(solver.prove(Cause::Denied, premises));
                }
                None => return None,
            }
        }
        let mut premises = Premises::new();
        solver.add_typing(value, solver.class(value).ty(), &mut premises);
        if solver.class(value).witnesses.is_empty() {
            premises.push(Premise::Step(solver.nodes[value as usize].step));
        }
        premises.extend(way.into_iter().rev());
        Some(solver.prove(Cause::Denied, premises))
    }
}

impl Solver<'_, '_> {
    /// The root of the first description that a part of the tree brought in, which is its own.
    fn sign_of(&self, part: usize) -> Option<MentionId> {
        let own = self.instances.iter().find(|it| self.frames[it.frame as usize].part == part)?;
        if let Site::At(root) = self.sites[own.sites] { Some(root) } else { None }
    }

    /// The negations that say nothing but that `holder` lacks `feature`.
    fn inhibitions(&mut self, holder: MentionId, feature: Feature) -> Premises {
        let mut premises = Premises::new();
        for index in 0..self.waiting.len() {
            let waiting = self.waiting[index];
            let instance = &self.instances[waiting.instance];
            let (description, frame) = (instance.description.clone(), instance.frame);
            let clause = &description.clauses[waiting.clause];
            let mut tests =
                clause.conditions.iter().filter(|&&atom| !is_implied(&description, clause, atom));
            let (Some(&Atom::Has(place)), None) = (tests.next(), tests.next()) else { continue };
            let Some((parent, tested)) = description.places[place.index()] else { continue };
            if tested != feature || !clause.conclusions.is_empty() {
                continue;
            }
            let Some(parent) = self.look_up(waiting.instance, parent, &mut drop) else { continue };
            // A lexical rule's output also keeps what its input inhibits.
            let holders = std::iter::successors(Some(parent), |&it| self.inheritor(it, feature));
            if holders
                .take(1 + self.inheritances.len())
                .any(|it| self.find(it) == self.find(holder))
            {
                let claim = Claim::Clause(index, self.definitions.kind_of(&description, clause));
                premises.push(Premise::Step(self.step(claim, clause.span, frame)));
            }
        }
        premises
    }
}
