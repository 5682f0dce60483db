//! Loading a grammar.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use encoding_rs::Encoding;
use self_cell::self_cell;

use super::Diagnostics;
use crate::base::with_deep_stack;
use crate::cache::{self, Cache, are_current};
use crate::chart::labels::Labeller;
use crate::compile::{Rejected, compile};
use crate::explain::ExplainCache;
use crate::grammar::Compiled;
use crate::lexical::suggest::Vocabulary;
use crate::source::{self, Sources};
use crate::syntax::ast::Definitions;
use crate::syntax::{self, Origin, Overrides};

/// The name and text of each file of the built-in grammar.
const ENGLISH: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/english.rs"));

/// A compiled grammar. It never changes, so any number of threads can share it, and a clone is cheap.
#[derive(Clone)]
pub struct Grammar {
    pub(crate) compiled: Arc<Compiled>,
    pub(crate) explain_cache: Arc<ExplainCache>,
    pub(super) name: Arc<str>,
    labels: Arc<OnceLock<Labels>>,
    words: Arc<OnceLock<Words>>,
}

self_cell!(
    struct Labels {
        owner: Arc<Compiled>,
        #[covariant]
        dependent: Labeller,
    }
);

self_cell!(
    struct Words {
        owner: Arc<Compiled>,
        #[covariant]
        dependent: Vocabulary,
    }
);

/// Why a grammar did not load. It displays each error with the line of the grammar that has it.
pub struct GrammarError(pub(crate) Arc<Rejected>);

impl Grammar {
    /// Reads a `.gsy`, `.fcfg`, `.cfg` or `.pcfg` file, or a DELPH-IN grammar's `config.tdl`.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, GrammarError> {
        Self::open(Some(path.as_ref()), None, &Overrides::default(), None)
    }

    /// Like [`Self::load`], but a large grammar is compiled only when one of its files has changed.
    ///
    /// In between it is kept in the user's cache folder. If that cannot be used, this just loads.
    pub fn load_cached(path: impl AsRef<Path>) -> Result<Self, GrammarError> {
        Self::open(Some(path.as_ref()), None, &Overrides::default(), Cache::of_user())
    }

    /// The built-in grammar of English.
    pub fn english() -> Self {
        Self::open(None, None, &Overrides::default(), None)
            .expect("the tests compile the built-in grammar")
    }

    /// The grammar at `path`, or else the built-in one.
    pub(crate) fn open(
        path: Option<&Path>,
        encoding: Option<&'static Encoding>,
        overrides: &Overrides,
        cache: Option<Cache>,
    ) -> Result<Self, GrammarError> {
        let compile = || {
            let (origin, top) = match path {
                Some(path) => (Origin::Disk(encoding), path),
                None => (Origin::Embedded(ENGLISH), Path::new(ENGLISH[0].0)),
            };
            read_and_compile(|sources, diagnostics| {
                syntax::load_overridden(origin, top, overrides, sources, diagnostics)
            })
        };
        let compiled = with_deep_stack(|| match (cache, path) {
            (Some(cache), Some(path)) => {
                cache.load(path, overrides, encoding.map(Encoding::name), compile)
            }
            (Some(cache), None) => cache.load(Path::new(""), overrides, ENGLISH, compile),
            (None, _) => compile(),
        });
        let name = path.map_or("English".into(), |path| path.to_string_lossy().into());
        compiled.map(|compiled| Self { name, ..Self::new(compiled) })
    }

    /// Reads text as if it were a file with this name, whose extension gives the format.
    pub fn from_text(name: &str, text: &str) -> Result<Self, GrammarError> {
        Self::from_texts(&[(name, text)])
    }

    /// Reads a grammar of several files, each given as its name and its text. The first is the top
    /// file, and it reaches the others by those names. Nothing is read from disk.
    pub fn from_texts(files: &[(&str, &str)]) -> Result<Self, GrammarError> {
        let grammar =
            Self::read(|sources, diagnostics| syntax::load_embedded(files, sources, diagnostics))?;
        Ok(Self { name: files.first().map_or("", |(name, _)| name).into(), ..grammar })
    }

    /// The compiled grammar, for another process that may not have its files.
    ///
    /// ```
    /// use gainsay::{Grammar, Parser};
    ///
    /// let bytes = Grammar::from_text("g.cfg", "S -> 'rain'")?.to_bytes();
    /// let copy = Grammar::from_bytes(&bytes).unwrap();
    /// assert_eq!(Parser::new(&copy).parse("rain").count(), Some(1));
    /// assert!(Grammar::from_bytes(&bytes[1..]).is_none());
    /// # Ok::<(), gainsay::GrammarError>(())
    /// ```
    pub fn to_bytes(&self) -> Vec<u8> {
        with_deep_stack(|| cache::encode(&self.name, &self.compiled))
    }

    /// Reads what [`Self::to_bytes`] wrote. `None` if the bytes are damaged, or if another build of
    /// Gainsay wrote them. They must come from a source that you trust.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (name, compiled) = with_deep_stack(|| cache::decode(bytes))?;
        Some(Self { name: name.into(), ..Self::new(compiled) })
    }

    pub(crate) fn read(
        load: impl FnOnce(&mut Sources, &mut source::Diagnostics) -> Definitions,
    ) -> Result<Self, GrammarError> {
        with_deep_stack(|| read_and_compile(load)).map(Self::new)
    }

    pub(crate) fn new(compiled: impl Into<Arc<Compiled>>) -> Self {
        let (explain_cache, name, labels, words) = Default::default();
        Self { compiled: compiled.into(), explain_cache, name, labels, words }
    }

    pub(crate) fn labeller(&self) -> &Labeller<'_> {
        let sort_labels = || Labels::new(self.compiled.clone(), |grammar| Labeller::new(grammar));
        self.labels.get_or_init(sort_labels).borrow_dependent()
    }

    pub(super) fn vocabulary(&self) -> &Vocabulary<'_> {
        let index_words = || Words::new(self.compiled.clone(), |grammar| Vocabulary::new(grammar));
        self.words.get_or_init(index_words).borrow_dependent()
    }

    /// What loading warned of, as data.
    pub fn diagnostics(&self) -> Diagnostics {
        Diagnostics::of_grammar(&self.compiled, &self.compiled.warnings)
    }

    /// What loading warned of, each with the line of the grammar that it is about.
    pub fn warnings(&self) -> Vec<String> {
        self.compiled
            .warnings
            .iter()
            .map(|warning| warning.render(&self.compiled.sources, false))
            .collect()
    }
}

fn read_and_compile(
    load: impl FnOnce(&mut Sources, &mut source::Diagnostics) -> Definitions,
) -> Result<Compiled, GrammarError> {
    let (mut sources, mut diagnostics) = Default::default();
    let definitions = load(&mut sources, &mut diagnostics);
    compile(definitions, sources, diagnostics).map_err(|rejected| GrammarError(rejected.into()))
}

impl GrammarError {
    /// The errors, and any warnings among them, in the order in which they were found.
    pub fn diagnostics(&self) -> Diagnostics {
        Diagnostics::of_reading(&self.0)
    }

    /// Whether the files on disk are still as they were, so that loading would fail again.
    pub fn is_current(&self) -> bool {
        are_current(&self.0.sources)
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Grammar").finish_non_exhaustive()
    }
}

impl fmt::Display for GrammarError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.0.diagnostics.render(&self.0.sources, false).trim_end())
    }
}

impl fmt::Debug for GrammarError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for GrammarError {}
