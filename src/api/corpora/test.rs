//! Checking a grammar against a corpus with judgments.

use serde::Serialize;

use super::{Corpus, CorpusError};
use crate::corpus::test_report::{self, Report, Trial};
use crate::corpus::treebank::report::Accuracy;
use crate::training::RankingReport;
use crate::{Parser, View};

/// How a grammar measures up to a corpus with judgments.
#[derive(Debug)]
pub struct TestReport(Report, Option<RankingReport>);

/// A sentence that did not get what the corpus says it should.
#[derive(Clone, Copy, Debug)]
pub struct Mismatch<'r>(&'r Trial);

impl Parser<'_> {
    /// Counts the readings of each sentence, and compares them with its judgment, as `gainsay test`
    /// does. A corpus in which no sentence is judged good or bad is an error.
    pub fn test(&self, corpus: Corpus) -> Result<TestReport, CorpusError> {
        let report = self.with_pipeline(|_, pipeline| test_report::run(pipeline, corpus.0))?;
        Ok(TestReport(report, None))
    }
}

impl TestReport {
    /// Adds how well the same corpus is ranked, to the text and to the JSON.
    pub fn with_ranking(self, ranking: RankingReport) -> Self {
        Self(self.0, Some(ranking))
    }

    /// The share of the good sentences that have a reading. `None` if there are no good ones.
    pub fn coverage(&self) -> Option<f64> {
        self.0.total.coverage
    }

    /// The same for the bad sentences.
    pub fn overgeneration(&self) -> Option<f64> {
        self.0.total.overgeneration
    }

    /// In the order of the corpus.
    pub fn mismatches(&self) -> impl ExactSizeIterator<Item = Mismatch<'_>> {
        self.0.mismatches.iter().map(Mismatch)
    }

    /// As `gainsay test` prints it.
    pub fn to_text(&self, view: View) -> String {
        let ranking = self.1.iter().map(|ranking| format!("\n{}", ranking.to_text(view)));
        self.0.draw(view.palette()) + &String::from_iter(ranking)
    }

    /// The same as one line of JSON, with the figures of each section.
    pub fn to_json(&self) -> String {
        #[derive(Serialize)]
        struct Both<'r> {
            #[serde(flatten)]
            judgments: &'r Report,
            #[serde(skip_serializing_if = "Option::is_none")]
            ranking: Option<&'r Accuracy>,
        }
        let both = Both { judgments: &self.0, ranking: self.1.as_ref().map(|it| &it.0) };
        serde_json::to_string(&both).expect("a report has only strings as keys")
    }
}

impl<'r> Mismatch<'r> {
    /// Its line in the corpus, counted from one.
    pub fn line(self) -> u64 {
        self.0.attempt.line
    }

    /// The sentence, without its mark.
    pub fn input(self) -> &'r str {
        &self.0.attempt.input
    }

    /// How many readings it has. `None` if a limit was met.
    pub fn readings(self) -> Option<u128> {
        self.0.attempt.readings
    }

    /// How many it should have. `None` if any number above zero would do.
    pub fn expected_readings(self) -> Option<u128> {
        self.0.expected_readings
    }
}
