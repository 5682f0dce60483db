//! Which clauses outlive the daughters that stated them.
//!
//! A node is *live* if later unifications can change it: the roots reach it, or a clause that can
//! still act would. A clause can act if each unmet condition tests a live node, or if it is a
//! negation that would be left with one condition to deny.

use std::ops::Range;

use super::clauses::Clause;
use super::marks::Marks;
use super::{Restrictor, Truth, Unifier};
use crate::source::Span;
use crate::structure::{Condition, Literal, Node};

pub(super) struct Survivor {
    pub origin: Span,
    /// In [`Survivors::literals`]: the conditions, then the conclusions.
    pub literals: Range<usize>,
    pub conditions: usize,
}

#[derive(Default)]
pub(super) struct Survivors {
    pub clauses: Vec<Survivor>,
    pub literals: Vec<Condition>,
    /// Open clauses not yet known to be able to act.
    waiting: Vec<usize>,
    acting: Vec<usize>,
    live: Marks,
    /// How often clauses mention each node, up to twice.
    mentioned: Marks,
    stack: Vec<Node>,
}

impl Survivors {
    #[inline]
    pub fn select(&mut self, unifier: &Unifier<'_>, roots: &[Node], restrictor: &Restrictor) {
        self.clauses.clear();
        if unifier.clauses.list.iter().any(|clause| !clause.is_retired) {
            self.select_among_open(unifier, roots, restrictor);
        }
    }

    pub fn mentions(&self, node: Node) -> bool {
        !self.clauses.is_empty() && self.mentioned.has(node)
    }

    fn select_among_open(
        &mut self,
        unifier: &Unifier<'_>,
        roots: &[Node],
        restrictor: &Restrictor,
    ) {
        let (all, size) = (&unifier.clauses, unifier.cells.len());
        self.mentioned.reset(size, 2);
        self.waiting.clear();
        for (index, clause) in all.list.iter().enumerate().filter(|(_, clause)| !clause.is_retired)
        {
            let is_impossible =
                all.unmet(clause).any(|condition| unifier.truth(condition.literal) == Truth::False);
            if !is_impossible && (clause.is_negation() || news(unifier, clause).next().is_some()) {
                self.waiting.push(index);
                let literals =
                    all.unmet(clause).map(|condition| resolved(unifier, condition.literal));
                literals.chain(news(unifier, clause)).for_each(|literal| self.mention(literal));
            }
        }
        if self.waiting.is_empty() {
            return;
        }

        self.live.reset(size, 1);
        roots.iter().for_each(|&root| self.enliven(unifier, root, restrictor));
        self.acting.clear();
        let mut waiting = std::mem::take(&mut self.waiting);
        loop {
            let before = waiting.len();
            waiting.retain(|&index| !self.try_to_act(unifier, index, restrictor));
            if waiting.len() == before {
                break;
            }
        }
        self.waiting = waiting;

        self.literals.clear();
        self.acting.sort_unstable();
        for position in 0..self.acting.len() {
            self.keep(unifier, &all.list[self.acting[position]]);
        }
        self.mentioned.reset(size, 2);
        for index in 0..self.literals.len() {
            self.mention(self.literals[index].literal);
        }
    }

    fn mention(&mut self, literal: Literal) {
        let nodes = literal.nodes();
        for &node in &nodes[usize::from(nodes[0] == nodes[1])..] {
            self.mentioned.set(node, u32::from(self.mentioned.has(node)));
        }
    }

    fn enliven(&mut self, unifier: &Unifier<'_>, node: Node, restrictor: &Restrictor) {
        let heap = unifier.heap();
        self.stack.push(heap.find(node));
        while let Some(node) = self.stack.pop() {
            if !self.live.has(node) {
                self.live.set(node, 0);
                let kept = heap
                    .arcs(node)
                    .filter(|(feature, _)| !restrictor.features.contains(feature.index()));
                self.stack.extend(kept.map(|(_, child)| child));
            }
        }
    }

