//! `gainsay test`

use std::path::PathBuf;

use serde::Serialize;

use super::arguments::{Format, Parsing};
use super::failure::Failure;
use super::input::Input;
use super::output::{print, print_json};
use super::progress::Progress;
use super::{Common, Outcome, load};
use crate::corpus::{Figures, Judged, Judgment, Line, Reader, Tally, in_order, status_name};
use crate::render::style::{Palette, Style, counted, grouped};
use crate::render::table::table;

const EXAMPLES: &str = "\
A corpus:
  ## Agreement                        opens a section
  # Third person                      a comment
  Kim sleeps.                         must have a reading
  *Kim sleep.                         must have none
  2: Kim saw a dog with a telescope.  must have two

Examples:
  gainsay test -g german.gsy german.txt
  gainsay test --format json english.txt | jq .total";

/// Check a grammar against a corpus with judgments
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("max_results", |it| it.hide(true)), mut_arg("no_count", |it| it.hide(true)))]
pub struct Args {
    /// One sentence a line, or a profile's folder; `-` is standard input
    corpus: PathBuf,
    /// How to write the report
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    parsing: Parsing,
}

#[derive(Serialize)]
struct Report {
    total: Figures,
    sections: Vec<Section>,
    mismatches: Vec<Trial>,
    /// Bad sentences that prove nothing, since the grammar never got to judge them.
    untested: Vec<Trial>,
}

#[derive(Serialize)]
struct Section {
    name: Option<String>,
    #[serde(flatten)]
    figures: Figures,
}

/// One sentence, with what it should get and what it got.
#[derive(Serialize)]
struct Trial {
    line: u64,
    section: Option<String>,
    input: String,
    #[serde(skip)]
    judgment: Judgment,
    grammatical: bool,
    expected_readings: Option<u128>,
    status: &'static str,
    readings: Option<u128>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
}

enum Step {
    Nothing,
    Section(String),
    Trial(Trial),
}

pub fn run(args: &Args, common: &Common) -> Outcome {
    let input = Input::open(&args.corpus, common)?;
    let counting = Parsing { max_results: Some(0), no_count: false, ..args.parsing.clone() };
    let reader = counting.reader(load::grammar(common)?);
    let progress = Progress::new(&input, true);
    let (mut total, mut sections) = (Tally::default(), Vec::new());
    let (mut mismatches, mut untested) = (Vec::new(), Vec::new());
    let work = |_, line, is_parallel| (step(&reader, line, is_parallel), 0);
    in_order(input, false, work, |step| {
        match step {
            Step::Nothing => {}
            Step::Section(name) => sections.push((Some(name), Tally::default())),
            Step::Trial(trial) => {
                if sections.is_empty() {
                    sections.push((None, Tally::default()));
                }
                let last = sections.len() - 1;
                let (name, tally) = &mut sections[last];
                tally.add(trial.judgment, trial.readings);
                total.add(trial.judgment, trial.readings);
                let trial = Trial { section: name.clone(), ..trial };
                if !trial.judgment.is_met_by(trial.readings) {
                    mismatches.push(trial);
                } else if trial.message.is_some() {
                    untested.push(trial);
                }
            }
        }
        progress.advance();
        Ok(())
    })?;
    drop(progress);
    let sections = sections.into_iter().map(|(name, it)| Section { name, figures: it.figures() });
    let sections: Vec<_> = sections.filter(|it| it.figures.good + it.figures.bad > 0).collect();
    if sections.is_empty() {
        return Err(Failure::new(format!("`{}` has no sentences", args.corpus.display())));
    }
    let report = Report { total: total.figures(), sections, mismatches, untested };
    match args.format {
        Format::Json => print_json(&report)?,
        Format::Text => print(report.draw(&args.corpus.to_string_lossy(), common.palette()))?,
    }
    Ok(report.mismatches.is_empty().into())
}

