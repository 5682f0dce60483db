//! What the debugger works out about a grammar. Each part is made when first needed, and then kept
//! for as long as the grammar is.

use std::hash::Hash;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::conventions::Conventions;
use super::definitions::{Alternatives, Ancestry, Author};
use super::missing::RuleType;
use super::naming::Names;
use super::ranking::Hierarchy;
use super::repair::FunctionWords;
use super::search::{FeatureGroups, Slots};
use crate::source::Span;
use crate::structure::Feature;
use crate::types::TypeId;

#[derive(Default)]
pub struct ExplainCache {
    pub(super) descriptions: Memo<Author, Alternatives>,
    pub(super) ancestries: Memo<TypeId, Ancestry>,
    pub(super) spans: Memo<Author, Span>,
    /// By file: the offset of each line.
    pub(super) line_starts: Memo<usize, Arc<[usize]>>,
    /// By feature: how many different strings the rules give it.
    pub(super) strings: OnceLock<FxHashMap<Feature, usize>>,
    pub(super) conventions: OnceLock<Conventions>,
    pub(super) feature_groups: OnceLock<FeatureGroups>,
    pub(super) slots: OnceLock<Slots>,
    pub(super) rule_types: OnceLock<Vec<RuleType>>,
    pub(super) names: OnceLock<Names>,
    pub(super) hierarchy: OnceLock<Hierarchy>,
    pub(super) function_words: OnceLock<FunctionWords>,
    /// The files, by position, that make up the library of types that the grammar builds on.
    pub(super) library_files: OnceLock<std::ops::Range<usize>>,
}

pub(super) struct Memo<K, V>(Mutex<FxHashMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    pub fn get(&self, key: K, make: impl FnOnce() -> V) -> V {
        let mut values = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        values.entry(key).or_insert_with(make).clone()
    }
}
