//! Counting, listing and their limits: none of them costs a sentence the readings that were found.

use std::time::Duration;

use gainsay::{Grammar, Options, Parser, Status};
use serde_json::Value;

use crate::support::{Run, Scratch};

const BRACKETINGS: &str = "S -> S S | 'a'\n";

/// Every bracketing of "a a a …" has a meaning of its own. `MORE` is where a test adds rules.
const MEANINGFUL: &str = r#"
    enum cat { x, top-x }
    enum pred { leaf, joined }
    type rel := [PRED pred];
    type sign := [CAT cat, RELS diff-list];
    set parsing-packing-restrictor = RELS;
    set cycles = fail;
    word "a" := [CAT x, RELS <! [PRED leaf] !>];
    rule pair: [CAT x, RELS [LIST <[PRED joined] . #a>, LAST #c]]
        -> [CAT x, RELS [LIST #a, LAST #b]], [CAT x, RELS [LIST #b, LAST #c]];
    root sentence := [CAT top-x];
"#;

fn words(count: usize) -> String {
    vec!["a"; count].join(" ")
}

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

/// The grammar in which a sentence is a phrase whose `RELS` fit this description.
fn meaningful(relations: &str) -> Grammar {
    let whole = format!("rule whole: [CAT top-x] -> [CAT x, RELS {relations}];");
    Grammar::from_text("meaningful.gsy", &(MEANINGFUL.to_owned() + &whole)).unwrap()
}

#[test]
fn readings_that_differ_only_in_meaning_are_counted_together() {
    let grammar = meaningful("top");
    let parser = Parser::with_options(&grammar, options(|it| it.max_edges = 10_000));
    assert_eq!(parser.parse(&words(20)).count(), Some(1_767_263_190));
}

#[test]
fn a_rule_that_looks_into_the_meaning_is_still_counted_exactly() {
    let count = |relations: &str| {
        let grammar = meaningful(relations);
        Parser::with_options(&grammar, options(|it| it.max_results = 0)).parse(&words(7)).count()
    };
    assert_eq!(count("top"), Some(132));
    // Relations stand in prefix order, so these are the trees whose left daughter is a word.
    assert_eq!(count("[LIST <top, [PRED leaf], ...>]"), Some(42));
    assert_eq!(count("[LIST <top, top, top, top, top, [PRED joined], ...>]"), Some(66));
    assert_eq!(count("<! !>"), Some(0));
    assert_eq!(count("<! top !>"), Some(0));
}

#[test]
fn a_limit_on_counting_leaves_the_best_readings() {
    let grammar = meaningful("top");
    let parser = Parser::with_options(&grammar, options(|it| it.max_counting_edges = 10));
    let parse = parser.parse(&words(12));
    assert_eq!((parse.status(), parse.count(), parse.readings().len()), (Status::Parsed, None, 10));
    assert!(parse.limit().unwrap().contains("at least 11"));
}

#[test]
fn a_limit_on_listing_keeps_what_was_listed_for_any_number_of_threads() {
    let scratch = Scratch::with(&[("s.cfg", BRACKETINGS)]);
    let input = format!("{0}\na a\n{0}\n", words(20));
    let run = |threads| {
        let limits = ["-n", "100000000", "--max-memory", "4", "--threads", threads];
        scratch.run_with_input(&[&["batch", "-g", "s.cfg"], &limits[..]].concat(), &input)
    };
    let records = run("1").expect_code(0).records();
    assert_eq!((&records[0]["status"], &records[0]["readings"]), (&"parsed".into(), &Value::Null));
    assert!(records[0]["message"].as_str().unwrap().contains("4 MB"));
    assert!((100..10_000).contains(&records[0]["results"].as_array().unwrap().len()));
    assert_eq!(records[1]["readings"], 1);
    assert_eq!(records, run("3").records());
}

#[cfg(target_os = "linux")]
#[test]
fn the_default_limit_on_memory_follows_the_limit_of_the_process() {
    let scratch = Scratch::with(&[("s.cfg", BRACKETINGS)]);
    let mut shell = scratch.program("sh");
    shell.args(["-c", "ulimit -v 400000; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_gainsay")]);
    shell.args(["batch", "-g", "s.cfg", "--threads", "1"]);
    let records =
        Run::of(shell, format!("{}\na a\n", words(900)).as_bytes()).expect_code(0).records();
    assert_eq!(records[0]["message"], "the chart needs more than 97 MB");
    assert_eq!([&records[0]["status"], &records[1]["status"]], ["limit", "parsed"]);
}

#[test]
fn the_timeout_reaches_the_lexical_stage() {
    let grammar = Grammar::english();
    let parser = Parser::with_options(&grammar, options(|it| it.timeout = Duration::ZERO));
    // An unknown word ends the sentence before the chart, where time would be looked at anyway.
    assert_eq!(parser.parse("Kim blorfs").status(), Status::Limit);
}

#[test]
fn an_overflow_in_the_rule_filter_is_reported_and_not_taken_for_a_clash() {
    let text = r#"
        enum cat { w, p, s }
        type t := [A? top, B? top, F? t];
        type sign := [CAT cat, V t];
        constraint grow on t: [A, B] => [F [A, B]];
        word "a" := [CAT w];
        rule first: [CAT p, V [A]] -> [CAT w];
        rule second: [CAT s] -> [CAT p, V [B]];
        root sentence := [CAT s];
    "#;
    let parser = Parser::new(&Grammar::from_text("g.gsy", text).unwrap());
    // The second time, the parser must not remember it as a clash either.
    for parse in [parser.parse("a"), parser.parse("a")] {
        assert_eq!(parse.status(), Status::Limit);
        assert!(parse.limit().unwrap().contains("build structure without end"));
    }
}
