//! `gainsay lsp`: a language server for `.gsy`, TDL and NLTK files.
//!
//! An editor's messages come in on standard input, and answers and diagnostics go out on standard
//! output. All knowledge of grammars comes from [`gainsay::editing`].
//!
//! One thread owns all state, and handles one [`Event`] at a time. Finding, reading and compiling a
//! grammar are jobs on other threads, which end in an event. So a large grammar never holds up a
//! message. A request that needs a job's result waits in a list, where it can be cancelled.

mod complete;
mod diagnostics;
mod discover;
mod hover;
mod jobs;
mod navigate;
mod project;
mod requests;
mod server;
mod snapshot;
mod symbols;
mod text;
mod transport;
mod uri;
mod workspace;

use std::path::PathBuf;
use std::sync::mpsc;
use std::time::Instant;
use std::{io, thread};

use gainsay::Loader;

use self::jobs::{Jobs, Outcome};
use self::server::Server;
use self::transport::Incoming;
use self::workspace::Workspace;

enum Event {
    Incoming(Incoming),
    Job(Outcome),
    EndOfInput(io::Result<()>),
}

/// Serves until the editor says `exit` or closes the input. True if it had asked to shut down.
pub fn serve(loader: Loader, grammar: Option<PathBuf>) -> io::Result<bool> {
    let (sender, events) = mpsc::channel();
    let workspace = Workspace::new(Jobs::new(loader, sender.clone()), grammar);
    let mut server = Server::new(workspace);
    thread::Builder::new().spawn(move || {
        let each = |incoming| drop(sender.send(Event::Incoming(incoming)));
        let ending = transport::read_all(io::stdin().lock(), each);
        drop(sender.send(Event::EndOfInput(ending)));
    })?;
    loop {
        let patience = server.workspace.next_deadline().saturating_duration_since(Instant::now());
        match events.recv_timeout(patience) {
            Ok(Event::Incoming(incoming)) => server.receive(incoming),
            Ok(Event::Job(outcome)) => server.workspace.finish(outcome),
            Ok(Event::EndOfInput(ending)) => return ending.map(|()| server.is_shut_down()),
            Err(_) => {}
        }
        for message in server.advance() {
            transport::write(&mut io::stdout().lock(), &message)?;
        }
        if server.has_exited {
            return Ok(server.is_shut_down());
        }
    }
}
