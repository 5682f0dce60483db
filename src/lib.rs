//! A chart parser for typed feature structure grammars in which a grammar can say no.

mod api;
mod cache;
mod chart;
#[doc(hidden)]
pub mod cli;
mod compile;
mod corpus;
mod explain;
#[cfg(fuzzing)]
pub mod fuzzing;
mod grammar;
mod lambda;
mod lexical;
mod limits;
mod lint;
mod logic;
mod mapped;
mod pattern;
mod query;
mod rank;
mod render;
mod semantics;
mod source;
mod structure;
mod syntax;
mod types;
mod unify;

pub use api::{Grammar, GrammarError, Options, Parse, Parser, Reading, Status};
pub use api::{Structure, Why};
pub use query::StructureError;
pub use unify::Truth;
