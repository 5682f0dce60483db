//! The readings of one sentence: the best few at once, and the rest when they are asked for.
//!
//! A parse does not keep its chart, so that a list of thousands of parses stays small. The chart is
//! filled a second time, and then kept, only for a caller who reads on past the listed readings.

use std::sync::{Mutex, PoisonError};

use gainsay::{Canceller, DerivationDetails, Document, Forest, Input, Status, Token, Trees, View};
use pyo3::prelude::*;

use crate::errors;
use crate::parser::Parser;
use crate::threads::{run, run_cancellable};
use crate::tree::Tree;

#[pyclass(frozen, module = "gainsay._native")]
pub struct Parse {
    parser: Parser,
    input: Input,
    parse: gainsay::Parse<'static>,
    /// A call takes this out while it works, and an interrupted call does not put it back.
    chart: Mutex<Option<Chart>>,
}

/// A forest, as far as it has been unpacked.
struct Chart {
    forest: Forest,
    /// The one that the forest watches.
    canceller: Canceller,
    unpacked: Vec<gainsay::Tree>,
    rest: Trees,
    limit: Option<gainsay::LimitError>,
}

impl Chart {
    /// A limit is an error only once the trees before it have been handed out.
    fn trees(&mut self, start: usize, stop: usize) -> PyResult<Vec<gainsay::Tree>> {
        while self.unpacked.len() < stop {
            match self.rest.next() {
                Some(Ok(tree)) => self.unpacked.push(tree),
                Some(Err(limit)) => self.limit = Some(limit),
                None => break,
            }
        }
        let found = self.unpacked.get(start..stop.min(self.unpacked.len())).unwrap_or_default();
        match &self.limit {
            Some(limit) if found.is_empty() => Err(errors::limit(limit)),
            _ => Ok(found.to_vec()),
        }
    }
}

impl Parse {
    pub fn new(parser: Parser, input: Input) -> PyResult<Self> {
        let parse = parser.parser.parse_input(&input).map_err(errors::input)?;
        Ok(Self { parser, input, parse, chart: Mutex::new(None) })
    }

    /// The count, if it is known without more work. It is an error if no reading was found in time.
    fn known_count(&self) -> PyResult<Option<u128>> {
        let listed = self.parse.readings().len();
        match self.parse.limit() {
            Some(limit) if self.parse.status() == Status::Limit => Err(errors::limit(limit)),
            None if listed < self.parser.max_results => Ok(Some(listed as u128)),
            _ => Ok(self.parse.count()),
        }
    }

    fn with_chart<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Chart) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        let slot = || self.chart.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = slot().take();
        let canceller = kept.as_ref().map(|chart| chart.canceller.clone()).unwrap_or_default();
        let (parser, input) = (self.parser.parser.clone(), self.input.clone());
        let (chart, result) = run_cancellable(py, &canceller.clone(), move || {
            let fill = || {
                let forest = parser.forest(&input.with_canceller(&canceller));
                let forest = forest.map_err(errors::input)?;
                let rest = forest.trees();
                PyResult::Ok(Chart { forest, canceller, unpacked: Vec::new(), rest, limit: None })
            };
            let mut chart = kept.map_or_else(fill, Ok)?;
            let result = work(&mut chart);
            PyResult::Ok((chart, result))
        })??;
        *slot() = Some(chart);
        result
    }

    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&gainsay::Parse<'_>) -> T + Send + 'static,
    ) -> PyResult<T> {
        let parse = self.parse.clone();
        run(py, move || question(&parse))
    }
}

#[pymethods]
impl Parse {
    fn status(&self) -> &'static str {
        match self.parse.status() {
            Status::Parsed => "parsed",
            Status::NoParse => "no-parse",
            Status::UnknownWord => "unknown-word",
            _ => "limit",
        }
    }

    fn input(&self) -> &str {
        self.parse.input()
    }

    fn summary(&self) -> String {
        self.parse.summary()
    }

    fn unknown_words(&self) -> Vec<&str> {
        self.parse.unknown_words().collect()
    }

    fn limit(&self) -> Option<String> {
        self.parse.limit()
    }

    fn warning(&self) -> Option<String> {
        self.parse.warning()
    }

    fn best_probability(&self) -> Option<f64> {
        self.parse.readings().next()?.probability()
    }

    fn problems(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.ask(py, |parse| parse.problems())
    }

    /// The tokens after token mapping, in the YY format.
    fn tokens(&self) -> String {
        Token::to_yy(&self.parse.tokens())
    }

    fn count(&self, py: Python<'_>) -> PyResult<u128> {
        match (self.known_count()?, self.parse.limit()) {
            (Some(count), _) => Ok(count),
            (None, Some(limit)) => Err(errors::limit(limit)),
            (None, None) => self.with_chart(py, |it| it.forest.count().map_err(errors::limit)),
        }
    }

    /// Some of the readings from `start` to before `stop`. There are none only past the last one.
    fn trees(&self, py: Python<'_>, start: usize, stop: usize) -> PyResult<Vec<Tree>> {
        let listed = self.parse.readings();
        if start < listed.len() {
            return Ok(listed.take(stop).skip(start).map(|it| Tree(it.tree())).collect());
        }
        if self.known_count()?.is_some_and(|count| start as u128 >= count) {
            return Ok(Vec::new());
        }
        let trees = self.with_chart(py, move |chart| chart.trees(start, stop))?;
        Ok(trees.into_iter().map(Tree).collect())
    }

    /// Those of the listed readings, with their roots and tokens as a profile stores them.
    fn full_derivations(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        let mut details = DerivationDetails::default();
        (details.root, details.tokens) = (true, true);
        self.ask(py, move |parse| parse.derivations(details).collect())
    }

    /// Those of the listed readings.
    fn labelled_brackets(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.ask(py, |parse| parse.readings().map(|it| it.labelled_brackets()).collect())
    }

    fn to_text(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |parse| parse.to_text(View::new()))
    }

    fn to_json(&self, py: Python<'_>, id: u64) -> PyResult<String> {
        self.ask(py, move |parse| parse.to_json(id, DerivationDetails::default()))
    }

    fn to_html(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |parse| draw(parse, Document::html()))
    }

    fn to_svg(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |parse| draw(parse, Document::svg()))
    }

    fn to_latex(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |parse| draw(parse, Document::latex()))
    }
}

fn draw(parse: &gainsay::Parse<'_>, mut document: Document) -> String {
    document.add(parse, View::new());
    document.finish()
}
