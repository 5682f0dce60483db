//! The files of a grammar, as they were when it was read.

use std::path::Path;

use super::{Grammar, GrammarError};
use crate::source::Sources;

impl Grammar {
    /// The text that one of its [`Self::files`] had, as UTF-8 with `\n` for line ends. Nothing is
    /// read from disk.
    pub fn file_text(&self, file: &Path) -> Option<&str> {
        text_of(&self.compiled.sources, file)
    }

    /// The paths on disk at which a change would make it another grammar: those that were read,
    /// and those that were looked for in vain.
    pub fn dependencies(&self) -> impl Iterator<Item = &Path> {
        dependencies(&self.compiled.sources)
    }
}

impl GrammarError {
    /// As [`Grammar::files`], as far as loading got.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.0.sources.files().iter().map(|file| file.path.as_path())
    }

    /// As [`Grammar::file_text`].
    pub fn file_text(&self, file: &Path) -> Option<&str> {
        text_of(&self.0.sources, file)
    }

    /// As [`Grammar::dependencies`].
    pub fn dependencies(&self) -> impl Iterator<Item = &Path> {
        dependencies(&self.0.sources)
    }
}

fn text_of<'s>(sources: &'s Sources, path: &Path) -> Option<&'s str> {
    sources.files().iter().find(|file| file.path == path).map(|file| &*file.text)
}

fn dependencies(sources: &Sources) -> impl Iterator<Item = &Path> {
    let read = sources.digests().iter().map(|(path, _)| path);
    read.chain(sources.missing()).map(AsRef::as_ref)
}
