//! What the negative constraints do over a corpus, as text for a person.

use super::source::{named, prose};
use crate::explain::{Census, Sentence, Tally};
use crate::render::style::{Palette, Style, counted};

/// The most sentences that are listed for one constraint.
const MAX_SENTENCES: usize = 5;
const MAX_QUOTED: usize = 60;

pub fn census_text(census: &Census, palette: Palette) -> String {
    let (constraints, sentences) = (
        counted(census.constraints.len(), "negative constraint"),
        counted(census.sentences, "sentence"),
    );
    let mut lines = vec![format!("{constraints}, over {sentences}.")];
    let mut section = |style,
                       title: &str,
                       belongs: &dyn Fn(&Tally) -> bool,
                       below: &dyn Fn(&Tally) -> Vec<String>| {
        let members: Vec<_> = census.constraints.iter().filter(|tally| belongs(tally)).collect();
        if !members.is_empty() {
            lines.extend([
                String::new(),
                palette.paint(style, format!("{title} ({})", members.len())),
            ]);
        }
        for tally in members {
            lines.push(format!("  {}", constraint(tally, palette)));
            lines.extend(below(tally).into_iter().map(|line| format!("      {line}")));
        }
    };
    section(
        Style::Bad,
        "Wrongly block good sentences",
        &|it| !it.wrongly_blocks.is_empty(),
        &|it| listed(&it.wrongly_blocks, "", palette),
    );
    section(Style::Good, "Alone keep out bad sentences", &|it| !it.keeps_out.is_empty(), &|it| {
        listed(&it.keeps_out, "*", palette)
    });
    let decides_nothing =
        |it: &Tally| !it.is_idle() && it.keeps_out.is_empty() && it.wrongly_blocks.is_empty();
    section(Style::Strong, "Stop edges, but alone keep out no sentence", &decides_nothing, &|_| {
        Vec::new()
    });
    section(Style::Warning, "Never stopped anything", &Tally::is_idle, &|_| Vec::new());
    if !census.out_of_budget.is_empty() {
        let note = format!(
            "The budget ran out on {}; raise `--effort`, or `--timeout`.",
            counted(census.out_of_budget.len(), "sentence")
        );
        lines.extend([String::new(), prose(palette, Style::Plain, &note)]);
        lines.extend(
            listed(&census.out_of_budget, "", palette).into_iter().map(|line| format!("  {line}")),
        );
    }
    lines.iter().map(|line| format!("{line}\n")).collect()
}

fn constraint(tally: &Tally, palette: Palette) -> String {
    let mut text: String = tally.place.text.chars().take(MAX_QUOTED).collect();
    text.extend((text.len() < tally.place.text.len()).then_some('…'));
    let place = format!("{}, {}:{}", named(&tally.owner), tally.place.file, tally.place.line);
    format!(
        "{}  {}",
        palette.paint(Style::Tag, text),
        prose(palette, Style::Faint, &format!("in {place}"))
    )
}

fn listed(sentences: &[Sentence], star: &str, palette: Palette) -> Vec<String> {
    let line = |it: &Sentence| {
        format!(
            "{}  {}",
            palette.paint(Style::Word, format!("{star}{}", it.input)),
            palette.paint(Style::Faint, format!("(line {})", it.line))
        )
    };
    let more = sentences.len().checked_sub(MAX_SENTENCES).filter(|&more| more > 0);
    let more = more.map(|more| palette.paint(Style::Faint, format!("and {more} more")));
    sentences.iter().take(MAX_SENTENCES).map(line).chain(more).collect()
}
