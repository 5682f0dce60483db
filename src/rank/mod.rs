//! Ranking readings with a statistical model.

pub mod model;
