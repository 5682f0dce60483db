//! The command line: arguments, files, progress and exit codes. Nothing else prints.
//!
//! It is part of the programs and not of the library, so it can use only the library's public API.
//!
//! A command is one file, with an `Args` and a `run`, and one line in each of the two lists here.

mod arguments;
mod batch;
mod check;
mod completions;
mod convert;
mod diff;
mod eval;
mod failure;
mod generate;
mod input;
mod load;
mod lsp;
mod output;
mod parse;
mod progress;
mod repl;
mod serve;
mod show;
mod style;
mod test;
mod threads;
mod train;
mod why;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use arguments::Common;
use failure::{Outcome, Verdict};

const EXAMPLES: &str = "\
Examples:
  gainsay parse \"Kim sleeps.\"                   draw a sentence's readings
  gainsay why \"Kim sleep.\"                      say why it has none
  gainsay test -g german.gsy judgments.txt      check a grammar against a corpus
  gainsay batch -g erg/ace/config.tdl corpus.txt -o run.jsonl

Exit status: 0 if all is well; 1 if `parse` finds no reading or `test` a mismatch;
2 for a bad grammar, file or call.";

/// A chart parser for typed feature structure grammars in which a grammar can say no.
#[derive(Parser)]
#[command(name = "gainsay", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

#[derive(Subcommand)]
enum Command {
    Parse(parse::Args),
    Why(Box<why::Args>),
    Generate(Box<generate::Args>),
    Batch(batch::Args),
    Test(test::Args),
    Train(train::Args),
    Check(check::Args),
    Show(show::Args),
    Convert(convert::Args),
    Eval(eval::Args),
    Repl(repl::Args),
    Serve(serve::Args),
    Diff(diff::Args),
    Lsp(lsp::Args),
    Completions(completions::Args),
}

impl Command {
    fn run(&self, common: &Common) -> Outcome {
        match self {
            Self::Parse(args) => parse::run(args, common),
            Self::Why(args) => why::run(args, common),
            Self::Generate(args) => generate::run(args, common),
            Self::Batch(args) => batch::run(args, common),
            Self::Convert(args) => convert::run(args, common),
            Self::Test(args) => test::run(args, common),
            Self::Train(args) => train::run(args, common),
            Self::Check(args) => check::run(args, common),
            Self::Show(args) => show::run(args, common),
            Self::Eval(args) => eval::run(args, common),
            Self::Repl(args) => repl::run(args, common),
            Self::Serve(args) => serve::run(args, common),
            Self::Diff(args) => diff::run(args, common),
            Self::Lsp(args) => lsp::run(args, common),
            Self::Completions(args) => completions::run(args),
        }
    }
}

/// The `gainsay` program.
pub fn main() -> ExitCode {
    let Cli { command, common } = Cli::parse();
    failure::exit_code(threads::run(common.threads, || command.run(&common)), &common)
}
