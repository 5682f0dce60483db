//! `gainsay._native`: the library's handles and calls, for the Python package beside this crate.
//!
//! The classes that users see, with their defaults and their documentation, are written in Python.
//! This module gives them owning handles and plain data. `gainsay/_native.pyi` lists what it has.
//!
//! Whatever may take long goes through [`threads::run`], which releases the GIL and can be interrupted.

mod errors;
mod generate;
mod grammar;
mod mrs;
mod nltk;
mod parse;
mod parser;
mod structure;
mod threads;
mod tree;
mod why;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("STYLE", gainsay::html::STYLE)?;
    module.add("SCRIPT", gainsay::html::SCRIPT)?;
    module.add_class::<generate::Generator>()?;
    module.add_class::<grammar::Grammar>()?;
    module.add_class::<mrs::Mrs>()?;
    module.add_class::<nltk::NltkReader>()?;
    module.add_class::<parse::Parse>()?;
    module.add_class::<parser::Parser>()?;
    module.add_class::<structure::Features>()?;
    module.add_class::<structure::Structure>()?;
    module.add_class::<tree::Tree>()?;
    module.add_class::<why::Why>()
}
