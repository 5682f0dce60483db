//! Many sentences at once: reading a [`Corpus`], parsing it into records or a profile ([`Batch`]),
//! checking its judgments ([`TestReport`]), and comparing two runs ([`Comparison`]).
//!
//! A corpus is read as it is needed, and its sentences are parsed side by side. Results always come
//! in the order of the corpus, and are the same for any number of threads.
//!
//! ```
//! use gainsay::corpora::Corpus;
//! use gainsay::{Grammar, Parser};
//!
//! let parser = Parser::new(&Grammar::from_text("g.cfg", "S -> 'it' 'rains'")?);
//! let report = parser.test(Corpus::from_reader("weather", "it rains\n*rains it\n".as_bytes()))?;
//! assert_eq!((report.coverage(), report.overgeneration()), (Some(1.0), Some(0.0)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod batch;
mod compare;
mod corpus;
mod in_order;
mod judged;
mod losses;
mod meanings;
mod test;
mod treebank;

pub use batch::{Batch, BatchSummary, Output, Saver};
pub use compare::{Comparison, Difference, Run};
pub use corpus::{Corpus, Sentence};
pub use in_order::Task;
pub use judged::JudgedSentence;
pub use losses::Losses;
pub use meanings::Meanings;
pub use test::{Mismatch, TestReport};
pub use treebank::Treebank;

pub use crate::corpus::batch::{IfExists, OutputFormat};
pub use crate::corpus::compare::Change;
pub use crate::corpus::layout::{CorpusLayout, Format as CorpusFormat};
pub use crate::corpus::{CorpusError, SentenceFormat};
