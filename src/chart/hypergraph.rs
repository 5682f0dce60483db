//! A forest as a ranking model sees it: local trees of names, with no feature structures.
//!
//! Unlike the forest, it has nodes for entries and lexical rules. One tree in it is a [`Route`].

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::{SmallVec, smallvec};

use super::choose::ForestBuilder;
use super::local_trees::{Group, LocalTrees};
use super::score::forms;
use super::{Context, Derivation, Forest, ItemId, ItemKind, Label, Unpacker};
use crate::base::{Text, with_stack_to_recurse};
use crate::grammar::model::{plain_name, surface_name};
use crate::grammar::{Budget, Compiled, Limit};
use crate::lexical::{Lattice, Lexeme, Origin};

/// A position in [`Hypergraph::names`].
pub type NameId = u32;

/// One tree: the positions of its edges, each before those of its parts.
pub type Route = Vec<u32>;

#[derive(Default)]
pub struct Hypergraph {
    /// Rules, classes of words and surface forms, as a model's file spells them.
    pub names: IndexSet<Text, FxBuildHasher>,
    /// Each comes after its parts. The last is the top, which has an edge to each root.
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
}

pub struct Node {
    /// `None` for the top.
    pub name: Option<NameId>,
    /// A rule that still lacks daughters is no node of a tree, and so is no ancestor.
    pub is_partial: bool,
    pub span: Range<usize>,
    pub edges: Range<u32>,
}

/// One way to make a node.
pub struct Edge {
    /// `None` under the top.
    pub label: Option<Label>,
    /// As in [`Derivation::parts`].
    pub parts: SmallVec<[u32; 2]>,
    /// The daughters of the local tree that is scored here, if one is. An entry's is its form.
    pub daughters: SmallVec<[NameId; 2]>,
    /// What the grammar's own probabilities add to the score.
    pub log_probability: f32,
    /// `None` under the top and inside a word.
    source: Option<(ItemId, Derivation)>,
}

impl Hypergraph {
    pub fn new(grammar: &Compiled, lattice: &Lattice, forest: &Forest<'_>) -> Self {
        let mut graph = Self::default();
        let rules = grammar.rules.iter().map(|rule| graph.name(&plain_name(&rule.name))).collect();
        let words =
            lattice.words.iter().map(|it| graph.name_of(grammar, &it.sign.lexeme)).collect();
        let literals = lattice.literals.iter().map(|(_, word)| graph.name(&surface_name(word)));
        let names = &Names { rules, words, literals: literals.collect() };
        let (trees, known) = (LocalTrees::new(grammar, forest, true), FxHashMap::default());
        let mut builder = Builder { grammar, lattice, forest, names, trees, known, graph };
        let mut edges = Vec::new();
        for &root in &forest.roots {
            for group in builder.trees.groups(root, 0, &|it| names.of(it)) {
                edges.push(Edge::new(None, smallvec![builder.node(group)], smallvec![]));
            }
        }
        builder.graph.add(None, false, 0..forest.length, edges);
        builder.graph
    }

    pub fn top(&self) -> u32 {
        self.nodes.len() as u32 - 1
    }

    /// A node's edges, each with its position.
    pub fn edges_of(&self, node: u32) -> impl Iterator<Item = (u32, &Edge)> {
        self.nodes[node as usize].edges.clone().map(|edge| (edge, &self.edges[edge as usize]))
    }

    /// The number of its trees, which is exact up to 2^53.
    pub fn tree_count(&self) -> f64 {
        let mut counts = Vec::<f64>::with_capacity(self.nodes.len());
        for node in 0..=self.top() {
            let product = |edge: &Edge| edge.parts.iter().map(|&it| counts[it as usize]).product();
            let count = self.edges_of(node).fold(0.0, |sum, (_, edge)| {
                let trees: f64 = product(edge);
                sum + trees
            });
            counts.push(count);
        }
        counts[self.top() as usize]
    }

