//! A chart parser for typed feature structure grammars in which a grammar can say no.
//!
//! Load a [`Grammar`], make a [`Parser`] for it, and ask it for a sentence's readings, or why
//! there are none:
//!
//! ```
//! use gainsay::{Grammar, Parser, Status};
//!
//! let grammar = Grammar::from_text("tiny.gsy", r#"
//!     enum cat { noun, verb, clause }
//!     enum case { nom, acc }
//!     type sign := [CAT cat, CASE case];
//!     rule subject: [CAT clause] -> [CAT noun, CASE ~acc], [CAT verb];
//!     word "they" := [CAT noun, CASE nom];
//!     word "them" := [CAT noun, CASE acc];
//!     word "sing" := [CAT verb];
//!     root sentence := [CAT clause];
//! "#)?;
//! let parser = Parser::new(&grammar);
//!
//! let parse = parser.parse("they sing");
//! assert_eq!(parse.count(), Some(1));
//! assert_eq!(
//!     parse.readings().next().unwrap().derivation(),
//!     r#"(3 subject 0.0 0 2 (1 they 0.0 0 1 ("they")) (2 sing 0.0 1 2 ("sing")))"#,
//! );
//!
//! assert_eq!(parser.parse("them sing").status(), Status::NoParse);
//! assert!(parser.why("them sing").to_string().contains("CASE ~acc"));
//! # Ok::<(), gainsay::GrammarError>(())
//! ```
//!
//! [`Grammar::load`] reads `.gsy` files, NLTK's `.fcfg`, `.cfg` and `.pcfg`, and a DELPH-IN grammar's
//! `config.tdl`; a [`Loader`] has more choices. [`Structure`] has unification, defaults and queries on
//! their own. A [`View`] and a [`Document`] draw readings, an [`Explainer`] answers other questions, and
//! [`corpora`] runs many sentences. The `gainsay` program is built on this API alone.
//!
//! The default feature `cli` builds the programs. A library user can turn it off.

#![warn(missing_docs)]

mod api;
mod base;
mod cache;
mod chart;
mod compile;
mod corpus;
mod draft;
mod explain;
#[cfg(any(fuzzing, test))]
pub mod fuzzing;
mod generate;
mod grammar;
mod lambda;
mod lexical;
mod lint;
mod logic;
mod pattern;
mod query;
mod render;
mod semantics;
mod source;
mod structure;
mod syntax;
mod train;
mod types;
mod unify;

pub use api::*;

/// Runs the examples of the library guide as doctests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryGuide;
