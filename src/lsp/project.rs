//! One grammar that has open files, and how far its analysis has come.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use gainsay::editing::Review;

use super::diagnostics::Report;
use super::jobs::{Jobs, Reading, Reviewing, Revision};
use super::snapshot::{Document, Snapshot};
use super::uri;

/// How long after a keystroke the analysis starts, unless a request is waiting for it.
const PAUSE: Duration = Duration::from_millis(100);
/// A request waits for an analysis that is this quick, where an older one would do.
const QUICK: Duration = Duration::from_millis(300);
/// Compiling cannot be interrupted, so the latest text is compiled beside an outdated one.
const MAX_REVIEWS: usize = 2;

pub struct Project {
    pub top: PathBuf,
    pub identity: PathBuf,
    /// The present state of the files.
    revision: Revision,
    /// Its number, for the jobs to see.
    latest: Arc<AtomicU64>,
    /// When that state is to be read, if reading has yet to start.
    due: Option<Instant>,
    is_reading: bool,
    reviews_running: usize,
    /// The present state, read and waiting to be compiled.
    unreviewed: Option<Reading>,
    /// The numbers of the latest revisions that were read and reviewed, or zero.
    read: u64,
    reviewed: u64,
    is_slow: bool,
    pub snapshot: Option<Arc<Snapshot>>,
    /// The latest review that has all the types, or the latest of all if there was none.
    pub review: Option<Review>,
    pub report: Option<Report>,
}

impl Project {
    pub fn new(top: PathBuf, id: u64) -> Self {
        Self {
            identity: uri::identity(&top),
            top,
            revision: Revision { project: id, number: 1 },
            latest: Arc::new(1.into()),
            due: Some(Instant::now()),
            is_reading: false,
            reviews_running: 0,
            unreviewed: None,
            read: 0,
            reviewed: 0,
            is_slow: false,
            snapshot: None,
            review: None,
            report: None,
        }
    }

    pub fn id(&self) -> u64 {
        self.revision.project
    }

    pub fn has_file(&self, identity: &Path) -> bool {
        self.snapshot.as_ref().is_some_and(|it| it.file(identity).is_some())
    }

    /// Whether a change to a file can matter. While reading is under way, any can.
    pub fn may_depend_on(&self, file: &Path) -> bool {
        let lacks = |it: &Snapshot| it.outline.missing_files().any(|it| uri::identity(it) == file);
        !self.is_read() || self.has_file(file) || self.snapshot.as_deref().is_none_or(lacks)
    }

    pub fn is_read(&self) -> bool {
        self.read == self.revision.number
    }

    pub fn is_reviewed(&self) -> bool {
        self.reviewed == self.revision.number
    }

    /// Whether a request that can do with an older review is to go ahead.
    pub fn is_reviewed_enough(&self) -> bool {
        self.is_reviewed() || self.is_slow && self.review.is_some()
    }

    pub fn mark_changed(&mut self) {
        self.revision.number += 1;
        self.latest.store(self.revision.number, Ordering::Relaxed);
        (self.due, self.unreviewed) = (Some(Instant::now() + PAUSE), None);
    }

    /// Drops the pause, for a request that is waiting.
    pub fn hurry(&mut self) {
        self.due = self.due.map(|_| Instant::now());
    }

    pub fn next_deadline(&self) -> Option<Instant> {
        self.due.filter(|_| !self.is_reading)
    }

    pub fn start_jobs(&mut self, jobs: &Jobs, documents: impl FnOnce() -> Vec<Document>) {
        if self.next_deadline().is_some_and(|due| due <= Instant::now()) {
            (self.due, self.is_reading) = (None, true);
            jobs.read(self.top.clone(), self.revision, documents());
        }
        if let Some(reading) = self.unreviewed.take_if(|_| self.reviews_running < MAX_REVIEWS) {
            self.reviews_running += 1;
            jobs.review(reading, self.revision, self.latest.clone());
        }
    }

    pub fn finish_reading(&mut self, revision: Revision, result: Option<Reading>) {
        (self.is_reading, self.read) = (false, revision.number);
        self.snapshot = result.as_ref().map(|it| it.snapshot.clone());
        if result.is_none() {
            (self.reviewed, self.report) = (revision.number, None);
        }
        self.unreviewed = result.filter(|_| revision == self.revision);
    }

    pub fn finish_review(&mut self, revision: Revision, result: Option<Reviewing>) {
        self.reviews_running -= 1;
        if revision.number < self.reviewed {
            return;
        }
        self.reviewed = revision.number;
        let Some(Reviewing { review, report, is_linted, duration }) = result else {
            return self.report = None;
        };
        self.is_slow = duration > QUICK || self.is_slow && !review.has_all_types();
        if review.has_all_types() || !self.review.as_ref().is_some_and(Review::has_all_types) {
            self.review = Some(review);
        }
        self.replace_report(report, is_linted);
    }

    pub fn finish_linting(&mut self, revision: Revision, report: Report) {
        if revision.number == self.reviewed {
            self.replace_report(report, true);
        }
    }

    /// Most warnings can be found only in a grammar without errors, and can take a while. So that
    /// they do not vanish and return with every statement that is typed, the earlier ones stay.
    fn replace_report(&mut self, mut report: Report, is_linted: bool) {
        if let Some(earlier) = self.report.as_ref().filter(|_| !is_linted || report.has_errors()) {
            report.keep_warnings_of(earlier);
        }
        self.report = Some(report);
    }
}
