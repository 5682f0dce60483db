//! What can be typed at one place of a file.

use std::path::Path;

use super::{Outline, Review, SymbolKind};
use crate::base::with_deep_stack;
use crate::draft::{Candidate, complete};
use crate::source::Notation;
use crate::syntax::draft::Cursor;
use crate::syntax::quote_name;

/// The names that can stand at a cursor.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Completions {
    /// Where the name that is being typed starts, as an offset in the text before the cursor.
    pub start: usize,
    /// All that fit, however that name starts.
    pub candidates: Vec<Completion>,
}

/// A name that can stand at a cursor.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion {
    /// The name, as the file must spell it.
    pub text: String,
    /// What it names. `None` for a keyword.
    pub kind: Option<SymbolKind>,
    /// The type of a feature's value at this place, or a template's parameters.
    pub detail: Option<String>,
    /// Whether it is expected and not merely possible: a feature that the value is sure to admit,
    /// or a subtype of its type.
    pub is_expected: bool,
}

impl Outline {
    /// What can follow `before`, which is the text of one of the files up to the cursor, with `\n`
    /// for line ends. That text may be newer than the outline, and need not parse.
    ///
    /// With a review, of this draft or an earlier one, only the features and types that fit the
    /// path at the cursor are offered.
    pub fn complete(
        &self,
        file: impl AsRef<Path>,
        before: &str,
        review: Option<&Review>,
    ) -> Completions {
        let notation = self.file(file.as_ref()).and_then(|(file, _)| self.index().notation(file));
        let Some(notation) = notation else {
            return Completions { start: before.len(), candidates: Vec::new() };
        };
        let cursor = Cursor::after(before, notation);
        let grammar = review.and_then(|review| review.grammar.as_deref());
        let completion = |Candidate { name, kind, detail, is_expected }| {
            let text = if notation == Notation::Gsy { quote_name(&name) } else { (*name).into() };
            Completion { text: text.into_owned(), kind, detail, is_expected }
        };
        let candidates = with_deep_stack(|| complete(&cursor, self.index(), grammar));
        Completions {
            start: cursor.start,
            candidates: candidates.into_iter().map(completion).collect(),
        }
    }
}
