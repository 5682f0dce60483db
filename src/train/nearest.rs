//! Finds the readings that come nearest to a tree that the grammar no longer gives.
//!
//! A treebank goes stale mostly through its words: an entry is renamed, or needs another lexical or
//! unary rule. The annotators' brackets are still right, and they settle most ambiguities.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::gold::MAX_RIGHT_READINGS;
use super::routes::{Pattern, comparable, joined, pattern_of_part};
use crate::base::with_stack_to_recurse;
use crate::chart::Label;
use crate::chart::hypergraph::{Edge, Hypergraph, Route};
use crate::explain::Stored;
use crate::grammar::Compiled;

/// Some trees, and how far each is from the stored one.
#[derive(Default)]
struct Nearest {
    /// The number of nodes that are added, dropped or renamed.
    distance: u32,
    /// No more than one over [`MAX_RIGHT_READINGS`].
    routes: Vec<Route>,
}

impl Nearest {
    fn offer(&mut self, distance: u32, routes: Vec<Route>) {
        if routes.is_empty() || (distance > self.distance && !self.routes.is_empty()) {
            return;
        }
        if distance < self.distance {
            self.routes.clear();
        }
        self.distance = distance;
        for route in routes {
            if self.routes.len() <= MAX_RIGHT_READINGS && !self.routes.contains(&route) {
                self.routes.push(route);
            }
        }
    }
}

/// Of the trees that have the stored one's brackets, those that differ from it in the fewest nodes.
pub fn nearest(grammar: &Compiled, graph: &Hypergraph, tree: &Stored) -> Vec<Route> {
    let mut search =
        Search { grammar, graph, known: Default::default(), words: Default::default() };
    let mut best = Nearest::default();
    for (position, edge) in graph.edges_of(graph.top()) {
        let below = search.node(edge.parts[0], tree, None);
        best.offer(below.distance, joined(&[vec![position]], &below.routes));
    }
    best.routes
}

pub fn word_count(tree: &Stored) -> usize {
    match tree {
        Stored::Terminal(form) => form.split(' ').count(),
        Stored::Named(_, children) => children.iter().map(word_count).sum(),
    }
}

struct Search<'s> {
    grammar: &'s Compiled,
    graph: &'s Hypergraph,
    /// By node and the stored node's address.
    known: FxHashMap<(u32, usize), Rc<Nearest>>,
    /// The [`word_count`] of each stored node, by its address.
    words: FxHashMap<usize, usize>,
}

impl Search<'_> {
    /// For a partial node, `found` is how many of the stored node's daughters it has.
    fn node(&mut self, node: u32, tree: &Stored, found: Option<usize>) -> Rc<Nearest> {
        let (graph, address) = (self.graph, Pattern::Stored(tree).address());
        let words = *self.words.entry(address).or_insert_with(|| word_count(tree));
        if found.is_none() && graph.nodes[node as usize].span.len() != words {
            return Rc::default();
        }
        if let Some(known) = self.known.get(&(node, address)) {
            return known.clone();
        }
        let mut best = Nearest::default();
        if let Stored::Named(_, children) = tree
            && let [only @ Stored::Named(..)] = &children[..]
        {
            // The stored tree has a unary rule that this one lacks.
            let below = with_stack_to_recurse(|| self.node(node, only, None));
            best.offer(below.distance + 1, below.routes.clone());
        }
        for (position, edge) in graph.edges_of(node) {
            if let [only] = edge.parts[..] {
                // This tree has a unary rule that the stored one lacks.
                let below = with_stack_to_recurse(|| self.node(only, tree, None));
                best.offer(below.distance + 1, joined(&[vec![position]], &below.routes));
            }
            let renamed = if found.is_some() { Some(0) } else { self.renamed(edge, tree) };
            let Some(mut distance) = renamed else { continue };
            let mut routes = vec![vec![position]];
            for (index, &part) in edge.parts.iter().enumerate() {
                let (pattern, found) =
                    pattern_of_part(self.grammar, edge, index, Pattern::Stored(tree), found);
                let Pattern::Stored(tree) = pattern else {
                    unreachable!("its parts are stored too")
                };
                let below = with_stack_to_recurse(|| self.node(part, tree, found));
                (distance, routes) = (distance + below.distance, joined(&routes, &below.routes));
                if routes.is_empty() {
                    break;
                }
            }
            best.offer(distance, routes);
        }
        let best = Rc::new(best);
        self.known.insert((node, address), best.clone());
        best
    }

    /// One if an edge has another name than the stored node, and `None` if it has another shape.
    fn renamed(&self, edge: &Edge, tree: &Stored) -> Option<u32> {
        let (own, name) = match (edge.label?, tree) {
            (Label::Literal, Stored::Terminal(_)) => return Some(0),
            (Label::Rule(rule), Stored::Named(name, children))
                if self.grammar.rule(rule).arity() == children.len() =>
            {
                (&self.grammar.rule(rule).name, name)
            }
            (Label::Entry(entry), Stored::Named(name, children))
                if children.iter().all(|child| matches!(child, Stored::Terminal(_))) =>
            {
                (&self.grammar.lexicon[entry].name, name)
            }
            _ => return None,
        };
        Some((!comparable(own).eq(comparable(name))).into())
    }
}
