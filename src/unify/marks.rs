//! A table by node that is emptied in constant time (van Lohuizen's generation counter).

use crate::structure::Node;

#[derive(Default)]
pub(super) struct Marks {
    /// An entry below `floor` is stale.
    entries: Vec<u32>,
    floor: u32,
    ceiling: u32,
}

impl Marks {
    /// Forgets all marks, and makes room for `nodes` nodes with values below `values`.
    #[inline]
    pub fn reset(&mut self, nodes: usize, values: usize) {
        if self.entries.len() < nodes {
            self.entries.resize(nodes, 0);
        }
        if self.ceiling.checked_add(values as u32 + 1).is_none() {
            self.entries.fill(0);
            self.ceiling = 0;
        }
        self.floor = self.ceiling + 1;
        self.ceiling += values as u32 + 1;
    }

    #[inline]
    pub fn get(&self, node: Node) -> Option<u32> {
        self.entries[node as usize].checked_sub(self.floor)
    }

    #[inline]
    pub fn set(&mut self, node: Node, value: u32) {
        self.entries[node as usize] = self.floor + value;
    }

    #[inline]
    pub fn has(&self, node: Node) -> bool {
        self.get(node).is_some()
    }
}
