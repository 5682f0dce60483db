//! Runs over many sentences: reading them as they come, parsing them side by side, and records.

mod lines;
mod ordered;
mod reader;
mod record;
mod suggest;

pub use lines::{Line, Lines};
pub use ordered::in_order;
pub use reader::Reader;
pub use record::Record;
