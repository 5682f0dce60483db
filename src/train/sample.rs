//! Draws trees from a whole forest, each with the probability that a rough model gives it.

use crate::chart::hypergraph::{Edge, Hypergraph, Route};
use crate::chart::log_sum;
use crate::grammar::model::Model;

/// The rough model's scores are multiplied by this, so that the sample also has trees that only a
/// better model would find tempting.
const FLATTENING: f64 = 0.7;
const SEED: u64 = 0x5eed;

pub struct Sampler<'s> {
    graph: &'s Hypergraph,
    /// For each edge, the probability of it or an earlier edge of its node.
    thresholds: Vec<f64>,
    random: fastrand::Rng,
}

impl<'s> Sampler<'s> {
    /// Only the model's features without ancestors are used.
    pub fn new(graph: &'s Hypergraph, model: &Model) -> Self {
        let symbols = Vec::from_iter(graph.names.iter().map(|name| model.symbol_as_written(name)));
        let mut inside = Vec::<f64>::with_capacity(graph.nodes.len());
        let mut thresholds = Vec::with_capacity(graph.edges.len());
        for (node, position) in graph.nodes.iter().zip(0..) {
            let score = |edge: &Edge| {
                let daughters =
                    Vec::from_iter(edge.daughters.iter().map(|&it| symbols[it as usize]));
                let local =
                    node.name.map_or(0.0, |it| model.score(&[], symbols[it as usize], &daughters));
                let parts: f64 = edge.parts.iter().map(|&part| inside[part as usize]).sum();
                FLATTENING * (local + f64::from(edge.log_probability)) + parts
            };
            let scores = Vec::from_iter(graph.edges_of(position).map(|(_, edge)| score(edge)));
            let (total, mut so_far) = (log_sum(scores.iter().copied()), 0.0);
            for score in scores {
                so_far += (score - total).exp();
                thresholds.push(so_far);
            }
            inside.push(total);
        }
        Self { graph, thresholds, random: fastrand::Rng::with_seed(SEED) }
    }

    pub fn draw(&mut self) -> Route {
        let (mut route, mut pending) = (Route::new(), vec![self.graph.top()]);
        while let Some(node) = pending.pop() {
            let edges = self.graph.nodes[node as usize].edges.clone();
            // The last threshold is left out, as rounding may have kept it below one.
            let thresholds = &self.thresholds[edges.start as usize..edges.end as usize - 1];
            let drawn = self.random.f64();
            let edge = edges.start + thresholds.partition_point(|&it| it <= drawn) as u32;
            route.push(edge);
            pending.extend(self.graph.edges[edge as usize].parts.iter().rev());
        }
        route
    }
}
