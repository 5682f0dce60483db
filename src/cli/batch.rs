//! `gainsay batch`

use std::path::PathBuf;

use super::arguments::Parsing;
use super::input::Input;
use super::output::print;
use super::{Common, Outcome, Verdict, load};
use crate::corpus::in_order;

/// Parse a corpus, and write one JSON record for each sentence
#[derive(clap::Args)]
pub struct Args {
    /// One sentence a line; `-` is standard input
    #[arg(default_value = "-")]
    corpus: PathBuf,
    #[command(flatten)]
    parsing: Parsing,
}

pub fn run(args: &Args, common: &Common) -> Outcome {
    let input = Input::open(&args.corpus, common)?;
    let reader = args.parsing.reader(load::grammar(common)?);
    let is_live = input.is_live;
    in_order(
        input,
        is_live,
        |position, line, is_parallel| {
            let parse = reader.parse(&line, is_parallel);
            let record = reader.record(position + 1, &line, &parse).to_line();
            let bytes = record.len();
            (record, bytes)
        },
        print,
    )?;
    Ok(Verdict::Yes)
}
