//! A feature structure as one run of cells.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Cell, Feature, Node, StoredClause};
use crate::types::TypeId;

/// Nodes, then the clauses that wait on them.
///
/// The roots are the first cells: one for a sign, and for a rule the mother and then the daughters.
/// The first root has no arc, so its `feature` holds the number of nodes. The layout follows from
/// the structure alone, so equal bytes mean equal structures.
#[derive(Clone, Copy, Debug)]
pub struct Graph<'a>(pub &'a [Cell]);

impl<'a> Graph<'a> {
    /// The most general structure: one node of the top type.
    pub const TOP: Graph<'static> =
        Graph(&[Cell { feature: Feature(1), ty: TypeId::TOP, link: 0, meta: 0 }]);

    #[inline]
    pub fn nodes(self) -> &'a [Cell] {
        &self.0[..self.0[0].feature.index()]
    }

    #[inline]
    pub fn clauses(self) -> impl Iterator<Item = StoredClause<'a>> {
        let mut rest = &self.0[self.0[0].feature.index()..];
        std::iter::from_fn(move || StoredClause::take(&mut rest))
    }

    #[inline]
    pub fn has_clauses(self) -> bool {
        self.0[0].feature.index() < self.0.len()
    }

    /// Follows forward pointers to the cell that holds the node.
    #[inline]
    pub fn resolve(self, mut node: Node) -> (Node, Cell) {
        loop {
            let cell = self.0[node as usize];
            if !cell.has(Cell::FORWARD) {
                return (node, cell);
            }
            node = node.wrapping_add(cell.link);
        }
    }

    #[inline]
    pub fn find(self, node: Node) -> Node {
        self.resolve(node).0
    }

    #[inline]
    pub fn cell(self, node: Node) -> Cell {
        self.resolve(node).1
    }

    #[inline]
    pub fn type_of(self, node: Node) -> TypeId {
        self.cell(node).ty
    }

    #[inline]
    pub fn arc_cells(self, node: Node) -> Range<Node> {
        let (node, cell) = self.resolve(node);
        cell.arcs(node)
    }

    /// Every arc of a node, virtual ones included, with the node that it leads to.
    pub fn arcs(self, node: Node) -> impl DoubleEndedIterator<Item = (Feature, Node)> + 'a {
        self.arc_cells(node).map(move |arc| (self.0[arc as usize].feature, self.find(arc)))
    }

    /// The arcs that exist.
    pub fn children(self, node: Node) -> impl DoubleEndedIterator<Item = (Feature, Node)> + 'a {
        self.arcs(node).filter(move |&(_, child)| self.0[child as usize].exists())
    }

    /// The node that an arc leads to, even if the arc is virtual.
    #[inline]
    pub fn arc(self, node: Node, feature: Feature) -> Option<Node> {
        let arcs = self.arc_cells(node);
        let cells = &self.0[arcs.start as usize..arcs.end as usize];
        let position = if cells.len() <= 16 {
            cells.iter().position(|cell| cell.feature == feature)
        } else {
            cells.binary_search_by_key(&feature, |cell| cell.feature).ok()
        };
        position.map(|position| self.find(arcs.start + position as Node))
    }

    pub fn child(self, node: Node, feature: Feature) -> Option<Node> {
        self.arc(node, feature).filter(|&child| self.0[child as usize].exists())
    }

    /// Follows the arcs that are stored. [`super::Signature::type_at`] also looks inside types.
    pub fn follow(self, node: Node, path: &[Feature]) -> Option<Node> {
        path.iter().try_fold(self.find(node), |node, &feature| self.child(node, feature))
    }

    pub fn bytes(self) -> &'a [u8] {
        bytemuck::cast_slice(self.0)
    }

    pub fn fingerprint(self) -> u64 {
        xxhash_rust::xxh3::xxh3_64(self.bytes())
    }

    /// A copy with other strings, each chosen by its position and the old string.
    pub fn map_strings(self, mut map: impl FnMut(Node, TypeId) -> TypeId) -> GraphBuf {
        let mut copy = self.to_buf();
        for (cell, node) in copy.0.iter_mut().zip(0..).filter(|(cell, _)| cell.ty.is_string()) {
            cell.ty = map(node, cell.ty);
        }
        copy
    }

    pub fn to_buf(self) -> GraphBuf {
        GraphBuf(self.0.into())
    }
}

impl PartialEq for Graph<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0) || self.bytes() == other.bytes()
    }
}

impl Eq for Graph<'_> {}

impl Hash for Graph<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.fingerprint());
    }
}

type CellNumbers = (Feature, TypeId, i32, u32);

/// A graph that owns its cells.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GraphBuf(Box<[Cell]>);

impl GraphBuf {
    /// One node that says only its type.
    pub fn of_type(ty: TypeId) -> Self {
        Self(Box::new([Cell::leaf(Feature(1), ty)]))
    }

    /// The cells as small numbers, which a variable-length encoding stores in a third of the space.
    pub fn to_numbers(&self) -> Vec<CellNumbers> {
        self.0.iter().map(|cell| (cell.feature, cell.ty, cell.link as i32, cell.meta)).collect()
    }

    pub fn from_numbers(numbers: Vec<CellNumbers>) -> Self {
        let cell =
            |(feature, ty, link, meta): CellNumbers| Cell { feature, ty, link: link as u32, meta };
        Self(numbers.into_iter().map(cell).collect())
    }

    pub fn from_bytes(bytes: &[u8]) -> Self {
        Self(bytemuck::pod_collect_to_vec(bytes).into())
    }

    #[inline]
    pub fn graph(&self) -> Graph<'_> {
        Graph(&self.0)
    }
}

impl Hash for GraphBuf {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.graph().hash(state);
    }
}

impl Serialize for GraphBuf {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(self.graph().bytes())
    }
}

impl<'de> Deserialize<'de> for GraphBuf {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        <&[u8]>::deserialize(deserializer).map(Self::from_bytes)
    }
}
