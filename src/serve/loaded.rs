//! One version of the grammar, with all that is kept for as long as it is in use.

use std::collections::VecDeque;
use std::sync::{Mutex, OnceLock};

use gainsay::{
    Canceller, Diagnostics, Generator, Grammar, GrammarSize, InputError, Options, Parse, Parser,
    Selection, Tree,
};

use super::Setup;
use super::workbench::lock;

/// How many results of each kind are kept.
const KEPT: usize = 8;
/// The most sentences that are generated from one meaning.
const MAX_GENERATED: usize = 50;

pub struct Loaded {
    pub version: u64,
    pub parser: Parser<'static>,
    /// For the corpus: it counts the readings, and lists only the best.
    pub counter: Parser<'static>,
    pub generator: Generator,
    pub parses: Recent<Parse<'static>>,
    pub selections: Recent<Selection>,
    pub edge_trees: Recent<Option<Tree>>,
    warnings: OnceLock<Diagnostics>,
    size: OnceLock<GrammarSize>,
}

impl Loaded {
    pub fn new(grammar: &Grammar, setup: &Setup, version: u64) -> Result<Self, InputError> {
        let (mut counting, mut generating) = (setup.options.clone(), setup.options.clone());
        (counting.max_results, counting.count) = (1, true);
        generating.max_results = MAX_GENERATED;
        Ok(Self {
            version,
            parser: parser_for(grammar, setup, setup.options.clone())?,
            counter: parser_for(grammar, setup, counting)?,
            generator: Generator::with_options(grammar, generating),
            parses: Recent::default(),
            selections: Recent::default(),
            edge_trees: Recent::default(),
            warnings: OnceLock::new(),
            size: OnceLock::new(),
        })
    }

    pub fn grammar(&self) -> &Grammar {
        self.parser.grammar()
    }

    pub fn size(&self) -> GrammarSize {
        *self.size.get_or_init(|| self.grammar().size())
    }

    /// The usual parser, or one that lists this many readings.
    pub fn parser_listing(
        &self,
        setup: &Setup,
        count: Option<usize>,
    ) -> Result<Parser<'static>, InputError> {
        let Some(count) = count else { return Ok(self.parser.clone()) };
        let mut options = setup.options.clone();
        options.max_results = count;
        parser_for(self.grammar(), setup, options)
    }

    /// All that `gainsay check` finds.
    pub fn warnings(&self) -> &Diagnostics {
        self.warnings.get_or_init(|| self.grammar().lint())
    }
}

fn parser_for(
    grammar: &Grammar,
    setup: &Setup,
    options: Options,
) -> Result<Parser<'static>, InputError> {
    setup
        .root
        .iter()
        .try_fold(Parser::with_options(grammar, options), |it, root| it.with_root(root))
}

/// The last few results, so that opening a node does not parse its sentence again.
pub struct Recent<T>(Mutex<VecDeque<(String, T)>>);

impl<T> Default for Recent<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T: Clone> Recent<T> {
    /// Work that was cancelled is not kept.
    pub fn get_or_make<E>(
        &self,
        key: String,
        canceller: &Canceller,
        make: impl FnOnce() -> Result<T, E>,
    ) -> Result<T, E> {
        if let Some((_, known)) = lock(&self.0).iter().find(|(known, _)| *known == key) {
            return Ok(known.clone());
        }
        let made = make()?;
        if !canceller.is_cancelled() {
            let mut results = lock(&self.0);
            results.truncate(KEPT - 1);
            results.push_front((key, made.clone()));
        }
        Ok(made)
    }
}
