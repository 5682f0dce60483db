//! From text to words: tokens, spelling rules and look-up.

pub mod plain;
pub mod repp;
pub mod spelling;
pub mod token;
pub mod yy;
