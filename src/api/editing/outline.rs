//! The names of a grammar, and where each is defined and used.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::SymbolKind;
use crate::api::Place;
use crate::source::{SourceFile, Sources, Span};
use crate::syntax::draft::{self, SymbolId};

/// Every name in a grammar's files, with its places. A clone is cheap.
///
/// A file is named by the path that [`Self::files`] gives it, and a position by its offset in
/// [`Self::text`].
#[derive(Clone)]
pub struct Outline(Arc<Parts>);

struct Parts {
    index: draft::Outline,
    sources: Sources,
    /// By file: where each line starts.
    lines: Vec<OnceLock<Vec<usize>>>,
}

impl Outline {
    pub(super) fn new(index: draft::Outline, sources: Sources) -> Self {
        let lines = vec![OnceLock::new(); sources.files().len()];
        Self(Arc::new(Parts { index, sources, lines }))
    }

    pub(super) fn index(&self) -> &draft::Outline {
        &self.0.index
    }

    pub(super) fn sources(&self) -> &Sources {
        &self.0.sources
    }

    pub(super) fn file(&self, path: &Path) -> Option<(usize, &SourceFile)> {
        self.sources().files().iter().enumerate().find(|(_, file)| file.path == path)
    }

    fn place(&self, span: Span) -> Option<Place> {
        let index = self.sources().index_of(span)?;
        let file = &self.sources().files()[index];
        let starts = self.0.lines[index].get_or_init(|| {
            [0].into_iter().chain(file.text.match_indices('\n').map(|(at, _)| at + 1)).collect()
        });
        Place::on_line(file, span, starts.partition_point(|&it| it <= file.range(span).start))
    }

    fn symbol(&self, id: SymbolId) -> Symbol {
        Symbol { outline: self.clone(), id }
    }

    fn definition(&self, definition: &draft::Definition) -> Definition {
        Definition { symbol: self.symbol(definition.symbol), definition: *definition }
    }

    /// The files that were read, the top file first.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.sources().files().iter().map(|file| file.path.as_path())
    }

    /// The paths at which a file was looked for in vain.
    pub fn missing_files(&self) -> impl Iterator<Item = &Path> {
        self.sources().missing().iter().map(|path| path.as_path())
    }

    /// A file's text as it was read: UTF-8 with `\n` for line ends and no byte-order mark. Except in
    /// TDL, accents are composed with their letters.
    pub fn text(&self, file: impl AsRef<Path>) -> Option<&str> {
        self.file(file.as_ref()).map(|(_, file)| &*file.text)
    }

    /// Whether this is a TDL file without its grammar, so that only its syntax can be checked.
    pub fn is_fragment(&self) -> bool {
        self.index().is_fragment
    }

    /// The name that stands at a position or ends there, and its place.
    pub fn symbol_at(&self, file: impl AsRef<Path>, offset: usize) -> Option<(Symbol, Place)> {
        let (_, file) = self.file(file.as_ref()).filter(|(_, it)| offset <= it.text.len())?;
        let mention = self.index().mention_at(file.span(offset..offset).start)?;
        Some((self.symbol(mention.symbol), self.place(mention.span)?))
    }

    /// All definitions and addenda, file by file in the order of the text.
    pub fn definitions(&self) -> impl Iterator<Item = Definition> {
        self.index().definitions.iter().map(|it| self.definition(it))
    }

    /// Those in one file.
    pub fn definitions_in(&self, file: impl AsRef<Path>) -> Vec<Definition> {
        let Some((_, file)) = self.file(file.as_ref()) else { return Vec::new() };
        let whole = file.span(0..file.text.len());
        let all = self.index().definitions.iter();
        let inside = all.filter(|it| (whole.start..=whole.end).contains(&it.name.start));
        inside.map(|it| self.definition(it)).collect()
    }
}

/// One thing that a grammar names, however its places spell it.
#[derive(Clone)]
pub struct Symbol {
    outline: Outline,
    id: SymbolId,
}

impl Symbol {
    /// Its name, as its definition spells it.
    pub fn name(&self) -> &str {
        &self.outline.index().symbol(self.id).name
    }

    /// What it is.
    pub fn kind(&self) -> SymbolKind {
        self.outline.index().symbol(self.id).kind
    }

    /// Its definitions, and then its addenda. A feature is defined where it is introduced, and a
    /// file at its start. Tags, strings and what is built in have none.
    pub fn definitions(&self) -> Vec<Definition> {
        let own = self.outline.index().definitions.iter().filter(|it| it.symbol == self.id);
        let mut own = Vec::from_iter(own.map(|it| self.outline.definition(it)));
        own.sort_by_key(Definition::is_addendum);
        own
    }

    /// Every place where it is written, its definitions included, in the order of the text.
    pub fn mentions(&self) -> impl Iterator<Item = Place> {
        let own = self.outline.index().mentions.iter().filter(|it| it.symbol == self.id);
        own.filter_map(|mention| self.outline.place(mention.span))
    }
}

/// A statement that defines a [`Symbol`], or adds to it.
#[derive(Clone, Debug)]
pub struct Definition {
    symbol: Symbol,
    definition: draft::Definition,
}

impl Definition {
    /// What it defines.
    pub fn symbol(&self) -> &Symbol {
        &self.symbol
    }

    /// The place of the name.
    pub fn name(&self) -> Place {
        self.place(self.definition.name)
    }

    /// The place of the whole statement. For a part of a statement, such as a feature or a value
    /// of an enum, it is that of the name.
    pub fn whole(&self) -> Place {
        self.place(self.definition.whole)
    }

    /// Whether it only adds to a definition elsewhere, as `:+` does.
    pub fn is_addendum(&self) -> bool {
        self.definition.is_addendum
    }

    fn place(&self, span: Span) -> Place {
        self.symbol.outline.place(span).expect("the readers note only what stands in a file")
    }
}

impl fmt::Debug for Outline {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Outline").field("top", &self.files().next()).finish_non_exhaustive()
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Symbol").field("kind", &self.kind()).field("name", &self.name()).finish()
    }
}
