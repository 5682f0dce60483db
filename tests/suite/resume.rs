use std::fs;
use std::process::Command;
use std::time::Duration;

use crate::support::{Run, Scratch, pets_corpus};

const BATCH: [&str; 4] = ["batch", "-g", "pets.gsy", "c.txt"];

/// A folder with a corpus, and a whole run of it in `whole`.
fn prepared(sentences: usize) -> Scratch {
    let scratch = Scratch::with_pets();
    scratch.write("c.txt", pets_corpus(sentences));
    batch(&scratch, &["-o", "whole"]).expect_code(0);
    scratch
}

fn batch(scratch: &Scratch, flags: &[&str]) -> Run {
    scratch.run(&[&BATCH, flags].concat())
}

#[track_caller]
fn assert_resumes(scratch: &Scratch) {
    batch(scratch, &["-o", "out", "--resume"]).expect_code(0);
    assert!(scratch.read("out") == scratch.read("whole"), "the records differ");
}

#[test]
fn resumes_from_any_byte() {
    let scratch = prepared(40);
    assert_resumes(&scratch);
    let whole = scratch.read("whole");
    let first = whole.find('\n').unwrap();
    for length in [0, 1, first, first + 1, whole.len() / 2, whole.len() - 1, whole.len()] {
        scratch.write("out", &whole.as_bytes()[..length]);
        assert_resumes(&scratch);
    }
}

#[test]
fn resumes_after_a_signal() {
    let scratch = prepared(600);
    let corpus = scratch.read("c.txt");
    for (signal, code) in [("-INT", Some(130)), ("-KILL", None)] {
        // The input stays open, so that the run cannot end before the signal comes.
        let mut child = scratch.command(&BATCH[..3]).args(["-o", "out"]).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        std::io::Write::write_all(&mut input, &corpus.as_bytes()[..corpus.len() / 2]).unwrap();
        while fs::metadata(scratch.path("out")).map_or(0, |it| it.len()) == 0 {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(Duration::from_millis(2));
        }
        let second = batch(&scratch, &["-o", "out", "--resume"]).expect_code(2);
        assert!(second.stderr.contains("another run"), "{}", second.stderr);
        let kill = format!("kill {signal} {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert_eq!(child.wait().unwrap().code(), code);
        assert_resumes(&scratch);
        fs::remove_file(scratch.path("out")).unwrap();
    }
}

/// Runs with a limit on the size of files, past which a write fails as on a full disk.
fn batch_with_little_room(scratch: &Scratch, output: &str) -> Run {
    let mut shell = scratch.program("sh");
    shell.args(["-c", "trap '' XFSZ; ulimit -f 200; exec \"$@\"", "sh"]);
    shell.arg(env!("CARGO_BIN_EXE_gainsay")).args(BATCH).args(["-o", output]);
    Run::of(shell, b"")
}

#[test]
fn resumes_after_a_failed_write() {
    let scratch = prepared(600);
    let run = batch_with_little_room(&scratch, "out").expect_code(2);
    assert!(
        run.stderr.contains("cannot write `out`") && run.stderr.contains("--resume"),
        "{run:?}"
    );
    assert_resumes(&scratch);
}

#[test]
fn resumes_a_profile() {
    let scratch = prepared(600);
    batch(&scratch, &["-o", "all/"]).expect_code(0);
    batch_with_little_room(&scratch, "cut/").expect_code(2);
    assert_ne!(scratch.read("cut/parse"), scratch.read("all/parse"));
    batch(&scratch, &["-o", "cut", "--resume"]).expect_code(0);
    for table in ["relations", "run", "item", "parse", "result"] {
        let [cut, all] = ["cut", "all"].map(|folder| scratch.read(&format!("{folder}/{table}")));
        assert!(cut == all, "`{table}` differs");
    }
}

#[test]
fn refuses_to_resume_another_run() {
    let scratch = prepared(10);
    let half = scratch.read("whole")[..500].to_owned();
    scratch.write("whole", &half);
    let assert_refused = |run: Run, cause: &str| {
        assert!(run.code == Some(2) && run.stderr.contains(cause), "{run:?}");
        assert_eq!(scratch.read("whole"), half);
    };
    let resume = ["-o", "whole", "--resume"];
    for (file, cause) in
        [("pets.gsy", "the grammar has changed"), ("c.txt", "the corpus has changed")]
    {
        let text = scratch.read(file);
        scratch.write(file, text.replace("cats", "rats"));
        assert_refused(batch(&scratch, &resume), cause);
        scratch.write(file, text);
    }
    let piped = scratch.run_with_input(&[&BATCH[..3], &resume].concat(), "cats purr");
    assert_refused(piped, "the corpus has changed");
    assert_refused(batch(&scratch, &[&resume[..], &["-n", "1"]].concat()), "--max-results 10");
    fs::remove_file(scratch.path("whole.resume")).unwrap();
    assert_refused(batch(&scratch, &resume), "is missing");
}

#[test]
fn overwrites_only_when_asked_and_never_its_own_input() {
    let scratch = prepared(10);
    scratch.write("out", "precious");
    scratch.write("folder/item", "precious");
    assert!(batch(&scratch, &["-o", "out"]).expect_code(2).stderr.contains("--force"));
    batch(&scratch, &["-o", "out", "--force", "--encoding", "?"]).expect_code(2);
    for kept in ["c.txt", "pets.gsy", "folder"] {
        batch(&scratch, &["-o", kept, "--force"]).expect_code(2);
    }
    assert_eq!([scratch.read("out"), scratch.read("folder/item")], ["precious"; 2]);
    batch(&scratch, &["-o", "out", "--force"]).expect_code(0);
    assert_eq!(scratch.read("out"), scratch.read("whole"));
}
