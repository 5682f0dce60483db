//! Minimal Recursion Semantics: reading it off a sign, and printing it.

mod extract;
mod heap;
pub mod mrs;
pub mod sign;
mod simple;
#[cfg(test)]
mod tests;
mod vpm;

pub use extract::Semantics;
pub use heap::HeapSign;
