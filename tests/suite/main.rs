//! The integration tests, as one program so that they are linked once.

mod cache;
mod delphin;
mod docs;
mod mapping;
mod nltk;
mod parse;
mod ranking;
mod support;
mod tokens;