fn step(reader: &Reader<'_>, line: Line, is_parallel: bool) -> Step {
    let (judgment, line) = match Judged::read(line) {
        Judged::Comment => return Step::Nothing,
        Judged::Section(name) => return Step::Section(name),
        Judged::Sentence(judgment, line) => (judgment, line),
    };
    let parse = reader.parse(&line, is_parallel);
    Step::Trial(Trial {
        line: line.number,
        section: None,
        input: line.text,
        judgment,
        grammatical: judgment.is_good(),
        expected_readings: match judgment {
            Judgment::Good => None,
            Judgment::Bad => Some(0),
            Judgment::Readings(count) => Some(count),
        },
        status: status_name(parse.status()),
        readings: parse.count(),
        message: reader.complaint(&parse),
    })
}

impl Report {
    fn draw(&self, file: &str, palette: Palette) -> String {
        let mut text = String::new();
        for in_section in self.mismatches.chunk_by(|a, b| a.section == b.section) {
            text.extend(
                in_section[0].section.iter().map(|it| palette.paint(Style::Strong, it) + "\n"),
            );
            text.extend(in_section.iter().map(|trial| trial.draw(file, Style::Bad, palette)));
            text.push('\n');
        }
        if !self.untested.is_empty() {
            text += &palette.paint(Style::Strong, "Rejected only for an unknown word");
            text.push('\n');
            text.extend(self.untested.iter().map(|it| it.draw(file, Style::Warning, palette)));
            text.push('\n');
        }
        let headings = ["", "coverage", "overgeneration", "median readings", "mean", "mismatches"];
        let mut rows = vec![(Style::Faint, headings.map(String::from))];
        if self.sections.iter().any(|section| section.name.is_some()) {
            rows.extend(self.sections.iter().map(|Section { name, figures }| {
                let style = if figures.mismatches > 0 { Style::Bad } else { Style::Plain };
                (style, row(name.as_deref().unwrap_or("(no section)"), figures))
            }));
        }
        rows.push((Style::Strong, row("Total", &self.total)));
        let sentences = counted(self.total.good + self.total.bad, "sentence");
        let verdict = match self.mismatches.len() {
            0 => palette.paint(Style::Good, format!("{sentences}, no mismatch")),
            1 => palette.paint(Style::Bad, format!("{sentences}, 1 mismatch")),
            count => {
                palette.paint(Style::Bad, format!("{sentences}, {} mismatches", grouped(count)))
            }
        };
        format!("{text}{}\n{verdict}\n", table(&rows, palette))
    }
}

fn row(name: &str, figures: &Figures) -> [String; 6] {
    let share = |part: usize, whole: usize, share: Option<f64>| {
        share.map_or("-".into(), |share| format!("{part}/{whole} {:5.1}%", 100.0 * share))
    };
    [
        name.into(),
        share(figures.good_parsed, figures.good, figures.coverage),
        share(figures.bad_parsed, figures.bad, figures.overgeneration),
        figures.median_readings.map_or("-".into(), |median| median.to_string()),
        figures.mean_readings.map_or("-".into(), |mean| format!("{mean:.2}")),
        figures.mismatches.to_string(),
    ]
}

impl Trial {
    fn draw(&self, file: &str, style: Style, palette: Palette) -> String {
        let found = match (&self.message, self.readings) {
            (Some(message), None) => format!("given up: {message}"),
            (Some(message), _) => message.clone(),
            (None, Some(0) | None) => "no reading".into(),
            (None, Some(count)) => counted(count, "reading"),
        };
        let mark = match self.judgment {
            Judgment::Good => String::new(),
            Judgment::Bad => "*".into(),
            Judgment::Readings(count) => format!("{count}: "),
        };
        let place = palette.paint(Style::Faint, format!("{file}:{}:", self.line));
        let sentence = palette.paint(Style::Plain, format!("{mark}{}", self.input));
        format!("{place} {sentence}  {}\n", palette.paint(style, format!("<- {found}")))
    }
}
