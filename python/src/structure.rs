//! The library's two kinds of feature structure, which Python's `Structure` presents as one.

use gainsay::{FeatureStructure, NegativeConstraint, StructureError, Truth, View};
use pyo3::prelude::*;

use crate::errors;
use crate::grammar::Grammar;
use crate::threads::run;

/// A node that can be walked by path.
#[pyclass(frozen, module = "gainsay._native")]
pub struct Features(pub FeatureStructure);

#[pymethods]
impl Features {
    fn type_name(&self) -> String {
        self.0.type_name()
    }

    fn value(&self) -> String {
        self.0.value()
    }

    fn is_a(&self, type_name: &str) -> bool {
        self.0.is_a(type_name)
    }

    fn follow(&self, path: Vec<String>) -> Option<Self> {
        self.0.follow(path).map(Self)
    }

    fn names(&self) -> Vec<String> {
        self.0.features().into_iter().map(|(name, _)| name).collect()
    }

    fn members(&self) -> Vec<Self> {
        self.0.members().into_iter().map(Self).collect()
    }

    fn is_shared_with(&self, other: &Self) -> bool {
        self.0.is_shared_with(&other.0)
    }

    /// Each much as a grammar would state it.
    fn negative_constraints(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        let describe = |constraint| match constraint {
            NegativeConstraint::NegatedType { path, type_name, .. } if path.is_empty() => type_name,
            NegativeConstraint::NegatedType { path, type_name, .. } => {
                format!("[{} {type_name}]", path.join("."))
            }
            NegativeConstraint::InhibitedFeature { path, .. } => format!("~[{}]", path.join(".")),
            NegativeConstraint::Disagreement { paths: [left, right], .. } => {
                format!("{} != {}", left.join("."), right.join("."))
            }
            NegativeConstraint::Clause { text, .. } => text,
            other => format!("{other:?}"),
        };
        self.ask(py, move |it| it.negative_constraints().into_iter().map(describe).collect())
    }

    fn to_text(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, FeatureStructure::to_string)
    }

    fn to_matrix(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, FeatureStructure::to_matrix)
    }

    fn to_html(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |features| features.to_html(View::new()))
    }
}

impl Features {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&FeatureStructure) -> T + Send + 'static,
    ) -> PyResult<T> {
        let features = self.0.clone();
        run(py, move || question(&features))
    }
}

type Whole = gainsay::Structure<'static>;

/// What a description denotes, with the operations on it.
#[pyclass(frozen, module = "gainsay._native")]
pub struct Structure(Whole);

#[pymethods]
impl Structure {
    #[new]
    fn new(py: Python<'_>, description: String, grammar: Option<&Grammar>) -> PyResult<Self> {
        let grammar = grammar.map(|it| it.0.clone());
        let read = run(py, move || match grammar {
            Some(grammar) => Whole::in_grammar(&grammar, &description),
            None => Whole::new(&description),
        });
        read?.map(Self).map_err(errors::structure)
    }

    fn alternatives(&self) -> Vec<Features> {
        self.0.alternatives().map(Features).collect()
    }

    fn unify(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.with(py, other, Whole::unify).map(Self)
    }

    fn but(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.with(py, other, Whole::but).map(Self)
    }

    fn join(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        self.with(py, other, Whole::join).map(Self)
    }

    fn subsumes(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        self.with(py, other, Whole::subsumes)
    }

    fn query(&self, py: Python<'_>, question: String) -> PyResult<Option<bool>> {
        let truth = self.ask(py, move |it| it.query(&question))?;
        Ok((truth != Truth::Unknown).then_some(truth == Truth::True))
    }

    fn is_satisfiable(&self, py: Python<'_>) -> PyResult<bool> {
        self.ask(py, Whole::is_satisfiable)
    }

    fn to_text(&self, py: Python<'_>) -> PyResult<String> {
        self.ask(py, |it| Ok(it.to_string()))
    }
}

impl Structure {
    fn ask<T: Send + 'static>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&Whole) -> Result<T, StructureError> + Send + 'static,
    ) -> PyResult<T> {
        let structure = self.0.clone();
        run(py, move || question(&structure))?.map_err(errors::structure)
    }

    fn with<T: Send + 'static>(
        &self,
        py: Python<'_>,
        other: &Self,
        operation: fn(&Whole, &Whole) -> Result<T, StructureError>,
    ) -> PyResult<T> {
        let other = other.0.clone();
        self.ask(py, move |structure| operation(structure, &other))
    }
}
