//! Reading a grammar while it is being written.
//!
//! The readers run as usual, but also take [`Notes`] of every name and its place. A statement that
//! does not parse is cut off where the next one starts, and still defines its name. The notes go out
//! as an [`Outline`]. A [`Cursor`] says what may be typed at one place of a file.

mod cursor;
mod notes;
mod outline;
mod pieces;

pub use cursor::{Cursor, Wanted};
pub use notes::Notes;
pub use outline::{Definition, Mention, Outline, Symbol, SymbolId, SymbolKind};
pub use pieces::{Piece, PlacedPiece, stand_in};
