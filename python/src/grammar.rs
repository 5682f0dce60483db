//! Loading a grammar, and what can be asked of one without parsing.

use std::path::PathBuf;

use gainsay::{Loader, View};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::{self, Diagnostic};
use crate::threads::run;

#[pyclass(frozen, module = "gainsay._native")]
pub struct Grammar(pub gainsay::Grammar);

#[derive(IntoPyObject)]
struct Size {
    types: usize,
    entries: usize,
    rules: usize,
    lexical_rules: usize,
}

#[pymethods]
impl Grammar {
    /// Without a path, the built-in grammar.
    #[staticmethod]
    fn load(
        py: Python<'_>,
        path: Option<PathBuf>,
        encoding: Option<&str>,
        model: Option<PathBuf>,
        cache: bool,
    ) -> PyResult<Self> {
        let mut loader =
            model.into_iter().fold(Loader::new().with_cache(cache), Loader::with_model);
        if let Some(name) = encoding {
            let refusal = |error| errors::input(format!("`{name}` is {error}"));
            loader = loader.with_encoding(name.parse().map_err(refusal)?);
        }
        run(py, move || {
            let loaded = path.map_or_else(|| loader.english(), |path| loader.load(path));
            loaded.map(Self).map_err(errors::grammar)
        })?
    }

    #[staticmethod]
    fn from_texts(py: Python<'_>, files: Vec<(String, String)>) -> PyResult<Self> {
        run(py, move || {
            let files = Vec::from_iter(files.iter().map(|(name, text)| (&**name, &**text)));
            gainsay::Grammar::from_texts(&files).map(Self).map_err(errors::grammar)
        })?
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: PyBackedBytes) -> PyResult<Option<Self>> {
        run(py, move || gainsay::Grammar::from_bytes(&bytes).map(Self))
    }

    fn to_bytes(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        self.ask(py, gainsay::Grammar::to_bytes)
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn version(&self) -> Option<String> {
        self.0.version()
    }

    fn size(&self) -> Size {
        let gainsay::GrammarSize { compiled_types, entries, rules, lexical_rules, .. } =
            self.0.size();
        Size { types: compiled_types, entries, rules, lexical_rules }
    }

    fn summary(&self) -> String {
        self.0.size().to_string()
    }

    fn words(&self) -> Vec<&str> {
        self.0.words().collect()
    }

    fn warnings(&self, py: Python<'_>) -> PyResult<Vec<Diagnostic>> {
        self.ask(py, |grammar| errors::diagnostics(&grammar.diagnostics()))
    }

    fn check(&self, py: Python<'_>) -> PyResult<Vec<Diagnostic>> {
        self.ask(py, |grammar| errors::diagnostics(&grammar.lint()))
    }

    fn show(&self, py: Python<'_>, name: String) -> PyResult<String> {
        self.ask(py, move |grammar| grammar.show(&name, View::new()))?.map_err(errors::input)
    }
}

impl Grammar {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&gainsay::Grammar) -> T + Send + 'static,
    ) -> PyResult<T> {
        let grammar = self.0.clone();
        run(py, move || question(&grammar))
    }
}
