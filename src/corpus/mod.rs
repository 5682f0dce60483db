//! Runs over many sentences.
//!
//! A stream of bytes comes in: plain text, a list of examples, a table, a test suite or an \[incr
//! tsdb()\] profile. Its sentences are parsed side by side, and go out as records, as rows of a
//! profile, or as figures against the corpus's judgments. Two finished runs can be compared.
//!
//! A corpus is read as it arrives and never held whole. Results come out in the order of the input,
//! and are the same for any number of threads. A line that cannot be read still gets a record,
//! which says why.

pub mod batch;
pub mod compare;
pub mod derivations;
mod error;
pub mod input;
mod judgments;
pub mod layout;
mod lines;
pub mod meanings;
mod offsets;
mod ordered;
pub mod profile;
mod reader;
mod record;
mod skeleton;
pub mod test_report;
pub mod treebank;
mod unzip;

pub use error::CorpusError;
pub use judgments::{Figures, Judged, Judgment, Tally};
pub use lines::{Line, Lines};
pub use ordered::in_order;
pub use reader::{Reader, SentenceFormat, tokens_of};
pub use record::{Record, status_name, unknown_words};
pub use unzip::Unzip;
