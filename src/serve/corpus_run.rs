//! One run of the corpus with one version of the grammar, and what it gained and lost.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread;

use gainsay::corpora::JudgedSentence;
use gainsay::{Canceller, Explainer, Input, Place, Status};

use super::CorpusFile;
use super::loaded::Loaded;
use super::threads::in_own_pool;
use super::workbench::{Workbench, lock};

pub struct CorpusRun {
    pub rows: Vec<Row>,
    /// Why the corpus cannot be read, if it cannot.
    pub error: Option<String>,
    pub warnings: Vec<String>,
    pub canceller: Canceller,
    is_finished: AtomicBool,
}

pub struct Row {
    pub judged: JudgedSentence,
    pub outcome: OnceLock<Outcome>,
    /// For a sentence that was lost.
    pub cause: OnceLock<Cause>,
}

pub struct Outcome {
    /// `None` if a limit was met.
    pub readings: Option<u128>,
    pub is_parsed: bool,
    /// `None` for a doubtful sentence.
    pub is_met: Option<bool>,
    /// The limit that it met, or its unknown words.
    pub problem: Option<String>,
    /// Its readings with the grammar before this one, and with the first that ran it.
    pub before: Option<u128>,
    pub at_first: Option<u128>,
}

pub struct Cause {
    pub message: String,
    /// The lines that contradict each other.
    pub places: Vec<Place>,
}

/// The numbers of readings that a sentence has had.
#[derive(Clone, Copy)]
pub struct History {
    at_first: u128,
    before: Option<u128>,
    latest: u128,
    /// That of the grammar which gave `latest`.
    version: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Change {
    Gained,
    Lost,
    /// It parses as it did, with another number of readings.
    Changed,
}

impl Outcome {
    pub fn change_from(&self, earlier: Option<u128>) -> Option<Change> {
        match (earlier?, self.readings?) {
            (earlier, now) if earlier == now => None,
            (0, _) => Some(Change::Gained),
            (_, 0) => Some(Change::Lost),
            _ => Some(Change::Changed),
        }
    }
}

/// Ends the run that is going on, reads the corpus, and runs it in the background.
pub fn start(workbench: &Arc<Workbench>) {
    let (Some(corpus), Some(loaded)) = (&workbench.setup.corpus, workbench.state().loaded) else {
        return;
    };
    let run = Arc::new(CorpusRun::read(corpus));
    workbench.update(|state| {
        if let Some(earlier) = state.run.replace(run.clone()) {
            earlier.canceller.cancel();
        }
    });
    let workbench = workbench.clone();
    thread::spawn(move || {
        let threads = workbench.setup.threads;
        run.each_row(threads, |row| run.parse(row, &workbench, &loaded));
        run.each_row(threads, |row| run.find_cause(row, &workbench, &loaded));
        run.is_finished.store(true, Ordering::Release);
        workbench.update(|_| ());
    });
}

impl CorpusRun {
    fn read(file: &CorpusFile) -> Self {
        let warnings = Arc::new(Mutex::new(Vec::new()));
        let heard = warnings.clone();
        let judged = (file.open)().and_then(|corpus| {
            let corpus = corpus.on_warning(move |warning| lock(&heard).push(warning.to_owned()));
            corpus.judged().map_err(|error| error.to_string())
        });
        let error = judged.as_ref().err().cloned();
        let row = |judged| Row { judged, outcome: OnceLock::new(), cause: OnceLock::new() };
        let rows = judged.into_iter().flatten().map(row).collect();
        let warnings = lock(&warnings).clone();
        Self { rows, error, warnings, canceller: Canceller::new(), is_finished: false.into() }
    }

    pub fn is_running(&self) -> bool {
        !self.is_finished.load(Ordering::Acquire)
    }

    /// Works on the rows side by side, from the top, with one thread for each.
    fn each_row(&self, threads: usize, work: impl Fn(&Row) + Sync) {
        let next = AtomicUsize::new(0);
        let take_rows = || {
            while let Some(row) = self.rows.get(next.fetch_add(1, Ordering::Relaxed))
                && !self.canceller.is_cancelled()
            {
                work(row);
            }
        };
        thread::scope(|scope| {
            let workers =
                Vec::from_iter((0..threads).map(|_| scope.spawn(|| in_own_pool(1, take_rows))));
            // A panic leaves its row without a result, and the run still ends.
            workers.into_iter().for_each(|worker| drop(worker.join()));
        });
    }

    fn input(&self, row: &Row) -> Input {
        Input::from(row.judged.sentence().clone()).with_canceller(&self.canceller)
    }

    fn parse(&self, row: &Row, workbench: &Workbench, loaded: &Loaded) {
        let Ok(parse) = loaded.counter.parse_input(&self.input(row)) else { return };
        let unknown = Vec::from_iter(parse.unknown_words()).join("`, `");
        let problem = match parse.status() {
            Status::UnknownWord => Some(format!("the grammar does not know `{unknown}`")),
            _ => parse.limit(),
        };
        let mut histories = lock(&workbench.history);
        // Looked at under the lock, so that an ended run cannot write over the results of the next.
        if self.canceller.is_cancelled() {
            return;
        }
        let history = parse.count().map(|latest| {
            let new = History { at_first: latest, before: None, latest, version: loaded.version };
            let history = histories.entry(parse.input().into()).or_insert(new);
            if history.version != loaded.version {
                *history =
                    History { at_first: history.at_first, before: Some(history.latest), ..new };
            }
            *history
        });
        drop(histories);
        workbench.remember(&parse);
        row.outcome.get_or_init(|| Outcome {
            readings: parse.count(),
            is_parsed: parse.status() == Status::Parsed,
            is_met: row.judged.is_met_by(&parse),
            problem,
            before: history.and_then(|it| it.before),
            at_first: history.map(|it| it.at_first),
        });
    }

    fn find_cause(&self, row: &Row, workbench: &Workbench, loaded: &Loaded) {
        let sentence = row.judged.sentence().text();
        let has_no_reading =
            row.outcome.get().is_some_and(|it| it.readings == Some(0) && it.problem.is_none());
        if !has_no_reading || !workbench.once_parsed(sentence) {
            return;
        }
        let explainer = Explainer::new(&loaded.parser).with_count(1);
        let Ok((why, _)) = workbench.explain(&explainer, sentence, &self.input(row)) else {
            return;
        };
        let cause = match why.explanations().next().and_then(|it| it.violations().next()) {
            Some(violation) => Cause {
                message: violation.message().into(),
                places: violation.sources().filter_map(|it| it.place()).take(2).collect(),
            },
            None => Cause {
                message: why.limit().unwrap_or("no cause was found").into(),
                places: Vec::new(),
            },
        };
        row.cause.get_or_init(|| cause);
    }
}
