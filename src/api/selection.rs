//! Choosing among a sentence's readings by their discriminants.

use std::ops::Range;

use super::{Input, InputError, Parse, Parser};
use crate::base::with_deep_stack;
use crate::explain::discriminants::{self, Choices};
use crate::explain::report::phrase;
use crate::explain::selection::select;

/// The readings that some choices leave, and the discriminants that still tell them apart.
///
/// ```
/// use gainsay::{Grammar, Parser};
///
/// let parser = Parser::new(&Grammar::from_text("pairs.cfg", "S -> S S | 'a'")?);
/// let selection = parser.select(&"a a a a".into(), &["S@0:2"], &["S@0:3"])?;
/// assert_eq!((selection.total(), selection.parse().count()), (5, Some(1)));
/// assert!(selection.discriminants().is_empty());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Selection {
    parse: Parse<'static>,
    total: u128,
    words: Vec<String>,
    discriminants: Vec<Discriminant>,
}

/// A rule or an entry over some words that only some of the readings have.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Discriminant {
    /// As [`Parser::select`] takes it, such as `head-complement@1:4`.
    pub choice: String,
    /// The name of the rule or entry.
    pub name: String,
    /// The file that defines it, and the line there.
    pub definition: (String, usize),
    /// Its words, by their positions in [`Selection::words`].
    pub span: Range<usize>,
    /// The same as text.
    pub phrase: String,
    /// How many of the remaining readings have it.
    pub readings: u128,
}

impl Parser<'_> {
    /// Keeps the readings that have all the `accepted` discriminants, and none of the `rejected`.
    /// It is an error if no reading at all has one of them.
    pub fn select(
        &self,
        input: &Input,
        accepted: &[impl AsRef<str>],
        rejected: &[impl AsRef<str>],
    ) -> Result<Selection, InputError> {
        let choices = Choices {
            accepted: accepted.iter().map(|it| it.as_ref().to_owned()).collect(),
            rejected: rejected.iter().map(|it| it.as_ref().to_owned()).collect(),
        };
        let found = self.run(input, |grammar, pipeline, tokens| {
            with_deep_stack(|| select(pipeline, &grammar.explain_cache, tokens, &choices))
        })?;
        let found = found.map_err(|error| InputError::BadQuestion(error.to_string()))?;
        let convert = |discriminants::Discriminant { choice, readings, part, .. }| Discriminant {
            choice,
            name: part.owner.name.into(),
            definition: (part.file, part.line),
            span: part.start..part.end,
            phrase: phrase(&found.words, part.start, part.end),
            readings,
        };
        Ok(Selection {
            discriminants: found.discriminants.into_iter().map(convert).collect(),
            parse: Parse::new(self.grammar(), &input.to_text(), found.parsed),
            total: found.total,
            words: found.words,
        })
    }
}

impl Selection {
    /// The readings that are left, as if the sentence had no others.
    pub fn parse(&self) -> &Parse<'static> {
        &self.parse
    }

    /// How many readings the sentence has without the choices.
    pub fn total(&self) -> u128 {
        self.total
    }

    /// The words that the spans of discriminants count.
    pub fn words(&self) -> &[String] {
        &self.words
    }

    /// Those that come nearest to halving the remaining readings are first. Of several that the very
    /// same readings have, there is only the narrowest.
    pub fn discriminants(&self) -> &[Discriminant] {
        &self.discriminants
    }
}
