//! Where a grammar's files come from: the disk, or texts that the caller holds.

use std::cell::RefCell;
use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use encoding_rs::{Encoding, WINDOWS_1252};
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

use crate::base::limits::{FILE_SIZE, GRAMMAR_SIZE};
use crate::source::{Diagnostic, Diagnostics, Notation, Sources, Span, decode_grammar};

/// A position in [`Sources::files`].
pub type FileId = usize;

#[derive(Clone, Copy)]
pub enum Origin<'a> {
    Disk(Option<&'static Encoding>),
    Embedded(&'a [(&'a str, &'a str)]),
}

/// Reads each file once, under whatever names it is asked for.
pub struct Files<'a> {
    origin: Origin<'a>,
    /// Texts that are read in place of files on disk, by each file's identity.
    unsaved: FxHashMap<PathBuf, &'a str>,
    /// Each file, and a hash of its bytes if it is on disk.
    opened: FxHashMap<PathBuf, (FileId, Option<u128>)>,
    missing: RefCell<Vec<PathBuf>>,
}

impl<'a> Files<'a> {
    pub fn new(origin: Origin<'a>) -> Self {
        let (unsaved, opened, missing) = Default::default();
        Self { origin, unsaved, opened, missing }
    }

    /// Reads each text in place of the file at its path, which need not exist.
    pub fn with_unsaved(self, texts: impl Iterator<Item = (&'a Path, &'a str)>) -> Self {
        Self { unsaved: texts.map(|(path, text)| (resolved(path), text)).collect(), ..self }
    }

    pub fn exists(&self, path: &Path) -> bool {
        let is_in_memory = |path: &Path| self.is_embedded() || self.unsaved.contains_key(path);
        let exists = self.identity(path).is_ok_and(|path| is_in_memory(&path) || path.is_file());
        self.missing.borrow_mut().extend((!exists).then(|| path.to_owned()));
        exists
    }

    /// The paths at which there was nothing to read.
    pub fn into_missing(self) -> Vec<PathBuf> {
        self.missing.into_inner()
    }

