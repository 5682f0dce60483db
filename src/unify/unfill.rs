//! Unfilling: removes from a copy the arcs that its types imply (Götz 1993; Callmeier 2000).

use super::gather::Gathered;
use crate::structure::{Cell, Node};
use crate::types::TypeId;

#[derive(Default)]
pub(super) struct Unfiller {
    is_kept: Vec<bool>,
    /// For each cell, how many are kept before it.
    positions: Vec<Node>,
    /// The nodes that had arcs, each with where those were.
    inner: Vec<(Node, std::ops::Range<Node>)>,
}

impl Unfiller {
    /// `copy` has nodes only.
    pub fn unfill(&mut self, copy: &mut Gathered, roots: usize, defaults: &[Option<TypeId>]) {
        let size = copy.cells.len();
        self.inner.clear();
        self.inner.extend(copy.inner_nodes().map(|at| (at, copy.cells[at as usize].arcs(at))));
        self.is_kept.clear();
        self.is_kept.resize(size, false);
        self.positions.resize(self.positions.len().max(size + 1), 0);
        let (cells, parents) = (&mut copy.cells[..size], &copy.parents[..size]);
        let (is_kept, positions) = (&mut self.is_kept[..size], &mut self.positions[..=size]);
        is_kept[..roots].fill(true);
        for &(forward, target) in &copy.forwards {
            (is_kept[forward as usize], is_kept[target as usize]) = (true, true);
        }

        // The processor cannot predict which cells are kept, so these loops are written without
        // branches. Arcs come after their node, so going backwards reaches them first.
        for at in (0..size).rev() {
            let cell = cells[at];
            let is_default = defaults[cell.feature.index()] == Some(cell.ty);
            let keeps = is_kept[at] | !is_default | cell.has(Cell::VIRTUAL);
            is_kept[at] = keeps;
            is_kept[parents[at] as usize] |= keeps;
        }
        for &(at, _) in &self.inner {
            // It stays a leaf unless it turns out to keep an arc.
            cells[at as usize] = cells[at as usize].with_arcs(at, at..at);
        }
        let mut kept = 0;
        for at in 0..size {
            (cells[kept], positions[at]) = (cells[at], kept as Node);
            kept += usize::from(is_kept[at]);
        }
        positions[size] = kept as Node;

        for (old, arcs) in &self.inner {
            let [at, start, end] = [*old, arcs.start, arcs.end].map(|it| positions[it as usize]);
            if start != end {
                cells[at as usize] = cells[at as usize].with_arcs(at, start..end);
            }
        }
        for &(forward, target) in &copy.forwards {
            let [at, target] = [forward, target].map(|it| positions[it as usize]);
            cells[at as usize].link = target.wrapping_sub(at);
        }
        copy.cells.truncate(kept);
    }
}
