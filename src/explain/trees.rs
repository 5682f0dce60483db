//! Builds trees node by node with the parser's own unifier, outside any chart.
//!
//! Two conventions hold for the trees that the debugger makes. A node with no signs has not been
//! unified yet, or has failed. A node that is labelled as a literal and has children stands for a
//! rule that the grammar lacks.

use std::sync::Arc;

use super::definitions::{Author, Definitions};
use crate::chart::{Label, Tree};
use crate::grammar::{Changes, Compiled, EntryId, Pass, RuleId, Vector, Worker, signs_of};
use crate::lexical::{Lexeme, Origin, Word};
use crate::logic::build;
use crate::structure::{GraphBuf, Node};

/// The alternatives of one sign.
pub type Signs = Arc<[GraphBuf]>;

pub fn node(
    label: Label,
    (start, end): (usize, usize),
    children: Vec<Arc<Tree>>,
    signs: Signs,
) -> Arc<Tree> {
    Arc::new(Tree { label, start, end, score: 0.0, children, tokens: Vec::new(), signs })
}

pub fn is_missing_rule(tree: &Tree) -> bool {
    tree.label == Label::Literal && !tree.children.is_empty()
}

/// Whether a node is a whole word or a part of one: an entry, a lexical rule or a literal.
pub fn is_word(grammar: &Compiled, tree: &Tree) -> bool {
    match tree.label {
        Label::Rule(rule) => grammar.rule(rule).is_lexical,
        Label::Entry(_) => true,
        Label::Literal => tree.children.is_empty(),
    }
}

/// A node and all those under it, mothers first and from left to right.
pub fn nodes(tree: &Tree) -> impl Iterator<Item = &Tree> {
    let mut stack = vec![tree];
    std::iter::from_fn(move || {
        let next = stack.pop()?;
        stack.extend(next.children.iter().rev().map(Arc::as_ref));
        Some(next)
    })
}

/// A copy of a tree in which one of its nodes has another label. The signs are as they were.
pub fn relabelled(tree: &Tree, target: &Tree, label: Label) -> Arc<Tree> {
    let children = tree.children.iter().map(|child| relabelled(child, target, label));
    let label = if std::ptr::eq(tree, target) { label } else { tree.label };
    node(label, (tree.start, tree.end), children.collect(), tree.signs.clone())
}

/// The first entry in a tree.
pub fn entry_of(tree: &Tree) -> Option<EntryId> {
    nodes(tree)
        .find_map(|node| if let Label::Entry(entry) = node.label { Some(entry) } else { None })
}

/// A word's entry and lexical rules, placed over `span`.
pub fn word_tree(word: &Word, span: (usize, usize)) -> Arc<Tree> {
    fn from(word: &Word, lexeme: &Lexeme, span: (usize, usize)) -> Arc<Tree> {
        let (label, children) = match &lexeme.origin {
            Origin::Entry(entry) => (Label::Entry(*entry), Vec::new()),
            Origin::Rule(rule, input) => (Label::Rule(*rule), vec![from(word, input, span)]),
        };
        node(label, span, children, word.signs_of(lexeme))
    }
    from(word, &word.sign.lexeme, span)
}

/// An entry as its definition has it, without any token.
pub fn entry_tree(
    definitions: &Definitions<'_>,
    worker: &mut Worker<'_>,
    entry: EntryId,
    span: (usize, usize),
) -> Arc<Tree> {
    let mut signs = Vec::new();
    for description in definitions.descriptions(Author::Entry(entry)).iter() {
        worker.unifier.clear();
        if build(&mut worker.unifier, description).is_ok() {
            let restrictor = &definitions.grammar.layout.exact;
            signs.push(worker.copier.copy(&worker.unifier, &[0], restrictor).to_buf());
        }
    }
    node(Label::Entry(entry), span, Vec::new(), signs.into())
}

/// The quick-check vector of a sign.
pub fn vector_of(grammar: &Compiled, signs: &[GraphBuf]) -> Vector {
    grammar.quick_check.vector(&grammar.signature, signs.iter().map(|sign| (sign.graph(), 0)))
}

/// The mother that a rule makes of these daughters, which are given from left to right.
pub fn apply_rule(worker: &mut Worker<'_>, id: RuleId, daughters: &[Arc<Tree>]) -> Option<Signs> {
    let rule = worker.grammar.rule(id);
    let in_order = Vec::from_iter(rule.order.iter().map(|&at| &*daughters[at as usize].signs));
    apply(worker, &rule.alternatives, &rule.changes, &in_order)
}

/// Unifies daughters into graphs whose roots are a mother and then those daughters.
pub fn apply(
    worker: &mut Worker<'_>,
    alternatives: &[GraphBuf],
    changes: &[Changes],
    daughters: &[&[GraphBuf]],
) -> Option<Signs> {
    let mut results: Option<Signs> = None;
    // A gap has no daughters, and still takes one step.
    for step in 0..daughters.len().max(1) {
        let so_far = signs_of(results.as_deref().unwrap_or(alternatives));
        worker.prepare_partial(&so_far, (1 + daughters.len() - step) as Node, Pass::Exact);
        drop(so_far);
        let daughter = daughters.get(step).map(|signs| signs_of(signs));
        let applies = worker.extend_and_edit(daughter.as_deref(), Pass::Exact, |unifier, begun| {
            if let Some(changes) = changes.get(begun.alternative) {
                changes.inherit(unifier, begun.mother, begun.next);
            }
        });
        if !applies {
            return None;
        }
        results = Some(worker.results().iter().map(|sign| sign.to_buf()).collect());
    }
    results
}

/// The tree with signs on the nodes that had none, or `None` if one of them fails.
/// `missing_rule` is the graph to use for a rule that the grammar lacks.
pub fn unify_tree(
    worker: &mut Worker<'_>,
    tree: &Arc<Tree>,
    missing_rule: &[GraphBuf],
) -> Option<Arc<Tree>> {
    if !tree.signs.is_empty() {
        return Some(tree.clone());
    }
    let children = tree.children.iter().map(|child| unify_tree(worker, child, missing_rule));
    let children: Vec<_> = children.collect::<Option<_>>()?;
    let signs = match tree.label {
        Label::Rule(rule) => apply_rule(worker, rule, &children)?,
        Label::Literal => {
            let daughters = Vec::from_iter(children.iter().map(|child| &*child.signs));
            apply(worker, missing_rule, &[], &daughters)?
        }
        Label::Entry(_) => return None,
    };
    Some(node(tree.label, (tree.start, tree.end), children, signs))
}

/// The first root that accepts a sign, by its position among the grammar's instances.
pub fn accepting_root(
    definitions: &Definitions<'_>,
    worker: &mut Worker<'_>,
    signs: &[crate::structure::Graph<'_>],
) -> Option<usize> {
    let Worker { unifier, copier, .. } = worker;
    let grammar = definitions.grammar;
    definitions.roots().find(|&root| {
        grammar.instances[root].alternatives.iter().any(|condition| {
            signs.iter().any(|&sign| {
                unifier.clear();
                let (condition, sign) = (unifier.load(condition.graph()), unifier.load(sign));
                unifier.unify(condition, sign).is_ok()
                    && !(grammar.settings.cycles_fail
                        && copier.find_cycle(unifier, [condition]).is_some())
            })
        })
    })
}

pub fn entry_of_word(word: &Word) -> EntryId {
    let mut lexeme = &word.sign.lexeme;
    loop {
        match &lexeme.origin {
            Origin::Entry(entry) => return *entry,
            Origin::Rule(_, input) => lexeme = input,
        }
    }
}
