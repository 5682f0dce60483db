//! What `parse` says of one sentence to a person.

use super::matrix::Detail;
use super::matrix_text::draw_signs;
use super::style::{Palette, Style, counted, indented};
use super::tree_text::draw_tree;
use crate::chart::labels::{LabelledTree, Labeller};
use crate::chart::{Parsed, ParsedReading, Status};

/// What to show of each reading, and how.
#[derive(Clone, Copy)]
pub struct ReadingView<'g> {
    pub labeller: &'g Labeller<'g>,
    pub palette: Palette,
    /// The columns that a tree may take before it becomes an outline.
    pub width: usize,
    pub matrix: Option<Detail>,
    pub mrs: bool,
}

/// How a sentence fared, in a few words.
pub fn tally(parse: &Parsed) -> String {
    let listed = parse.readings().len();
    match (parse.status(), parse.count()) {
        (Status::Limit, _) => format!("given up: {}", parse.limit().unwrap_or_default()),
        (Status::UnknownWord, _) => {
            format!("unknown to the grammar: {}", Vec::from_iter(parse.unknown_words()).join(", "))
        }
        (Status::NoParse, _) => "no reading".into(),
        (_, Some(count)) if count == listed as u128 || listed == 0 => counted(count, "reading"),
        (_, Some(count)) => {
            format!("{}, {listed} shown (-n sets how many)", counted(count, "reading"))
        }
        (_, None) if parse.found.at_least > listed.max(1) as u128 => {
            let more_than = counted(parse.found.at_least - 1, "reading");
            format!("more than {more_than}, {listed} shown (-n sets how many)")
        }
        (_, None) => format!("at least {}", counted(listed.max(1), "reading")),
    }
}

/// A reading's number, with its score and probability if those say anything.
pub fn title(reading: ParsedReading<'_>, number: usize) -> String {
    let mut title = format!("Reading {number}");
    if has_telling_scores(reading.parse) {
        title += &format!(", score {:.3}", reading.score());
        title.extend(reading.probability().map(|it| format!(", probability {it:.3}")));
    }
    title
}

/// A model's score means something only beside another reading's, unlike a PCFG's.
fn has_telling_scores(parse: &Parsed) -> bool {
    parse.grammar.productions.has_probabilities
        || (parse.grammar.model_of_readings().is_some() && parse.count() != Some(1))
}

impl ReadingView<'_> {
    /// The sentence and how many readings it has, and then each that was listed, a piece at a time.
    pub fn draw(self, sentence: &str, parse: &Parsed) -> impl Iterator<Item = String> {
        let paint = move |style, text: &str| self.palette.paint(style, text) + "\n";
        let mut heading = paint(Style::Strong, sentence) + &paint(Style::Good, &tally(parse));
        // Counting that stopped early says enough with "more than".
        if parse.found.at_least <= parse.readings().len() as u128 {
            heading.extend(parse.limit().map(|limit| paint(Style::Warning, &limit)));
        }
        let has_titles = parse.readings().len() > 1 || has_telling_scores(parse);
        let readings = parse.readings().zip(1..).map(move |(reading, number)| {
            let title = has_titles.then(|| paint(Style::Strong, &title(reading, number)));
            format!("\n{}{}", title.unwrap_or_default(), indented(&self.reading(reading), 2))
        });
        std::iter::once(heading).chain(readings)
    }

    pub fn tree(&self, reading: ParsedReading<'_>) -> LabelledTree {
        self.labeller.tree(reading.parse.names(), &reading.parse.tokens, reading.tree)
    }

    fn reading(&self, reading: ParsedReading<'_>) -> String {
        let names = reading.parse.names();
        let tree = self.tree(reading);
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
