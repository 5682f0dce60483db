//! The chart parser: it builds a packed forest bottom-up, counts its readings, and lists the best.
//!
//! A compiled grammar and a sentence's tokens come in, at [`Pipeline`]. `lexical/` turns the tokens
//! into words, [`fill()`] builds the [`Forest`], and [`read()`] counts and unpacks it. Out comes a
//! [`Parsed`], with its [`Tree`]s best first, or the limit that was reached.
//!
//! Throughout:
//! - A cell reads only narrower cells, so cells can be filled on different threads. The result is
//!   the same for every number of threads.
//! - Rules take one daughter at a time, key daughter first, so a derivation has at most two parts.
//! - Under a packing restrictor the forest may hold derivations that fail on full signs. Counting
//!   and unpacking unify again, so those never become readings.
//! - All work is charged to a budget of edges, memory and time.

mod cell;
pub mod choose;
mod context;
mod count;
mod fill;
mod forest;
pub mod hypergraph;
mod kept;
pub mod labels;
mod local_trees;
pub mod memory;
mod options;
mod overlap;
mod pack;
mod parsed;
mod pipeline;
mod probability;
mod read;
mod refine;
mod score;
pub mod share;
mod sign_table;
mod spans;
mod statistics;
mod tree;
mod unfold;
pub mod unordered;
mod unpack;

pub use context::{Context, Workers};
pub use count::count_readings;
pub use fill::fill;
pub use forest::{Derivation, Forest, Item, ItemId, ItemKind};
pub use kept::KeptForest;
pub use options::Options;
pub use parsed::{Parsed, ParsedReading, Status};
pub use pipeline::Pipeline;
pub use probability::log_sum;
pub use read::{Readings, Request, read};
pub use sign_table::SignTable;
pub use statistics::Statistics;
pub use tree::{Label, Tree};
pub use unpack::{Unpacker, Unpacking};
