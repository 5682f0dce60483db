//! All the files of a grammar, laid end to end so that a place is two numbers.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::Span;
use super::file_text::FileText;

/// One decoded file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SourceFile {
    pub path: PathBuf,
    pub text: FileText,
    start: u32,
    /// The offset of each line break. They are found when a line is first asked for.
    #[serde(skip)]
    line_breaks: OnceLock<Vec<usize>>,
}

impl SourceFile {
    /// A file whose spans follow those of `last`.
    pub fn after(last: Option<&SourceFile>, path: PathBuf, text: String) -> Self {
        // The gap keeps a file's end apart from the next file's start, and zero free for `NONE`.
        let start = last.map_or(1, |last| last.start + last.text.len() as u32 + 1);
        Self { path, text: text.into(), start, line_breaks: OnceLock::new() }
    }

    /// The span of a byte range of this file's text.
    pub fn span(&self, range: Range<usize>) -> Span {
        Span { start: self.start + range.start as u32, end: self.start + range.end as u32 }
    }

    /// The byte range that a span of this file covers.
    pub fn range(&self, span: Span) -> Range<usize> {
        let offset = |position: u32| ((position - self.start) as usize).min(self.text.len());
        offset(span.start)..offset(span.end)
    }

    /// The line, counted from one, on which a span of this file starts.
    pub fn line(&self, span: Span) -> usize {
        let find_breaks = || {
            let bytes = self.text.as_bytes().iter().enumerate();
            bytes.filter(|&(_, &byte)| byte == b'\n').map(|(offset, _)| offset).collect()
        };
        let start = self.range(span).start;
        1 + self.line_breaks.get_or_init(find_breaks).partition_point(|&offset| offset < start)
    }
}

/// The files read so far.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Sources {
    files: Vec<SourceFile>,
    missing: Vec<PathBuf>,
    digests: Vec<(PathBuf, u128)>,
    /// Some file is in a notation that has negative constraints, so advice about them makes sense.
    pub can_say_no: bool,
}

impl Sources {
    pub fn add(&mut self, path: PathBuf, text: String) -> &SourceFile {
        self.files.push(SourceFile::after(self.files.last(), path, text));
        &self.files[self.files.len() - 1]
    }

    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    pub fn note_missing(&mut self, path: PathBuf) {
        self.missing.push(path);
    }

    pub fn note_digest(&mut self, path: PathBuf, digest: u128) {
        self.digests.push((path, digest));
    }

    /// Each path that was opened on disk, with a hash of the bytes found there.
    pub fn digests(&self) -> &[(PathBuf, u128)] {
        &self.digests
    }

    /// Files that were looked for but not found. If one appears, the grammar has changed.
    pub fn missing(&self) -> &[PathBuf] {
        &self.missing
    }

    /// The position in [`Self::files`] of the file that holds a span.
    pub fn index_of(&self, span: Span) -> Option<usize> {
        self.files.partition_point(|file| file.start <= span.start).checked_sub(1)
    }

    pub fn file_of(&self, span: Span) -> Option<&SourceFile> {
        self.index_of(span).map(|index| &self.files[index])
    }

    /// The text that a span covers.
    pub fn text(&self, span: Span) -> &str {
        self.file_of(span).and_then(|file| file.text.get(file.range(span))).unwrap_or("")
    }

    /// The lines that a span covers, without their line ends, each with its own span.
    pub fn lines(&self, span: Span) -> impl Iterator<Item = (&str, Span)> {
        self.text(span).split_inclusive('\n').scan(span.start, |next, whole| {
            let start = std::mem::replace(next, *next + whole.len() as u32);
            let line = whole.trim_end_matches(['\n', '\r']);
            Some((line, Span { start, end: start + line.len() as u32 }))
        })
    }
}
