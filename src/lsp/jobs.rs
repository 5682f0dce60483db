//! The work that takes time, each piece on a thread of its own.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use gainsay::Loader;
use gainsay::editing::{Draft, Review};

use super::Event;
use super::diagnostics::Report;
use super::discover::Search;
use super::snapshot::{Document, Snapshot};

/// How long the errors wait for the warnings, to go out together.
const PATIENCE: Duration = Duration::from_millis(150);

/// How a job ended. A result is `None` if the job panicked.
pub enum Outcome {
    Found { document: PathBuf, top: Option<PathBuf> },
    Read { revision: Revision, result: Option<Box<Reading>> },
    Reviewed { revision: Revision, result: Option<Box<Reviewing>> },
    Linted { revision: Revision, report: Report },
}

/// One state of one grammar's files. A later state has a higher number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Revision {
    pub project: u64,
    pub number: u64,
}

pub struct Reading {
    pub draft: Draft,
    pub snapshot: Arc<Snapshot>,
    pub duration: Duration,
}

pub struct Reviewing {
    pub review: Review,
    pub report: Report,
    /// Whether the report has the warnings of `check`. If not, they may follow.
    pub is_linted: bool,
    /// Of both reading and compiling.
    pub duration: Duration,
}

pub struct Jobs {
    loader: Loader,
    events: Sender<Event>,
    /// Held while linting, so that lints of outdated texts wait and are then skipped.
    linting: Arc<Mutex<()>>,
}

impl Jobs {
    pub fn new(loader: Loader, events: Sender<Event>) -> Self {
        Self { loader, events, linting: Arc::default() }
    }

    pub fn find(&self, document: Document, preferred: Vec<PathBuf>, documents: Vec<Document>) {
        let (loader, identity) = (self.loader.clone(), document.identity.clone());
        let work = move || {
            let read = |top: &Path| draft(&loader, top, &documents).outline().clone();
            Search { read: &read, documents: &documents }.top_file(&document, &preferred)
        };
        self.start(work, |top| Outcome::Found { document: identity, top });
    }

    pub fn read(&self, top: PathBuf, revision: Revision, documents: Vec<Document>) {
        let (loader, started) = (self.loader.clone(), Instant::now());
        let work = move || {
            let draft = draft(&loader, &top, &documents);
            let snapshot = Arc::new(Snapshot::new(draft.outline().clone(), &documents));
            Box::new(Reading { draft, snapshot, duration: started.elapsed() })
        };
        self.start(work, move |result| Outcome::Read { revision, result });
    }

    /// Compiles and lints. If linting is slow, the errors go ahead of the warnings, and linting is
    /// left undone once `latest` is another revision.
    pub fn review(&self, reading: Reading, revision: Revision, latest: Arc<AtomicU64>) {
        let Reading { draft, snapshot, duration } = reading;
        let (events, linting, started) =
            (self.events.clone(), self.linting.clone(), Instant::now());
        let work = move || {
            let review = draft.review();
            let (sender, linted) = mpsc::channel();
            let (own, place) = (review.clone(), snapshot.clone());
            thread::spawn(move || {
                let _turn = linting.lock();
                if latest.load(Ordering::Relaxed) == revision.number {
                    drop(sender.send(Report::new(&own.lint(), place)));
                }
            });
            let quick = linted.recv_timeout(PATIENCE).ok();
            let is_linted = quick.is_some();
            let report = quick.unwrap_or_else(|| Report::new(review.diagnostics(), snapshot));
            let duration = duration + started.elapsed();
            (Box::new(Reviewing { review, report, is_linted, duration }), linted)
        };
        thread::spawn(move || {
            let (result, linted) = catch_unwind(AssertUnwindSafe(work)).ok().unzip();
            drop(events.send(Event::Job(Outcome::Reviewed { revision, result })));
            if let Some(report) = linted.and_then(|it| it.recv().ok()) {
                drop(events.send(Event::Job(Outcome::Linted { revision, report })));
            }
        });
    }

    fn start<T>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
        outcome: impl FnOnce(Option<T>) -> Outcome + Send + 'static,
    ) {
        let events = self.events.clone();
        thread::spawn(move || {
            let result = catch_unwind(AssertUnwindSafe(work)).ok();
            drop(events.send(Event::Job(outcome(result))));
        });
    }
}

fn draft(loader: &Loader, top: &Path, documents: &[Document]) -> Draft {
    loader.draft(top, documents.iter().map(|it| (&it.path, it.text.as_str())))
}
