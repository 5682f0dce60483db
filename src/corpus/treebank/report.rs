//! What became of a treebank's sentences, and how well they were ranked.

use std::cmp::Reverse;

use indexmap::IndexMap;
use serde::Serialize;

use super::Items;
use crate::render::style::{Palette, Style, counted, grouped};
use crate::render::table::table;
use crate::train::evaluate::{FIRST_FEW, Outcome, Ranked};
use crate::train::{Reason, Skip};

/// How many of a reason's commonest details are shown.
const DETAILS_SHOWN: usize = 3;
/// How many of the sentences that were ranked wrongly are shown as text.
const MISSES_SHOWN: usize = 10;

/// Which of a treebank's sentences could be used.
#[derive(Debug, Default, Serialize)]
pub struct Usage {
    pub sentences: usize,
    /// Those with a right reading and a wrong one.
    pub ambiguous: usize,
    pub unambiguous: usize,
    pub skipped: Vec<Skipped>,
}

#[derive(Debug, Serialize)]
pub struct Skipped {
    pub place: String,
    pub input: String,
    pub reason: Reason,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub detail: String,
}

impl Usage {
    /// An outcome says whether the sentence is ambiguous, or why it is skipped.
    pub fn new(treebank: &Items, outcomes: &[Result<bool, Skip>]) -> Self {
        let mut usage = Self { sentences: outcomes.len(), ..Self::default() };
        for (position, outcome) in outcomes.iter().enumerate() {
            match outcome {
                Ok(true) => usage.ambiguous += 1,
                Ok(false) => usage.unambiguous += 1,
                Err(skip) => usage.skipped.push(Skipped {
                    place: treebank.place(position),
                    input: treebank.items[position].sentence.clone(),
                    reason: skip.reason,
                    detail: skip.detail.clone(),
                }),
            }
        }
        usage
    }

    /// A line of totals, and one for each reason to skip, with its commonest details or first place.
    pub fn draw(&self, palette: Palette) -> String {
        let mut text = format!(
            "{}: {} ambiguous, {} with no wrong reading, {} skipped\n",
            counted(self.sentences, "sentence"),
            grouped(self.ambiguous),
            grouped(self.unambiguous),
            grouped(self.skipped.len())
        );
        let mut skipped = Vec::from_iter(&self.skipped);
        skipped.sort_by_key(|it| it.reason);
        let width = grouped(skipped.len()).len();
        for group in skipped.chunk_by(|a, b| a.reason == b.reason) {
            let mut details = IndexMap::<&str, usize>::new();
            for skipped in group.iter().filter(|it| !it.detail.is_empty()) {
                *details.entry(&skipped.detail).or_default() += 1;
            }
            details.sort_by_key(|_, count| Reverse(*count));
            let mut shown = Vec::from_iter(details.keys().copied().take(DETAILS_SHOWN));
            shown.extend((details.len() > DETAILS_SHOWN).then_some("…"));
            let shown =
                if shown.is_empty() { String::new() } else { format!(": {}", shown.join(", ")) };
            let line =
                format!("{:>width$} {}{shown}", grouped(group.len()), words(group[0].reason));
            let first = palette.paint(Style::Faint, format!("(first at {})", group[0].place));
            text += &format!("  {} {first}\n", palette.paint(Style::Warning, line));
        }
        text
    }
}

impl std::fmt::Display for Skipped {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let colon = if self.detail.is_empty() { "" } else { ": " };
        let Self { place, input, reason, detail } = self;
        write!(out, "{place}: {input}  <- {}{colon}{detail}", words(*reason))
    }
}

fn words(reason: Reason) -> &'static str {
    match reason {
        Reason::NoTree => "no tree was chosen",
        Reason::MissingEntry => "the grammar lacks an entry of the tree",
        Reason::MissingRule => "the grammar lacks a rule of the tree",
        Reason::UnknownWord => "a word is unknown",
        Reason::NoParse => "there is no reading",
        Reason::NotAReading => "the tree is not among the readings",
        Reason::Undecided => "the choices leave too many readings",
        Reason::Limit => "given up",
    }
}

