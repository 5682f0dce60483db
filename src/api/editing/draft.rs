//! A grammar that has been read but not compiled, and what compiling it finds.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::{Outline, Symbol, SymbolKind};
use crate::api::{Diagnostics, Loader, View};
use crate::base::with_deep_stack;
use crate::compile::Rejected;
use crate::draft::{Findings, review, with_lints};
use crate::grammar::Compiled;
use crate::render::show::Catalogue;
use crate::source::{self, Sources};
use crate::syntax::ast::Definitions;
use crate::syntax::{self, Origin};

/// A grammar that has been read, whatever its faults, but not compiled.
pub struct Draft {
    outline: Outline,
    definitions: Definitions,
    diagnostics: source::Diagnostics,
}

impl Loader {
    /// Reads the grammar at `path`, with each unsaved text in place of the file at its path.
    /// Such a file need not exist. Of the choices, only the encoding applies.
    ///
    /// A TDL file that is not a configuration file is read alone, as a
    /// [fragment](Outline::is_fragment).
    pub fn draft<'t, P: AsRef<Path>>(
        &self,
        path: impl AsRef<Path>,
        unsaved: impl IntoIterator<Item = (P, &'t str)>,
    ) -> Draft {
        let unsaved = Vec::from_iter(unsaved);
        let unsaved = unsaved.iter().map(|(path, text)| (path.as_ref(), *text));
        let origin = Origin::Disk(self.encoding.map(|it| it.0));
        let (mut sources, mut diagnostics) = (Sources::default(), Default::default());
        let (definitions, index) = with_deep_stack(|| {
            syntax::load_draft(origin, path.as_ref(), unsaved, &mut sources, &mut diagnostics)
        });
        Draft { outline: Outline::new(index, sources), definitions, diagnostics }
    }
}

impl Draft {
    /// Its names and their places.
    pub fn outline(&self) -> &Outline {
        &self.outline
    }

    /// Compiles it, as far as its errors allow.
    pub fn review(self) -> Review {
        let (index, sources) = (self.outline.index(), self.outline.sources().clone());
        let Findings { diagnostics, grammar, has_all_types } =
            with_deep_stack(|| review(self.definitions, index, sources, &self.diagnostics));
        let found = diagnostics.clone();
        let (diagnostics, grammar) = match grammar.map(Arc::new) {
            Ok(grammar) => (Diagnostics::of_grammar(&grammar, &diagnostics), Some(grammar)),
            Err(sources) => {
                (Diagnostics::of_reading(&Arc::new(Rejected { diagnostics, sources })), None)
            }
        };
        Review { outline: self.outline, found, diagnostics, grammar, has_all_types }
    }
}

/// The faults of a [`Draft`], and as much of its grammar as compiles.
#[derive(Clone)]
pub struct Review {
    outline: Outline,
    found: source::Diagnostics,
    diagnostics: Diagnostics,
    pub(super) grammar: Option<Arc<Compiled>>,
    has_all_types: bool,
}

impl Review {
    /// What reading and compiling found, without what only follows from a syntax error. Models are
    /// not checked. There are at most 500 errors, and 50 with the same message.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    /// Those, and then the warnings of [`Grammar::lint`](crate::Grammar::lint). If there are errors,
    /// only the warnings that each concern one definition. This can take longer than compiling.
    pub fn lint(&self) -> Diagnostics {
        let Some(grammar) = &self.grammar else { return self.diagnostics.clone() };
        let all = with_deep_stack(|| with_lints(&self.found, grammar, self.outline.index()));
        Diagnostics::of_grammar(grammar, &all)
    }

    /// Whether all types and templates were read and the hierarchy was built. If not, an earlier
    /// review knows better how to describe and complete.
    pub fn has_all_types(&self) -> bool {
        self.has_all_types
    }

    /// A paragraph, as `gainsay show` prints it, for each thing that the symbol stands for. For a
    /// word or a string those are the entries that are spelt so. The symbol may be from a later
    /// draft. There is none for what did not compile, or has no structure of its own.
    pub fn describe<'r>(
        &'r self,
        symbol: &Symbol,
        view: View,
    ) -> impl Iterator<Item = String> + use<'r> {
        let (name, kind) = (symbol.name().to_owned(), symbol.kind());
        let catalogue = self.grammar.as_deref().map(|grammar| Catalogue {
            grammar,
            palette: view.palette(),
            is_full: view.is_full,
        });
        catalogue.into_iter().flat_map(move |it| with_deep_stack(|| paragraphs(it, kind, &name)))
    }
}

fn paragraphs(catalogue: Catalogue<'_>, kind: SymbolKind, name: &str) -> Vec<String> {
    /// A word of a treebank's grammar can have hundreds of entries.
    const MAX_ENTRIES: usize = 20;
    let Compiled { signature, settings, lexicon, rules, .. } = catalogue.grammar;
    let is_named = |other: &str| settings.is_same_name(other, name);
    let words = |entries: &mut dyn Iterator<Item = _>| {
        entries.take(MAX_ENTRIES).map(|entry| catalogue.word(entry)).collect()
    };
    match kind {
        SymbolKind::Type => Vec::from_iter(signature.find_type(name).map(|it| catalogue.ty(it))),
        SymbolKind::Feature if settings.free_features => Vec::new(),
        SymbolKind::Feature => {
            Vec::from_iter(signature.find_feature(name).map(|it| catalogue.feature(it)))
        }
        SymbolKind::Template => catalogue.statements(&|other| other == name),
        SymbolKind::Constraint | SymbolKind::Default | SymbolKind::Instance => {
            catalogue.statements(&is_named)
        }
        SymbolKind::Rule | SymbolKind::LexicalRule => {
            rules.iter().filter(|it| is_named(&it.name)).map(|it| catalogue.rule(it)).collect()
        }
        SymbolKind::Entry => {
            words(&mut lexicon.iter().filter(|(_, it)| is_named(&it.name)).map(|(id, _)| id))
        }
        SymbolKind::String if settings.strings_are_symbols => Vec::new(),
        SymbolKind::Word | SymbolKind::String => words(&mut catalogue.entries_spelt(name)),
        _ => Vec::new(),
    }
}

impl fmt::Debug for Draft {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Draft").field("outline", &self.outline).finish_non_exhaustive()
    }
}

impl fmt::Debug for Review {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Review").field("diagnostics", &self.diagnostics).finish_non_exhaustive()
    }
}
