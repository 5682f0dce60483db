//! `gainsay train`

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use gainsay::Parser;
use gainsay::training::{ChosenTrees, Trainer};

use super::arguments::Parsing;
use super::failure::{Failure, cause};
use super::output::{print, tell};
use super::progress::TrainingProgress;
use super::style::printable;
use super::{Common, Outcome, Verdict, load};

const EXAMPLES: &str = "\
A treebank is a profile with preferences, a folder of such profiles, or a text file in which a tab
and choices follow each sentence. `gainsay why SENTENCE` lists the choices; + accepts and - rejects:
  Kim saw a dog with a telescope.<TAB>-noun-modifier@3:7

Examples:
  gainsay train -g mine.gsy mine.trees -o mine.mem
  gainsay parse -g mine.gsy --model mine.mem \"Kim saw a dog with a bone.\"
  gainsay test -g mine.gsy mine.trees --folds 10
  gainsay train -g erg/ace/config.tdl erg/tsdb/gold -o erg.mem";

/// Learn to rank readings from a treebank, and write the model
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("max_results", |it| it.hide(true)), mut_arg("no_count", |it| it.hide(true)))]
#[command(mut_arg("yy", |it| it.hide(true)), mut_arg("derivations", |it| it.hide(true)))]
pub struct Args {
    /// Profiles, folders of profiles, or text files with choices
    #[arg(value_name = "TREEBANK", required = true)]
    treebanks: Vec<PathBuf>,
    /// The .mem file to write, or `-` for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Overwrite the file even if it is not a model
    #[arg(long)]
    force: bool,
    /// List each sentence that is skipped
    #[arg(long)]
    list_skipped: bool,
    /// Show no progress bar and no summary
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    fitting: Fitting,
    #[command(flatten)]
    parsing: Parsing,
}

/// What `train` shares with cross-validation.
#[derive(clap::Args)]
#[command(next_help_heading = "Training", about = None, long_about = None)]
pub struct Fitting {
    /// The most ancestors in a feature, from 0 to 3 [default: 3]
    #[arg(long, value_name = "N")]
    ancestors: Option<usize>,
    /// The variance of the prior; a smaller one keeps weights nearer to zero [default: 1]
    #[arg(long, value_name = "NUMBER")]
    variance: Option<f64>,
    /// Learn nothing from a tree that the grammar no longer gives, not even its brackets
    #[arg(long)]
    no_salvage: bool,
}

impl Fitting {
    pub fn is_given(&self) -> bool {
        self.ancestors.is_some() || self.variance.is_some() || self.no_salvage
    }

    pub fn trainer(&self, parser: &Parser<'_>, parsing: &Parsing) -> Result<Trainer, Failure> {
        if parsing.yy {
            return Err(Failure::new("`--yy` is not supported for treebanks"));
        }
        let trainer =
            self.ancestors.into_iter().try_fold(Trainer::new(parser), Trainer::with_ancestors);
        let trainer =
            trainer.and_then(|it| self.variance.into_iter().try_fold(it, Trainer::with_variance));
        trainer.map(|it| it.with_salvage(!self.no_salvage)).map_err(Failure::new)
    }
}

pub fn run(args: &Args, common: &Common) -> Outcome {
    let output = &args.output;
    let cannot_write =
        |error| Failure::new(format!("cannot write `{}`: {}", output.display(), cause(&error)));
    if output != "-" {
        if !args.force && holds_something_else(output) {
            let message = "exists and is not a model; `--force` overwrites it";
            return Err(Failure::new(format!("`{}` {message}", output.display())));
        }
        check_writable(output).map_err(cannot_write)?;
    }
    let parser = args.parsing.parser(load::grammar(common)?)?;
    let trainer = args.fitting.trainer(&parser, &args.parsing)?;
    let trees = ChosenTrees::open(&args.treebanks, common.encoding)?;
    let progress = TrainingProgress::new(!args.quiet);
    let training = progress.follow(trainer).train(&trees);
    drop(progress);
    if args.list_skipped {
        training.skipped().for_each(|it| tell(printable(&it.to_string())));
    }
    if !args.quiet || training.model().is_none() {
        tell(training.to_text(common.error_view()).trim_end());
    }
    match training.model() {
        Some(model) if output == "-" => print(model)?,
        Some(model) => save(output, model).map_err(cannot_write)?,
        None if training.ambiguous() == 0 => {
            let message = "there is nothing to learn: no sentence has a right and a wrong reading";
            return Err(Failure::new(message));
        }
        None => {
            let message = "there is nothing to learn: no feature tells right readings from wrong";
            return Err(Failure::new(message));
        }
    }
    Ok(Verdict::Yes)
}

/// An old model may be replaced, but a slip must not cost a treebank or a grammar.
fn holds_something_else(path: &Path) -> bool {
    let mut start = Vec::new();
    let is_read = path.is_file()
        && File::open(path).and_then(|it| it.take(4096).read_to_end(&mut start)).is_ok();
    let start = String::from_utf8_lossy(&start);
    is_read && !start.is_empty() && !start.contains(":begin :model") && !start.contains(") [1 (")
}

/// Training is slow, so a path that cannot be written is found out before it.
fn check_writable(path: &Path) -> io::Result<()> {
    if path.is_file() || path.is_dir() {
        File::options().append(true).open(path).map(drop)
    } else if path.exists() || path.is_symlink() {
        Ok(())
    } else {
        File::create_new(path).and_then(|_| fs::remove_file(path))
    }
}

/// An old model is replaced in one step if it can be, so that a full disk does not leave half of one.
fn save(path: &Path, model: &str) -> io::Result<()> {
    let old = fs::canonicalize(path).ok().filter(|it| it.is_file());
    let draft = old.as_ref().and_then(|it| tempfile::NamedTempFile::new_in(it.parent()?).ok());
    let Some((old, mut draft)) = old.zip(draft) else { return fs::write(path, model) };
    draft.write_all(model.as_bytes())?;
    draft.as_file().set_permissions(fs::metadata(&old)?.permissions())?;
    draft.persist(old).map(drop).map_err(|it| it.error)
}
