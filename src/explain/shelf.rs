//! What the debugger works out about a grammar. Each part is made when first needed, and then kept
//! for as long as the grammar is.

use std::hash::Hash;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::conventions::Conventions;
use super::library::{Alternatives, Ancestry, Author};
use super::search::{Kinship, Slots};
use crate::structure::Feature;
use crate::types::TypeId;

#[derive(Default)]
pub struct Shelf {
    pub(super) descriptions: Memo<Author, Alternatives>,
    pub(super) ancestries: Memo<TypeId, Ancestry>,
    /// By file: the offset of each line.
    pub(super) line_starts: Memo<usize, Arc<[usize]>>,
    /// By feature: how many different strings the rules give it.
    pub(super) strings: OnceLock<FxHashMap<Feature, usize>>,
    pub(super) conventions: OnceLock<Conventions>,
    pub(super) kinship: OnceLock<Kinship>,
    pub(super) slots: OnceLock<Slots>,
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
