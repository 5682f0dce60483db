//! The integration tests, as one program so that they are linked once.

mod against_reference;
mod bad_grammars;
mod cache;
mod chart;
mod delphin;
mod docs;
mod language;
mod laws;
mod mapping;
mod nltk;
mod parse;
mod ranking;
mod reference;
mod support;
mod tokens;
