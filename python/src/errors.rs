//! The library's errors and diagnostics, as the exceptions and records of `gainsay.errors`.

use std::fmt::Display;

use gainsay::{Diagnostics, GenerationError, Severity, StructureError};
use pyo3::prelude::*;

mod python {
    pyo3::import_exception!(gainsay.errors, GrammarError);
    pyo3::import_exception!(gainsay.errors, InconsistentError);
    pyo3::import_exception!(gainsay.errors, InputError);
    pyo3::import_exception!(gainsay.errors, InternalError);
    pyo3::import_exception!(gainsay.errors, LimitError);
}

/// The file, the line, the column and the text there.
pub type Place = (String, usize, usize, String);

pub fn place(place: &gainsay::Place) -> Place {
    (place.file().to_string_lossy().into(), place.line(), place.column(), place.text().into())
}

#[derive(IntoPyObject)]
pub struct Diagnostic {
    severity: &'static str,
    message: String,
    place: Option<Place>,
    help: Option<String>,
    report: String,
}

pub fn diagnostics(found: &Diagnostics) -> Vec<Diagnostic> {
    let record = |it: &gainsay::Diagnostic| Diagnostic {
        severity: if it.severity() == Severity::Error { "error" } else { "warning" },
        message: it.message().into(),
        place: it.place().map(place),
        help: it.help().map(Into::into),
        report: it.to_string(),
    };
    found.iter().map(record).collect()
}

pub fn grammar(error: gainsay::GrammarError) -> PyErr {
    python::GrammarError::new_err((error.to_string(), diagnostics(&error.diagnostics())))
}

pub fn input(error: impl Display) -> PyErr {
    python::InputError::new_err(error.to_string())
}

pub fn mrs(error: gainsay::mrs::MrsError) -> PyErr {
    python::InputError::new_err((error.to_string(), error.line, error.column))
}

pub fn limit(error: impl Display) -> PyErr {
    python::LimitError::new_err(error.to_string())
}

pub fn structure(error: StructureError) -> PyErr {
    match error {
        StructureError::Inconsistent(cause) => python::InconsistentError::new_err(cause),
        StructureError::Limit(cause) => limit(cause),
        StructureError::Invalid(cause) => input(cause),
        other => input(other),
    }
}

pub fn generation(error: GenerationError) -> PyErr {
    match error {
        GenerationError::Limit(cause) => limit(cause),
        other => input(other),
    }
}

pub fn internal(cause: &str) -> PyErr {
    python::InternalError::new_err(format!("a bug in Gainsay: {cause}"))
}
