//! Checks each lexical entry and finds its spelling.

mod class;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use self::class::word_class;
use super::structures::Compiler;
use crate::grammar::spelling::lower_case;
use crate::grammar::{Entry, EntryKind, Layout};
use crate::logic::{Atom, Description, Place};
use crate::source::{Diagnostic, Text, compose};
use crate::syntax::ast::{Spelling, WordDef};
use crate::types::TypeId;

impl Compiler<'_, '_> {
    pub fn words(&mut self, words: &[WordDef], layout: &Layout) -> Vec<Entry> {
        if !self.lowerer.settings.named_after_category {
            let mut named = FxHashMap::default();
            for word in words {
                if let Some(first) = named.insert(&word.name.text, &word.name) {
                    self.report_namesakes("entry", &word.name, first);
                }
            }
        }
        let has_lists = self.lowerer.settings.word_lists_share_description;
        let mut entries = Vec::with_capacity(words.len());
        // The words of one statement have one description, which is compiled once.
        for list in words.chunk_by(|a, b| has_lists && a.body.span == b.body.span) {
            let Some(first) = self.word(&list[0], layout) else { continue };
            entries.push(first.clone());
            for word in &list[1..] {
                let spelling = self.spelling(word, layout);
                let name = word.name.text.clone();
                let entry = |words| Entry { name, words, ..first.clone() };
                entries.extend(self.accept(spelling).map(entry));
            }
        }
        entries
    }

    fn word(&mut self, word: &WordDef, layout: &Layout) -> Option<Entry> {
        let alternatives = self.alternatives(&word.body)?;
        let spell = |compiler: &mut Self, _: &Description| compiler.spelling(word, layout);
        let (alternatives, mut spellings): (Vec<_>, Vec<_>) =
            self.each_consistent(alternatives, "entry", &word.name, spell)?.into_iter().unzip();
        let types = &self.lowerer.signature.types;
        let lexical_type =
            alternatives[0].facts.iter().fold(TypeId::TOP, |meet, fact| match fact.atom {
                Atom::Is(Place::ROOT, ty) => types.meet(meet, ty).unwrap_or(meet),
                _ => meet,
            });
        Some(Entry {
            name: word.name.text.clone(),
            kind: match word.spelling {
                Spelling::Given(_) | Spelling::AtOrthPath => EntryKind::Listed,
                Spelling::Generic => EntryKind::Generic,
                Spelling::Unknown(which) => EntryKind::Unknown(which),
            },
            class: word_class(&self.lowerer, word, &spellings[0]),
            words: spellings.swap_remove(0),
            lexical_type: types.cover(lexical_type),
            definition: self.file(&word.name, word.doc.clone(), alternatives),
        })
    }

    /// The words of the entry that has just been built.
    fn spelling(
        &mut self,
        word: &WordDef,
        layout: &Layout,
    ) -> Result<SmallVec<[Text; 1]>, Diagnostic> {
        let words = match &word.spelling {
            Spelling::Given(words) => words.iter().cloned().collect(),
            Spelling::Generic | Spelling::Unknown(_) => return Ok(SmallVec::new()),
            Spelling::AtOrthPath => self.orthography(layout).ok_or_else(|| {
                Diagnostic::error(
                    word.name.span,
                    format!("the entry `{}` has no list of strings at `orth-path`", word.name.text),
                )
            })?,
        };
        Ok(words.into_iter().map(|word| self.looked_up(word)).collect())
    }

    pub fn looked_up(&self, word: Text) -> Text {
        let word = compose(&word);
        if self.lowerer.settings.words_ignore_case { lower_case(&word).into() } else { word.into() }
    }

    fn orthography(&mut self, layout: &Layout) -> Option<SmallVec<[Text; 1]>> {
        let list = self.unifier.follow(0, &layout.orthography)?;
        self.unifier.expand(list).ok()?;
        let heap = self.unifier.heap();
        let members: SmallVec<[TypeId; 4]> = match heap.type_of(list) {
            single if single.is_string() => [single].into_iter().collect(),
            _ => layout.members(heap, list).map(|member| heap.type_of(member)).collect(),
        };
        let is_spelt = !members.is_empty() && members.iter().all(|member| member.is_string());
        is_spelt.then(|| {
            members.into_iter().map(|member| self.lowerer.signature.strings.text(member)).collect()
        })
    }
}