    /// The encoding that the user named, if any.
    pub fn encoding(&self) -> Option<&'static Encoding> {
        match self.origin {
            Origin::Disk(encoding) => encoding,
            Origin::Embedded(_) => None,
        }
    }

    pub fn is_folder(&self, path: &Path) -> bool {
        !self.is_embedded() && path.is_dir()
    }

    /// Adds a file to `sources`, or reports why not at `named_at`.
    pub fn open(
        &mut self,
        path: &Path,
        named_at: Span,
        notation: Notation,
        sources: &mut Sources,
        diagnostics: &mut Diagnostics,
    ) -> Option<FileId> {
        self.try_open(path, notation, sources, diagnostics)
            .map_err(|cause| {
                self.missing.borrow_mut().push(path.to_owned());
                let message = format!("cannot read `{}`: {cause}", tidy(path).display());
                diagnostics.push(Diagnostic::error(named_at, message));
            })
            .ok()
    }

    fn try_open(
        &mut self,
        path: &Path,
        notation: Notation,
        sources: &mut Sources,
        diagnostics: &mut Diagnostics,
    ) -> Result<FileId, String> {
        let identity = self.identity(path).map_err(describe)?;
        let (id, digest) = match self.opened.get(&identity) {
            Some(&known) => known,
            None => self.add(path, &identity, notation, sources, diagnostics)?,
        };
        self.opened.insert(identity, (id, digest));
        if let Some(digest) = digest {
            sources.note_digest(path.to_owned(), digest);
        }
        Ok(id)
    }

    fn add(
        &self,
        path: &Path,
        identity: &Path,
        notation: Notation,
        sources: &mut Sources,
        diagnostics: &mut Diagnostics,
    ) -> Result<(FileId, Option<u128>), String> {
        let mut digest = None;
        let decoded = match self.origin {
            _ if let Some(text) = self.unsaved.get(identity) => {
                decode_grammar(text.as_bytes(), Some(encoding_rs::UTF_8), notation)
            }
            Origin::Disk(encoding) => {
                let bytes = read(path)?;
                digest = Some(xxh3_128(&bytes));
                decode_grammar(&bytes, encoding, notation)
            }
            Origin::Embedded(files) => {
                let text = embedded(files, path).unwrap_or_default();
                decode_grammar(text.as_bytes(), Some(encoding_rs::UTF_8), notation)
            }
        };
        let decoded = decoded.map_err(|error| error.to_string())?;
        let so_far: usize = sources.files().iter().map(|file| file.text.len()).sum();
        if so_far + decoded.text.len() > GRAMMAR_SIZE {
            return Err(format!("a grammar can have at most {} GB of text", GRAMMAR_SIZE >> 30));
        }
        // Through a symbolic link, `a/..` need not lead back to where it began.
        let short =
            Some(tidy(path)).filter(|short| self.identity(short).is_ok_and(|i| i == identity));
        let id = sources.files().len();
        let file = sources.add(short.unwrap_or_else(|| path.to_owned()), decoded.text);
        if decoded.guessed == Some(WINDOWS_1252) {
            let start = first_accent(&file.text);
            diagnostics.push(
                Diagnostic::warning(file.span(start..start), "not UTF-8, so read as Latin-1")
                    .help("name the file's encoding with `--encoding`"),
            );
        }
        if let Some(named) = decoded.overruled {
            let start = file.text.to_ascii_lowercase().find("coding").unwrap_or(0);
            let message = format!(
                "this names {}, but the file is valid UTF-8 and is read as such",
                named.name()
            );
            let warning = Diagnostic::warning(file.span(start..start + "coding".len()), message);
            diagnostics.push(warning.help("write `coding: utf-8`"));
        }
        Ok((id, digest))
    }

    fn is_embedded(&self) -> bool {
        matches!(self.origin, Origin::Embedded(_))
    }

    /// One path for all the names of a file.
    fn identity(&self, path: &Path) -> io::Result<PathBuf> {
        match self.origin {
            Origin::Disk(_) if self.unsaved.is_empty() => fs::canonicalize(path),
            Origin::Disk(_) => fs::canonicalize(path).or_else(|error| {
                Some(resolved(path)).filter(|it| self.unsaved.contains_key(it)).ok_or(error)
            }),
            Origin::Embedded(files) => {
                embedded(files, path).map(|_| tidy(path)).ok_or(io::ErrorKind::NotFound.into())
            }
        }
    }
}

/// The path without symbolic links, as far as it exists.
fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let in_real_folder = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
    fs::canonicalize(&path).ok().or_else(in_real_folder).unwrap_or_else(|| tidy(&path))
}

/// Where the first character beyond ASCII stands, outside NLTK's comment lines.
fn first_accent(text: &str) -> usize {
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        match line.find(|c: char| !c.is_ascii()) {
            Some(column) if !line.trim_start().starts_with('#') => return start + column,
            _ => start += line.len(),
        }
    }
    0
}

fn embedded<'a>(files: &[(&str, &'a str)], path: &Path) -> Option<&'a str> {
    let path = tidy(path);
    files.iter().find(|(name, _)| tidy(Path::new(name)) == path).map(|&(_, text)| text)
}

fn read(path: &Path) -> Result<Vec<u8>, String> {
    let metadata = fs::metadata(path).map_err(describe)?;
    if metadata.is_dir() {
        Err("it is a folder".into())
    } else if !metadata.is_file() {
        Err("it is not an ordinary file".into())
    } else if metadata.len() > FILE_SIZE {
        Err(format!("a file can have at most {} MB", FILE_SIZE >> 20))
    } else {
        fs::read(path).map_err(describe)
    }
}

fn describe(error: io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".into(),
        io::ErrorKind::PermissionDenied => "permission denied".into(),
        _ => error.to_string(),
    }
}

/// The path without its `.` and `folder/..` steps.
pub fn tidy(path: &Path) -> PathBuf {
    let mut steps = Vec::new();
    for step in path.components() {
        match (step, steps.last()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => drop(steps.pop()),
            _ => steps.push(step),
        }
    }
    steps.into_iter().collect()
}
