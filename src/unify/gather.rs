//! The first pass of a copy: gathers what some roots reach, breadth first (Cheney 1970).

use super::marks::Marks;
use super::survivors::Survivors;
use super::{Restrictor, Unifier};
use crate::structure::{Cell, Feature, Node};
use crate::types::{Bits, TypeId};

const KEPT_FLAGS: u32 = Cell::VIRTUAL | Cell::INHIBITED | Cell::ELIDED;

/// Where the cells come from.
#[derive(Clone, Copy)]
pub(super) struct Source<'a, 'g> {
    pub unifier: &'a Unifier<'g>,
    pub restrictor: &'a Restrictor,
    pub survivors: &'a Survivors,
}

/// A copy in the making.
#[derive(Default)]
pub(super) struct Gathered {
    pub cells: Vec<Cell>,
    /// Where each heap node stands in `cells`.
    pub marks: Marks,
    /// By cell: the one that it is an arc of. A root is its own parent.
    pub parents: Vec<Node>,
    /// The cells that lead to a node stored elsewhere, each with that node.
    pub forwards: Vec<(Node, Node)>,
    /// The cells whose heap nodes have arcs, each with that node, in the order met.
    queue: Vec<(Node, Node)>,
    queued: usize,
    /// Some arc of a gathered node was left out.
    pub is_partial: bool,
}

impl Gathered {
    /// Starts afresh.
    #[inline]
    pub fn gather(&mut self, source: Source<'_, '_>, roots: &[Node]) {
        let size = source.unifier.cells.len();
        // Each heap cell can be copied as an arc, and again as a root that a clause needs.
        self.marks.reset(size, 2 * size + roots.len());
        self.forwards.clear();
        (self.queued, self.is_partial) = (0, false);
        self.gather_from(source, roots, 0);
    }

    /// Adds more roots, after all that has been gathered.
    pub fn gather_also(&mut self, source: Source<'_, '_>, roots: &[Node]) {
        self.gather_from(source, roots, self.cells.len());
    }

    /// The cells that may have arcs, in rising order.
    pub fn inner_nodes(&self) -> impl Iterator<Item = Node> {
        self.queue[..self.queued].iter().map(|&(at, _)| at)
    }

    fn gather_from(&mut self, source: Source<'_, '_>, roots: &[Node], length: usize) {
        let (heap, Restrictor { features, unshared, .. }) =
            (source.unifier.heap(), source.restrictor);
        let room = length + roots.len() + heap.0.len();
        self.cells.resize(room, Cell::leaf(Feature(0), TypeId::TOP));
        if self.parents.len() < room {
            self.parents.resize(room, 0);
            self.queue.resize(room, (0, 0));
        }
        let mut out = Output {
            cells: &mut self.cells[..room],
            parents: &mut self.parents[..room],
            queue: &mut self.queue[..room],
            marks: &mut self.marks,
            forwards: &mut self.forwards,
            unshared,
            length,
            queued: self.queued,
        };
        for &root in roots {
            out.add(out.length as Node, Feature(0), heap.resolve(root));
        }
        let mut next = self.queued;
        while next < out.queued {
            let (parent, node) = out.queue[next];
            let (own, first) = (heap.0[node as usize], out.length as Node);
            let arcs = own.arcs(node);
            for (arc, origin) in
                heap.0[arcs.start as usize..arcs.end as usize].iter().zip(arcs.start..)
            {
                let (child, value) = heap.resolve(origin);
                if features.contains(arc.feature.index())
                    || !value.exists() && !source.keeps(own.ty, arc.feature, child)
                {
                    self.is_partial = true;
                } else {
                    out.add(parent, arc.feature, (child, value));
                }
            }
            if out.length as Node > first {
                let cell = &mut out.cells[parent as usize];
                *cell = cell.with_arcs(parent, first..out.length as Node);
            }
            next += 1;
        }
        let Output { length, queued, .. } = out;
        self.queued = queued;
        self.cells.truncate(length);
    }
}

/// The tables of a [`Gathered`] as slices of one length, so that one bounds check serves them all.
struct Output<'a> {
    cells: &'a mut [Cell],
    parents: &'a mut [Node],
    queue: &'a mut [(Node, Node)],
    marks: &'a mut Marks,
    forwards: &'a mut Vec<(Node, Node)>,
    unshared: &'a Bits,
    length: usize,
    queued: usize,
}

impl Output<'_> {
    #[inline(always)]
    fn add(&mut self, parent: Node, feature: Feature, (node, cell): (Node, Cell)) {
        let at = self.length as Node;
        self.cells[self.length] =
            Cell { feature, ty: cell.ty, link: 0, meta: cell.meta & KEPT_FLAGS };
        self.parents[self.length] = parent;
        match self.marks.get(node) {
            None => {
                self.marks.set(node, at);
                // A leaf is written and then overwritten, since a branch here is often guessed wrongly.
                self.queue[self.queued] = (at, node);
                self.queued += usize::from(cell.arc_count() > 0);
            }
            Some(earlier) if !self.unshared.contains(cell.ty.index()) => {
                self.cells[self.length] = Cell::forward(feature, at, earlier);
                self.forwards.push((at, earlier));
            }
            Some(_) => {}
        }
        self.length += 1;
    }
}

impl Source<'_, '_> {
    /// Whether a virtual arc still says something.
    #[cold]
    #[inline(never)]
    fn keeps(&self, parent: TypeId, feature: Feature, virtual_arc: Node) -> bool {
        let is_inhibited = self.unifier.cells[virtual_arc as usize].has(Cell::INHIBITED);
        (is_inhibited && self.unifier.signature.allows(parent, feature))
            || self.survivors.mentions(virtual_arc)
    }
}
