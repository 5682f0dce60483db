//! A sign on the unifier's heap, where the constraints of its types can be spelt out as they are read.

use smallvec::{SmallVec, smallvec};

use super::sign::{Sign, Summary};
use crate::source::Text;
use crate::structure::{Cell, Graph, Node, Signature};
use crate::types::LocalStrings;
use crate::unify::Unifier;

const MAX_SUMMARY: usize = 128;

pub struct HeapSign<'a> {
    unifier: Unifier<'a>,
    strings: &'a LocalStrings,
}

impl<'a> HeapSign<'a> {
    pub fn new(signature: &'a Signature, strings: &'a LocalStrings, graph: Graph<'_>) -> Self {
        let mut unifier = Unifier::new(signature);
        unifier.load(graph);
        Self { unifier, strings }
    }

    pub fn unifier(&mut self) -> &mut Unifier<'a> {
        &mut self.unifier
    }

    /// Expands a node's type constraint and returns the node's position. Expanding can move a node,
    /// so positions can be compared only afterwards.
    fn settled(&mut self, node: Node) -> Node {
        self.unifier.attempt(|unifier| unifier.expand(node));
        self.unifier.heap().find(node)
    }
}

impl Sign for HeapSign<'_> {
    type Node = Node;

    fn root(&self) -> Node {
        0
    }

    fn child(&mut self, node: Node, feature: &str) -> Option<Node> {
        let child = self.unifier.child(node, self.unifier.signature.find_feature(feature)?)?;
        Some(self.settled(child))
    }

    fn children(&mut self, node: Node) -> Vec<(Text, Node)> {
        let (signature, node) = (self.unifier.signature, self.settled(node));
        let arcs: Vec<_> = self.unifier.heap().children(node).collect();
        let named =
            |(feature, child)| (signature.feature_name(feature).clone(), self.settled(child));
        arcs.into_iter().map(named).collect()
    }

    fn summary(&self, node: Node) -> Option<Summary> {
        let heap = self.unifier.heap();
        let (mut summary, mut pending): (_, SmallVec<[Node; 16]>) =
            (Summary::new(), smallvec![node]);
        while let Some(node) = pending.pop() {
            let (node, cell) = heap.resolve(node);
            // A local string's number means nothing later, and a clause may depend on other nodes.
            if summary.len() > MAX_SUMMARY
                || cell.ty.is_local_string()
                || cell.has(Cell::CONSTRAINED)
            {
                return None;
            }
            summary.extend_from_slice(&[cell.ty.0, cell.arc_count()]);
            for arc in cell.arcs(node) {
                summary.push(heap.0[arc as usize].feature.0);
                pending.push(arc);
            }
        }
        Some(summary)
    }

    fn type_name(&self, node: Node) -> Text {
        let (signature, ty) = (self.unifier.signature, self.unifier.heap().type_of(node));
        // An MRS has no way to write a set of types.
        if ty.is_string() {
            self.strings.text(&signature.strings, ty)
        } else {
            signature.types.name(signature.types.cover(ty)).clone()
        }
    }

    fn is_string(&self, node: Node) -> bool {
        self.unifier.heap().type_of(node).is_string()
    }

    fn is_a(&self, node: Node, type_name: &str) -> bool {
        let signature = self.unifier.signature;
        signature
            .find_type(type_name)
            .is_some_and(|ty| signature.types.subsumes(ty, self.unifier.heap().type_of(node)))
    }

    fn subsumes(&self, general: &str, specific: &str) -> bool {
        let signature = self.unifier.signature;
        signature
            .find_type(general)
            .zip(signature.find_type(specific))
            .is_some_and(|(general, specific)| signature.types.subsumes(general, specific))
    }
}
