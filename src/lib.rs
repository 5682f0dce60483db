//! A chart parser for typed feature structure grammars in which a grammar can say no.

mod lexical;
mod limits;
mod pattern;
mod rank;
mod semantics;
mod source;
mod syntax;
