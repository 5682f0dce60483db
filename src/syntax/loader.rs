//! Picks the reader for each file, and gathers what they all define.

use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use rustc_hash::FxHashSet;

use super::ast::{Definitions, Name};
use super::configure::{self, Setting};
use super::draft::{Notes, Outline};
use super::files::{FileId, Files, Origin};
use super::{Overrides, gsy, lkb, nltk, tdl};
use crate::base::limits::INCLUDE_DEPTH;
use crate::source::{Diagnostic, Diagnostics, Notation, Sources, Span};

/// Reads the grammar at `path`: a `.gsy`, `.fcfg`, `.cfg` or `.pcfg` file, ACE's `config.tdl`, the LKB's
/// `script`, or a folder that holds one of those two.
pub fn load(
    path: &Path,
    encoding: Option<&'static Encoding>,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Definitions {
    load_overridden(Origin::Disk(encoding), path, &Overrides::default(), sources, diagnostics)
}

/// Reads a grammar from pairs of a file's name and its text. The first is the top file.
pub fn load_embedded(
    files: &[(&str, &str)],
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Definitions {
    let top = files.first().map_or("", |(name, _)| name);
    let origin = Origin::Embedded(files);
    load_overridden(origin, Path::new(top), &Overrides::default(), sources, diagnostics)
}

/// Reads the grammar whose top file is `top`, with the caller's changes.
pub fn load_overridden(
    origin: Origin<'_>,
    top: &Path,
    overrides: &Overrides,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Definitions {
    Loader::new(Files::new(origin), None, sources, diagnostics).load(top, overrides).0
}

/// Reads a grammar that is still being written, with texts in place of some of its files.
pub fn load_draft<'a>(
    origin: Origin<'a>,
    top: &Path,
    unsaved: impl Iterator<Item = (&'a Path, &'a str)>,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> (Definitions, Outline) {
    let files = Files::new(origin).with_unsaved(unsaved);
    let loader = Loader::new(files, Some(Notes::default()), sources, diagnostics);
    let (definitions, notes) = loader.load(top, &Overrides::default());
    let outline = Outline::new(notes.unwrap_or_default(), &definitions.settings, sources);
    (definitions, outline)
}

/// The state of one load.
pub struct Loader<'a> {
    pub sources: &'a mut Sources,
    pub diagnostics: &'a mut Diagnostics,
    pub files: Files<'a>,
    pub definitions: Definitions,
    /// Applied once all is read, so that their order among the definitions does not matter.
    pub settings: Vec<Setting>,
    /// The positions of the words that are to be named after their spelling.
    pub unnamed_words: Vec<usize>,
    pub tdl: tdl::Gathered,
    /// A configuration file or a script has been read. There can be only one.
    pub has_tdl_grammar: bool,
    /// The names and their places, which are noted only for a draft.
    pub notes: Option<Notes>,
    included: FxHashSet<FileId>,
    /// The files whose includes are being followed, outermost first.
    reading: Vec<FileId>,
}

impl<'a> Loader<'a> {
    fn new(
        files: Files<'a>,
        notes: Option<Notes>,
        sources: &'a mut Sources,
        diagnostics: &'a mut Diagnostics,
    ) -> Self {
        Self {
            sources,
            diagnostics,
            files,
            definitions: Definitions::default(),
            settings: Vec::new(),
            unnamed_words: Vec::new(),
            tdl: tdl::Gathered::default(),
            has_tdl_grammar: false,
            notes,
            included: FxHashSet::default(),
            reading: Vec::new(),
        }
    }

    fn load(mut self, top: &Path, overrides: &Overrides) -> (Definitions, Option<Notes>) {
        self.read_grammar(top, Span::NONE);
        overrides.replace_settings(&mut self);
        configure::apply_settings(&mut self);
        tdl::finish(&mut self);
        tdl::note_trigger_rules(&mut self);
        gsy::name_words(&mut self.definitions, &self.unnamed_words);
        overrides.disable_entries(&mut self);
        self.diagnostics.cite_precedent(self.definitions.settings.tolerance_precedent.as_deref());
        self.files.into_missing().into_iter().for_each(|path| self.sources.note_missing(path));
        (self.definitions, self.notes)
    }

    /// Reads a grammar file in any format, unless it has been read already.
    pub fn read_grammar(&mut self, path: &Path, named_at: Span) {
        if self.files.is_folder(path) {
            let mut scripts = lkb::SCRIPT_PLACES.iter().map(|place| path.join(place));
            return match self.config_in(path).or_else(|| scripts.find(|it| self.files.exists(it))) {
                Some(config) => self.read_grammar(&config, named_at),
                None => self.refuse(
                    path,
                    named_at,
                    "is a folder with no `ace/config.tdl` or `lkb/script` in it",
                ),
            };
        }
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let (notation, read): (_, fn(&mut Loader<'_>, FileId)) = match extension.to_str() {
            Some("gsy") => (Notation::Gsy, gsy::read),
            Some("fcfg") => (Notation::Nltk, nltk::read_feature_grammar),
            Some("cfg" | "pcfg") => (Notation::Nltk, nltk::read_any_grammar),
            Some("tdl") => (Notation::Tdl, tdl::read_config),
            Some("mtr") if self.is_top_of_draft(named_at) => (Notation::Tdl, tdl::read_fragment),
            _ if lkb::is_script(path) && self.files.exists(path) => (Notation::Tdl, lkb::read),
            _ if self.holds_productions(path) => (Notation::Nltk, nltk::read_any_grammar),
            _ if self.files.exists(path) => {
                return self.refuse(path, named_at, "is not a kind of grammar that can be read");
            }
            _ => return self.refuse(path, named_at, "does not exist"),
        };
        if let Some(file) = self.open(path, named_at, notation)
            && self.included.insert(file)
        {
            self.sources.can_say_no |= matches!(notation, Notation::Gsy);
            self.inside(file, named_at, |loader| read(loader, file));
        }
    }

    /// Whether the file that is named here is the one that an editor has asked for.
    pub fn is_top_of_draft(&self, named_at: Span) -> bool {
        self.notes.is_some() && named_at == Span::NONE && self.sources.files().len() <= 1
    }

    /// Whether a file whose name does not tell is an NLTK grammar.
    fn holds_productions(&mut self, path: &Path) -> bool {
        let mut found = Diagnostics::default();
        let file = self.files.open(path, Span::NONE, Notation::Nltk, self.sources, &mut found);
        let is_grammar =
            file.is_some_and(|file| nltk::is_grammar(&self.sources.files()[file].text));
        if is_grammar {
            found.iter().for_each(|warning| self.diagnostics.push(warning.clone()));
        }
        is_grammar
    }

    /// ACE's configuration file, in the places where a grammar's folder keeps it.
    pub fn config_in(&self, folder: &Path) -> Option<PathBuf> {
        let places = ["ace/config.tdl", "config.tdl"].map(|place| folder.join(place));
        places.into_iter().find(|path| self.files.exists(path))
    }

    pub fn open(&mut self, path: &Path, named_at: Span, notation: Notation) -> Option<FileId> {
        let file = self.files.open(path, named_at, notation, self.sources, self.diagnostics);
        match (&mut self.notes, file) {
            (Some(notes), Some(file)) => notes.mention_file(file, named_at),
            (Some(notes), None) => notes.lacks_parts = true,
            (None, _) => {}
        }
        file
    }

    /// The path that a name means, seen from the file in which it stands.
    pub fn resolve(&self, name: &Name) -> PathBuf {
        let folder = self.sources.file_of(name.span).and_then(|file| file.path.parent());
        folder.unwrap_or(Path::new("")).join(name.text.as_str())
    }

    /// Runs `read` on an included file, unless the includes run in a circle or too deep.
    pub fn inside(&mut self, file: FileId, named_at: Span, read: impl FnOnce(&mut Self)) {
        if self.reading.contains(&file) {
            let path = self.sources.files()[file].path.display();
            self.diagnostics.push(Diagnostic::error(named_at, format!("`{path}` includes itself")));
        } else if self.reading.len() > INCLUDE_DEPTH {
            let message = format!("includes can nest at most {INCLUDE_DEPTH} files deep");
            self.diagnostics.push(Diagnostic::error(named_at, message));
        } else {
            self.reading.push(file);
            read(self);
            self.reading.pop();
        }
    }

    fn refuse(&mut self, path: &Path, named_at: Span, fault: &str) {
        self.notes.iter_mut().for_each(|notes| notes.lacks_parts = true);
        self.diagnostics.push(
            Diagnostic::error(named_at, format!("`{}` {fault}", path.display()))
                .help("a grammar is a `.gsy`, `.fcfg`, `.cfg` or `.pcfg` file, ACE's `config.tdl` or the LKB's `script`"),
        );
    }
}
