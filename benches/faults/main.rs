//! The seeded fault experiment: add one constraint that blocks a good sentence, and see whether
//! `why` names it. docs/why.md has the method.
//!
//! `cargo bench --bench faults -- [--faults N] [--seed N] [--show] [FOLDER_OR_SUITE...]`

mod plant;
mod random;
mod suites;

use std::collections::BTreeMap;
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Parser as _;
use gainsay::survey::{Survey, survey};
use gainsay::{Grammar, Options, Parser, Status, Why};
use serde_json::Value;

use self::plant::Fault;
use self::random::Random;
use self::suites::Suite;

/// How many constraints are tried on one sentence, and how many sentences for one fault.
const TRIES: usize = 6;
const SENTENCES: usize = 200;

#[derive(clap::Parser)]
struct Args {
    /// Each is one group: a `*.gold.jsonl` suite, or a folder of them. Our own grammars are always one
    groups: Vec<PathBuf>,
    /// How many faults to plant in each group
    #[arg(long, default_value = "100")]
    faults: usize,
    #[arg(long, default_value = "1")]
    seed: u64,
    /// Leave out our own grammars
    #[arg(long)]
    no_own: bool,
    /// Print the answers that do not have the planted constraint in the first explanation
    #[arg(long)]
    show: bool,
    /// Cargo passes this
    #[arg(long, hide = true)]
    bench: bool,
}

/// How `why` did on one fault.
#[derive(Clone)]
struct Trial {
    kind: &'static str,
    /// The first explanation that has the planted text among its sources.
    rank: Option<usize>,
    /// It is the very first source.
    is_on_top: bool,
    load: Duration,
    parse: Times,
    why: Times,
}

/// Of two runs. The first also works out the tables that a grammar keeps once it has them.
#[derive(Clone, Copy)]
struct Times {
    first: Duration,
    best: Duration,
}

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Fallible<T> = Result<T, Box<dyn Error>>;

fn main() -> Fallible<()> {
    let args = Args::parse();
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global()?;
    let mut groups = Vec::new();
    if !args.no_own {
        groups.push(("our own".to_owned(), suites::own()?));
    }
    for path in &args.groups {
        let name =
            path.file_name().unwrap_or_default().to_string_lossy().replace(".gold.jsonl", "");
        groups.push((name, suites::under(path)?));
    }
    println!(
        "{:<22}{:>7}{:>8}{:>9}{:>12}{:>11}{:>11}{:>8}{:>11}",
        "", "faults", "first", "top 3", "first line", "parse, ms", "why, ms", "ratio", "with load"
    );
    let mut all = Vec::new();
    for (name, suites) in groups {
        let mut random = Random::new(args.seed);
        let trials = (0..args.faults).map(|_| trial(&suites, &mut random, args.show));
        let trials = trials.collect::<Fallible<Vec<_>>>()?;
        print_row(&name, &trials);
        all.extend(trials);
    }
    print_row("all", &all);
    let mut by_kind = BTreeMap::<_, Vec<_>>::new();
    all.into_iter().for_each(|trial| by_kind.entry(trial.kind).or_default().push(trial));
    println!();
    by_kind.iter().for_each(|(kind, trials)| print_row(kind, trials));
    Ok(())
}

/// Draws constraints until one compiles and blocks its sentence.
fn trial(suites: &[Suite], random: &mut Random, show: bool) -> Fallible<Trial> {
    for _ in 0..SENTENCES {
        let suite = random.pick(suites).ok_or("a group has no suite with a good sentence")?;
        let sentence = random.pick(&suite.sentences).ok_or("a suite has no good sentence")?;
        let Some(survey) = survey(&parser(&Grammar::load(&suite.path)?), sentence) else {
            continue;
        };
        let folder = tempfile::tempdir()?;
        for (path, text) in &survey.files {
            write(&mirrored(folder.path(), path), text)?;
        }
        for _ in 0..TRIES {
            let Some(fault) = Fault::draw(&survey, random) else { continue };
            let (path, text) = &survey.files[fault.file];
            let path = mirrored(folder.path(), path);
            write(&path, &fault.apply(text))?;
            let start = Instant::now();
            let (loaded, load) =
                (Grammar::load(mirrored(folder.path(), &suite.path)), start.elapsed());
            if let Ok(grammar) = loaded
                && let (Status::NoParse | Status::UnknownWord, parse) =
                    twice(|| parser(&grammar).parse(sentence).status())
            {
                let (answer, why) = twice(|| parser(&grammar).why(sentence));
                let (rank, is_on_top) = judge(&answer, &survey, &fault, &path, show)?;
                return Ok(Trial { kind: fault.kind, rank, is_on_top, load, parse, why });
            }
            write(&path, text)?;
        }
    }
    Err("no constraint could be found that blocks a sentence".into())
}

