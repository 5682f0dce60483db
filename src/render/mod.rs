//! Trees, feature structures, meanings and explanations, as text and as pictures.
//!
//! Parses and the debugger's reports come in. Strings go out: text for a terminal, UDF derivations,
//! NLTK's brackets, HTML, SVG and LaTeX. A feature structure is first turned into a
//! [`matrix::Matrix`], which all the formats draw from.
//!
//! Nothing here prints. Text from a sentence or a grammar is escaped for its format, so it can
//! never act as markup or as a terminal's control codes.

pub mod bracket;
pub mod chart;
pub mod comparison;
pub mod explanation;
pub mod feature_tree;
pub mod matrix;
pub mod matrix_text;
pub mod picture;
pub mod readings;
pub mod show;
pub mod statement;
pub mod style;
pub mod table;
mod token_structure;
pub mod tree_text;
pub mod udf;
