//! The readers: `.gsy`, TDL and NLTK files all become one set of [`ast::Definitions`].

pub mod ast;
pub mod settings;
