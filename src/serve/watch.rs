//! Loads the grammar and runs the corpus, and does so again when one of their files changes.
//!
//! Folders are watched and not files, since many editors save by renaming a new file over the old.
//! The files' times are also looked at now and then, since some file systems report no events.

use std::collections::BTreeSet;
use std::path::{self, Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant, SystemTime};
use std::{fs, io, thread};

use gainsay::{Grammar, GrammarError};
use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};

use super::corpus_run;
use super::loaded::Loaded;
use super::threads::in_own_pool;
use super::workbench::{LoadFailure, State, Workbench};

/// A save is several events. It is taken to be over after this long without one.
const QUIET: Duration = Duration::from_millis(15);
const POLL_INTERVAL: Duration = Duration::from_secs(1);

pub fn start(workbench: Arc<Workbench>) -> io::Result<()> {
    let keep_current = move || in_own_pool(workbench.setup.threads, || keep_current(&workbench));
    thread::Builder::new().spawn(keep_current).map(drop)
}

fn keep_current(workbench: &Arc<Workbench>) {
    let (mut changes, mut last_run) = (Changes::new(), None);
    loop {
        let (before, corpus) = (workbench.state(), corpus_files(workbench));
        let files = grammar_files(workbench, &before);
        // Watching begins before the files are read, so that no change falls between the two.
        changes.watch(files.iter().chain(&corpus));
        if !is_current(&before) {
            load(workbench, before.version + 1);
        }
        let now = workbench.state();
        let run = Some((now.loaded.as_ref().map(|it| it.version), stamps(&corpus)));
        if run != last_run {
            last_run = run;
            corpus_run::start(workbench);
        }
        if now.is_loading {
            workbench.update(|state| state.is_loading = false);
        }
        // Files that the grammar has just gained were not watched, so they are looked at again.
        let has_same_files = grammar_files(workbench, &now) == files;
        drop((before, now));
        if has_same_files {
            changes.wait();
        }
    }
}

fn is_current(state: &State) -> bool {
    match (state.failure.as_deref(), &state.loaded) {
        (Some(LoadFailure::Grammar(error, _)), _) => error.is_current(),
        (Some(LoadFailure::Root(grammar, _)), _) => grammar.is_current(),
        (None, loaded) => loaded.as_ref().is_some_and(|it| it.grammar().is_current()),
    }
}

fn load(workbench: &Workbench, version: u64) {
    workbench.update(|state| state.is_loading = true);
    let setup = &workbench.setup;
    // Writing the cache after each save would only delay the results.
    let loader =
        if version == 1 { setup.loader.clone() } else { setup.loader.clone().with_cache(false) };
    let read = || setup.grammar.as_ref().map_or_else(|| loader.english(), |path| loader.load(path));
    let mut grammar = read();
    // A file that was caught half written would seem to lose sentences, or to have errors.
    if !grammar.as_ref().map_or_else(GrammarError::is_current, Grammar::is_current) {
        thread::sleep(QUIET);
        grammar = read();
    }
    let prepare = |grammar: Grammar| {
        Loaded::new(&grammar, setup, version).map_err(|error| LoadFailure::Root(grammar, error))
    };
    let outcome = grammar.map_err(LoadFailure::from).and_then(prepare);
    workbench.update(|state| {
        state.version = version;
        match outcome {
            Ok(loaded) => (state.loaded, state.failure) = (Some(Arc::new(loaded)), None),
            Err(failure) => state.failure = Some(Arc::new(failure)),
        }
    });
}

fn grammar_files(workbench: &Workbench, state: &State) -> Vec<PathBuf> {
    let files: Vec<&Path> = match (state.failure.as_deref(), &state.loaded) {
        (Some(LoadFailure::Grammar(error, _)), _) => error.dependencies().collect(),
        (Some(LoadFailure::Root(grammar, _)), _) => grammar.dependencies().collect(),
        (None, loaded) => loaded.iter().flat_map(|it| it.grammar().dependencies()).collect(),
    };
    files.into_iter().chain(workbench.setup.grammar.as_deref()).map(Path::to_owned).collect()
}

/// The corpus's file, or the files of a profile.
fn corpus_files(workbench: &Workbench) -> Vec<PathBuf> {
    let Some(corpus) = &workbench.setup.corpus else { return Vec::new() };
    match corpus.path.is_dir() {
        true => ["item", "item.gz", "relations"].map(|name| corpus.path.join(name)).into(),
        false => vec![corpus.path.clone()],
    }
}

/// When a file was last written, and its length. `None` if it is not there.
type Stamp = Option<(SystemTime, u64)>;

fn stamps<'p>(files: impl IntoIterator<Item = &'p PathBuf>) -> Vec<Stamp> {
    let stamp = |file| fs::metadata(file).and_then(|it| Ok((it.modified()?, it.len()))).ok();
    files.into_iter().map(stamp).collect()
}

/// Tells when one of some files may have changed.
struct Changes {
    /// `None` if the system has no watcher to give, which leaves the polling.
    watcher: Option<RecommendedWatcher>,
    events: Receiver<notify::Result<Event>>,
    folders: BTreeSet<PathBuf>,
    files: BTreeSet<PathBuf>,
    stamps: Vec<Stamp>,
}

impl Changes {
    fn new() -> Self {
        let (sender, events) = mpsc::channel();
        let (folders, files, stamps) = Default::default();
        Self { watcher: notify::recommended_watcher(sender).ok(), events, folders, files, stamps }
    }

    fn watch<'p>(&mut self, files: impl Iterator<Item = &'p PathBuf>) {
        // A symbolic link can be replaced, and so can the file that it leads to.
        let in_real_folder = |file: &Path| {
            let file = path::absolute(file).ok()?;
            let real = file.parent().and_then(|folder| folder.canonicalize().ok());
            Some(
                real.zip(file.file_name()).map_or(file.clone(), |(folder, name)| folder.join(name)),
            )
        };
        let both = |file: &PathBuf| [in_real_folder(file), file.canonicalize().ok()];
        self.files = files.flat_map(both).flatten().collect();
        self.stamps = stamps(&self.files);
        let folder_of =
            |file: &PathBuf| Some(file.ancestors().skip(1).find(|it| it.is_dir())?.to_owned());
        let folders = BTreeSet::from_iter(self.files.iter().filter_map(folder_of));
        if let Some(watcher) = &mut self.watcher {
            // A folder that cannot be watched is still polled. One that is watched already may have
            // been replaced, so it is named again.
            self.folders.difference(&folders).for_each(|it| drop(watcher.unwatch(it)));
            folders.iter().for_each(|it| drop(watcher.watch(it, RecursiveMode::NonRecursive)));
        }
        self.folders = folders;
    }

    fn wait(&self) {
        while !self.has_event_within(POLL_INTERVAL) && stamps(&self.files) == self.stamps {}
        let started = Instant::now();
        while self.has_event_within(QUIET) && started.elapsed() < POLL_INTERVAL {}
    }

    fn has_event_within(&self, time: Duration) -> bool {
        let deadline = Instant::now() + time;
        let is_watched = |path: &PathBuf| self.files.iter().any(|file| file.starts_with(path));
        while let Some(left) = deadline.checked_duration_since(Instant::now()) {
            match self.events.recv_timeout(left) {
                Ok(Ok(event)) if !event.kind.is_access() && event.paths.iter().any(is_watched) => {
                    return true;
                }
                Ok(_) | Err(mpsc::RecvTimeoutError::Timeout) => {}
                Err(mpsc::RecvTimeoutError::Disconnected) => thread::sleep(left),
            }
        }
        false
    }
}
