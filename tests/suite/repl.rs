//! `gainsay repl`, with its lines piped in.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout};

use crate::support::{Run, Scratch, project_path};

fn pets() -> Scratch {
    let text = fs::read_to_string(project_path("tests/grammars/pets.gsy")).unwrap();
    Scratch::with(&[("pets.gsy", &text)])
}

fn session(lines: &[&str]) -> Run {
    pets().run_with_input(&["repl", "-g", "pets.gsy"], lines.join("\n")).expect_code(0)
}

/// What the last of some lines prints.
fn last_answer(lines: &[&str]) -> String {
    let (before, all) = (session(&lines[..lines.len() - 1]), session(lines));
    all.stdout[before.stdout.len()..].to_owned() + &all.stderr[before.stderr.len()..]
}

#[test]
fn each_command_answers_as_it_does_on_the_command_line() {
    let pairs: [(&[&str], &[&str]); 7] = [
        (&["o'hara sleeps"], &["parse", "o'hara sleeps"]),
        (&["kim sleeps", ":parse --matrix -n 1"], &["parse", "--matrix", "kim sleeps"]),
        (&["her sleeps", ":w"], &["why", "her sleeps"]),
        (&[":why --rule both kim sleeps"], &["why", "--rule", "both", "kim sleeps"]),
        (&[":why --bracket [kim sees] her"], &["why", "--bracket", "[kim sees] her"]),
        (&[":show --full kim"], &["show", "--full", "kim"]),
        (&[":eval case & ~nom ? acc | dat"], &["eval", "case & ~nom ? acc | dat"]),
    ];
    for (lines, arguments) in pairs {
        let expected = pets().run(&[&["-g", "pets.gsy"], arguments].concat()).expect_code(0);
        assert_eq!(last_answer(lines), expected.stdout);
    }
}

#[test]
fn a_failed_sentence_points_to_the_command_that_explains_it() {
    assert_eq!(last_answer(&["her sleeps"]), "her sleeps\nno reading\nto see why: :why\n");
}

#[test]
fn the_chart_gives_daughters_from_left_to_right() {
    let chart = last_answer(&["kim and cats purr", ":chart"]);
    for line in ["\n    2  \"and\"\n", "NP  both(1, 2, 3)\n", "S  clause(6, 4)  fits a root\n"] {
        assert!(chart.contains(line), "no {line} in {chart}");
    }
    let span = last_answer(&["kim and cats purr", ":chart 0:3"]);
    assert_eq!(span, "0:3 \"kim and cats\"\n    6  NP  both(1, 2, 3)\n1 edge\n");
}

#[test]
fn a_packed_edge_shows_each_derivation() {
    let sentence = "kim sees her with cats";
    let row = last_answer(&[sentence, ":chart 1:5"]);
    assert!(row.contains("and 1 more"), "{row}");
    let id = row.lines().nth(1).unwrap().split_whitespace().next().unwrap();
    let edge = last_answer(&[sentence, &format!(":edge {id}")]);
    assert!(edge.contains("  object(") && edge.contains("  attach("), "{edge}");
    assert_eq!(edge.matches("cats").count(), 3, "the heading and two trees: {edge}");
    assert!(edge.contains("CAT  vp"), "{edge}");
}

#[test]
fn unify_says_where_it_fails() {
    for (sentence, line, expected) in [
        ("kim cats", ":unify 1 2", "fail: `sg` conflicts with `pl` at HEAD.NUM\n"),
        ("her sleeps", ":unify clause 1", "at HEAD.CASE in daughter 1\n"),
        ("kim theirs", ":unify 1 2", "both required and inhibited at OWNER\n"),
        ("kim cats", ":unify both 1 2", "fail: daughter 2 is the word \"and\", and edge 2 is not"),
        ("kim and cats", ":unify both 1 2 3", "they unify\n"),
        ("kim her", ":unify 1 2", "~OWNER"),
    ] {
        let answer = last_answer(&[sentence, line]);
        assert!(answer.contains(expected), "{line}: {answer}");
    }
}

