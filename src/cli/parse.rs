//! `gainsay parse`

use super::arguments::{Format, Parsing};
use super::output::{print, print_line};
use super::{Common, Outcome, input, load};
use crate::Status;

/// Draw the readings of sentences
#[derive(clap::Args)]
pub struct Args {
    /// Each in quotes; without any, the lines of standard input
    sentences: Vec<String>,
    /// How to write the readings
    #[arg(long, default_value = "text")]
    format: Format,
    #[command(flatten)]
    parsing: Parsing,
}

pub fn run(args: &Args, common: &Common) -> Outcome {
    let reader = args.parsing.reader(load::grammar(common)?);
    let mut all_parse = true;
    for (line, id) in input::sentences(&args.sentences, common)?.zip(1..) {
        let line = line?;
        let parse = reader.parse(&line, rayon::current_num_threads() > 1);
        all_parse &= parse.status() == Status::Parsed;
        match args.format {
            Format::Json => print(reader.record(id, &line, &parse).to_line())?,
            Format::Text => parse.readings().try_for_each(|it| print_line(it.derivation()))?,
        }
    }
    Ok(all_parse.into())
}
