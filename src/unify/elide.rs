//! Shortens a list by leaving its members out, without ever changing what a unification gives.
//!
//! A run of list cells becomes one [`Cell::ELIDED`] cell that leads straight to what follows the run.
//! Appending to the list works as before, and so does finding that it is not empty. A unification
//! that would look inside the run cannot be decided: it fails and sets
//! [`Unifier::needs_elided_members`], and the caller tries again with the whole list.
//!
//! This assumes one thing: no member ever comes to contain the list that it is on.

use super::{Failed, Unifier};
use crate::structure::{Cell, Feature, Graph, Node};

impl Unifier<'_> {
    /// Elides the lists directly under each of the features `holders`, such as the `LIST` of each
    /// `RELS`. The members that `keeps` accepts stay where they are.
    pub fn elide_lists(
        &mut self,
        holders: &[Feature],
        list_features: [Feature; 2],
        keeps: impl Fn(Graph<'_>, Node) -> bool,
    ) {
        // One bit for each holder rules out nearly all cells at a glance.
        let bits = holders.iter().fold(0u64, |bits, holder| bits | 1 << (holder.0 % 64));
        for holder in 0..self.cells.len() as Node {
            let feature = self.cells[holder as usize].feature;
            if bits >> (feature.0 % 64) & 1 != 0 && holders.contains(&feature) {
                for list in self.heap().arc_cells(holder) {
                    self.elide_members(list, list_features, &keeps);
                }
            }
        }
    }

    fn elide_members(
        &mut self,
        list: Node,
        [first, rest]: [Feature; 2],
        keeps: &impl Fn(Graph<'_>, Node) -> bool,
    ) {
        let (mut run_start, mut node) = (self.heap().find(list), self.heap().find(list));
        // A list with more cells than the heap is cyclic, and its last run is left as it is.
        for _ in 0..self.cells.len() {
            let (heap, cell) = (self.heap(), self.cells[node as usize]);
            let next = heap.child(node, rest);
            // A clause that waits on the cell must go on seeing all of it.
            let is_dispensable = cell.has(Cell::ELIDED)
                || !cell.has(Cell::CONSTRAINED)
                    && heap.child(node, first).is_some_and(|member| !keeps(heap, member));
            if let (true, Some(next)) = (is_dispensable, next) {
                node = next;
                continue;
            }
            if node != run_start {
                self.link_past_run(run_start, rest, node);
            }
            let Some(next) = next else { return };
            (run_start, node) = (next, next);
        }
    }

    fn link_past_run(&mut self, run_start: Node, rest: Feature, after_run: Node) {
        let arc = self.cells.len() as Node;
        self.push_forward(rest, after_run);
        let mut cell = self.cells[run_start as usize].with_arcs(run_start, arc..arc + 1);
        cell.meta |= Cell::ELIDED;
        self.write(run_start, cell);
    }

    /// Fails a merge that would compare an elided run with the arcs of another node.
    pub(super) fn guard_elided(&mut self, kept: Cell, lost: Cell) -> Result<(), Failed> {
        let is_elided = kept.has(Cell::ELIDED) || lost.has(Cell::ELIDED);
        if is_elided && kept.arc_count() > 0 && lost.arc_count() > 0 {
            self.needs_elided_members = true;
            return Err(Failed);
        }
        Ok(())
    }
}

/// A graph whose lists have only the members that were kept, so that they can be read as usual.
pub fn without_elided_cells(graph: Graph<'_>) -> Vec<Cell> {
    let mut cells = graph.0.to_vec();
    for (cell, node) in cells[..graph.nodes().len()].iter_mut().zip(0..) {
        if cell.has(Cell::ELIDED) {
            *cell = Cell::forward(cell.feature, node, cell.arcs(node).start);
        }
    }
    cells
}
