//! The open documents, and the grammars that they belong to.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Uri};

use super::jobs::{Jobs, Outcome};
use super::project::Project;
use super::snapshot::{Document, Snapshot};
use super::text::Text;
use super::uri;

/// How often the files that are not open are looked at. Not every editor reports their changes.
const DISK_INTERVAL: Duration = Duration::from_secs(1);

pub struct Workspace {
    jobs: Jobs,
    /// The grammars that the user has named.
    pub preferred: Vec<PathBuf>,
    /// The one that was opened or changed last comes last.
    documents: Vec<Document>,
    /// By a document's identity: the project that it belongs to.
    homes: BTreeMap<PathBuf, u64>,
    /// The identities of the documents whose grammar is yet to be found.
    unplaced: BTreeSet<PathBuf>,
    is_searching: bool,
    pub projects: Vec<Project>,
    projects_made: u64,
    next_look_at_disk: Instant,
    /// Messages for the user about jobs that failed.
    pub failures: Vec<String>,
}

impl Workspace {
    pub fn new(jobs: Jobs, grammar: Option<PathBuf>) -> Self {
        Self {
            jobs,
            preferred: Vec::from_iter(grammar.and_then(|it| std::path::absolute(it).ok())),
            documents: Vec::new(),
            homes: BTreeMap::new(),
            unplaced: BTreeSet::new(),
            is_searching: false,
            projects: Vec::new(),
            projects_made: 0,
            next_look_at_disk: Instant::now(),
            failures: Vec::new(),
        }
    }

    pub fn documents(&self) -> &[Document] {
        &self.documents
    }

    pub fn document(&self, uri: &Uri) -> Option<&Document> {
        self.documents.iter().find(|it| it.uri == *uri)
    }

    /// `None` while a document's grammar is being looked for.
    pub fn home(&self, identity: &Path) -> Option<&Project> {
        let id = self.homes.get(identity).filter(|_| !self.unplaced.contains(identity))?;
        self.projects.iter().find(|project| project.id() == *id)
    }

    pub fn is_placing(&self) -> bool {
        !self.unplaced.is_empty()
    }

    pub fn open(&mut self, TextDocumentItem { uri, language_id, version, text }: TextDocumentItem) {
        self.close(&uri);
        let path = uri::to_path(&uri).unwrap_or_else(|| made_up_path(&uri, &language_id));
        let (identity, text) = (uri::identity(&path), Arc::new(Text::new(text)));
        self.mark_changed_unless(&identity, |it| it.has_text(&path, text.as_str()));
        self.unplaced.insert(identity.clone());
        self.documents.push(Document { uri, path, identity, text, version });
    }

    pub fn change(&mut self, parameters: DidChangeTextDocumentParams) {
        let Some(mut document) = self.take(&parameters.text_document.uri) else { return };
        for change in parameters.content_changes {
            document.text = Arc::new(match change.range {
                Some(range) => document.text.edited(range, &change.text),
                None => Text::new(change.text),
            });
        }
        document.version = parameters.text_document.version;
        if self.is_stray(&document.identity) {
            self.unplaced.insert(document.identity.clone());
        }
        self.mark_changed_unless(&document.identity, |_| false);
        self.documents.push(document);
    }

    pub fn close(&mut self, uri: &Uri) {
        let Some(Document { identity, path, .. }) = self.take(uri) else { return };
        let on_disk = std::fs::read_to_string(&path).ok();
        self.mark_changed_unless(&identity, |it| {
            on_disk.as_ref().is_some_and(|text| it.has_text(&path, text))
        });
        // A file can be open under two names.
        if self.documents.iter().all(|it| it.identity != identity) {
            self.homes.remove(&identity);
            self.unplaced.remove(&identity);
        }
    }

    fn take(&mut self, uri: &Uri) -> Option<Document> {
        let position = self.documents.iter().position(|it| it.uri == *uri)?;
        Some(self.documents.remove(position))
    }

    /// Merely opening or closing a file should not have a large grammar compiled again.
    fn mark_changed_unless(&mut self, file: &Path, is_same: impl Fn(&Snapshot) -> bool) {
        for project in self.projects.iter_mut().filter(|it| it.may_depend_on(file)) {
            if !(project.is_read() && project.snapshot.as_deref().is_some_and(&is_same)) {
                project.mark_changed();
            }
        }
    }

    /// Whether a document's grammar no longer includes it.
    fn is_stray(&self, identity: &Path) -> bool {
        self.home(identity).is_some_and(|it| it.snapshot.is_some() && !it.has_file(identity))
    }

    /// Looks again for the grammar of each document that has lost its own, or never had one.
    pub fn reconsider_homes(&mut self) {
        let is_alone = |identity: &Path| {
            let snapshot = self.home(identity).and_then(|project| project.snapshot.as_ref());
            snapshot.is_some_and(|it| it.files.len() <= 1)
        };
        let homeless = self.homes.keys().filter(|it| self.is_stray(it) || is_alone(it));
        self.unplaced.extend(Vec::from_iter(homeless.cloned()));
    }

