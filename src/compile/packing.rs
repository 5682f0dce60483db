//! Works out what edges can forget while the forest is built.
//!
//! A grammar that has a packing restrictor has its readings checked in full as they are unpacked, so
//! forgetting more can change no result. Smaller edges are quicker to unify and more often alike.

use indexmap::IndexSet;

use crate::grammar::{Compiled, Rule};
use crate::structure::{Feature, GraphBuf, Node, Signature};
use crate::syntax::ast::Role;
use crate::types::{Bits, TypeId, Types};
use crate::unify::{Copier, Restrictor, Unifier};

/// Widens the grammar's own packing restrictor, if it has one, and applies it to the rules.
pub fn restrict(grammar: &mut Compiled) {
    let Some(mut restrictor) = grammar.layout.packing.take() else { return };
    let (signature, semantics) = (&grammar.signature, &grammar.settings.semantics);
    let icons = semantics
        .icons_list
        .first()
        .filter(|_| semantics.icons)
        .and_then(|name| signature.find_feature(&name.text));
    let operands = signature.features().filter(|&feature| holds_operands(grammar, feature));
    operands.chain(icons).for_each(|feature| restrictor.features.insert(feature.index()));
    restrictor.defaults =
        signature.features().map(|feature| default_value(signature, feature)).collect();
    restrictor.features.add_all(&unread_features(grammar, &restrictor));
    restrictor.root_types = edge_types(grammar, &restrictor.features);

    let (mut unifier, mut copier) = (Unifier::new(signature), Copier::default());
    for rule in &mut grammar.rules {
        let roots = roots_of(rule);
        let restricted = |graph: &GraphBuf| {
            unifier.clear();
            unifier.load(graph.graph());
            copier.copy(&unifier, &roots, &restrictor).to_buf()
        };
        rule.restricted = rule.alternatives.iter().map(restricted).collect();
    }
    grammar.layout.packing = Some(restrictor);
}

fn roots_of(rule: &Rule) -> Vec<Node> {
    (0..=rule.arity() as Node).collect()
}

/// The type that every value of a feature has, if the feature is always there to have one.
fn default_value(signature: &Signature, feature: Feature) -> Option<TypeId> {
    let info = signature.feature(feature);
    signature
        .type_at(signature.constraint(info.introducer)?, 0, &[feature])
        .filter(|_| !info.is_optional)
}

/// Whether a feature is like `APPEND` in `[LIST #result, APPEND list & [RESULT #result]]`: a list of
/// operands that types work a result out from, and that would keep each edge's whole history.
fn holds_operands(grammar: &Compiled, feature: Feature) -> bool {
    let signature = &grammar.signature;
    let (Some(graph), Some(list)) =
        (signature.constraint(signature.feature(feature).introducer), grammar.layout.list)
    else {
        return false;
    };
    graph
        .child(0, feature)
        .filter(|&value| signature.allows(graph.type_of(value), list[0]))
        .is_some_and(|value| {
            let mut results = graph.children(value).filter(|(inner, _)| !list.contains(inner));
            results.any(|(_, result)| graph.children(0).any(|(_, sibling)| sibling == result))
        })
}

/// The features of mothers that no rule or root ever looks at in a sign, such as those for daughters.
fn unread_features(grammar: &Compiled, restrictor: &Restrictor) -> Bits {
    let signature = &grammar.signature;
    let mut unread = Bits::new(signature.features().len());
    for graph in grammar.rules.iter().flat_map(|rule| &rule.alternatives) {
        graph.graph().children(0).for_each(|(feature, _)| unread.insert(feature.index()));
    }
    let phrasal = grammar.rules.iter().filter(|rule| !rule.is_lexical);
    let rules = phrasal
        .flat_map(|rule| rule.alternatives.iter().map(move |graph| (graph, roots_of(rule), 1)));
    let roots = grammar
        .instances(Role::Root)
        .flat_map(|root| &root.alternatives)
        .map(|graph| (graph, vec![0], 0));
    let readers: Vec<(&GraphBuf, Vec<Node>, Node)> = rules.chain(roots).collect();
    let (mut unifier, mut copier) = (Unifier::new(signature), Copier::default());
    loop {
        let mut read = Bits::new(signature.features().len());
        for (graph, roots, first_daughter) in &readers {
            unifier.clear();
            unifier.load(graph.graph());
            if *first_daughter > 0 {
                unifier.edit_arcs(0, |feature, value| {
                    (!unread.contains(feature.index())).then_some(value)
                });
            }
            let graph = copier.copy(&unifier, roots, restrictor);
            for daughter in *first_daughter..roots.len() as Node {
                // Where a whole sign is the value of a feature, words can look at any part of it.
                if (0..graph.nodes().len() as Node)
                    .any(|cell| cell != daughter && graph.find(cell) == graph.find(daughter))
                {
                    return Bits::default();
                }
                graph.arcs(daughter).for_each(|(feature, _)| read.insert(feature.index()));
            }
        }
        read.keep_only(&unread);
        if read.is_empty() {
            return unread;
        }
        unread.remove_all(&read);
    }
}

/// By named type, the type that an edge of that type has in the forest.
fn edge_types(grammar: &Compiled, dropped: &Bits) -> Vec<TypeId> {
    let (signature, types) = (&grammar.signature, &grammar.signature.types);
    let phrasal = grammar.rules.iter().filter(|rule| !rule.is_lexical);
    let daughters = phrasal.flat_map(|rule| {
        rule.alternatives
            .iter()
            .flat_map(|graph| (1..=rule.arity() as u32).map(|root| graph.graph().type_of(root)))
    });
    let roots = grammar
        .instances(Role::Root)
        .flat_map(|root| &root.alternatives)
        .map(|graph| graph.graph().type_of(0));
    let asked: IndexSet<TypeId> = daughters.chain(roots).map(|ty| types.cover(ty)).collect();
    let kept = signature.features().filter(|feature| !dropped.contains(feature.index()));
    let needed: IndexSet<TypeId> = kept
        .map(|feature| signature.feature(feature).introducer)
        .chain(asked.iter().copied())
        .collect();

    let mothers = grammar
        .rules
        .iter()
        .flat_map(|rule| &rule.alternatives)
        .map(|graph| graph.graph().type_of(0));
    let edges: IndexSet<TypeId> = mothers
        .chain(grammar.lexicon.iter().map(|(_, entry)| entry.lexical_type))
        .filter(|ty| ty.is_named())
        .collect();
    let mut table: Vec<TypeId> = types.all().collect();
    for ty in edges {
        let narrow =
            |general: TypeId, ancestor: TypeId| types.meet(general, ancestor).unwrap_or(ty);
        let mut general = needed
            .iter()
            .copied()
            .filter(|&other| types.subsumes(other, ty))
            .fold(TypeId::TOP, narrow);
        for &refusing in asked.iter().filter(|&&other| !types.are_compatible(other, ty)) {
            if types.are_compatible(general, refusing) {
                general = narrow(general, highest_refused(types, ty, refusing));
            }
        }
        table[ty.index()] = general;
    }
    table
}

/// An ancestor of `ty`, or itself, that is incompatible with `refusing` while its parents are not.
fn highest_refused(types: &Types, mut ty: TypeId, refusing: TypeId) -> TypeId {
    while let Some(&parent) =
        types.parents(ty).iter().find(|&&parent| !types.are_compatible(parent, refusing))
    {
        ty = parent;
    }
    ty
}
