//! `gainsay lsp`

use std::io::{self, IsTerminal};

use super::failure::Failure;
use super::output::tell;
use super::{Common, Outcome, load};

const EXAMPLES: &str = "\
Examples:
  gainsay lsp                              find the grammar of each file that is opened
  gainsay lsp -g erg/ace/config-full.tdl   prefer this grammar for the files that it has";

/// Serve an editor: errors as you type, definitions, references, completion and hover
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Talk over standard input and output, as it always does
    #[arg(long)]
    stdio: bool,
    /// Some editors pass this. The server ends anyway when its input does.
    #[arg(long = "clientProcessId", hide = true)]
    client_process_id: Option<String>,
}

pub fn run(_: &Args, common: &Common) -> Outcome {
    if let Some(path) = &common.grammar {
        path.metadata().map_err(|error| Failure::reading(path, &error))?;
    }
    if io::stdin().is_terminal() {
        tell("This is a language server, for an editor to start. Ctrl-D ends it.");
    }
    match crate::lsp::serve(load::loader(common), common.grammar.clone()) {
        Ok(was_shut_down) => Ok(was_shut_down.into()),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Err(Failure::ClosedPipe),
        Err(error) => Err(Failure::new(format!("cannot talk to the editor: {error}"))),
    }
}
