//! Copies a result off the heap. Equal structures always come out as equal bytes.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Unifier;
use super::cycles::CycleFinder;
use super::gather::{Gathered, Source};
use super::survivors::Survivors;
use super::unfill::Unfiller;
use crate::structure::{Cell, Condition, Feature, Graph, Node, StoredClause};
use crate::types::{Bits, TypeId};

/// What a copy leaves out.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Restrictor {
    /// Arcs dropped at every depth.
    pub features: Bits,
    /// Types whose nodes can gain no information. Sharing them means nothing, so they are
    /// duplicated.
    pub unshared: Bits,
    /// For each named type, the more general type that replaces it at the root of a sign.
    pub root_types: Vec<TypeId>,
    /// For each feature, the value that its introducer implies. An arc with no more than that is
    /// left out.
    pub defaults: Vec<Option<TypeId>>,
}

impl Restrictor {
    /// Leaves out nothing.
    pub const NONE: &'static Self = &Self {
        features: Bits(Vec::new()),
        unshared: Bits(Vec::new()),
        root_types: Vec::new(),
        defaults: Vec::new(),
    };
}

/// A worker's scratch memory for reading the heap.
#[derive(Default)]
pub struct Copier {
    pub(super) gathered: Gathered,
    pub(super) cycles: CycleFinder,
    survivors: Survivors,
    unfiller: Unfiller,
    is_cyclic: bool,
}

impl Copier {
    /// What the roots reach, with every clause that can still affect it.
    pub fn copy(
        &mut self,
        unifier: &Unifier<'_>,
        roots: &[Node],
        restrictor: &Restrictor,
    ) -> Graph<'_> {
        let Self { gathered, survivors, .. } = self;
        let has_clauses = survivors.gather(unifier);
        gathered.gather(Source { unifier, restrictor, survivors }, roots);
        if has_clauses && survivors.select(unifier, restrictor, &mut gathered.marks) {
            gathered.gather(Source { unifier, restrictor, survivors }, roots);
        }
        if !survivors.clauses.is_empty() {
            // Nodes of deleted daughters that a surviving clause needs become roots of their own.
            for node in survivors.literals.iter().flat_map(|it| it.literal.nodes()) {
                if !gathered.marks.has(node) {
                    gathered.gather_also(Source { unifier, restrictor, survivors }, &[node]);
                }
            }
        }
        self.is_cyclic = self.cycles.is_cyclic(gathered);
        if roots.len() == 1
            && let Some(&general) = restrictor.root_types.get(gathered.cells[0].ty.index())
        {
            gathered.cells[0].ty = general;
        }
        if survivors.clauses.is_empty() && !restrictor.defaults.is_empty() {
            self.unfiller.unfill(gathered, roots.len(), &restrictor.defaults);
        }
        gathered.cells[0].feature = Feature(gathered.cells.len() as u32);
        if !survivors.clauses.is_empty() {
            self.copy_clauses();
        }
        self.graph()
    }

    /// The last copy.
    pub fn graph(&self) -> Graph<'_> {
        Graph(&self.gathered.cells)
    }

    /// Hands over the last copy's cells in exchange for a buffer to reuse.
    pub fn swap_cells(&mut self, buffer: &mut Vec<Cell>) {
        std::mem::swap(&mut self.gathered.cells, buffer);
    }

    /// Whether the last copy has a cycle.
    pub fn is_cyclic(&self) -> bool {
        self.is_cyclic
    }

    /// Where a node of the heap stands in the last copy. Not valid if the restrictor had
    /// `defaults`, since removing arcs moves the cells.
    pub fn position_of(&self, unifier: &Unifier<'_>, node: Node) -> Option<Node> {
        self.gathered.marks.get(unifier.heap().find(node))
    }

    fn copy_clauses(&mut self) {
        let Gathered { cells, marks, .. } = &mut self.gathered;
        let Survivors { clauses, literals, .. } = &mut self.survivors;
        for condition in literals.iter_mut() {
            condition.literal =
                condition.literal.map_nodes(|node| marks.get(node).unwrap_or_default());
        }
        // Sets of types are numbered in the order that threads meet them, so they must not decide the order.
        let nodes = |range: &Range<usize>| {
            literals[range.clone()].iter().map(|condition| condition.literal.nodes())
        };
        clauses.sort_by(|a, b| {
            a.origin.cmp(&b.origin).then_with(|| nodes(&a.literals).cmp(nodes(&b.literals)))
        });
        clauses.dedup_by(|a, b| {
            a.conditions == b.conditions
                && literals[a.literals.clone()] == literals[b.literals.clone()]
        });
        for clause in clauses {
            cells.push(StoredClause::header(
                clause.origin,
                clause.conditions,
                clause.literals.len() - clause.conditions,
            ));
            cells.extend(literals[clause.literals.clone()].iter().copied().map(Condition::encode));
        }
    }
}