    fn try_to_act(&mut self, unifier: &Unifier<'_>, index: usize, restrictor: &Restrictor) -> bool {
        let clause = &unifier.clauses.list[index];
        let (stuck, also_stuck) = {
            let mut stuck =
                unifier.clauses.unmet(clause).filter(|c| !self.can_come_true(unifier, c.literal));
            (stuck.next(), stuck.next())
        };
        match (stuck, also_stuck) {
            (None, _) => {
                for literal in news(unifier, clause) {
                    if !self.is_inconsequential(unifier, literal) {
                        literal
                            .nodes()
                            .into_iter()
                            .for_each(|node| self.enliven(unifier, node, restrictor));
                    }
                }
            }
            (Some(last), None) if clause.is_negation() && !last.is_guard => {
                if let Some(node) = self.narrowed_by_denial(unifier, last.literal) {
                    self.enliven(unifier, node, restrictor);
                }
                if !self.can_come_true(unifier, last.literal) {
                    return false;
                }
            }
            _ => return false,
        }
        self.acting.push(index);
        true
    }

    /// The dead node whose type would change to some effect if a literal were denied.
    fn narrowed_by_denial(&self, unifier: &Unifier<'_>, literal: Literal) -> Option<Node> {
        let node = match self.simplified(unifier, literal) {
            Literal::Is { node, .. } => node,
            Literal::Same { left, right } if self.live.has(left) => right,
            Literal::Same { left, right } => self.live.has(right).then_some(left)?,
            Literal::Has { parent, feature, .. } => {
                let (signature, ty) = (unifier.signature, unifier.heap().type_of(parent));
                let dispensable = signature.feature(feature).dispensable_in;
                return dispensable
                    .is_none_or(|rest| !signature.types.subsumes(rest, ty))
                    .then_some(parent);
            }
        };
        (!self.is_unseen_leaf(unifier, node)).then_some(node)
    }

    fn is_inconsequential(&self, unifier: &Unifier<'_>, literal: Literal) -> bool {
        matches!(literal, Literal::Is { node, .. } if self.is_unseen_leaf(unifier, node))
            && unifier.truth(literal) == Truth::Unknown
    }

    /// A narrower type for a dead leaf that only one literal mentions can neither clash nor be seen.
    fn is_unseen_leaf(&self, unifier: &Unifier<'_>, node: Node) -> bool {
        let cell = unifier.cells[node as usize];
        !self.live.has(node)
            && self.mentioned.get(node) == Some(0)
            && cell.exists()
            && cell.arc_count() == 0
            && !unifier.signature.has_eager_types()
    }

    fn can_come_true(&self, unifier: &Unifier<'_>, literal: Literal) -> bool {
        match self.simplified(unifier, literal) {
            Literal::Has { child: node, .. } | Literal::Is { node, .. } => self.live.has(node),
            Literal::Same { left, right } => self.live.has(left) && self.live.has(right),
        }
    }

    /// To be equal to a value is to have its type, which spares keeping the value's node.
    fn simplified(&self, unifier: &Unifier<'_>, literal: Literal) -> Literal {
        let literal = resolved(unifier, literal);
        let value = |node: Node| {
            Some(unifier.cells[node as usize].ty).filter(|&ty| unifier.signature.types.is_value(ty))
        };
        match literal {
            Literal::Same { left, right } => match (value(left), value(right)) {
                (Some(ty), _) => Literal::Is { node: right, ty },
                (_, Some(ty)) => Literal::Is { node: left, ty },
                _ => literal,
            },
            _ => literal,
        }
    }

    fn keep(&mut self, unifier: &Unifier<'_>, clause: &Clause) {
        let first = self.literals.len();
        for condition in unifier.clauses.unmet(clause) {
            self.literals.push(Condition {
                literal: self.simplified(unifier, condition.literal),
                ..condition
            });
        }
        let conditions = self.literals.len() - first;
        for literal in news(unifier, clause) {
            if !self.is_inconsequential(unifier, literal) {
                self.literals.push(Condition { literal, is_guard: false });
            }
        }
        if clause.is_negation() || self.literals.len() > first + conditions {
            self.clauses.push(Survivor {
                origin: clause.origin,
                literals: first..self.literals.len(),
                conditions,
            });
        } else {
            self.literals.truncate(first);
        }
    }
}

fn resolved(unifier: &Unifier<'_>, literal: Literal) -> Literal {
    literal.map_nodes(|node| unifier.heap().find(node))
}

/// The conclusions that do not hold yet.
fn news<'a>(unifier: &'a Unifier<'_>, clause: &Clause) -> impl Iterator<Item = Literal> + use<'a> {
    let unifier: &'a Unifier<'a> = unifier;
    let literals =
        unifier.clauses.slots(clause.conclusions()).iter().map(|slot| slot.condition.literal);
    literals
        .filter(|&literal| unifier.truth(literal) != Truth::True)
        .map(|literal| resolved(unifier, literal))
}
