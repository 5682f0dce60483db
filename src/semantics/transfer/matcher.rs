//! The search for the ways in which a transfer rule matches an MRS.

use std::ops::ControlFlow;

use smol_str::{StrExt, format_smolstr};

use super::predicate::Predicate;
use crate::grammar::Semantics;
use crate::grammar::transfer::{ItemPattern, PatternContent, SortTest, TransferRule};
use crate::semantics::mrs::{Atom, Mrs, Value, ValueId};
use crate::structure::{Feature, GraphBuf, Node, Signature};
use crate::types::{TypeId, Types};
use crate::unify::{Failed, Outcome, Unifier};

/// An MRS on a unifier's heap, for rules to be matched against.
///
/// Its *items* are its relations and then its handle constraints, numbered in one series.
pub struct Target<'a> {
    semantics: &'a Semantics,
    mrs: &'a Mrs,
    values: Vec<Node>,
    relations: Vec<TargetRelation>,
}

struct TargetRelation {
    node: Node,
    predicate: Predicate,
    /// The features that the relation has before any rule is unified with it.
    features: Vec<Feature>,
}

impl<'a> Target<'a> {
    /// `values` has the node of each of the MRS's values, with the grammar's own types and features.
    /// It fails if no type of the grammar has all the roles of some relation.
    pub fn new(
        unifier: &mut Unifier<'_>,
        semantics: &'a Semantics,
        mrs: &'a Mrs,
        values: Vec<Node>,
    ) -> Result<Self, Failed> {
        let signature = unifier.signature;
        let mut relations = Vec::new();
        for relation in &mrs.relations {
            let predicate = predicate(signature, semantics, &relation.predicate);
            let name = unifier.load(GraphBuf::of_type(predicate.ty).graph());
            let roles = relation.roles.iter().map(|(role, value)| (role.as_str(), values[*value]));
            let node = unifier.fresh();
            for (role, value) in
                [("PRED", name), ("LBL", values[relation.label])].into_iter().chain(roles)
            {
                if let Some(feature) = signature.find_feature(role) {
                    unifier.graft(node, feature, value)?;
                }
            }
            let features = unifier.heap().children(node).map(|(feature, _)| feature).collect();
            relations.push(TargetRelation { node, predicate, features });
        }
        Ok(Self { semantics, mrs, values, relations })
    }

    pub fn item_count(&self) -> usize {
        self.relations.len() + self.mrs.handle_constraints.len()
    }

    fn is_qeq(&self, one: ValueId, other: ValueId) -> bool {
        let mut qeqs = self.mrs.handle_constraints.iter().filter(|it| it.kind == "qeq");
        qeqs.any(|qeq| [(one, other), (other, one)].contains(&(qeq.left, qeq.right)))
    }
}

pub fn predicate(signature: &Signature, semantics: &Semantics, atom: &Atom) -> Predicate {
    let text = &atom.text;
    if semantics.has_sem_i() {
        Predicate { text: text.to_lowercase_smolstr(), ty: TypeId::TOP }
    } else if atom.is_string {
        // No rule can name a string that the grammar does not have.
        let ty = signature.strings.find(text).unwrap_or(TypeId::placeholder(0));
        Predicate { text: format_smolstr!("\"{text}\""), ty }
    } else {
        Predicate { text: text.clone(), ty: signature.find_type(text).unwrap_or(TypeId::TOP) }
    }
}

/// One way in which a rule matches.
pub struct Match<'a> {
    rule: &'a TransferRule,
    /// The rule on the heap, unified with the MRS, so that its variables are bound.
    pub root: Node,
    /// The target's items that `INPUT` and `CONTEXT` have matched.
    pub items: &'a [usize],
}

impl Match<'_> {
    /// The value of a feature of the rule's `FLAGS`, such as `OPTIONAL` or `TRIGGER`.
    pub fn flag(&self, unifier: &mut Unifier<'_>, name: &str) -> Option<Node> {
        let [flags, flag] = ["FLAGS", name].map(|name| unifier.signature.find_feature(name));
        unifier.follow(self.root, &[flags?, flag?])
    }

    /// The items that `INPUT` has matched, which applying the rule would remove.
    pub fn input_items(&self) -> impl Iterator<Item = usize> {
        let pairs = self.rule.required.iter().zip(self.items);
        pairs.filter(|(slot, _)| slot.is_input).map(|(_, &item)| item)
    }
}

impl TransferRule {
    /// Calls `found` for each match, until it breaks. The heap is then as it was before.
    pub fn each_match<'g>(
        &self,
        unifier: &mut Unifier<'g>,
        target: &Target<'_>,
        mut found: impl FnMut(&mut Unifier<'g>, &Match<'_>) -> ControlFlow<()>,
    ) {
        let present = target.relations.iter().map(|relation| &relation.predicate);
        if !self.finds_its_predicates(&unifier.signature.types, present) {
            return;
        }
        let checkpoint = unifier.checkpoint();
        let search = Search { rule: self, target, root: unifier.load(self.graph.graph()) };
        if search.unify_hooks(unifier).is_ok() {
            _ = search.fill(unifier, &self.required, &mut Vec::new(), &mut |unifier, items| {
                if search.is_filtered(unifier, items) {
                    return ControlFlow::Continue(());
                }
                found(unifier, &Match { rule: self, root: search.root, items })
            });
        }
        unifier.rollback(checkpoint);
    }

    /// Whether there is a predicate for each relation that the rule requires. Most rules fail this,
    /// and so need no unification.
    pub fn finds_its_predicates<'p>(
        &self,
        types: &Types,
        present: impl Iterator<Item = &'p Predicate> + Clone,
    ) -> bool {
        self.required.iter().all(|slot| match &slot.content {
            PatternContent::Relation { predicate, .. } => {
                present.clone().any(|it| predicate.accepts(types, it))
            }
            PatternContent::HandleConstraint { .. } => true,
        })
    }

    /// Whether `INPUT` has a relation that could have this predicate.
    pub fn could_remove(&self, types: &Types, own: &Predicate) -> bool {
        self.required.iter().filter(|slot| slot.is_input).any(|slot| match &slot.content {
            PatternContent::Relation { predicate, .. } => predicate.accepts(types, own),
            PatternContent::HandleConstraint { .. } => false,
        })
    }
}

