//! A node of a derivation.

use gainsay::NodeKind;
use pyo3::prelude::*;

use crate::errors::{self, Place};
use crate::mrs::Mrs;
use crate::structure::Features;
use crate::threads::run;

#[pyclass(frozen, module = "gainsay._native")]
pub struct Tree(pub gainsay::Tree);

#[pymethods]
impl Tree {
    fn kind(&self) -> &'static str {
        match self.0.kind() {
            NodeKind::LexicalRule => "lexical-rule",
            NodeKind::Entry => "entry",
            NodeKind::Literal => "literal",
            _ => "rule",
        }
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn label(&self) -> Option<String> {
        self.0.label()
    }

    fn place(&self) -> Option<Place> {
        self.0.place().as_ref().map(errors::place)
    }

    fn span(&self) -> (usize, usize) {
        (self.0.span().start, self.0.span().end)
    }

    fn score(&self) -> f64 {
        self.0.score()
    }

    fn children(&self) -> Vec<Self> {
        self.0.children().map(Self).collect()
    }

    fn words(&self) -> Vec<String> {
        self.0.words()
    }

    fn structures(&self) -> Vec<Features> {
        self.0.structures().map(Features).collect()
    }

    fn mrs(&self, py: Python<'_>) -> PyResult<Option<Mrs>> {
        self.ask(py, |tree| tree.meaning().map(Mrs))
    }

    fn term(&self, py: Python<'_>) -> PyResult<Option<String>> {
        self.ask(py, gainsay::Tree::term)?.transpose().map_err(errors::limit)
    }

    fn derivation(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, gainsay::Tree::derivation)
    }

    fn to_text(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, gainsay::Tree::to_string)
    }

    fn to_html(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, gainsay::Tree::to_html)
    }
}

impl Tree {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&gainsay::Tree) -> T + Send + 'static,
    ) -> PyResult<T> {
        let tree = self.0.clone();
        run(py, move || question(&tree))
    }
}
