//! Works out which features and types edges can do without while the forest is built.
//!
//! If a grammar has a packing restrictor, its readings are checked in full as they are unpacked, so
//! restricting more can change no result. Smaller edges are quicker to unify and pack more often.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use crate::grammar::mapping::TokenLayout;
use crate::grammar::{Parts, Rule};
use crate::structure::{Feature, GraphBuf, Node, Signature};
use crate::syntax::ast::Role;
use crate::types::{Bits, TypeId, Types};
use crate::unify::{Copier, Restrictor, Unifier};

/// The grammar's own packing restrictor, widened by all else that edges can do without.
pub fn widen(
    grammar: Parts<'_>,
    rules: &[Rule],
    tokens: Option<&TokenLayout>,
) -> Option<Restrictor> {
    let mut restrictor = grammar.layout.packing.clone()?;
    let (signature, semantics) = (grammar.signature, &grammar.settings.semantics);
    let icons = if semantics.icons { semantics.icons_list.first() } else { None };
    let icons = icons.and_then(|name| signature.find_feature(&name.text));
    let operands = signature.features().filter(|&feature| holds_operands(grammar, feature));
    operands.chain(icons).for_each(|feature| restrictor.features.insert(feature.index()));
    restrictor.defaults =
        signature.features().map(|feature| default_value(signature, feature)).collect();
    restrictor.features.add_all(&unread_features(grammar, rules, &restrictor));
    if let Some(layout) = tokens {
        restrictor.features.add_all(&unread_in_tokens(grammar, rules, &restrictor, layout));
    }
    restrictor.root_types = edge_types(grammar, rules, &restrictor.features);
    Some(restrictor)
}

/// The rules, each with restricted copies of its alternatives to build the forest with.
pub fn restrict(signature: &Signature, rules: Vec<Rule>, restrictor: &Restrictor) -> Vec<Rule> {
    let (mut unifier, mut copier) = (Unifier::new(signature), Copier::default());
    let restrict_rule = |rule: Rule| {
        let roots = roots_of(&rule);
        let restricted = |graph: &GraphBuf| {
            unifier.clear();
            unifier.load(graph.graph());
            copier.copy(&unifier, &roots, restrictor).to_buf()
        };
        Rule { restricted: rule.alternatives.iter().map(restricted).collect(), ..rule }
    };
    rules.into_iter().map(restrict_rule).collect()
}

fn roots_of(rule: &Rule) -> Vec<Node> {
    (0..=rule.arity() as Node).collect()
}

/// The type that every value of a feature has. `None` for an optional feature.
fn default_value(signature: &Signature, feature: Feature) -> Option<TypeId> {
    let info = signature.feature(feature);
    if info.is_optional {
        return None;
    }
    signature.type_at(signature.constraint(info.introducer)?, 0, &[feature])
}

/// Whether a feature is like `APPEND` in `[LIST #result, APPEND list & [RESULT #result]]`: a list of
/// operands that types work a result out from, and that would keep each edge's whole history.
fn holds_operands(grammar: Parts<'_>, feature: Feature) -> bool {
    let signature = grammar.signature;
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
fn unread_features(grammar: Parts<'_>, rules: &[Rule], restrictor: &Restrictor) -> Bits {
    let signature = grammar.signature;
    let mut unread = Bits::new(signature.features().len());
    for graph in rules.iter().flat_map(|rule| &rule.alternatives) {
        graph.graph().children(0).for_each(|(feature, _)| unread.insert(feature.index()));
    }
    let readers = readers(grammar, rules);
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

/// The features of tokens that no phrasal rule or root speaks of. A phrase may carry a token along,
/// and its spelling would then set the phrase apart from all others like it.
fn unread_in_tokens(
    grammar: Parts<'_>,
    rules: &[Rule],
    restrictor: &Restrictor,
    tokens: &TokenLayout,
) -> Bits {
    let (signature, mut read) = (grammar.signature, FxHashSet::default());
    let (mut unifier, mut copier) = (Unifier::new(signature), Copier::default());
    for (graph, roots, _) in readers(grammar, rules) {
        unifier.clear();
        unifier.load(graph.graph());
        let arcs = &copier.copy(&unifier, &roots, restrictor).nodes()[roots.len()..];
        read.extend(arcs.iter().map(|arc| arc.feature));
    }
    let mut unread = Bits::new(signature.features().len());
    let own = tokens.blank.graph().children(0).map(|(feature, _)| feature);
    own.filter(|feature| !read.contains(feature)).for_each(|it| unread.insert(it.index()));
    unread
}

/// The graphs that edges are unified with, each with its roots and the first root that takes an edge.
fn readers<'g>(grammar: Parts<'g>, rules: &'g [Rule]) -> Vec<(&'g GraphBuf, Vec<Node>, Node)> {
    let phrasal = rules.iter().filter(|rule| !rule.is_lexical);
    let rules = phrasal
        .flat_map(|rule| rule.alternatives.iter().map(move |graph| (graph, roots_of(rule), 1)));
    let roots = grammar
        .instances(Role::Root)
        .flat_map(|root| &root.alternatives)
        .map(|graph| (graph, vec![0], 0));
    rules.chain(roots).collect()
}

/// For each named type, the type that an edge of that type is given in the forest: a supertype
/// that has the same kept features, and is compatible with the same daughters and roots.
fn edge_types(grammar: Parts<'_>, rules: &[Rule], dropped: &Bits) -> Vec<TypeId> {
    let (signature, types) = (grammar.signature, &grammar.signature.types);
    let phrasal = rules.iter().filter(|rule| !rule.is_lexical);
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

    let mothers =
        rules.iter().flat_map(|rule| &rule.alternatives).map(|graph| graph.graph().type_of(0));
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