type Continuation<'a, 'g> = dyn FnMut(&mut Unifier<'g>, &mut Vec<usize>) -> ControlFlow<()> + 'a;

struct Search<'a> {
    rule: &'a TransferRule,
    target: &'a Target<'a>,
    /// Where the rule has been loaded.
    root: Node,
}

impl Search<'_> {
    fn unify_hooks(&self, unifier: &mut Unifier<'_>) -> Outcome {
        let Target { mrs, values, .. } = self.target;
        for (nodes, value) in [(&self.rule.tops, mrs.top), (&self.rule.indices, mrs.index)] {
            if let Some(value) = value {
                nodes.iter().try_for_each(|node| unifier.unify(self.root + node, values[value]))?;
            }
        }
        Ok(())
    }

    /// Tries every way to give each slot an item that is not yet in `items`.
    fn fill<'g>(
        &self,
        unifier: &mut Unifier<'g>,
        slots: &[ItemPattern],
        items: &mut Vec<usize>,
        done: &mut Continuation<'_, 'g>,
    ) -> ControlFlow<()> {
        let Some((slot, rest)) = slots.split_first() else {
            let holds = self.rule.sort_tests.iter().all(|test| self.passes(unifier, test, items));
            return if holds { done(unifier, items) } else { ControlFlow::Continue(()) };
        };
        for item in 0..self.target.item_count() {
            if items.contains(&item) {
                continue;
            }
            let checkpoint = unifier.checkpoint();
            let mut flow = ControlFlow::Continue(());
            if self.unify(unifier, slot, item).is_ok() && self.keeps_variables_apart(unifier) {
                items.push(item);
                flow = self.fill(unifier, rest, items, done);
                items.pop();
            }
            unifier.rollback(checkpoint);
            flow?;
        }
        ControlFlow::Continue(())
    }

    fn is_filtered(&self, unifier: &mut Unifier<'_>, items: &mut Vec<usize>) -> bool {
        let forbidden = &self.rule.forbidden;
        !forbidden.is_empty()
            && self.fill(unifier, forbidden, items, &mut |_, _| ControlFlow::Break(())).is_break()
    }

    fn unify(&self, unifier: &mut Unifier<'_>, slot: &ItemPattern, item: usize) -> Outcome {
        let Target { mrs, values, relations, .. } = self.target;
        match (&slot.content, relations.get(item)) {
            (PatternContent::Relation { node, predicate }, Some(relation))
                if predicate.accepts(&unifier.signature.types, &relation.predicate) =>
            {
                unifier.unify(self.root + node, relation.node)
            }
            (PatternContent::HandleConstraint { kind, left, right }, None) => {
                let constraint = &mrs.handle_constraints[item - relations.len()];
                if constraint.kind != *kind {
                    return Err(Failed);
                }
                unifier.unify(self.root + left, values[constraint.left])?;
                unifier.unify(self.root + right, values[constraint.right])
            }
            _ => Err(Failed),
        }
    }

    fn keeps_variables_apart(&self, unifier: &Unifier<'_>) -> bool {
        let Target { mrs, values, .. } = self.target;
        let variables =
            (0..values.len()).filter(|&id| matches!(mrs.values[id], Value::Variable(_)));
        let mut nodes = Vec::from_iter(variables.map(|id| (unifier.heap().find(values[id]), id)));
        nodes.sort_unstable();
        nodes.chunk_by(|one, other| one.0 == other.0).all(|merged| match *merged {
            [_] => true,
            [(_, one), (_, other)] => self.rule.bridges_qeq && self.target.is_qeq(one, other),
            _ => false,
        })
    }

    fn passes(&self, unifier: &Unifier<'_>, test: &SortTest, items: &[usize]) -> bool {
        let Target { semantics, mrs, values, relations } = self.target;
        let (signature, heap) = (unifier.signature, unifier.heap());
        let is_tested = |node| heap.find(node) == heap.find(self.root + test.variable);
        let lacks_role = |relation: &TargetRelation| {
            let mut roles = heap.children(relation.node);
            roles.any(|(role, value)| is_tested(value) && !relation.features.contains(&role))
        };
        if items.iter().filter_map(|&item| relations.get(item)).any(lacks_role) {
            return false;
        }
        let type_of = |sort| signature.find_type(semantics.type_of_sort(sort));
        match values.iter().position(|&node| is_tested(node)).map(|id| &mrs.values[id]) {
            None => false,
            Some(Value::Constant(_)) => true,
            Some(Value::Variable(variable)) if test.is_exact => variable.sort == test.sort,
            Some(Value::Variable(variable)) => type_of(&test.sort)
                .zip(type_of(&variable.sort))
                .is_some_and(|(general, specific)| signature.types.subsumes(general, specific)),
        }
    }
}
