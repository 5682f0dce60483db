//! What `parse` says of one sentence to a person.

use super::labels::Labeller;
use super::matrix::Detail;
use super::matrix_text::draw_signs;
use super::style::{Palette, Style, counted, indented};
use super::tree_text::draw_tree;
use crate::{Parse, Reading};

/// What to show of each reading, and how.
pub struct ReadingView<'g> {
    pub labeller: Labeller<'g>,
    pub palette: Palette,
    /// The columns that a tree may take before it becomes an outline.
    pub width: usize,
    pub matrix: Option<Detail>,
    pub mrs: bool,
}

impl ReadingView<'_> {
    /// The sentence, how many readings it has, and each that was listed.
    pub fn draw(&self, sentence: &str, parse: &Parse<'_>) -> String {
        let listed = parse.readings().len();
        let tally = match parse.count() {
            Some(count) if count == listed as u128 || listed == 0 => counted(count, "reading"),
            Some(count) => {
                format!("{}, {listed} shown (-n sets how many)", counted(count, "reading"))
            }
            None => format!("at least {}", counted(listed.max(1), "reading")),
        };
        let paint = |style, text: &str| self.palette.paint(style, text);
        let mut text =
            format!("{}\n{}\n", paint(Style::Strong, sentence), paint(Style::Good, &tally));
        for (reading, number) in parse.readings().zip(1..) {
            text.push('\n');
            let score = parse.grammar.model.is_some().then(|| reading.score());
            let score = score.map_or_else(String::new, |score| format!(", score {score:.3}"));
            if listed > 1 || !score.is_empty() {
                text += &(paint(Style::Strong, &format!("Reading {number}{score}")) + "\n");
            }
            text += &indented(&self.reading(reading), 2);
        }
        text
    }

    fn reading(&self, reading: Reading<'_>) -> String {
        let names = reading.parse.names();
        let tree = self.labeller.tree(names, &reading.parse.tokens, reading.tree);
        let mut parts = vec![draw_tree(&tree, self.width.saturating_sub(2), self.palette)];
        if let Some(detail) = self.matrix {
            parts.push(draw_signs(&reading.tree.signs, detail, names, self.palette));
        }
        if let Some(term) = reading.term() {
            let term = term.unwrap_or_else(|cause| format!("no term: {cause}"));
            parts.push(self.palette.paint(Style::Plain, term) + "\n");
        }
        if self.mrs {
            let mrs = reading.meaning().map_or("no MRS".into(), |mrs| format!("{mrs:#}"));
            parts.push(self.palette.paint(Style::Plain, mrs) + "\n");
        }
        parts.join("\n")
    }
}
