//! What an editor needs of a grammar that is still being written.
//!
//! The definitions and the outline of a draft come in. [`review`] gives its errors and as much of the
//! grammar as compiles, and [`with_lints`] adds the warnings of `check`.
//! [`complete`] gives the names that fit at a cursor.
//!
//! For a grammar without errors, the review finds just what `gainsay check` does. For one with
//! errors it goes on where `check` stops, but leaves out what only follows from a syntax error.

mod complete;
mod consequences;
mod review;

pub use complete::{Candidate, complete};
pub use review::{Findings, review, with_lints};
