//! `gainsay convert`

use std::path::PathBuf;

use super::failure::Failure;
use super::output::{print, tell};
use super::{Common, Outcome, Verdict};
use crate::source::{Diagnostic, Diagnostics, Sources, Span};
use crate::syntax;

const EXAMPLES: &str = "\
Examples:
  gainsay convert questions.fcfg > questions.gsy";

/// Write an NLTK grammar in Gainsay's own language, with the same parses
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A .fcfg or .cfg file, which may also be named with -g
    #[arg(conflicts_with = "grammar")]
    file: Option<PathBuf>,
}

pub fn run(args: &Args, common: &Common) -> Outcome {
    let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
    let is_nltk = |path: &&PathBuf| {
        let extension = path.extension().unwrap_or_default();
        extension.eq_ignore_ascii_case("fcfg") || extension.eq_ignore_ascii_case("cfg")
    };
    let definitions = match args.file.as_ref().or(common.grammar.as_ref()).filter(is_nltk) {
        Some(path) => syntax::load(path, common.encoding, &mut sources, &mut diagnostics),
        None => {
            let message = "name an NLTK grammar to convert: a `.fcfg` or `.cfg` file";
            diagnostics.push(Diagnostic::error(Span::NONE, message));
            Default::default()
        }
    };
    let messages = diagnostics.render(&sources, common.error_palette().has_colour);
    if diagnostics.has_errors() {
        return Err(Failure::Rendered(messages));
    } else if !messages.is_empty() {
        tell(messages);
    }
    print(syntax::to_gsy(&definitions, &sources))?;
    Ok(Verdict::Yes)
}
