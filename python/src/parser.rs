//! A parser, its options and its input.

use std::time::Duration;

use gainsay::{Canceller, Explainer, Input, Question, Token};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::errors;
use crate::grammar::Grammar;
use crate::parse::Parse;
use crate::threads::{map, run_cancellable};
use crate::why::Why;

/// Stands for no time limit. It can still be added to the time of day.
const A_CENTURY: Duration = Duration::from_secs(100 * 365 * 24 * 3600);

/// A limit that is `None` keeps the library's default, except that a timeout of `None` is no limit.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    max_results: usize,
    count: bool,
    guess: bool,
    timeout: Option<f64>,
    max_words: Option<usize>,
    max_edges: Option<usize>,
    max_memory: Option<usize>,
}

impl From<Options> for gainsay::Options {
    fn from(given: Options) -> Self {
        let mut options = Self::default();
        options.max_results = given.max_results;
        options.count = given.count;
        options.guess = given.guess;
        let timeout = given.timeout.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        options.timeout = timeout.unwrap_or(A_CENTURY).min(A_CENTURY);
        options.max_words = given.max_words.unwrap_or(options.max_words);
        options.max_edges = given.max_edges.unwrap_or(options.max_edges);
        options.max_memory = given.max_memory.unwrap_or(options.max_memory);
        options
    }
}

/// A string is a sentence, and anything else a sequence of words.
fn input_of(sentence: &Bound<'_, PyAny>) -> PyResult<Input> {
    if sentence.is_instance_of::<PyString>() {
        Ok(Input::text(sentence.extract::<String>()?))
    } else {
        Ok(Input::words(sentence.extract::<Vec<String>>()?))
    }
}

#[pyclass(frozen, module = "gainsay._native")]
#[derive(Clone)]
pub struct Parser {
    pub parser: gainsay::Parser<'static>,
    pub max_results: usize,
}

#[pymethods]
impl Parser {
    #[new]
    fn new(grammar: &Grammar, root: Option<&str>, options: Options) -> PyResult<Self> {
        let max_results = options.max_results;
        let mut parser = gainsay::Parser::with_options(&grammar.0, options.into());
        if let Some(root) = root {
            parser = parser.with_root(root).map_err(errors::input)?;
        }
        Ok(Self { parser, max_results })
    }

    fn parse(&self, py: Python<'_>, sentence: &Bound<'_, PyAny>) -> PyResult<Parse> {
        let (this, canceller) = (self.clone(), Canceller::new());
        let input = input_of(sentence)?.with_canceller(&canceller);
        run_cancellable(py, &canceller, move || Parse::new(this, input))?
    }

    fn parse_many(
        &self,
        py: Python<'_>,
        sentences: Vec<Bound<'_, PyAny>>,
        threads: Option<usize>,
    ) -> PyResult<Vec<Parse>> {
        let (this, canceller) = (self.clone(), Canceller::new());
        let inputs = sentences.iter().map(|it| Ok(input_of(it)?.with_canceller(&canceller)));
        let parse = move |input: &Input| Parse::new(this.clone(), input.clone());
        map(py, &canceller, threads, inputs.collect::<PyResult<_>>()?, parse)?.into_iter().collect()
    }

    /// The tokens before token mapping, in the YY format. There are none at a limit.
    fn tokenise(&self, py: Python<'_>, sentence: &Bound<'_, PyAny>) -> PyResult<String> {
        let (parser, canceller) = (self.parser.clone(), Canceller::new());
        let input = input_of(sentence)?.with_canceller(&canceller);
        let tokens = run_cancellable(py, &canceller, move || parser.tokenise(&input))?;
        Ok(Token::to_yy(&tokens.map_err(errors::input)?.unwrap_or_default()))
    }

    fn why(
        &self,
        py: Python<'_>,
        sentence: &Bound<'_, PyAny>,
        like: Option<&str>,
        as_in: Option<&str>,
        count: usize,
        effort: usize,
    ) -> PyResult<Why> {
        let question = match (like, as_in) {
            (Some(similar), _) => Question::like(similar),
            (_, Some(derivation)) => Question::as_in(derivation).map_err(errors::input)?,
            _ => Question::reading(),
        };
        let explainer = Explainer::new(&self.parser).with_count(count).with_effort(effort);
        let canceller = Canceller::new();
        let input = input_of(sentence)?.with_canceller(&canceller);
        let why = run_cancellable(py, &canceller, move || explainer.ask(&input, &question))?;
        why.map(Why::new).map_err(errors::input)
    }
}
