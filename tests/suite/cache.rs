//! The cache of compiled grammars, as the program uses it.

use std::fs;

use crate::support::{Run, Scratch};

const PARSE: [&str; 6] = ["parse", "-g", "big.cfg", "--format", "json", "w7 w8"];

/// A grammar that takes several times longer to compile than is worth saving.
fn scratch() -> Scratch {
    let words: String = (0..100_000).map(|number| format!("W -> 'w{number}'\n")).collect();
    Scratch::with(&[("big.cfg", &format!("S -> W W\n{words}"))])
}

fn cached_files(scratch: &Scratch) -> usize {
    fs::read_dir(scratch.path(".cache/gainsay")).map_or(0, Iterator::count)
}

#[test]
fn racing_processes_leave_one_file_that_gives_the_same_results() {
    let scratch = scratch();
    let fresh = scratch.run(&[&PARSE[..], &["--no-cache"]].concat()).expect_code(0);
    assert_eq!(cached_files(&scratch), 0);
    std::thread::scope(|scope| {
        for _ in 0..2 {
            scope.spawn(|| assert_eq!(scratch.run(&PARSE), fresh));
        }
    });
    assert_eq!(cached_files(&scratch), 1);
    assert_eq!(scratch.run(&PARSE), fresh);

    scratch.write("big.cfg", scratch.read("big.cfg").replace("'w7'", "'v7'"));
    assert_eq!(scratch.run(&PARSE).records()[0]["status"], "unknown-word");
}

#[test]
fn a_home_that_cannot_be_written_goes_unremarked() {
    let scratch = scratch();
    let mut command = scratch.command(&PARSE);
    command.env_remove("XDG_CACHE_HOME").env("HOME", scratch.path("big.cfg"));
    assert_eq!(Run::of(command, b"").expect_code(0).stderr, "");
}
