//! A progress bar, on a terminal only.

use std::io::{self, IsTerminal};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::input::Input;

const WITH_TOTAL: &str = "{wide_bar} {human_pos}/{human_len}  {elapsed} spent, {eta} to go";
const WITHOUT_TOTAL: &str = "{spinner} {human_pos} done in {elapsed}";

/// It is wiped when dropped.
pub struct Progress(Option<ProgressBar>);

impl Progress {
    /// `is_wanted` is false when results go to the terminal too, and show progress themselves.
    pub fn new(input: &Input<'_>, is_wanted: bool) -> Self {
        if !is_wanted || !io::stderr().is_terminal() || input.is_typed() {
            return Self(None);
        }
        let total = input.count_lines();
        let template = if total.is_some() { WITH_TOTAL } else { WITHOUT_TOTAL };
        let style = ProgressStyle::with_template(template).expect("the templates are well formed");
        let bar = total.map_or_else(ProgressBar::no_length, ProgressBar::new).with_style(style);
        bar.enable_steady_tick(Duration::from_millis(200));
        Self(Some(bar))
    }

    pub fn advance(&self) {
        self.0.iter().for_each(|bar| bar.inc(1));
    }

    /// Counts what an earlier run did, without letting it into the estimate.
    pub fn skip(&self, done: u64) {
        if let Some(bar) = &self.0 {
            bar.set_position(done);
            bar.reset_eta();
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.iter().for_each(ProgressBar::finish_and_clear);
    }
}