    /// Whether a tree holds on full signs, as a tree of a forest with restricted ones need not.
    pub fn is_reading<'a>(
        &self,
        context: Context<'a, '_>,
        forest: &Forest<'a>,
        budget: &Budget,
        route: &Route,
    ) -> Result<bool, Limit> {
        let (mut builder, mut built) = (ForestBuilder::like(forest), Vec::new());
        for (item, derivation) in
            route.iter().rev().filter_map(|&it| self.edges[it as usize].source)
        {
            let parts = built.split_off(built.len() - derivation.parts().count());
            let derivation = derivation.with_parts(parts.into_iter().rev());
            built.push(builder.add(forest, item, smallvec![derivation]));
        }
        let only = builder.finish(forest, built);
        context.workers.with(|worker| {
            Ok(Unpacker::new(&only, context.lattice, worker, budget.clone()).next_tree()?.is_some())
        })
    }

    fn name(&mut self, name: &str) -> NameId {
        self.names.insert_full(name.into()).0 as NameId
    }

    fn name_of(&mut self, grammar: &Compiled, lexeme: &Lexeme) -> NameId {
        self.name(&plain_name(match lexeme.origin {
            Origin::Entry(entry) => grammar.class_of(entry),
            Origin::Rule(rule, _) => &grammar.rule(rule).name,
        }))
    }

    fn add(
        &mut self,
        name: Option<NameId>,
        is_partial: bool,
        span: Range<usize>,
        edges: Vec<Edge>,
    ) -> u32 {
        let first = self.edges.len() as u32;
        self.edges.extend(edges);
        self.nodes.push(Node { name, is_partial, span, edges: first..self.edges.len() as u32 });
        self.top()
    }
}

impl Edge {
    fn new(label: Option<Label>, parts: SmallVec<[u32; 2]>, daughters: SmallVec<[u32; 2]>) -> Self {
        Self { label, parts, daughters, log_probability: 0.0, source: None }
    }
}

/// The name of each rule, and of each word and literal of the lattice.
struct Names {
    rules: Vec<NameId>,
    words: Vec<NameId>,
    literals: Vec<NameId>,
}

impl Names {
    fn of(&self, derivation: Derivation) -> NameId {
        match derivation {
            Derivation::Rule { rule, .. } => self.rules[rule.index()],
            Derivation::Word(word) => self.words[word as usize],
            Derivation::Literal(literal) => self.literals[literal as usize],
        }
    }
}

struct Builder<'b, 'a> {
    grammar: &'b Compiled,
    lattice: &'b Lattice,
    forest: &'b Forest<'a>,
    names: &'b Names,
    trees: LocalTrees<'b, 'a, NameId>,
    known: FxHashMap<Group<NameId>, u32>,
    graph: Hypergraph,
}

impl Builder<'_, '_> {
    fn node(&mut self, group: Group<NameId>) -> u32 {
        if let Some(&known) = self.known.get(&group) {
            return known;
        }
        let Self { grammar, lattice, forest, names, .. } = *self;
        let span = group.start..group.start + forest.width(group.item);
        let is_partial = matches!(forest[group.item].kind, ItemKind::Partial(_));
        let mut edges = Vec::new();
        for &derivation in &forest[group.item].derivations {
            for tree in self.trees.of(group, derivation, &|it| names.of(it)) {
                let edge = match derivation {
                    Derivation::Word(word) => {
                        let word = &lattice.words[word as usize];
                        let form = self.graph.name(&surface_name(&forms(lattice, word)));
                        self.lexical_edge(&word.sign.lexeme, form, &span)
                    }
                    Derivation::Literal(_) => {
                        Edge::new(Some(Label::Literal), smallvec![], smallvec![])
                    }
                    Derivation::Rule { rule, .. } => {
                        let part = |&part: &_| with_stack_to_recurse(|| self.node(part));
                        let parts = tree.parts.iter().map(part).collect();
                        let production = grammar.production_of_rule(rule).filter(|_| !is_partial);
                        Edge {
                            log_probability: production.map_or(0.0, |it| it.log_probability as f32),
                            ..Edge::new(Some(Label::Rule(rule)), parts, tree.daughters)
                        }
                    }
                };
                edges.push(Edge { source: Some((group.item, derivation)), ..edge });
            }
        }
        let node = self.graph.add(Some(group.symbol), is_partial, span, edges);
        self.known.insert(group, node);
        node
    }

    /// The edge for a lexeme, with a new node for each lexeme that it is made from.
    fn lexical_edge(&mut self, lexeme: &Lexeme, form: NameId, span: &Range<usize>) -> Edge {
        match &lexeme.origin {
            Origin::Entry(entry) => {
                let production = self.grammar.production_of_entry(*entry);
                Edge {
                    log_probability: production.map_or(0.0, |it| it.log_probability as f32),
                    ..Edge::new(Some(Label::Entry(*entry)), smallvec![], smallvec![form])
                }
            }
            Origin::Rule(rule, input) => {
                let below = with_stack_to_recurse(|| self.lexical_edge(input, form, span));
                let name = self.graph.name_of(self.grammar, input);
                let node = self.graph.add(Some(name), false, span.clone(), vec![below]);
                Edge::new(Some(Label::Rule(*rule)), smallvec![node], smallvec![name])
            }
        }
    }
}
