//! Where a grammar keeps its meanings, and how it names their variables. `semantics/` reads them.

use std::sync::{Arc, RwLock};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::source::Text;

/// How a grammar keeps its semantics.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Semantics {
    pub path: Vec<Text>,
    pub hook: Vec<Text>,
    pub relations: Vec<Text>,
    pub handle_constraints: Vec<Text>,
    pub variable_type: Text,
    pub handle_sort: Text,
    pub invent_top: bool,
    pub top_constraint: Option<Text>,
    pub deleted_roles: Vec<Text>,
    pub icons: Option<Icons>,
    pub has_spans: bool,
    pub has_sem_i: bool,
    pub vpm: Option<Vpm>,
    /// Only a node of `variable_type` is a variable.
    pub only_typed_variables: bool,
    /// Without a `vpm`, a variable's sort is the name of its type.
    pub sorts_are_type_names: bool,
    pub top_type: Text,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Icons {
    pub path: Vec<Text>,
    pub left: Text,
    pub right: Text,
}

/// A variable property mapping.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Vpm {
    /// For the variable's type: the rules before the first section.
    pub sorts: Vec<VpmRule>,
    /// Pairs of a sort, or `*` for any, and the type that it maps back to.
    pub types_of_sorts: Vec<(Text, Text)>,
    pub sections: Vec<VpmSection>,
    /// What variables have been mapped to, by their types and those of all that is under them.
    #[serde(skip)]
    pub mapped: Arc<RwLock<FxHashMap<Vec<u32>, SortAndProperties>>>,
}

pub type SortAndProperties = (Text, Vec<(Text, Text)>);

/// Maps the values at some paths to the values of some properties.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct VpmSection {
    pub paths: Vec<Vec<Text>>,
    pub properties: Vec<Text>,
    pub rules: Vec<VpmRule>,
    /// The rules that apply from right to left, with their sides exchanged.
    pub backward_rules: Vec<VpmRule>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct VpmRule {
    pub inputs: Vec<VpmTerm>,
    pub outputs: Vec<VpmTerm>,
    /// Compares by equality, where the default is subsumption.
    pub is_exact: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum VpmTerm {
    Type(Text),
    /// `*`
    Any,
    /// `!`
    Absent,
    /// `[e]`: absent, on a variable of that type.
    AbsentOn(Text),
}
