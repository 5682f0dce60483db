//! Sentences from a meaning, or from the grammar alone.

use std::ops::ControlFlow;

use gainsay::Canceller;
use pyo3::prelude::*;

use crate::errors;
use crate::grammar::Grammar;
use crate::mrs::Mrs;
use crate::parser::Options;
use crate::threads::run_cancellable;
use crate::tree::Tree;

#[pyclass(frozen, module = "gainsay._native")]
pub struct Generator(gainsay::Generator);

#[derive(IntoPyObject)]
struct Generation {
    sentences: Vec<(String, Tree, Mrs)>,
    has_more: bool,
    limit: Option<String>,
    obstacles: Vec<String>,
}

#[pymethods]
impl Generator {
    #[new]
    fn new(grammar: &Grammar, options: Options) -> Self {
        Self(gainsay::Generator::with_options(&grammar.0, options.into()))
    }

    fn generate(&self, py: Python<'_>, meaning: &Mrs) -> PyResult<Generation> {
        let meaning = meaning.0.clone();
        let found = self.ask(py, move |it| it.generate(&meaning))?.map_err(errors::generation)?;
        let sentences = found.sentences().iter().map(|sentence| {
            (sentence.text().into(), Tree(sentence.tree().clone()), Mrs(sentence.meaning().clone()))
        });
        Ok(Generation {
            sentences: sentences.collect(),
            has_more: found.has_more(),
            limit: found.limit().map(Into::into),
            obstacles: found.obstacles().iter().map(ToString::to_string).collect(),
        })
    }

    /// The first `count` sentences, in random order if there is a seed; and the limit that ended
    /// them early, if one did.
    fn sentences(
        &self,
        py: Python<'_>,
        max_words: usize,
        count: usize,
        seed: Option<u64>,
    ) -> PyResult<(Vec<String>, Option<String>)> {
        self.ask(py, move |generator| {
            let mut found = Vec::new();
            let keep = |sentence: &str| {
                found.push(sentence.to_owned());
                if found.len() < count { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            };
            let outcome = match seed {
                Some(seed) => generator.sample(max_words, seed, keep),
                None => generator.list(max_words, keep),
            };
            (found, outcome.err().map(|limit| limit.to_string()))
        })
    }
}

impl Generator {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&gainsay::Generator) -> T + Send + 'static,
    ) -> PyResult<T> {
        let canceller = Canceller::new();
        let generator = self.0.clone().cancelled_by(&canceller);
        run_cancellable(py, &canceller, move || work(&generator))
    }
}
