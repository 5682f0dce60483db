//! A grammar's transfer rules and idioms, as data. `semantics/transfer` reads and matches them.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::pattern::Pattern;
use crate::source::Text;
use crate::structure::{GraphBuf, LazyList, Node};
use crate::types::TypeId;

#[derive(Serialize, Deserialize)]
pub struct Idioms {
    /// The alternatives of the `non-idiom-root`. A sign that unifies with one passes the check.
    pub non_idiom_root: Vec<GraphBuf>,
    pub rules: LazyList<TransferRule>,
    /// For each idiomatic predicate met so far, the rules that could remove it.
    #[serde(skip)]
    pub removers: Mutex<FxHashMap<Text, Arc<[u32]>>>,
}

/// Its nodes are positions in `graph`, where node 0 is the whole rule.
#[derive(Serialize, Deserialize)]
pub struct TransferRule {
    pub graph: GraphBuf,
    /// What `INPUT` and `CONTEXT` ask for.
    pub required: Vec<ItemPattern>,
    /// What `FILTER` forbids.
    pub forbidden: Vec<ItemPattern>,
    /// The `LTOP` and `INDEX` of `INPUT` and `CONTEXT`.
    pub tops: Vec<Node>,
    pub indices: Vec<Node>,
    pub sort_tests: Vec<SortTest>,
    /// Whether two handles may become one if a `qeq` links them.
    pub bridges_qeq: bool,
    /// Whether `OUTPUT` has any relation.
    pub has_output: bool,
}

/// A relation or handle constraint of a rule, to be matched with one of the MRS.
#[derive(Serialize, Deserialize)]
pub struct ItemPattern {
    pub is_input: bool,
    pub content: PatternContent,
}

#[derive(Serialize, Deserialize)]
pub enum PatternContent {
    Relation { node: Node, predicate: PredicateTest },
    HandleConstraint { kind: Text, left: Node, right: Node },
}

/// A member of `FLAGS.EQUAL` or `FLAGS.SUBSUME`.
#[derive(Serialize, Deserialize)]
pub struct SortTest {
    pub variable: Node,
    pub sort: Text,
    pub is_exact: bool,
}

#[derive(Serialize, Deserialize)]
pub enum PredicateTest {
    Any,
    /// With a SEM-I: the compatible predicates, in lower case and sorted.
    OneOf(Vec<Text>),
    /// Without one: whatever unifies with this type or string.
    Type(TypeId),
    Pattern(Pattern),
}
