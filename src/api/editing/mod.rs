//! What an editor needs: a grammar's names, faults and completions while it is still being written.
//!
//! [`Loader::draft`](crate::Loader::draft) reads a grammar with unsaved texts in place of some of
//! its files. That never fails, and is quick. Its [`Outline`] has every name with its places.
//! [`Draft::review`] then compiles it. `gainsay lsp` is built on this module.
//!
//! ```
//! use gainsay::Loader;
//!
//! let text = "type sign := [CASE case; \n enum case { nom } \n word \"kim\" := [CASE acc];";
//! let draft = Loader::new().draft("new.gsy", [("new.gsy", text)]);
//!
//! let (case, _) = draft.outline().symbol_at("new.gsy", text.find("CASE acc").unwrap()).unwrap();
//! assert_eq!(case.definitions()[0].name().line(), 1);
//!
//! // The syntax error does not hide the unknown value.
//! let review = draft.review();
//! let places = review.diagnostics().iter().map(|it| it.place().unwrap().text());
//! assert_eq!(Vec::from_iter(places), [";", "acc"]);
//! ```

mod completion;
mod draft;
mod outline;

pub use completion::{Completion, Completions};
pub use draft::{Draft, Review};
pub use outline::{Definition, Outline, Symbol};

pub use crate::syntax::draft::SymbolKind;
