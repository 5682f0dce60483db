//! `gainsay test`

use std::path::PathBuf;

use gainsay::Parser;
use gainsay::training::{ChosenTrees, RankingReport, TreebankKind};

use super::arguments::{Format, Parsing};
use super::failure::Failure;
use super::input::{self, CorpusFlags};
use super::output::{print, print_line, warn};
use super::progress::{Progress, TrainingProgress};
use super::train::Fitting;
use super::{Common, Outcome, Verdict, load};

const EXAMPLES: &str = "\
A corpus:
  ## Agreement                        opens a section
  # Third person                      a comment
  Kim sleeps.                         must have a reading
  *Kim sleep.                         must have none
  2: Kim saw a dog with a telescope.  must have two
  ?Kim is slept.                      is reported, and not judged
  (3) a. Kim sleeps.                  a number is left out

Tables (CSV, TSV), Grammar Matrix test suites and profiles are read too.
On a treebank (see `gainsay train`), it reports how often the right reading is ranked first.

Examples:
  gainsay test -g german.gsy german.txt
  gainsay test ratings.csv --judgment-column verdict
  gainsay test --format json english.txt | jq .total
  gainsay test -g mine.gsy mine.trees --folds 10";

/// Check a grammar against a corpus with judgments, or its ranking against a treebank
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("max_results", |it| it.hide(true)), mut_arg("no_count", |it| it.hide(true)))]
pub struct Args {
    /// A list of sentences, a table, a test suite or a profile's folder; `-` is standard input
    corpus: PathBuf,
    /// More treebanks, to be taken together with the first
    #[arg(value_name = "TREEBANK")]
    more: Vec<PathBuf>,
    /// Take the corpus for a treebank, and test only the ranking
    #[arg(long)]
    ranking: bool,
    /// Cross-validate: rank each of N parts of a treebank with a model trained on the others
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(2..))]
    folds: Option<u16>,
    /// How to write the report
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    fitting: Fitting,
    #[command(flatten)]
    parsing: Parsing,
    #[command(flatten)]
    layout: CorpusFlags,
}

pub fn run(args: &Args, common: &Common) -> Outcome {
    if args.fitting.is_given() && args.folds.is_none() {
        return Err(Failure::new("`--ancestors`, `--variance` and `--no-salvage` need `--folds`"));
    }
    // A flag that says how to read the corpus also says that it is no treebank.
    let is_laid_out = args.layout.layout() != Default::default() || args.parsing.yy;
    let kind = if is_laid_out { None } else { ChosenTrees::kind_of(&args.corpus) };
    let is_asked_for = args.ranking || args.folds.is_some() || !args.more.is_empty();
    if is_asked_for || kind.is_some_and(|kind| kind != TreebankKind::Profile) {
        return run_on_treebank(args, common);
    }
    let corpus = input::corpus(&args.corpus, &args.layout, &args.parsing, common)?;
    let parser = args.parsing.parser(load::grammar(common)?)?;
    let progress = Progress::new(&args.corpus, true);
    let mut report = parser.test(progress.follow(corpus, common))?;
    drop(progress);
    if kind.is_some() {
        match ranking(args, common, &parser) {
            Ok(ranking) => report = report.with_ranking(ranking),
            Err(Failure::Message(cause)) => {
                warn(common, &format!("ranking is not tested: {cause}"))
            }
            Err(failure) => return Err(failure),
        }
    }
    match args.format {
        Format::Json => print_line(report.to_json())?,
        Format::Text => print(report.to_text(common.view()))?,
    }
    Ok((report.mismatches().len() == 0).into())
}

fn run_on_treebank(args: &Args, common: &Common) -> Outcome {
    if args.layout.layout() != Default::default() {
        return Err(Failure::new(format!(
            "`{}` does not apply to a treebank",
            args.layout.layout()
        )));
    }
    let report = ranking(args, common, &args.parsing.parser(load::grammar(common)?)?)?;
    match args.format {
        Format::Json => print_line(report.to_json())?,
        Format::Text => print(report.to_text(common.view()))?,
    }
    if report.ambiguous() == 0 {
        let message = "there is nothing to rank: no sentence has a right and a wrong reading";
        return Err(Failure::new(message));
    }
    Ok(Verdict::Yes)
}

fn ranking(args: &Args, common: &Common, parser: &Parser<'_>) -> Result<RankingReport, Failure> {
    let trainer = args.fitting.trainer(parser, &args.parsing)?;
    let trees = ChosenTrees::open([&args.corpus].into_iter().chain(&args.more), common.encoding)?;
    let progress = TrainingProgress::new(true);
    let trainer = progress.follow(trainer);
    match args.folds {
        Some(folds) => trainer.cross_validate(&trees, folds.into()).map_err(Failure::new),
        None => Ok(trainer.test(&trees)),
    }
}
