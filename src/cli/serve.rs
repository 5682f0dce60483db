//! `gainsay serve`

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::{fs, thread};

use super::arguments::Parsing;
use super::failure::{Failure, Verdict, cause};
use super::input::{self, CorpusFlags};
use super::output::{print_line, tell, warn};
use super::{Common, Outcome, load};
use crate::serve::{CorpusFile, Server, Setup};

const EXAMPLES: &str = "\
Examples:
  gainsay serve                                the built-in English grammar
  gainsay serve -g german.gsy german.txt       run the corpus again whenever a file is saved
  gainsay serve -g ace/config.tdl --port 8000 --no-open

It prints the page's address, which has a token in it, and runs until Ctrl-C.";

/// Open a workbench in the browser: trees, chart, types and a corpus, kept current as you edit
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("derivations", |it| it.hide(true)))]
pub struct Args {
    /// A corpus with judgments, in any form that `test` reads
    corpus: Option<PathBuf>,
    /// The port on 127.0.0.1 to listen on [default: any free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Only print the address, without opening a browser
    #[arg(long)]
    no_open: bool,
    /// The file to which chosen trees are added, for `train`
    #[arg(long, value_name = "FILE", default_value = "choices.txt")]
    choices: PathBuf,
    #[command(flatten)]
    parsing: Parsing,
    #[command(flatten)]
    layout: CorpusFlags,
}

pub fn run(args: &Args, common: &Common) -> Outcome {
    // A grammar with errors can be mended while the page is open, but a wrong name cannot.
    if let Some(path) = &common.grammar {
        fs::metadata(path).map_err(|error| Failure::reading(path, &error))?;
    }
    let mut options = args.parsing.options();
    options.max_results = options.max_results.max(1);
    let setup = Setup {
        grammar: common.grammar.clone(),
        loader: load::loader(common),
        options,
        root: args.parsing.root.clone(),
        sentence_format: args.parsing.sentence_format(),
        corpus: args.corpus.as_deref().map(|path| corpus_file(path, args, common)).transpose()?,
        choices: args.choices.clone(),
        threads: rayon::current_num_threads(),
    };
    let port = args.port.unwrap_or(0);
    let server = Server::bind(port).map_err(|error| {
        Failure::new(format!("cannot listen on port {port}: {}", cause(&error)))
    })?;
    print_line(server.url())?;
    tell("The workbench is at this address. Ctrl-C ends it.");
    // A program that reads the address has its own use for it.
    if !args.no_open && io::stdout().is_terminal() {
        let (url, common) = (server.url(), common.clone());
        thread::spawn(move || {
            if open::that(url).is_err() {
                warn(&common, "no browser could be started; open the address yourself");
            }
        });
    }
    server.run(setup).map_err(|error| Failure::new(format!("cannot serve: {error}")))?;
    Ok(Verdict::Yes)
}

fn corpus_file(path: &Path, args: &Args, common: &Common) -> Result<CorpusFile, Failure> {
    if path == "-" || fs::metadata(path).is_ok_and(|it| !it.is_file() && !it.is_dir()) {
        return Err(Failure::new(
            "the corpus is read again after each change, so it must be a file",
        ));
    }
    if fs::canonicalize(path)
        .is_ok_and(|it| fs::canonicalize(&args.choices).is_ok_and(|other| it == other))
    {
        return Err(Failure::new(
            "chosen trees would be added to the corpus; name another file with `--choices`",
        ));
    }
    input::corpus(path, &args.layout, &args.parsing, common)?;
    let (file, layout, parsing, common) =
        (path.to_owned(), args.layout.clone(), args.parsing.clone(), common.clone());
    let open = move || {
        input::corpus(&file, &layout, &parsing, &common).map_err(|failure| match failure {
            Failure::Message(text) | Failure::Rendered(text) => text,
            Failure::ClosedPipe => "the corpus cannot be read".into(),
        })
    };
    Ok(CorpusFile { path: path.to_owned(), open: Box::new(open) })
}
