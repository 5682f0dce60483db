//! A progress bar, on a terminal only.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use gainsay::corpora::Corpus;
use gainsay::training::{self, Trainer};
use indicatif::{ProgressBar, ProgressStyle};

use super::Common;
use super::output::warn;

const WITH_TOTAL: &str = "{wide_bar} {human_pos}/{human_len}  {elapsed} spent, {eta} to go";
const WITHOUT_TOTAL: &str = "{spinner} {human_pos} done in {elapsed}";
/// Training takes the shortest sentences first, so an estimate of the time left would mislead.
const SHORTEST_FIRST: &str = "{wide_bar} {human_pos}/{human_len} parsed  {elapsed} spent";
const FITTING: &str = "{spinner} fitting weights: {msg}";

/// The bar appears when the run starts, and is wiped when this is dropped.
pub struct Progress(Option<Arc<OnceLock<ProgressBar>>>);

impl Progress {
    /// `is_wanted` is false when results go to the terminal too, and show progress themselves.
    pub fn new(corpus: &Path, is_wanted: bool) -> Self {
        let is_typed = corpus == "-" && io::stdin().is_terminal();
        Self((is_wanted && io::stderr().is_terminal() && !is_typed).then(Arc::default))
    }

    /// Has the corpus move the bar, and write its warnings above it.
    pub fn follow(&self, corpus: Corpus, common: &Common) -> Corpus {
        let Some(bar) = self.0.clone() else { return corpus };
        let (shown, common) = (bar.clone(), common.clone());
        corpus
            .on_progress(move |done, total| {
                bar.get_or_init(|| start(done, total)).set_position(done)
            })
            .on_warning(move |message| match shown.get() {
                Some(bar) => bar.suspend(|| warn(&common, message)),
                None => warn(&common, message),
            })
    }
}

/// What an earlier run has `done` is counted, and kept out of the estimate.
fn start(done: u64, total: Option<u64>) -> ProgressBar {
    let template = if total.is_some() { WITH_TOTAL } else { WITHOUT_TOTAL };
    let bar =
        total.map_or_else(ProgressBar::no_length, ProgressBar::new).with_style(style(template));
    bar.set_position(done);
    bar.reset_eta();
    bar.enable_steady_tick(Duration::from_millis(200));
    bar
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.iter().filter_map(|bar| bar.get()).for_each(ProgressBar::finish_and_clear);
    }
}

/// The same for training and testing on a treebank, where parsing and fitting take turns.
pub struct TrainingProgress(Option<ProgressBar>);

impl TrainingProgress {
    pub fn new(is_wanted: bool) -> Self {
        Self((is_wanted && io::stderr().is_terminal()).then(|| start(0, None)))
    }

    /// Has the trainer move the bar.
    pub fn follow(&self, trainer: Trainer) -> Trainer {
        let Some(bar) = self.0.clone() else { return trainer };
        let [parsing, fitting] = [SHORTEST_FIRST, FITTING].map(style);
        trainer.on_progress(move |progress| match progress {
            training::Progress::Parsing { done, total, .. } => {
                if done == 1 {
                    bar.set_style(parsing.clone());
                    bar.set_length(total as u64);
                }
                bar.set_position(done as u64);
            }
            training::Progress::Fitting { iteration, loss, .. } => {
                bar.set_style(fitting.clone());
                bar.set_message(format!("iteration {iteration}, loss {loss:.1}"));
            }
            _ => {}
        })
    }
}

impl Drop for TrainingProgress {
    fn drop(&mut self) {
        self.0.iter().for_each(ProgressBar::finish_and_clear);
    }
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the templates are well formed")
}
