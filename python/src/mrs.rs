//! An MRS as plain data.

use gainsay::mrs::{Constraint, Value};
use pyo3::prelude::*;

use crate::errors;

#[pyclass(frozen, module = "gainsay._native")]
pub struct Mrs(pub gainsay::mrs::Mrs);

/// A variable's name and its properties, or a constant's text and `None`.
type Argument<'m> = (String, Option<Vec<(&'m str, &'m str)>>);

fn argument(value: Value<'_>) -> Argument<'_> {
    match value.constant() {
        Some(text) => (text.into(), None),
        None => (value.to_string(), Some(value.properties().collect())),
    }
}

fn constraint(it: Constraint<'_>) -> (String, &str, String) {
    (it.left().to_string(), it.kind(), it.right().to_string())
}

#[derive(IntoPyObject)]
struct Relation<'m> {
    predicate: &'m str,
    label: String,
    arguments: Vec<(&'m str, Argument<'m>)>,
    characters: Option<(usize, usize)>,
}

#[pymethods]
impl Mrs {
    #[new]
    fn new(text: &str) -> PyResult<Self> {
        text.parse().map(Self).map_err(errors::mrs)
    }

    fn top(&self) -> Option<Argument<'_>> {
        self.0.top().map(argument)
    }

    fn index(&self) -> Option<Argument<'_>> {
        self.0.index().map(argument)
    }

    fn relations(&self) -> Vec<Relation<'_>> {
        let relations = self.0.relations().map(|it| Relation {
            predicate: it.predicate(),
            label: it.label().to_string(),
            arguments: it.arguments().map(|(role, value)| (role, argument(value))).collect(),
            characters: it.characters().map(|range| (range.start, range.end)),
        });
        relations.collect()
    }

    fn handle_constraints(&self) -> Vec<(String, &str, String)> {
        self.0.handle_constraints().map(constraint).collect()
    }

    fn individual_constraints(&self) -> Vec<(String, &str, String)> {
        self.0.individual_constraints().map(constraint).collect()
    }

    fn to_text(&self, indent: bool) -> String {
        if indent { format!("{:#}", self.0) } else { self.0.to_string() }
    }

    fn to_html(&self) -> String {
        self.0.to_html()
    }
}
