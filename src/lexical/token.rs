//! The pieces that an input is cut into.

/// One edge of the input lattice.
#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub form: String,
    /// The chart vertex before the token.
    pub start: usize,
    /// The chart vertex after the token.
    pub end: usize,
    /// The offset of its first character in the input. Negative if that is not known.
    pub from: i32,
    /// The offset just past its last character.
    pub to: i32,
    pub id: usize,
    /// Part-of-speech tags with their probabilities.
    pub tags: Vec<(String, f64)>,
}

impl Token {
    /// The token at `index` in an input that is a plain sequence.
    pub fn in_sequence(index: usize, form: &str, from: i32, to: i32) -> Self {
        Self { form: form.into(), start: index, end: index + 1, from, to, id: index, tags: vec![] }
    }
}
