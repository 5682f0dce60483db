//! Applies rules and roots as the parser does, but lets a few clashes through.

use std::cell::RefCell;
use std::hash::BuildHasher;

use bumpalo::Bump;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::Scope;
use super::edge::{RelaxedEdge, Stage};
use super::relaxation::{FeatureGroups, Relaxation, Relaxations};
use crate::explain::conventions::Conventions;
use crate::explain::definitions::Definitions;
use crate::explain::distance::{self, Scale};
use crate::grammar::{Compiled, RuleId, Vector};
use crate::logic::{Description, build};
use crate::structure::{Graph, Node};
use crate::unify::{Checkpoint, Concession, Copier, Restrictor, Unifier};

/// One alternative of a rule on the heap, with the daughters found so far.
struct Opened {
    alternative: usize,
    mother: Node,
    next: Node,
    end: Node,
    relaxed: Relaxations,
}

/// How much one unification may step over.
#[derive(Clone, Copy)]
pub struct Allowance {
    pub clashes: usize,
    /// The quick check has found nothing wrong with it.
    pub is_rare: bool,
}

pub struct Applier<'a, 'g> {
    grammar: &'g Compiled,
    scope: Scope,
    scale: &'a Scale<'g>,
    conventions: &'g Conventions,
    feature_groups: &'g FeatureGroups,
    relaxations: RefCell<FxHashMap<Concession, Relaxation>>,
    arena: &'a Bump,
    unifier: Unifier<'g>,
    copier: Copier,
    opened: Vec<Opened>,
    checkpoint: Checkpoint,
    /// The cells loaded and copied so far, which is a fair measure of time.
    pub work: usize,
}

impl<'a, 'g> Applier<'a, 'g> {
    pub fn new(definitions: &'a Definitions<'g>, scope: Scope, arena: &'a Bump) -> Self {
        let (grammar, scale) = (definitions.grammar, &definitions.scale);
        let (relaxations, copier, opened, checkpoint) = Default::default();
        Self {
            grammar,
            scope,
            scale,
            conventions: definitions.conventions(),
            feature_groups: definitions.feature_groups(),
            relaxations,
            arena,
            unifier: Unifier::new(&grammar.signature),
            copier,
            opened,
            checkpoint,
            work: 0,
        }
    }

    /// Puts a rule on the heap with what comes `before` its next daughter. False if that takes
    /// too many clashes.
    pub fn open(
        &mut self,
        id: RuleId,
        before: Option<&RelaxedEdge<'_>>,
        allowance: Allowance,
    ) -> bool {
        let rule = self.grammar.rule(id);
        let layout = &self.grammar.layout;
        self.unifier.clear();
        self.unifier.restricted = layout
            .packing
            .as_ref()
            .filter(|_| !rule.is_lexical)
            .map(|restrictor| (&layout.restricted_constraints, restrictor));
        self.opened.clear();
        if let Some(&RelaxedEdge { stage: Stage::Partial(slot), sign, .. }) = before {
            let mother = self.load(sign);
            let end = mother + (1 + rule.arity() - self.grammar.filter.slot(slot).1) as Node;
            self.opened.push(Opened {
                alternative: 0,
                mother,
                next: mother + 1,
                end,
                relaxed: Relaxations::default(),
            });
        } else {
            let alternatives =
                if rule.is_lexical { &rule.alternatives } else { rule.chart_alternatives() };
            for (alternative, graph) in alternatives.iter().enumerate() {
                let start = self.unifier.checkpoint();
                let mother = self.load(graph.graph());
                let relaxed = match before {
                    Some(key) => self.fill(mother + 1, key.sign, allowance),
                    None => Some(Relaxations::default()),
                };
                let Some(relaxed) = relaxed else {
                    self.unifier.rollback(start);
                    continue;
                };
                let (next, end) =
                    (mother + 1 + Node::from(before.is_some()), mother + 1 + rule.arity() as Node);
                self.opened.push(Opened { alternative, mother, next, end, relaxed });
            }
        }
        self.checkpoint = self.unifier.checkpoint();
        !self.opened.is_empty()
    }

    /// What the open rule asks of its next daughter, and the least that it has conceded so far.
    pub fn wanted(&self) -> (Vector, Relaxations) {
        let daughters = self.opened.iter().map(|opened| (self.unifier.heap(), opened.next));
        let least =
            self.opened.iter().map(|opened| &opened.relaxed).min_by_key(|relaxed| relaxed.weight());
        (
            self.grammar.quick_check.vector(&self.grammar.signature, daughters),
            least.cloned().unwrap_or_default(),
        )
    }