    /// Names the grammars to prefer, and places every document afresh.
    pub fn prefer(&mut self, grammars: Vec<PathBuf>) {
        if grammars != self.preferred {
            self.preferred = grammars;
            self.unplaced.extend(std::mem::take(&mut self.homes).into_keys());
            self.projects.clear();
        }
    }

    pub fn finish(&mut self, outcome: Outcome) {
        let (revision, has_failed) = match &outcome {
            Outcome::Found { document, top } => {
                self.is_searching = false;
                return self.place(document, top.as_ref().unwrap_or(document));
            }
            Outcome::Read { revision, result } => (*revision, result.is_none()),
            Outcome::Reviewed { revision, result } => (*revision, result.is_none()),
            Outcome::Linted { revision, .. } => (*revision, false),
        };
        let Some(project) = self.projects.iter_mut().find(|it| it.id() == revision.project) else {
            return;
        };
        if has_failed {
            let top = project.top.display();
            self.failures.push(format!("A fault in Gainsay kept it from checking `{top}`."));
        }
        match outcome {
            Outcome::Read { result, .. } => project.finish_reading(revision, result.map(|it| *it)),
            Outcome::Reviewed { result, .. } => {
                project.finish_review(revision, result.map(|it| *it))
            }
            Outcome::Linted { report, .. } => project.finish_linting(revision, report),
            Outcome::Found { .. } => {}
        }
        self.merge_projects();
    }

    fn place(&mut self, document: &Path, top: &Path) {
        if !self.unplaced.remove(document) {
            return;
        }
        let identity = uri::identity(top);
        let known = self.projects.iter().find(|it| it.identity == identity).map(Project::id);
        let id = known.unwrap_or_else(|| {
            self.projects_made += 1;
            self.projects.push(Project::new(top.to_owned(), self.projects_made));
            self.projects_made
        });
        self.homes.insert(document.to_owned(), id);
    }

    /// A file that stood alone joins an open grammar that has come to include it.
    fn merge_projects(&mut self) {
        for (document, home) in &mut self.homes {
            let is_lone = |it: &Project| it.snapshot.as_ref().is_some_and(|it| it.files.len() <= 1);
            let has_it = |it: &&Project| !is_lone(it) && it.has_file(document);
            if self.projects.iter().any(|it| it.id() == *home && is_lone(it))
                && let Some(project) = self.projects.iter().find(has_it)
            {
                *home = project.id();
            }
        }
    }

    pub fn next_deadline(&self) -> Instant {
        let deadlines = self.projects.iter().filter_map(Project::next_deadline);
        deadlines.fold(self.next_look_at_disk, Instant::min)
    }

    /// Starts whatever work is due.
    pub fn start_jobs(&mut self) {
        if self.next_look_at_disk <= Instant::now() {
            self.look_at_disk();
        }
        self.place_documents();
        self.projects.retain(|project| self.homes.values().any(|&home| home == project.id()));
        for project in &mut self.projects {
            project.start_jobs(&self.jobs, || latest_texts(&self.documents));
        }
    }

    pub fn look_at_disk(&mut self) {
        self.next_look_at_disk = Instant::now() + DISK_INTERVAL;
        for project in self.projects.iter_mut().filter(|it| it.is_read()) {
            if project.snapshot.as_ref().is_some_and(|it| it.is_outdated_on_disk(&self.documents)) {
                project.mark_changed();
            }
        }
    }

    /// Documents are placed one at a time, since the grammar of one often has the others too.
    fn place_documents(&mut self) {
        while !self.is_searching
            && self.projects.iter().all(|it| it.snapshot.is_some() || it.is_read())
            && let Some(document) =
                self.documents.iter().find(|it| self.unplaced.contains(&it.identity)).cloned()
        {
            let is_other = |it: &&Project| self.homes.get(&document.identity) != Some(&it.id());
            let known =
                self.projects.iter().filter(is_other).find(|it| it.has_file(&document.identity));
            match known.map(|project| project.top.clone()) {
                Some(top) => self.place(&document.identity, &top),
                None if uri::to_path(&document.uri).is_none() => {
                    self.place(&document.identity, &document.path);
                }
                None => {
                    self.is_searching = true;
                    self.jobs.find(document, self.preferred.clone(), latest_texts(&self.documents));
                }
            }
        }
    }
}

/// Of the documents that are one file under several names, the one that was changed last.
fn latest_texts(documents: &[Document]) -> Vec<Document> {
    let mut seen = BTreeSet::new();
    documents.iter().rev().filter(|it| seen.insert(&it.identity)).cloned().collect()
}

/// A path for a buffer that has no file. The library tells a format by the extension.
fn made_up_path(uri: &Uri, language: &str) -> PathBuf {
    let extension = match language.to_lowercase().as_str() {
        "tdl" => "tdl",
        "fcfg" => "fcfg",
        "nltk" | "cfg" | "pcfg" => "cfg",
        _ => "gsy",
    };
    let name = uri.as_str().replace(['/', '\\', ':'], "-");
    let path = PathBuf::from(format!("/unsaved/{name}"));
    let is_told = ["gsy", "tdl", "fcfg", "cfg", "pcfg"]
        .iter()
        .any(|it| path.extension() == Some(it.as_ref()));
    if is_told { path } else { path.with_added_extension(extension) }
}
