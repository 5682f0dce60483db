//! The integration tests, as one program so that they are linked once.

mod docs;
mod mapping;
mod parse;
mod ranking;
mod support;
mod tokens;
