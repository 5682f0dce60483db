//! Finding cycles: in a copy, and anywhere on the heap, deleted daughters included.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::gather::Gathered;
use super::marks::Marks;
use super::{Copier, Unifier};
use crate::structure::{Graph, Node};

const OPEN: u32 = 0;
const DONE: u32 = 1;
const NO_OWNER: Node = Node::MAX;
/// After this many rounds of pruning, a copy is searched in full.
const MAX_ROUNDS: usize = 6;

#[derive(Default)]
pub(super) struct CycleFinder {
    visits: Marks,
    stack: Vec<(Node, Range<Node>)>,
    /// By inner node of a copy: the nearest shared node that it is under, or is.
    owners: Vec<Node>,
    /// Which shared nodes lead to which, with no other between them.
    routes: Vec<(Node, Node)>,
}

impl Copier {
    /// A node on a cycle, if there is one. The search starts at the roots, and also covers the
    /// nodes that clauses tie to them, since a clause can keep part of a deleted daughter alive.
    #[inline]
    pub fn find_cycle(
        &mut self,
        unifier: &Unifier<'_>,
        roots: impl IntoIterator<Item = Node> + Clone,
    ) -> Option<Node> {
        let (heap, finder) = (unifier.heap(), &mut self.cycles);
        let found = finder.search(heap, roots.clone(), |_| false);
        if found.is_some() || unifier.clauses.slots.is_empty() {
            return found;
        }
        let slots = unifier.clauses.slots.iter();
        finder.search(heap, slots.flat_map(|slot| slot.condition.literal.nodes()), |_| false)?;
        // The heap may also hold other alternatives of a rule, whose cycles do not count here.
        finder.search(heap, linked_by_clauses(unifier, roots), |_| false)
    }

    /// Whether [`Self::find_cycle`] would find one, on a heap that has just been copied from. What
    /// the copy covers need not be searched again.
    pub fn has_cycle_after_copy(&mut self, unifier: &Unifier<'_>, roots: Range<Node>) -> bool {
        if self.gathered.is_partial || !unifier.clauses.slots.is_empty() {
            return self.is_cyclic() || self.find_cycle(unifier, roots).is_some();
        }
        let is_copied = |node| self.gathered.marks.has(node);
        self.is_cyclic() || self.cycles.search(unifier.heap(), roots, is_copied).is_some()
    }
}

impl CycleFinder {
    /// Every cycle passes through a shared node that has arcs. There are few of those, so the search
    /// is among them alone.
    pub fn is_cyclic(&mut self, copy: &Gathered) -> bool {
        let graph = Graph(&copy.cells);
        self.routes.clear();
        self.routes
            .extend(copy.forwards.iter().filter(|it| graph.0[it.1 as usize].arc_count() > 0));
        if self.routes.is_empty() {
            return false;
        }

        let size = graph.0.len();
        self.owners.clear();
        self.owners.resize(size, NO_OWNER);
        let owners = &mut self.owners[..];
        self.routes.iter().for_each(|&(_, target)| owners[target as usize] = target);
        for at in copy.inner_nodes().map(|at| at as usize) {
            let (own, inherited) = (owners[at], owners[copy.parents[at] as usize]);
            owners[at] = std::hint::select_unpredictable(own == NO_OWNER, inherited, own);
        }
        let above = |cell: Node| match copy.parents[cell as usize] {
            parent if parent == cell => NO_OWNER,
            parent => owners[parent as usize],
        };
        for index in 0..self.routes.len() {
            let (forward, target) = self.routes[index];
            self.routes[index].0 = above(forward);
            self.routes.push((above(target), target));
        }
        self.routes.retain(|&(from, _)| from != NO_OWNER);

        for _ in 0..MAX_ROUNDS {
            if self.routes.iter().all(|(from, to)| from < to) {
                return false;
            }
            // No cycle goes through a node that leads nowhere.
            self.visits.reset(size, 1);
            self.routes.iter().for_each(|&(from, _)| self.visits.set(from, OPEN));
            self.routes.retain(|&(_, to)| self.visits.has(to));
        }
        let starts = Vec::from_iter(self.routes.iter().map(|&(from, _)| from));
        self.search(graph, starts, |_| false).is_some()
    }

    /// Depth first, and not into the nodes that are known to lead to no cycle.
    fn search(
        &mut self,
        graph: Graph<'_>,
        roots: impl IntoIterator<Item = Node>,
        is_known: impl Fn(Node) -> bool,
    ) -> Option<Node> {
        self.visits.reset(graph.0.len(), 2);
        self.stack.clear();
        for root in roots {
            let (mut parent, mut arcs) = (root, root..root + 1);
            loop {
                let Some(arc) = arcs.next() else {
                    let Some(outer) = self.stack.pop() else { break };
                    self.visits.set(parent, DONE);
                    (parent, arcs) = outer;
                    continue;
                };
                let (node, cell) = graph.resolve(arc);
                if cell.arc_count() == 0 || is_known(node) {
                    continue;
                }
                match self.visits.get(node) {
                    Some(OPEN) => return Some(node),
                    Some(_) => {}
                    None => {
                        self.visits.set(node, OPEN);
                        self.stack.push((parent, arcs));
                        (parent, arcs) = (node, cell.arcs(node));
                    }
                }
            }
        }
        None
    }
}

/// The nodes of every clause that mentions what the roots reach, or what another such clause does.
#[cold]
fn linked_by_clauses(unifier: &Unifier<'_>, roots: impl IntoIterator<Item = Node>) -> Vec<Node> {
    let (heap, clauses) = (unifier.heap(), &unifier.clauses);
    let mut unlinked: Vec<Vec<Node>> = (clauses.list.iter())
        .map(|clause| clauses.slots(clause.conditions.start..clause.end).iter())
        .map(|slots| slots.flat_map(|slot| slot.condition.literal.nodes()).collect())
        .collect();
    let (mut reached, mut linked) = (FxHashSet::default(), Vec::new());
    let mut stack = Vec::from_iter(roots);
    while !stack.is_empty() {
        while let Some(node) = stack.pop() {
            if reached.insert(heap.find(node)) {
                stack.extend(heap.arcs(node).map(|(_, child)| child));
            }
        }
        let is_linked =
            |nodes: &mut Vec<Node>| nodes.iter().any(|&node| reached.contains(&heap.find(node)));
        stack.extend(unlinked.extract_if(.., is_linked).flatten());
        linked.extend_from_slice(&stack);
    }
    linked
}