/// How often the right reading comes first, among the ambiguous sentences.
#[derive(Debug, Serialize)]
pub struct Accuracy {
    #[serde(flatten)]
    pub usage: Usage,
    /// `None` unless the figures are from cross-validation.
    folds: Option<usize>,
    pub first: Figure,
    pub first_ten: Figure,
    /// The sentences whose first reading is wrong.
    misses: Vec<Miss>,
}

#[derive(Debug, Serialize)]
pub struct Figure {
    right: usize,
    /// Shares of the ambiguous sentences. `None` if there are none.
    pub exact_match: Option<f64>,
    pub chance: Option<f64>,
}

#[derive(Debug, Serialize)]
struct Miss {
    place: String,
    input: String,
    /// `None` if it is not among the first ten.
    rank: Option<usize>,
}

impl Accuracy {
    pub fn new(treebank: &Items, outcomes: &[Outcome], folds: Option<usize>) -> Self {
        let ranked =
            outcomes.iter().enumerate().filter_map(|(at, it)| Some((at, (*it.as_ref().ok()?)?)));
        let ranked: Vec<(usize, Ranked)> = ranked.collect();
        let figure = |count: usize| {
            let share = |part: f64| (!ranked.is_empty()).then(|| part / ranked.len() as f64);
            let right =
                ranked.iter().filter(|(_, it)| it.rank.is_some_and(|it| it <= count)).count();
            let chance = share(ranked.iter().map(|(_, it)| it.chance(count)).sum());
            Figure { right, exact_match: share(right as f64), chance }
        };
        let misses =
            ranked.iter().filter(|(_, it)| it.rank != Some(1)).map(|&(position, it)| Miss {
                place: treebank.place(position),
                input: treebank.items[position].sentence.clone(),
                rank: it.rank,
            });
        Self {
            usage: Usage::new(
                treebank,
                &Vec::from_iter(outcomes.iter().map(|it| it.clone().map(|it| it.is_some()))),
            ),
            folds,
            first: figure(1),
            first_ten: figure(FIRST_FEW),
            misses: misses.collect(),
        }
    }

    pub fn draw(&self, palette: Palette) -> String {
        let mut text = String::new();
        for Miss { place, input, rank } in self.misses.iter().take(MISSES_SHOWN) {
            let found = match rank {
                Some(rank) => format!("<- reading {rank} is right"),
                None => format!("<- none of the first {FIRST_FEW} is right"),
            };
            let place = palette.paint(Style::Faint, format!("{place}:"));
            let (input, found) =
                (palette.paint(Style::Plain, input), palette.paint(Style::Bad, found));
            text += &format!("{place} {input}  {found}\n");
        }
        if let Some(more @ 1..) = self.misses.len().checked_sub(MISSES_SHOWN) {
            text += &format!("and {} more, which `--format json` lists\n", grouped(more));
        }
        text += if text.is_empty() { "" } else { "\n" };
        let percent =
            |share: Option<f64>| share.map_or("-".into(), |it| format!("{:.1}%", 100.0 * it));
        let row = |name: &str, Figure { right, exact_match, chance }: &Figure| {
            let right = format!("{right}/{} {:>6}", self.usage.ambiguous, percent(*exact_match));
            (Style::Plain, [name.into(), right, percent(*chance)])
        };
        let title = self.folds.map_or_else(String::new, |folds| format!("{folds} folds"));
        let rows = [
            (Style::Faint, [title, "exact match".into(), "chance".into()]),
            row("First reading", &self.first),
            row("First ten", &self.first_ten),
        ];
        format!("{text}{}\n{}", table(&rows, palette), self.usage.draw(palette))
    }
}
