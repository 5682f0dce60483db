//! `tests/python` tries the same program with PyDelphin.

use crate::support::{Run, Scratch};

fn ace(scratch: &Scratch, arguments: &[&str], input: &str) -> Run {
    let mut command = scratch.program(env!("CARGO_BIN_EXE_gainsay-ace"));
    command.args(arguments);
    Run::of(command, input.as_bytes())
}

#[test]
fn a_pointer_follows_the_source() {
    let scratch = Scratch::with_pets();
    ace(&scratch, &["-g", "pets.gsy", "-G", "pets.dat"], "").expect_code(0);
    scratch.write("pets.gsy", scratch.read("pets.gsy").replace("cats", "rats"));
    let run = ace(&scratch, &["-g", "pets.dat", "--report-labels"], "rats purr\n\nx\ry\n");
    let expected = "SENT: rats purr\n ;  (\"S\" (\"NP\" (\"rats\")) (\"VP\" (\"purr\")))\n\n\n";
    assert_eq!(run.stdout, format!("{expected}SKIP: \n\n\nSKIP: x\ry\n\n\n"));
}

#[test]
fn takes_other_roots() {
    let scratch = Scratch::with_pets();
    let run =
        ace(&scratch, &["-g", "pets.gsy", "-r", "NP", "--rooted-derivations"], "kim\nkim sleeps");
    assert!(run.stdout.contains(";  (NP (1 kim ") && run.stdout.contains("SKIP: kim sleeps"));
}

#[test]
fn says_what_it_cannot_do() {
    let scratch = Scratch::with_pets();
    scratch.write("image.dat", "\0\0");
    for (call, cause) in [
        (&["-g", "pets.gsy", "-e"][..], "generation is not supported"),
        (&["-g", "image.dat"], "cannot read ACE's images"),
        (&["-g", "pets.gsy", "-G", "pets.gsy"], "is part of the grammar"),
    ] {
        assert!(ace(&scratch, call, "").expect_code(2).stderr.contains(cause), "{call:?}");
    }
}
