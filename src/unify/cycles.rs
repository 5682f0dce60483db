//! Finding cycles anywhere on the heap, deleted daughters included.

use super::{Copier, Unifier};
use crate::structure::Node;

const OPEN: u32 = 0;
const DONE: u32 = 1;

impl Copier {
    /// A node that lies on a cycle which one of the roots reaches.
    pub fn find_cycle(
        &mut self,
        unifier: &Unifier<'_>,
        roots: impl IntoIterator<Item = Node>,
    ) -> Option<Node> {
        let heap = unifier.heap();
        self.marks.reset(heap.0.len(), 2);
        self.stack.clear();
        for root in roots {
            let (mut parent, mut arcs) = (root, root..root + 1);
            loop {
                let Some(arc) = arcs.next() else {
                    let Some(outer) = self.stack.pop() else { break };
                    self.marks.set(parent, DONE);
                    (parent, arcs) = outer;
                    continue;
                };
                let (node, cell) = heap.resolve(arc);
                if cell.arc_count() == 0 {
                    continue;
                }
                match self.marks.get(node) {
                    Some(OPEN) => return Some(node),
                    Some(_) => {}
                    None => {
                        self.marks.set(node, OPEN);
                        self.stack.push((parent, arcs));
                        (parent, arcs) = (node, cell.arcs(node));
                    }
                }
            }
        }
        None
    }
}
