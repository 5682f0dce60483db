//! A naive account of the language, for the engine to be compared with.
//!
//! It shares no code with the engine. It copies everything, rescans every clause, packs nothing and
//! throws nothing away.

pub mod generate;
pub mod grammars;
pub mod lattice;
pub mod model;
pub mod parser;
pub mod syntax;
pub mod tableau;
