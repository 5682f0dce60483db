//! Lexical entries, found by spelling. Their structures are built when a sentence needs them.

use std::ops::Index;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::DefinitionId;
use crate::source::{Span, Text};
use crate::structure::{Feature, LazyList};
use crate::syntax::ast::UnknownWords;
use crate::types::{Rows, TextSet, TypeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct EntryId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum EntryKind {
    Listed,
    /// Used for any token that unifies with it, whatever its spelling.
    Generic,
    Unknown(UnknownWords),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Entry {
    pub name: Text,
    pub kind: EntryKind,
    /// The entry's spelling, in lower case if words ignore case.
    pub words: SmallVec<[Text; 1]>,
    /// The meet of the types that its definition conjoins.
    pub lexical_type: TypeId,
    /// What a ranking model knows it by, if its definition names no type. Otherwise empty.
    pub class: Text,
    pub definition: DefinitionId,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Lexicon {
    entries: LazyList<Entry>,
    /// Every word of a listed entry, and every literal daughter.
    words: TextSet,
    /// By word: the entries that end in it.
    ending_in: Rows<u32>,
    unlisted: Vec<EntryId>,
    /// The `/l` defaults that types give their entries: the type, the path and the default as written.
    pub type_defaults: Vec<(TypeId, Vec<Feature>, Span)>,
}

impl Lexicon {
    pub fn new<'a>(
        entries: Vec<Entry>,
        literals: impl Iterator<Item = &'a Text>,
        type_defaults: Vec<(TypeId, Vec<Feature>, Span)>,
    ) -> Self {
        let mut words: IndexSet<&str, FxBuildHasher> = literals.map(Text::as_str).collect();
        let (mut ending_in, mut unlisted) = (Vec::new(), Vec::new());
        for (entry, id) in entries.iter().zip(0..) {
            if entry.kind != EntryKind::Listed {
                unlisted.push(EntryId(id));
                continue;
            }
            let positions: SmallVec<[usize; 4]> =
                entry.words.iter().map(|word| words.insert_full(word).0).collect();
            ending_in.resize(words.len(), Vec::new());
            positions.last().into_iter().for_each(|&last| ending_in[last].push(id));
        }
        ending_in.resize(words.len(), Vec::new());
        let words = TextSet::new(&Vec::from_iter(words));
        Self {
            entries: LazyList::Whole(entries),
            words,
            ending_in: ending_in.into_iter().collect(),
            unlisted,
            type_defaults,
        }
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (EntryId, &Entry)> {
        (0..self.entries.count() as u32).map(|id| (EntryId(id), &self[EntryId(id)]))
    }

    /// Every `stride`th entry.
    pub fn sample(&self, stride: usize) -> impl Iterator<Item = &Entry> {
        (0..self.entries.count() as u32).step_by(stride).map(|id| &self[EntryId(id)])
    }

    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.words.iter()
    }

    pub fn has_word(&self, word: &str) -> bool {
        self.words.find(word).is_some()
    }

    pub fn ending_in(&self, word: &str) -> impl Iterator<Item = EntryId> {
        self.words
            .find(word)
            .into_iter()
            .flat_map(|word| self.ending_in.row(word))
            .map(|&id| EntryId(id))
    }

    /// The generic entries, and those for unknown words.
    pub fn unlisted(&self) -> &[EntryId] {
        &self.unlisted
    }
}

impl Index<EntryId> for Lexicon {
    type Output = Entry;

    fn index(&self, id: EntryId) -> &Entry {
        self.entries.get(id.0)
    }
}
