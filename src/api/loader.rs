//! The choices that can be made when a grammar is loaded.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;

use super::{Diagnostics, Grammar, GrammarError};
use crate::base::with_deep_stack;
use crate::cache::Cache;
use crate::compile::Rejected;
use crate::syntax::{self, Overrides};

/// Loads grammars with other choices than [`Grammar::load`] makes.
///
/// ```
/// use gainsay::{Loader, Parser, Status};
///
/// let grammar = Loader::new().with_encoding("latin1".parse()?).english()?;
/// assert_eq!(Parser::new(&grammar).parse("Kim sleeps.").status(), Status::Parsed);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Loader {
    pub(super) encoding: Option<Encoding>,
    uses_cache: bool,
    overrides: Overrides,
}

impl Loader {
    /// One that loads as [`Grammar::load`] does.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the files that are not UTF-8 in this encoding.
    pub fn with_encoding(self, encoding: Encoding) -> Self {
        Self { encoding: Some(encoding), ..self }
    }

    /// Whether to use the user's cache, as [`Grammar::load_cached`] does.
    pub fn with_cache(self, uses_cache: bool) -> Self {
        Self { uses_cache, ..self }
    }

    /// Ranks readings with this `.mem` file, in place of the grammar's own model.
    pub fn with_model(mut self, path: impl Into<PathBuf>) -> Self {
        self.overrides.model = Some(path.into());
        self
    }

    /// Makes these instances the roots, in place of the grammar's own.
    pub fn with_roots(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.overrides.roots = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// Leaves out the lexical entries of these names.
    pub fn without_entries(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.overrides.disabled_entries.extend(names.into_iter().map(Into::into));
        self
    }

    /// Reads a grammar in any format that [`Grammar::load`] reads.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Grammar, GrammarError> {
        self.open(Some(path.as_ref()))
    }

    /// The built-in grammar of English. It fails only for a bad model or root.
    pub fn english(&self) -> Result<Grammar, GrammarError> {
        self.open(None)
    }

    fn open(&self, path: Option<&Path>) -> Result<Grammar, GrammarError> {
        let cache = if self.uses_cache { Cache::of_user() } else { None };
        Grammar::open(path, self.encoding.map(|it| it.0), &self.overrides, cache)
    }

    /// Writes an NLTK grammar in Gainsay's own language. Of the choices, only the encoding applies.
    ///
    /// The warnings say what the NLTK grammar does that the new text will not.
    pub fn convert(&self, path: impl AsRef<Path>) -> Result<(String, Diagnostics), GrammarError> {
        let (mut sources, mut diagnostics) = Default::default();
        let (path, encoding) = (path.as_ref(), self.encoding.map(|it| it.0));
        let text = with_deep_stack(|| {
            syntax::convert_file(path, encoding, &mut sources, &mut diagnostics)
        });
        let read = Arc::new(Rejected { sources, diagnostics });
        match text {
            Some(text) => Ok((text, Diagnostics::of_reading(&read))),
            None => Err(GrammarError(read)),
        }
    }
}

/// A character encoding. It is made from its name, as in `"shift_jis".parse()`, and displays as one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Encoding(pub(super) &'static encoding_rs::Encoding);

/// No [`Encoding`] has the name that was given.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("not a known encoding; some are utf-8, utf-16le, latin1, windows-1251, euc-jp and gbk")]
#[non_exhaustive]
pub struct UnknownEncoding;

impl FromStr for Encoding {
    type Err = UnknownEncoding;

    fn from_str(name: &str) -> Result<Self, UnknownEncoding> {
        let spellings = [name.to_owned(), name.replace('_', "-"), name.replace(['-', '_'], "")];
        let known = |it: &String| encoding_rs::Encoding::for_label_no_replacement(it.as_bytes());
        spellings.iter().find_map(known).map(Self).ok_or(UnknownEncoding)
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.0.name())
    }
}
