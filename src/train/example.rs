//! One sentence as training sees it: its forest, with a copy of each node for each run of ancestors.
//!
//! Every edge then has one fixed local tree with its ancestors, and the inside-outside algorithm
//! gives the exact expectation of each feature over all the packed trees.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::features::{ABSENT, FeatureId, Features, Key};
use super::gold::Gold;
use super::sample::Sampler;
use crate::base::{Text, with_stack_to_recurse};
use crate::chart::hypergraph::{Hypergraph, NameId, Route};
use crate::grammar::model::{MAX_ANCESTORS, Model, ROOT};

/// A forest that would have more edges than this is replaced by a sample of about this size.
const MAX_EDGES: usize = 3_000;
/// A sample also ends after this many trees, which is when the likely ones are all in it.
const MAX_DRAWS: usize = 500;

/// How much a sentence counts if its right readings are only the nearest to a stale tree.
const SALVAGED_WEIGHT: f64 = 0.5;

/// The node that stands in for a missing part. It has one tree, with a score of zero.
const NO_PART: u32 = 0;

pub struct Example {
    /// For each node after [`NO_PART`], where its edges end. Parts come first, and the last node
    /// has all the readings.
    ends: Vec<u32>,
    edges: Vec<Edge>,
    /// The node that has the right readings.
    gold: u32,
    /// The distinct local trees: each one's longest feature, and the grammar's own score for it.
    pub trees: Vec<(FeatureId, f32)>,
    pub is_sampled: bool,
    /// What its loss is multiplied by.
    weight: f64,
}

#[derive(Clone, Copy)]
struct Edge {
    /// A position in [`Example::trees`].
    tree: u32,
    parts: [u32; 2],
}

impl Example {
    /// The negative logarithm of the probability of the right readings, and its derivative by the
    /// score of each local tree: how often that is expected in any reading, less in a right one.
    pub fn loss(&self, scores: &[f64]) -> (f64, Vec<f64>) {
        let mut inside = Vec::with_capacity(self.ends.len() + 1);
        inside.push(0.0);
        // For each edge, its share of its node's probability.
        let mut shares = Vec::<f64>::with_capacity(self.edges.len());
        for &end in &self.ends {
            let start = shares.len();
            shares.extend(self.edges[start..end as usize].iter().map(|Edge { tree, parts }| {
                scores[*tree as usize] + inside[parts[0] as usize] + inside[parts[1] as usize]
            }));
            inside.push(normalise(&mut shares[start..]));
        }
        let (all, gold) = (self.ends.len(), self.gold as usize);
        let (mut expected, mut slopes) = (vec![0.0; inside.len()], vec![0.0; scores.len()]);
        (expected[all], expected[gold]) = (self.weight, -self.weight);
        for node in (1..=all).rev() {
            let start = if node == 1 { 0 } else { self.ends[node - 2] };
            let edges = start as usize..self.ends[node - 1] as usize;
            for (edge, share) in self.edges[edges.clone()].iter().zip(&shares[edges]) {
                let count = expected[node] * share;
                slopes[edge.tree as usize] += count;
                edge.parts.iter().for_each(|&part| expected[part as usize] += count);
            }
        }
        (self.weight * (inside[all] - inside[gold]), slopes)
    }
}

/// Turns scores into probabilities, and gives the logarithm of their sum before.
fn normalise(scores: &mut [f64]) -> f64 {
    if let [only] = scores {
        return std::mem::replace(only, 1.0);
    }
    let greatest = scores.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    scores.iter_mut().for_each(|score| *score = (*score - greatest).exp());
    let sum: f64 = scores.iter().sum();
    scores.iter_mut().for_each(|share| *share /= sum);
    greatest + sum.ln()
}

/// An example whose features are still spelt in the sentence's own names. Threads make these side
/// by side, and the features are numbered afterwards, in a fixed order.
pub struct NamedExample {
    example: Example,
    names: Vec<Text>,
    keys: Vec<Key>,
}

/// Nearest first, and filled up with [`ABSENT`].
type Ancestors = [NameId; MAX_ANCESTORS];

/// Some of a graph's trees, packed: the edges that they use, by node and ancestors.
type Subset = FxHashMap<(u32, Ancestors), SmallVec<[u32; 2]>>;

impl NamedExample {
    /// `depth` is the most ancestors. `rough` draws the sample, if one is needed.
    pub fn new(gold: &Gold<'_, '_, '_>, depth: usize, rough: &Model) -> Self {
        let mut builder = Builder::new(&gold.graph, depth);
        let right = gold.routes.iter().flat_map(|route| {
            // Each is spelt out on its own, so that parts of two do not make a third.
            let mut only = Subset::default();
            builder.include(route, &mut only);
            builder.top_edges(Some(&only)).expect("a subset has no limit")
        });
        let right = Vec::from_iter(right);
        let (gold_node, before) = (builder.add(&right), builder.clone());
        let whole = builder.top_edges(None);
        let is_sampled = whole.is_none();
        let all = whole.unwrap_or_else(|| {
            builder = before;
            let sample = builder.sample(&gold.routes, rough);
            builder.top_edges(Some(&sample)).expect("a subset has no limit")
        });
        builder.add(&all);
        let Builder { mut ends, mut edges, trees, .. } = builder;
        ends.shrink_to_fit();
        edges.shrink_to_fit();
        let keys = trees.iter().map(|&(key, _)| key).collect();
        let trees = trees.iter().map(|&(_, score)| (ABSENT, f32::from_bits(score))).collect();
        let weight = if gold.staleness.is_some() { SALVAGED_WEIGHT } else { 1.0 };
        let names = gold.graph.names.iter().cloned().chain([ROOT.into()]).collect();
        Self {
            example: Example { ends, edges, gold: gold_node, trees, is_sampled, weight },
            names,
            keys,
        }
    }

