//! Why a sentence has no reading.

use std::fmt;

use super::Parser;
use crate::explain::report::Report;
use crate::explain::{Explainer, Question};
use crate::lexical::tokenise;
use crate::lexical::typography::clean;
use crate::render::explanation::report_text;
use crate::render::style::Palette;
use crate::source::Sources;

/// The analyses that come nearest to a reading, and what would have to give way for each.
///
/// It displays as `gainsay why` prints it.
pub struct Why<'g> {
    report: Report,
    sources: &'g Sources,
}

impl<'g> Parser<'g> {
    /// Explains why a sentence has no reading, or what tells its readings apart.
    ///
    /// ```
    /// use gainsay::{Grammar, Parser};
    ///
    /// let text = "S -> NP[NUM=?n] V[NUM=?n]\nNP[NUM=sg] -> 'kim'\nV[NUM=pl] -> 'sleep'";
    /// let grammar = Grammar::from_text("tiny.fcfg", text)?;
    /// let why = Parser::new(&grammar).why("kim sleep");
    /// assert!(why.to_string().contains("`NUM` cannot be both"));
    /// # Ok::<(), gainsay::GrammarError>(())
    /// ```
    pub fn why(&self, sentence: &str) -> Why<'g> {
        let grammar = self.workers.grammar;
        let sentence = &*clean(sentence);
        let report =
            Explainer::new(self).explain(sentence, tokenise(grammar, sentence), &Question::Reading);
        Why {
            report: report.expect("any sentence can be asked for a reading"),
            sources: &grammar.sources,
        }
    }
}

impl Why<'_> {
    /// The line that `gainsay why --format json` prints.
    pub fn to_json(&self) -> String {
        serde_json::to_string(&self.report).expect("a report has only strings as keys")
    }
}

impl fmt::Display for Why<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&report_text(&self.report, self.sources, Palette::default()))
    }
}

impl fmt::Debug for Why<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report.fmt(formatter)
    }
}
