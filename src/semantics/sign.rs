//! What reading an MRS needs of a feature structure.

use std::hash::Hash;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::source::Text;

pub type Summary = SmallVec<[u32; 64]>;

/// A feature structure and its type hierarchy. Equal nodes are shared structure.
///
/// Where names ignore case, features are asked for in upper case and types in lower case.
pub trait Sign {
    type Node: Copy + Eq + Hash;

    fn root(&self) -> Self::Node;

    /// `None` also if the grammar has no such feature.
    fn child(&mut self, node: Self::Node, feature: &str) -> Option<Self::Node>;

    fn children(&mut self, node: Self::Node) -> Vec<(Text, Self::Node)>;

    /// The name of the node's type, or its string without quotes.
    fn type_name(&self, node: Self::Node) -> Text;

    /// Whether the node is one particular string.
    fn is_string(&self, node: Self::Node) -> bool;

    /// False if the grammar has no such type.
    fn is_a(&self, node: Self::Node, type_name: &str) -> bool;

    /// False if the grammar lacks either type.
    fn subsumes(&self, general: &str, specific: &str) -> bool;

    /// Numbers that are equal only for nodes with the same types at all paths. `None` if the node is
    /// too large for that to be worth while.
    fn summary(&self, _node: Self::Node) -> Option<Summary> {
        None
    }

    fn follow(&mut self, node: Self::Node, path: &[impl AsRef<str>]) -> Option<Self::Node> {
        path.iter().try_fold(node, |node, feature| self.child(node, feature.as_ref()))
    }

    /// The members of a list or difference list. It ends at a node without `FIRST`, or at a cycle.
    fn list(&mut self, node: Self::Node, path: &[impl AsRef<str>]) -> Vec<Self::Node> {
        let list = self.follow(node, path);
        let mut next = list.map(|list| self.child(list, "LIST").unwrap_or(list));
        let mut seen = FxHashSet::default();
        let mut members = Vec::new();
        while let Some(cell) = next.filter(|&cell| seen.insert(cell))
            && let Some(member) = self.child(cell, "FIRST")
        {
            members.push(member);
            next = self.child(cell, "REST");
        }
        members
    }
}
