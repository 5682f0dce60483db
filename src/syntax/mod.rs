//! The readers of grammars: `.gsy`, TDL with ACE's configuration or the LKB's script, and NLTK's
//! formats.
//!
//! A path, or texts in memory, come in. One set of [`ast::Definitions`] goes out, whatever the
//! format, with the decoded files and any diagnostics. Names are not resolved here: that is the
//! compiler's job.
//!
//! This is the only folder that knows a grammar's format. Where formats behave differently, the
//! reader turns on a setting that names the behaviour. Every name and description keeps its span,
//! and after an error the reader goes on at the next statement.

pub mod ast;
pub mod build;
pub mod computed;
mod configure;
mod conversion;
pub mod draft;
mod errors;
mod files;
mod generation;
mod gsy;
mod lkb;
mod loader;
mod nltk;
mod overrides;
pub mod productions;
mod resources;
mod sem_i;
pub mod settings;
mod tdl;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;

pub use conversion::convert_file;
pub use files::Origin;
pub use gsy::{Query, parse_query, quote_name, quote_string};
pub use loader::{load, load_draft, load_embedded, load_overridden};
pub use nltk::{to_gsy, unquote_atom};
pub use overrides::Overrides;
pub use tdl::read_instances;
