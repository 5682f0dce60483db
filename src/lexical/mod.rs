//! From text to words: tokens, spelling rules, look-up and lexical rules.

mod cache;
mod inflect;
mod lattice;
mod lookup;
pub mod mapping;
mod orthography;
pub mod plain;
pub mod repp;
pub mod spelling;
pub mod suggest;
pub mod token;
pub mod typography;
pub mod yy;

pub use cache::WordCache;
pub use inflect::{Lexeme, Origin};
pub use lattice::{Lattice, Word, tokenise};