    /// Gives the open rule its next daughter, or none for a gap. The results have the mother and
    /// the daughters still to be found as their roots; only those that are `wanted` are built.
    pub fn extend(
        &mut self,
        id: RuleId,
        daughter: Option<Graph<'_>>,
        allowance: Allowance,
        wanted: impl Fn(&Relaxations) -> bool,
    ) -> SmallVec<[(Graph<'a>, Relaxations); 1]> {
        let (rule, layout) = (self.grammar.rule(id), &self.grammar.layout);
        let restrictor = if rule.is_lexical { &layout.exact } else { layout.chart_restrictor() };
        let mut results = SmallVec::new();
        for index in 0..self.opened.len() {
            let Opened { alternative, mother, next, end, .. } = self.opened[index];
            let filled = match daughter {
                Some(sign) => self.fill(next, sign, allowance),
                None => Some(Relaxations::default()),
            };
            if let Some(relaxed) = filled {
                let mut relaxed = relaxed.with(&self.opened[index].relaxed);
                if self.grammar.settings.cycles_fail
                    && self.copier.find_cycle(&self.unifier, mother..end).is_some()
                {
                    relaxed.add(self.relaxation(Concession::Cycle, true));
                }
                if wanted(&relaxed) {
                    if let Some(changes) = rule.changes.get(alternative) {
                        changes.inherit(&mut self.unifier, mother, next);
                    }
                    let roots: SmallVec<[Node; 4]> =
                        [mother].into_iter().chain(next + 1..end).collect();
                    results.push((self.keep(&roots, restrictor), relaxed));
                }
            }
            self.unifier.rollback(self.checkpoint);
        }
        results
    }

    /// What it takes for a sign to satisfy a root condition.
    pub fn satisfy(
        &mut self,
        root: Graph<'_>,
        sign: Graph<'_>,
        allowance: Allowance,
    ) -> Option<Relaxations> {
        self.unifier.clear();
        let root = self.load(root);
        let mut relaxed = self.fill(root, sign, allowance)?;
        if self.grammar.settings.cycles_fail
            && self.copier.find_cycle(&self.unifier, [root]).is_some()
        {
            relaxed.add(self.relaxation(Concession::Cycle, true));
        }
        Some(relaxed)
    }

    pub fn entry(&mut self, description: &Description) -> Option<Graph<'a>> {
        self.unifier.clear();
        let root = build(&mut self.unifier, description).ok()?.roots(1)[0];
        Some(self.keep(&[root], &self.grammar.layout.exact))
    }

    /// A word's sign as the chart holds it.
    pub fn restricted(&mut self, sign: Graph<'_>) -> Graph<'a> {
        self.unifier.clear();
        let root = self.load(sign);
        self.keep(&[root], self.grammar.layout.chart_restrictor())
    }

    fn load(&mut self, graph: Graph<'_>) -> Node {
        self.work += graph.0.len();
        self.unifier.load(graph)
    }

    fn keep(&mut self, roots: &[Node], restrictor: &Restrictor) -> Graph<'a> {
        let copy = self.copier.copy(&self.unifier, roots, restrictor);
        self.work += 4 * copy.0.len();
        Graph(self.arena.alloc_slice_copy(copy.0))
    }

    /// Unifies a sign into a node, and gives what its clashes come to.
    fn fill(&mut self, node: Node, sign: Graph<'_>, allowance: Allowance) -> Option<Relaxations> {
        let sign = self.load(sign);
        self.unifier.concessions.clear();
        self.unifier.tolerance = self.unifier.clashes().len() + allowance.clashes;
        let outcome = self.unifier.unify(node, sign);
        self.unifier.tolerance = 0;
        outcome.ok()?;
        let mut relaxed = Relaxations::default();
        for &concession in &self.unifier.concessions {
            relaxed.add(self.relaxation(concession, allowance.is_rare));
        }
        Some(relaxed)
    }

    fn relaxation(&self, concession: Concession, is_rare: bool) -> Relaxation {
        let weigh = || {
            let (distance, feature) = match concession {
                Concession::Negation(span) => {
                    (distance::NEGATION, self.feature_groups.feature_of(span))
                }
                Concession::Inhibition(feature) => (distance::INHIBITION, Some(feature)),
                Concession::Types(feature, types) => {
                    let is_plain =
                        !types.iter().any(|&ty| self.scale.is_structure(Some(feature), ty));
                    let is_negated =
                        types.iter().any(|&ty| self.conventions.is_negated(feature, ty));
                    let discount =
                        if is_negated { distance::VALUE - distance::NEGATION } else { 0.0 };
                    let may_recur = is_plain || self.scope == Scope::RecurringStructures;
                    (
                        self.scale.clash(Some(feature), types) - discount,
                        may_recur.then_some(feature),
                    )
                }
                Concession::Cycle => (distance::STRUCTURE, None),
            };
            Relaxation {
                key: FxBuildHasher.hash_one(concession),
                weight: Relaxation::weigh(distance),
                feature,
                group: feature.map(|it| self.feature_groups.group(it)).unwrap_or_default(),
                is_rare,
                penalty: 0,
            }
        };
        let relaxation = *self.relaxations.borrow_mut().entry(concession).or_insert_with(weigh);
        let weight =
            relaxation.weight - Relaxation::weigh(if is_rare { distance::RARITY } else { 0.0 });
        match self.grammar.settings.signs_are_typed {
            false => Relaxation { is_rare, weight, feature: None, ..relaxation },
            true if is_rare => Relaxation {
                is_rare,
                weight,
                group: relaxation.group.and_all_that_are_rare(),
                ..relaxation
            },
            true => Relaxation { is_rare, ..relaxation },
        }
    }
}
