//! Strings as types: those of the grammar, and those that only the input brings.

use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use super::TypeId;
use crate::source::Text;

const FIRST_LOCAL: u32 = TypeId::FIRST_STRING + (1 << 30);
const FIRST_PLACEHOLDER: u32 = FIRST_LOCAL + (1 << 29);

impl TypeId {
    /// A string unlike any other, to be replaced by a real one later.
    pub fn placeholder(number: usize) -> Self {
        Self(FIRST_PLACEHOLDER + number as u32)
    }

    pub fn placeholder_number(self) -> Option<usize> {
        self.0.checked_sub(FIRST_PLACEHOLDER).map(|number| number as usize)
    }

    /// Whether this is a string that the grammar never mentions.
    pub fn is_local_string(self) -> bool {
        self.0 >= FIRST_LOCAL
    }
}

#[derive(Debug, Default, Serialize, Deserialize)]
struct Table(RwLock<IndexSet<Text, FxBuildHasher>>);

impl Table {
    fn read(&self) -> RwLockReadGuard<'_, IndexSet<Text, FxBuildHasher>> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn find(&self, text: &str, first: u32) -> Option<TypeId> {
        self.read().get_index_of(text).map(|index| TypeId(first + index as u32))
    }

    fn add(&self, text: &str, first: u32) -> TypeId {
        TypeId(
            first
                + self.0.write().unwrap_or_else(PoisonError::into_inner).insert_full(text.into()).0
                    as u32,
        )
    }

    fn text(&self, string: TypeId, first: u32) -> Text {
        self.read().get_index((string.0 - first) as usize).cloned().unwrap_or_default()
    }
}

/// The strings of a grammar.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Strings(Table);

impl Strings {
    pub fn find(&self, text: &str) -> Option<TypeId> {
        self.0.find(text, TypeId::FIRST_STRING)
    }

    pub fn intern(&self, text: &str) -> TypeId {
        self.find(text).unwrap_or_else(|| self.0.add(text, TypeId::FIRST_STRING))
    }

    pub fn text(&self, string: TypeId) -> Text {
        self.0.text(string, TypeId::FIRST_STRING)
    }
}

/// Strings met while parsing. They are kept apart so that a long run can forget them.
#[derive(Debug, Default)]
pub struct LocalStrings(Table);

impl LocalStrings {
    pub fn intern(&self, grammar: &Strings, text: &str) -> TypeId {
        let known = self.0.find(text, FIRST_LOCAL).or_else(|| grammar.find(text));
        known.unwrap_or_else(|| self.0.add(text, FIRST_LOCAL))
    }

    /// The text of any string, local or the grammar's.
    pub fn text(&self, grammar: &Strings, string: TypeId) -> Text {
        if string.is_local_string() {
            self.0.text(string, FIRST_LOCAL)
        } else {
            grammar.text(string)
        }
    }

    pub fn count(&self) -> usize {
        self.0.read().len()
    }
}