/// Gives [`Trial::rank`] and [`Trial::is_on_top`].
fn judge(
    answer: &Why<'_>,
    survey: &Survey,
    fault: &Fault,
    path: &Path,
    show: bool,
) -> Fallible<(Option<usize>, bool)> {
    let (line, columns) = fault.position(&survey.files[fault.file].1);
    let is_planted = |source: &Value| {
        let number = |field: &str| source[field].as_u64().unwrap_or(0) as usize;
        let file = source["file"].as_str().and_then(|file| fs::canonicalize(file).ok());
        number("line") == line
            && columns.contains(&number("column"))
            && file == fs::canonicalize(path).ok()
    };
    let json: Value = serde_json::from_str(&answer.to_json())?;
    let list = |value: &Value, field: &str| value[field].as_array().cloned().unwrap_or_default();
    let names_it = |explanation: &Value| {
        list(explanation, "violations").iter().any(|it| list(it, "sources").iter().any(is_planted))
    };
    let rank = list(&json, "explanations").iter().position(names_it);
    if show && rank != Some(0) {
        println!(
            "--- rank {rank:?}: {} `{}` at {}:{line}\n{answer}",
            fault.kind,
            fault.text,
            path.display()
        );
    }
    let is_on_top = is_planted(&json["explanations"][0]["violations"][0]["sources"][0]);
    Ok((rank, is_on_top))
}

/// A new parser, which has met no word yet.
fn parser(grammar: &Grammar) -> Parser<'_> {
    let mut options = Options::default();
    (options.max_results, options.timeout) = (1, Duration::from_secs(10));
    Parser::with_options(grammar, options)
}

fn twice<T>(run: impl Fn() -> T) -> (T, Times) {
    let time = || {
        let start = Instant::now();
        (run(), start.elapsed())
    };
    let ((_, first), (result, second)) = (time(), time());
    (result, Times { first, best: first.min(second) })
}

fn mirrored(folder: &Path, path: &Path) -> PathBuf {
    let below_root = path.components().filter(|part| {
        !matches!(part, std::path::Component::RootDir | std::path::Component::Prefix(_))
    });
    folder.join(below_root.collect::<PathBuf>())
}

fn write(path: &Path, text: &str) -> Fallible<()> {
    fs::create_dir_all(path.parent().ok_or("a grammar file has no folder")?)?;
    Ok(fs::write(path, text)?)
}

fn print_row(name: &str, trials: &[Trial]) {
    let share = |counts: fn(&Trial) -> bool| {
        format!(
            "{:.1}%",
            100.0 * trials.iter().filter(|it| counts(it)).count() as f64 / trials.len() as f64
        )
    };
    let median = |measure: fn(&Trial) -> f64| {
        let mut values: Vec<_> = trials.iter().map(measure).collect();
        values.sort_by(f64::total_cmp);
        values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
    };
    println!(
        "{name:<22}{:>7}{:>8}{:>9}{:>12}{:>11.2}{:>11.2}{:>8.1}{:>11.1}",
        trials.len(),
        share(|it| it.rank == Some(0)),
        share(|it| it.rank.is_some_and(|rank| rank < 3)),
        share(|it| it.is_on_top),
        median(|it| 1e3 * it.parse.best.as_secs_f64()),
        median(|it| 1e3 * it.why.best.as_secs_f64()),
        median(|it| it.why.best.div_duration_f64(it.parse.best)),
        median(|it| (it.load + it.why.first).div_duration_f64(it.load + it.parse.first)),
    );
}
