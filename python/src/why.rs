//! An answer of the debugger.

use std::sync::Arc;

use gainsay::WhyPage;
use pyo3::prelude::*;

use crate::errors::{self, Place};
use crate::threads::run;

#[pyclass(frozen, module = "gainsay._native")]
pub struct Why(Arc<gainsay::Why<'static>>);

#[derive(IntoPyObject)]
struct Violation<'w> {
    kind: String,
    message: &'w str,
    node: &'w str,
    span: (usize, usize),
    path: &'w str,
    values: Vec<String>,
    suggestions: Vec<String>,
    sources: Vec<Source<'w>>,
}

#[derive(IntoPyObject)]
struct Source<'w> {
    place: Option<Place>,
    owner: &'w str,
    says: &'w str,
    span: (usize, usize),
}

fn violation(it: gainsay::Violation<'_>) -> Violation<'_> {
    let sources = it.sources().map(|source| Source {
        place: source.place().as_ref().map(errors::place),
        owner: source.owner(),
        says: source.says(),
        span: (source.span().start, source.span().end),
    });
    Violation {
        kind: it.kind().name().replace(' ', "-"),
        message: it.message(),
        node: it.node(),
        span: (it.span().start, it.span().end),
        path: it.path(),
        values: it.values().to_vec(),
        suggestions: it.suggestions().to_vec(),
        sources: sources.collect(),
    }
}

impl Why {
    pub fn new(why: gainsay::Why<'static>) -> Self {
        Self(Arc::new(why))
    }

    fn write(&self, py: Python<'_>, how: fn(&gainsay::Why<'static>) -> String) -> PyResult<String> {
        let why = self.0.clone();
        run(py, move || how(&why))
    }
}

#[pymethods]
impl Why {
    fn readings(&self) -> Option<u128> {
        self.0.readings()
    }

    fn words(&self) -> Vec<String> {
        self.0.words().to_vec()
    }

    fn is_doubtful(&self) -> bool {
        self.0.is_doubtful()
    }

    fn limit(&self) -> Option<&str> {
        self.0.limit()
    }

    /// Each is its violations and its repair.
    fn explanations(&self) -> Vec<(Vec<Violation<'_>>, Option<&str>)> {
        let explanations = self.0.explanations();
        explanations.map(|it| (it.violations().map(violation).collect(), it.repair())).collect()
    }

    fn to_text(&self, py: Python<'_>) -> PyResult<String> {
        self.write(py, ToString::to_string)
    }

    fn to_json(&self, py: Python<'_>) -> PyResult<String> {
        self.write(py, gainsay::Why::to_json)
    }

    fn to_html(&self, py: Python<'_>) -> PyResult<String> {
        self.write(py, |why| {
            let mut page = WhyPage::new();
            page.add(why);
            page.finish()
        })
    }
}
