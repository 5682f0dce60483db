//! Finds a given tree in a sentence's hypergraph.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::gold::MAX_RIGHT_READINGS;
use crate::base::with_stack_to_recurse;
use crate::chart::hypergraph::{Edge, Hypergraph, Route};
use crate::chart::{Label, Tree};
use crate::explain::Stored;
use crate::grammar::Compiled;

/// The tree to find.
#[derive(Clone, Copy)]
pub enum Pattern<'p> {
    /// From a file. Its nodes are known by name, and its leaves by their number of words, since
    /// another parser may have numbered the vertices or spelt the forms otherwise.
    Stored(&'p Stored),
    /// Unpacked from the same sentence.
    Tree(&'p Tree),
}

impl Pattern<'_> {
    fn child(self, position: u32) -> Self {
        match self {
            Self::Stored(Stored::Named(_, children)) => Self::Stored(&children[position as usize]),
            Self::Stored(Stored::Terminal(_)) => unreachable!("no rule fits a terminal"),
            Self::Tree(tree) => Self::Tree(&tree.children[position as usize]),
        }
    }

    pub fn address(self) -> usize {
        match self {
            Self::Stored(stored) => std::ptr::from_ref(stored).addr(),
            Self::Tree(tree) => std::ptr::from_ref(tree).addr(),
        }
    }
}

/// Other parsers change the case of names, and the notation of derivations cannot hold every letter.
pub fn comparable(name: &str) -> impl Iterator<Item = char> {
    let plain = |it: char| if it.is_whitespace() || "()\"@^".contains(it) { '_' } else { it };
    name.chars().map(plain).flat_map(char::to_lowercase)
}

/// The trees of the graph that fit the pattern. There can be several, where definitions share a
/// name. No more are found than one over [`MAX_RIGHT_READINGS`].
pub fn routes(grammar: &Compiled, graph: &Hypergraph, pattern: Pattern<'_>) -> Vec<Route> {
    let mut search = Search { grammar, graph, known: FxHashMap::default() };
    search.node(graph.top(), pattern, None).to_vec()
}

struct Search<'s> {
    grammar: &'s Compiled,
    graph: &'s Hypergraph,
    /// By node and the pattern's address.
    known: FxHashMap<(u32, usize), Rc<[Route]>>,
}

impl Search<'_> {
    /// For a partial node, `found` is how many of the pattern's daughters it has.
    fn node(&mut self, node: u32, pattern: Pattern<'_>, found: Option<usize>) -> Rc<[Route]> {
        if let Some(known) = self.known.get(&(node, pattern.address())) {
            return known.clone();
        }
        let (graph, mut all) = (self.graph, Vec::new());
        for (position, edge) in graph.edges_of(node) {
            if found.is_none() && !self.fits(node, edge, pattern) {
                continue;
            }
            let mut routes = vec![vec![position]];
            for (index, &part) in edge.parts.iter().enumerate() {
                let (pattern, found) = pattern_of_part(self.grammar, edge, index, pattern, found);
                let below = with_stack_to_recurse(|| self.node(part, pattern, found));
                routes = joined(&routes, &below);
                if routes.is_empty() {
                    break;
                }
            }
            all.extend(routes);
            all.truncate(MAX_RIGHT_READINGS + 1);
        }
        let all = Rc::<[Route]>::from(all);
        self.known.insert((node, pattern.address()), all.clone());
        all
    }

    fn fits(&self, node: u32, edge: &Edge, pattern: Pattern<'_>) -> bool {
        let Some(label) = edge.label else { return true };
        let is_named = |own: &str, name: &str| comparable(own).eq(comparable(name));
        match (pattern, label) {
            (Pattern::Tree(tree), _) => {
                tree.label == label
                    && self.graph.nodes[node as usize].span == (tree.start..tree.end)
            }
            (Pattern::Stored(Stored::Terminal(_)), _) => label == Label::Literal,
            (Pattern::Stored(Stored::Named(name, children)), Label::Rule(rule)) => {
                let rule = self.grammar.rule(rule);
                rule.arity() == children.len() && is_named(&rule.name, name)
            }
            (Pattern::Stored(Stored::Named(name, children)), Label::Entry(entry)) => {
                let words = children.iter().map(|child| match child {
                    Stored::Terminal(form) => Some(form.split(' ').count()),
                    Stored::Named(..) => None,
                });
                let form = &self.graph.names[edge.daughters[0] as usize];
                is_named(&self.grammar.lexicon[entry].name, name)
                    && words.sum::<Option<usize>>() == Some(form.split(' ').count())
            }
            (Pattern::Stored(Stored::Named(..)), Label::Literal) => false,
        }
    }
}

/// An edge's last part is the daughter that its rule found last. A part before that has the
/// others: it is the key daughter, or a partial node.
pub fn pattern_of_part<'p>(
    grammar: &Compiled,
    edge: &Edge,
    index: usize,
    pattern: Pattern<'p>,
    found: Option<usize>,
) -> (Pattern<'p>, Option<usize>) {
    let Some(Label::Rule(rule)) = edge.label else { return (pattern, None) };
    let order = &grammar.rule(rule).order;
    let found = found.unwrap_or(order.len());
    if index + 1 == edge.parts.len() {
        (pattern.child(order[found - 1]), None)
    } else if found == 2 {
        (pattern.child(order[0]), None)
    } else {
        (pattern, Some(found - 1))
    }
}

/// Each start with each rest, as far as one over [`MAX_RIGHT_READINGS`].
pub fn joined(starts: &[Route], rests: &[Route]) -> Vec<Route> {
    let with_rests =
        |start: &Route| Vec::from_iter(rests.iter().map(|rest| [&start[..], rest].concat()));
    starts.iter().flat_map(with_rests).take(MAX_RIGHT_READINGS + 1).collect()
}
