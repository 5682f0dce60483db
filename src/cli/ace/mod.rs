//! `gainsay-ace`: the flags and the output of ACE that PyDelphin uses.

mod answer;
mod pointer;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Parser;

use super::arguments::{Parsing, seconds};
use super::failure::{Failure, exit_code};
use super::input::Input;
use super::output::{print, print_line, tell};
use super::{Common, Outcome, Verdict, load, threads};
use crate::corpus::in_order;
use crate::grammar::Compiled;
use crate::render::labels::Labeller;
use crate::syntax::ast::Role;

/// PyDelphin reads the first number to learn which output to expect.
const VERSION: &str =
    concat!("ACE version 0.9.30 protocol, spoken by gainsay-ace ", env!("CARGO_PKG_VERSION"));

/// Flags of ACE that would change its answers, each with what it asks for.
const UNSUPPORTED: [(&str, &str); 9] = [
    ("-e", "generation"),
    ("-X", "parsing without lexical filtering"),
    ("-L", "listing lexical edges"),
    ("--itsdb-forest", "writing full forests"),
    ("--udx", "writing types in derivations"),
    ("--ubertagging", "übertagging"),
    ("--pcfg", "ranking with a PCFG"),
    ("--yy-rules", "reading spelling rules from YY tokens"),
    ("--show-probability", "writing probabilities"),
];

const EXAMPLES: &str = "\
Examples:
  gainsay-ace -g erg/ace/config.tdl -G erg.dat
  echo 'It rained.' | gainsay-ace -g erg.dat -1Tf
  delphin process --executable gainsay-ace -g erg.dat profile";

/// Gainsay behind the command line of ACE, for PyDelphin and other programs that expect it.
#[derive(Parser)]
#[command(name = "gainsay-ace", after_help = EXAMPLES, args_override_self = true)]
struct Args {
    /// One sentence a line [default: standard input]
    sentences: Option<PathBuf>,
    /// A grammar in any format, or a file that -G wrote
    #[arg(short, value_name = "FILE", required_unless_present = "version")]
    grammar: Option<PathBuf>,
    /// Check the grammar, and write a file that points at it
    #[arg(short = 'G', value_name = "FILE")]
    pointer: Option<PathBuf>,
    /// List at most N readings [default: all]
    #[arg(short, value_name = "N")]
    number: Option<usize>,
    /// List the best reading only
    #[arg(short = '1')]
    best_only: bool,
    /// Count the readings, and list none
    #[arg(short = 'R')]
    count_only: bool,
    /// Leave out the derivations
    #[arg(short = 'T')]
    no_trees: bool,
    /// Leave out the SENT: lines
    #[arg(short)]
    quiet: bool,
    /// Write each relation of an MRS on a line of its own
    #[arg(short = 'f')]
    formatted: bool,
    /// Read YY tokens
    #[arg(short)]
    yy: bool,
    /// The roots to use in place of the grammar's, with spaces between them
    #[arg(short, value_name = "NAMES")]
    roots: Option<String>,
    /// Put each derivation under the name of its root
    #[arg(long)]
    rooted_derivations: bool,
    /// Write notes on the run and on each parse, for [incr tsdb()]
    #[arg(long)]
    tsdb_notes: bool,
    /// Write each answer as S-expressions, for [incr tsdb()]
    #[arg(long)]
    tsdb_stdout: bool,
    /// Write labelled trees
    #[arg(long)]
    report_labels: bool,
    /// Give up a sentence of more than N tokens
    #[arg(long, value_name = "N")]
    max_words: Option<usize>,
    /// Give up a sentence after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Give up a sentence that takes more memory than this and the next
    #[arg(long, value_name = "MB")]
    max_chart_megabytes: Option<usize>,
    /// There is one limit on memory, the greater of the two
    #[arg(long, value_name = "MB")]
    max_unpack_megabytes: Option<usize>,
    /// Tuning for ACE, which changes no answer
    #[arg(short = 'p', long, alias = "disable-subsumption-test", hide = true)]
    disable_generalization: bool,
    /// Print the version
    #[arg(short = 'V', long)]
    version: bool,
}

/// The `gainsay-ace` program.
pub fn main() -> ExitCode {
    let unsupported = std::env::args_os().skip(1).find_map(|argument| {
        let argument = argument.to_string_lossy();
        UNSUPPORTED.into_iter().find(|(flag, _)| argument.split('=').next() == Some(flag))
    });
    let outcome = match unsupported {
        Some((flag, what)) => Err(Failure::new(format!("{flag}: {what} is not supported"))),
        None => {
            let args = Args::parse();
            threads::run(None, || run(&args))
        }
    };
    exit_code(outcome, &Common::default())
}

fn run(args: &Args) -> Outcome {
    let Some(path) = args.grammar.as_deref().filter(|_| !args.version) else {
        return print_line(VERSION).map(|()| Verdict::Yes);
    };
    let source = pointer::follow(path)?;
    let common = Common { grammar: Some(source.clone()), ..Common::default() };
    let mut grammar = load::quietly(&common)?;
    load::report_warnings(&grammar, &common);
    if let Some(pointer) = &args.pointer {
        return pointer::write(pointer, &source, &grammar.compiled).map(|()| Verdict::Yes);
    }
    if let Some(roots) = &args.roots {
        choose_roots(&mut grammar.compiled, roots)?;
    }
    let path = args.sentences.as_deref().unwrap_or(Path::new("-"));
    let input = Input::open(path, &common)?.one_for_each_line_feed();
    let (reader, labeller) = (args.parsing().reader(&grammar), Labeller::new(&grammar.compiled));
    if args.tsdb_notes {
        print_line(answer::run_note(&source, &grammar.compiled))?;
    }
    let (started, is_live) = (Instant::now(), input.is_live);
    let (mut parsed, mut total) = (0, 0);
    let work = |_, line, is_parallel| {
        let answer = answer::answer(args, &reader, &labeller, &line, is_parallel);
        let bytes = answer.text.len();
        (answer, bytes)
    };
    in_order(input, is_live, work, |answer| {
        (parsed, total) = (parsed + u64::from(answer.is_parsed), total + 1);
        answer.note.into_iter().for_each(tell);
        print(answer.text)
    })?;
    let time = started.elapsed().as_secs_f64();
    tell(format!("NOTE: parsed {parsed} / {total} sentences, time {time:.5}s"));
    Ok(Verdict::Yes)
}

impl Args {
    fn parsing(&self) -> Parsing {
        let wanted = self.number.or(self.best_only.then_some(1));
        Parsing {
            max_results: Some(if self.count_only { 0 } else { wanted.unwrap_or(usize::MAX) }),
            no_count: !self.count_only,
            yy: self.yy,
            max_words: self.max_words,
            max_memory: self.max_chart_megabytes.max(self.max_unpack_megabytes),
            timeout: self.timeout,
            ..Parsing::default()
        }
    }
}

fn choose_roots(grammar: &mut Compiled, names: &str) -> Result<(), Failure> {
    let roots = grammar.instances.iter_mut().filter(|instance| instance.role == Role::Root);
    roots.for_each(|root| root.role = Role::Other);
    for name in names.split_whitespace() {
        let root = grammar.instances.iter_mut().find(|it| it.name.eq_ignore_ascii_case(name));
        let missing = || Failure::new(format!("-r: the grammar has no instance named `{name}`"));
        root.ok_or_else(missing)?.role = Role::Root;
    }
    Ok(())
}
