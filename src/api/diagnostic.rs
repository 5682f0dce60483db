//! Errors and warnings about a grammar, as data.

use std::fmt;
use std::ops::{Deref, Range};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use indexmap::IndexSet;

use super::View;
use crate::compile::Rejected;
use crate::grammar::Compiled;
use crate::source::{self, SourceFile, Sources, Span};

/// A stretch of one of a grammar's files. It displays as `file:line:column`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    file: PathBuf,
    line: usize,
    column: usize,
    bytes: Range<usize>,
    text: String,
}

impl Place {
    /// `None` for what no file states, such as a built-in type.
    pub(super) fn of(sources: &Sources, span: Span) -> Option<Self> {
        let file = sources.file_of(span)?;
        Self::on_line(file, span, file.line(span))
    }

    pub(super) fn on_line(file: &SourceFile, span: Span, line: usize) -> Option<Self> {
        let bytes = file.range(span);
        let before = file.text.get(..bytes.start)?;
        let line_start = before.rfind('\n').map_or(0, |end| end + 1);
        Some(Self {
            file: file.path.clone(),
            line,
            column: 1 + before[line_start..].chars().count(),
            text: file.text.get(bytes.clone()).unwrap_or_default().to_owned(),
            bytes,
        })
    }

    /// The file, by the path that the grammar reached it by.
    pub fn file(&self) -> &Path {
        &self.file
    }

    /// The line on which it starts, counted from one.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The character of that line at which it starts, counted from one.
    pub fn column(&self) -> usize {
        self.column
    }

    /// Its offsets in the file's text, once that is UTF-8 with `\n` for line ends.
    pub fn bytes(&self) -> Range<usize> {
        self.bytes.clone()
    }

    /// What stands there.
    pub fn text(&self) -> &str {
        &self.text
    }
}

impl fmt::Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}:{}", self.file.display(), self.line, self.column)
    }
}

/// Whether a [`Diagnostic`] keeps a grammar from loading.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// It does.
    Error,
    /// It does not.
    Warning,
}

/// One error or warning. It displays with the lines of the grammar that it is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    severity: Severity,
    message: String,
    place: Option<Place>,
    related: Vec<(Place, String)>,
    help: Option<String>,
    rendered: String,
}

impl Diagnostic {
    pub(super) fn of(sources: &Sources, diagnostic: &source::Diagnostic) -> Self {
        let related =
            |(span, caption): &(Span, String)| Some((Place::of(sources, *span)?, caption.clone()));
        Self {
            severity: if diagnostic.is_error { Severity::Error } else { Severity::Warning },
            message: diagnostic.message.clone(),
            place: Place::of(sources, diagnostic.span),
            related: diagnostic.related.iter().filter_map(related).collect(),
            help: diagnostic.help.clone(),
            rendered: diagnostic.render(sources, false),
        }
    }

    /// Whether it is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where. `None` if it is about no text, as when the top file cannot be opened.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }

    /// Other places that bear on it, each with a caption.
    pub fn related(&self) -> impl ExactSizeIterator<Item = (&Place, &str)> {
        self.related.iter().map(|(place, caption)| (place, caption.as_str()))
    }

    /// What might mend it.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.rendered.trim_end())
    }
}

/// Errors and warnings in the order in which they were found, each once. It dereferences to a slice.
#[derive(Clone)]
pub struct Diagnostics {
    about: About,
    list: source::Diagnostics,
    /// Finding the lines of hundreds of warnings would slow down a caller that shows only three.
    located: OnceLock<Vec<Diagnostic>>,
}

/// What holds the text that diagnostics quote.
#[derive(Clone)]
enum About {
    Grammar(Arc<Compiled>),
    Files(Arc<Rejected>),
}

impl Diagnostics {
    pub(super) fn of_grammar(grammar: &Arc<Compiled>, list: &source::Diagnostics) -> Self {
        Self {
            about: About::Grammar(grammar.clone()),
            list: list.clone(),
            located: OnceLock::new(),
        }
    }

    pub(super) fn of_reading(read: &Arc<Rejected>) -> Self {
        let list = read.diagnostics.clone();
        Self { about: About::Files(read.clone()), list, located: OnceLock::new() }
    }

    fn sources(&self) -> &Sources {
        match &self.about {
            About::Grammar(grammar) => &grammar.sources,
            About::Files(read) => &read.sources,
        }
    }

    /// Every warning and a screenful of errors, each with its lines of the grammar.
    pub fn to_text(&self, view: View) -> String {
        self.list.render_in_full(self.sources(), view.palette().has_colour)
    }

    /// The same with only a few of the warnings, and a count of the rest.
    pub fn to_brief_text(&self, view: View) -> String {
        self.list.render(self.sources(), view.palette().has_colour)
    }
}

impl Deref for Diagnostics {
    type Target = [Diagnostic];

    fn deref(&self) -> &[Diagnostic] {
        self.located.get_or_init(|| {
            let distinct = self.list.iter().collect::<IndexSet<_>>();
            distinct.into_iter().map(|it| Diagnostic::of(self.sources(), it)).collect()
        })
    }
}

impl<'d> IntoIterator for &'d Diagnostics {
    type Item = &'d Diagnostic;
    type IntoIter = std::slice::Iter<'d, Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl fmt::Debug for Diagnostics {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self).finish()
    }
}