    pub fn numbered(mut self, features: &mut Features) -> Example {
        let numbers = features.number(&self.names, &self.keys);
        self.example.trees.iter_mut().zip(numbers).for_each(|(tree, number)| tree.0 = number);
        self.example
    }
}

#[derive(Clone)]
struct Builder<'b> {
    graph: &'b Hypergraph,
    depth: usize,
    ends: Vec<u32>,
    edges: Vec<Edge>,
    /// Each with the bits of the grammar's own score.
    trees: IndexSet<(Key, u32), FxBuildHasher>,
    copies: FxHashMap<(u32, Ancestors), u32>,
}

impl<'b> Builder<'b> {
    fn new(graph: &'b Hypergraph, depth: usize) -> Self {
        let (ends, edges, trees, copies) = Default::default();
        Self { graph, depth, ends, edges, trees, copies }
    }

    /// The ancestors of one of a node's parts.
    fn below(&self, node: u32, ancestors: Ancestors, part: u32) -> Ancestors {
        if self.graph.nodes[part as usize].is_partial {
            return ancestors;
        }
        // The root's name comes after the graph's own.
        let parent =
            self.graph.nodes[node as usize].name.unwrap_or(self.graph.names.len() as NameId);
        let mut below = [parent, ancestors[0], ancestors[1]];
        below[self.depth..].fill(ABSENT);
        below
    }

    /// Adds a tree to a subset, and gives the number of edges that are new to it.
    fn include(&self, route: &Route, subset: &mut Subset) -> usize {
        let (mut pending, mut added) = (vec![(self.graph.top(), [ABSENT; MAX_ANCESTORS])], 0);
        for &edge in route {
            let (node, ancestors) = pending.pop().expect("a route has an edge for each node");
            let edges = subset.entry((node, ancestors)).or_default();
            if !edges.contains(&edge) {
                edges.push(edge);
                added += 1;
            }
            let parts = self.graph.edges[edge as usize].parts.iter().rev();
            pending.extend(parts.map(|&part| (part, self.below(node, ancestors, part))));
        }
        added
    }

    /// The right trees and those that are drawn. Packed together they make many more.
    fn sample(&self, right: &[Route], rough: &Model) -> Subset {
        let (mut subset, mut sampler) = (Subset::default(), Sampler::new(self.graph, rough));
        right.iter().for_each(|route| _ = self.include(route, &mut subset));
        let mut size = 0;
        for _ in 0..MAX_DRAWS {
            size += self.include(&sampler.draw(), &mut subset);
            if size > MAX_EDGES {
                break;
            }
        }
        subset
    }

    /// Spells out a subset, or else the whole graph, which gives `None` if it is too large.
    fn top_edges(&mut self, subset: Option<&Subset>) -> Option<Vec<Edge>> {
        self.copies.clear();
        self.edges_of(self.graph.top(), [ABSENT; MAX_ANCESTORS], subset)
    }

    fn edges_of(
        &mut self,
        node: u32,
        ancestors: Ancestors,
        subset: Option<&Subset>,
    ) -> Option<Vec<Edge>> {
        let own = &self.graph.nodes[node as usize];
        let positions = match subset {
            Some(subset) => subset[&(node, ancestors)].to_vec(),
            None if self.edges.len() + own.edges.len() > MAX_EDGES => return None,
            None => own.edges.clone().collect(),
        };
        let mut edges = Vec::with_capacity(positions.len());
        for edge in positions.into_iter().map(|it| &self.graph.edges[it as usize]) {
            let mut parts = [NO_PART; 2];
            for (copy, &part) in parts.iter_mut().zip(&edge.parts) {
                *copy = self.copy(part, self.below(node, ancestors, part), subset)?;
            }
            let mut key = [ABSENT; 3 + MAX_ANCESTORS];
            if let Some(mother) = own.name.filter(|_| !edge.daughters.is_empty()) {
                key[0] = mother;
                key[1..=edge.daughters.len()].copy_from_slice(&edge.daughters);
                key[3..].copy_from_slice(&ancestors);
            }
            let tree = self.trees.insert_full((key, edge.log_probability.to_bits())).0 as u32;
            edges.push(Edge { tree, parts });
        }
        Some(edges)
    }

    fn copy(&mut self, node: u32, ancestors: Ancestors, subset: Option<&Subset>) -> Option<u32> {
        if let Some(&copy) = self.copies.get(&(node, ancestors)) {
            return Some(copy);
        }
        let edges = with_stack_to_recurse(|| self.edges_of(node, ancestors, subset))?;
        let copy = self.add(&edges);
        self.copies.insert((node, ancestors), copy);
        Some(copy)
    }

    fn add(&mut self, edges: &[Edge]) -> u32 {
        self.edges.extend(edges);
        self.ends.push(self.edges.len() as u32);
        self.ends.len() as u32
    }
}
