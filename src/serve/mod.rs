//! The workbench: a web server on the loopback address, and the page that it serves.
//!
//! A [`Setup`] comes in from the command line. [`watch`] loads the grammar and the corpus, and does
//! so again when a file changes; [`workbench`] holds the result. [`http`] takes the requests that
//! [`guard`] lets in, and [`answers`] answers them. The page is in `page/`.
//!
//! Throughout: only the library's public API is used. A request names all that its answer depends
//! on, so any number of pages can be open. No request can name a file to read or to write. Each
//! piece of work has threads of its own, and is cancelled when its connection closes.

mod answers;
mod assets;
mod corpus_run;
mod guard;
mod http;
mod loaded;
mod threads;
mod watch;
mod workbench;

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::sync::Arc;

use gainsay::corpora::{Corpus, SentenceFormat};
use gainsay::{Loader, Options};

use self::guard::Guard;
use self::workbench::Workbench;

/// What to work on, and how.
pub struct Setup {
    /// `None` for the built-in grammar.
    pub grammar: Option<PathBuf>,
    pub loader: Loader,
    pub options: Options,
    pub root: Option<String>,
    pub sentence_format: SentenceFormat,
    pub corpus: Option<CorpusFile>,
    /// Where chosen trees are saved.
    pub choices: PathBuf,
    /// How many threads one piece of work may use.
    pub threads: usize,
}

pub struct CorpusFile {
    pub path: PathBuf,
    pub open: Box<dyn Fn() -> Result<Corpus, String> + Send + Sync>,
}

/// A server that has its port, and does not answer yet.
pub struct Server {
    listener: TcpListener,
    guard: Guard,
}

impl Server {
    /// Port 0 is any free one.
    pub fn bind(port: u16) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        Ok(Self { guard: Guard::new(listener.local_addr()?.port())?, listener })
    }

    /// The page's address, with the token in it.
    pub fn url(&self) -> String {
        self.guard.url()
    }

    /// Serves until the program is ended.
    pub fn run(self, setup: Setup) -> io::Result<()> {
        let workbench = Arc::new(Workbench::new(setup));
        watch::start(workbench.clone())?;
        http::serve(self.listener, self.guard, workbench)
    }
}
