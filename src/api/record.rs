//! A parse as other programs read it: JSON records, derivations and figures about the chart.

use super::{DerivationDetails, Parse, Reading};
use crate::base::with_deep_stack;
use crate::corpus::{Record, unknown_words};
use crate::render::udf::{Derivations, labelled_brackets};

/// Figures about one sentence's chart. They may change from one version to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChartStatistics {
    /// Words and phrases, after packing.
    pub passive_edges: usize,
    /// Rules that have some of their daughters and wait for another.
    pub active_edges: usize,
    /// The memory that the chart and its readings took.
    pub bytes: usize,
}

impl Parse<'_> {
    /// The record that `gainsay batch` writes, with this `id` and without a line end.
    pub fn to_json(&self, id: u64, details: DerivationDetails) -> String {
        let (grammar, parsed) = (&self.sentence.grammar, &self.sentence.parsed);
        let unknown = unknown_words(parsed, |word| grammar.suggestions(word));
        let record = with_deep_stack(|| Record::new(id, self.input(), parsed, unknown, details));
        serde_json::to_string(&record).expect("a record has no map that could fail")
    }

    /// Messages for the limit that was met, or else for each unknown word, with the nearest words.
    pub fn problems(&self) -> Vec<String> {
        if let Some(limit) = self.limit() {
            return vec![limit];
        }
        let (grammar, parsed) = (&self.sentence.grammar, &self.sentence.parsed);
        let unknown = unknown_words(parsed, |word| grammar.suggestions(word));
        unknown.iter().map(ToString::to_string).collect()
    }

    /// How many edges were built, as [`Options::max_edges`](super::Options::max_edges) counts them.
    pub fn edges(&self) -> usize {
        self.sentence.parsed.edges
    }

    /// `None` unless [`Options::statistics`](super::Options::statistics) is set and the chart was filled.
    pub fn statistics(&self) -> Option<ChartStatistics> {
        let found = self.sentence.parsed.statistics?;
        let (passive_edges, active_edges) = (found.passive_edges, found.active_edges);
        Some(ChartStatistics { passive_edges, active_edges, bytes: found.bytes })
    }

    /// The derivations of the listed readings, with more in them than [`Reading::derivation`] has.
    ///
    /// Each is written when it is asked for, and those that are skipped cost nothing.
    pub fn derivations(&self, details: DerivationDetails) -> impl Iterator<Item = String> {
        let parsed = &self.sentence.parsed;
        Written { writer: Derivations::of_parse(parsed, details), trees: parsed.found.trees.iter() }
    }
}

struct Written<'p> {
    writer: Derivations<'p>,
    trees: std::slice::Iter<'p, std::sync::Arc<crate::chart::Tree>>,
}

impl Iterator for Written<'_> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        self.nth(0)
    }

    fn nth(&mut self, skipped: usize) -> Option<String> {
        let tree = self.trees.nth(skipped)?;
        Some(with_deep_stack(|| self.writer.write(tree)))
    }
}

impl Reading<'_> {
    /// Its share of the probability of all the sentence's readings. It is known when the grammar
    /// has a ranking model, and when [`Parse::statistics`] is.
    pub fn probability(&self) -> Option<f64> {
        let parsed = &self.sentence.parsed;
        let log_total = parsed.found.log_total.or(parsed.statistics.map(|it| it.log_total))?;
        Some((self.score() - log_total).exp().min(1.0))
    }

    /// Its tree of labels as ACE writes one: `("S" ("NP" ("kim")) ("VP" ("sleeps")))`.
    pub fn labelled_brackets(&self) -> String {
        let (grammar, parsed) = (&self.sentence.grammar, &self.sentence.parsed);
        with_deep_stack(|| {
            let node = self.tree().node;
            labelled_brackets(&grammar.labeller().tree(parsed.names(), &parsed.tokens, &node))
        })
    }
}