#[test]
fn unify_names_a_negation_a_cycle_and_each_alternative() {
    let grammar = r#"
        type sign := [A top, B top, NAME string];
        word "apart" := [A != B];
        word "same" := [A = B];
        word "within" := [A.A = B];
        word "named" := [NAME "x"] | [NAME "y"];
        word "other" := [NAME "z"];
        root any := sign;
        set cycles = fail;"#;
    let lines = "apart same within named other\n:unify 1 2\n:unify 2 3\n:unify 4 5";
    let run = Scratch::with(&[("g.gsy", grammar)]).run_with_input(&["repl", "-g", "g.gsy"], lines);
    for expected in ["`A != B` at g.gsy:3", "would contain itself", "\n  or: "] {
        assert!(run.stdout.contains(expected), "no {expected} in {run:?}");
    }
}

#[test]
fn a_mistake_is_reported_and_only_quit_ends_the_session() {
    let mistakes = [
        (":chart", "there is no sentence yet"),
        (":x", "`:x` is not a command"),
        (":e", "`:e` could be `:eval` or `:edge`"),
        (":parse --nope kim", "unexpected argument '--nope'"),
        (":show kin", "did you mean `kim`"),
        ("-", ""),
        ("kim sleeps", ""),
        (":chart 0:9", "the last position is 2"),
        (":edge 0", "expected an edge's id, not `0`"),
        (":unify 1", "`:unify` takes two edges"),
        (":unify claus 1", "did you mean `clause`"),
        (":unify clause 1 2 3", "`clause` has 2 daughters"),
    ];
    let lines = mistakes.map(|(line, _)| line);
    let run = session(&[&lines[..], &["cats purr", ":quit", "zoë sleeps"]].concat());
    for (line, message) in mistakes {
        assert!(run.stderr.contains(message), "{line}: {}", run.stderr);
    }
    assert!(run.stdout.contains("cats purr\n1 reading") && !run.stdout.contains("zoë"), "{run:?}");
}

/// A session that answers each line before it is given the next.
struct Live(Child, BufReader<ChildStdout>);

impl Live {
    fn parses(&mut self, sentence: &str) -> bool {
        writeln!(self.0.stdin.as_ref().unwrap(), ":parse --format json {sentence}").unwrap();
        let mut record = String::new();
        assert_ne!(self.1.read_line(&mut record).unwrap(), 0);
        record.contains("\"parsed\"")
    }
}

#[test]
fn a_changed_file_is_read_again_and_a_bad_one_keeps_the_old_grammar() {
    let main = "type sign; root any := sign; include \"words.gsy\";";
    let word = |word| format!("word \"{word}\" := sign;");
    let scratch = Scratch::with(&[("main.gsy", main), ("words.gsy", &word("one"))]);
    let mut child = scratch.command(&["repl", "-g", "main.gsy"]).spawn().unwrap();
    let stdout = BufReader::new(child.stdout.take().unwrap());
    let mut live = Live(child, stdout);
    assert!(live.parses("one") && !live.parses("two"));

    scratch.write("words.gsy", word("two"));
    assert!(live.parses("two") && !live.parses("one"));

    scratch.write("words.gsy", "word \"bad\" := sing;");
    assert!(live.parses("two") && !live.parses("bad"));

    fs::remove_file(scratch.path("words.gsy")).unwrap();
    assert!(live.parses("two"));
    scratch.write("words.gsy", word("three") + "include \"more.gsy\";");
    assert!(live.parses("two"));
    scratch.write("more.gsy", word("four"));
    assert!(live.parses("four") && live.parses("three"));

    fs::remove_file(scratch.path("main.gsy")).unwrap();
    assert!(live.parses("four"));
    scratch.write("main.gsy", main.to_owned() + &word("five"));
    assert!(live.parses("five"));

    let stderr = String::from_utf8(live.0.wait_with_output().unwrap().stderr).unwrap();
    assert_eq!(stderr.matches("words.gsy:1:15").count(), 1, "{stderr}");
    assert_eq!(stderr.matches("the last good one stays").count(), 4, "{stderr}");
    assert_eq!(stderr.matches("was read again").count(), 3, "{stderr}");
}
