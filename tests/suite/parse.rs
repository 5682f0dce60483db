use serde_json::json;

use crate::support::{Run, Scratch};

fn pets(arguments: &[&str]) -> Run {
    Scratch::with_pets().run(&[&["parse", "-g", "pets.gsy"], arguments].concat())
}

#[test]
fn the_built_in_grammar_works_in_any_folder() {
    let run = Scratch::new().run(&["parse", "--format", "json", "Kim sleeps."]).expect_code(0);
    assert_eq!(run.records()[0]["status"], "parsed");
}

#[test]
fn draws_a_labelled_tree() {
    let expected = "\
kim sees her
1 reading

       S
     clause
   ┌───┴───┐
   NP      VP
   │     object
  kim   ┌──┴──┐
        V     NP
        │     │
       sees  her
";
    let run = pets(&["--outline", "kim sees her"]).expect_code(0);
    let outline =
        "  S (clause)\n  ├─ NP  kim\n  └─ VP (object)\n     ├─ V  sees\n     └─ NP  her\n";
    assert!(run.stdout.ends_with(outline), "{}", run.stdout);
    assert_eq!(pets(&["kim sees her"]).stdout, expected);
}

#[test]
fn a_label_that_holds_beats_one_that_merely_could() {
    let grammar = r#"
        enum bool { +, - }
        type sign := [A bool, B bool];
        label Could := [B +];
        label Does := [A +];
        word "x" := [A +];
        word "y" := [A -];
        word z_entry "z" := [A -, B -];
        root any := sign;"#;
    let run = Scratch::with(&[("g.gsy", grammar)]).run(&[
        "parse",
        "-g",
        "g.gsy",
        "--outline",
        "x",
        "y",
        "z",
    ]);
    let trees: Vec<_> = run.stdout.lines().filter(|line| line.starts_with(' ')).collect();
    assert_eq!(trees, ["  Does  x", "  Could  y", "  z_entry  z"]);
}

#[test]
fn label_templates_name_a_gap() {
    let types = r#"
        string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
        diff-list := *top* & [ LIST list, LAST list ].
        cat := *top*. n := cat. v := cat.
        synsem := *top* & [ LOCAL local, SLASH diff-list ]. local := *top* & [ CAT cat ].
        sign := *top* & [ STEM list, SYNSEM synsem ]. word := sign.
        phrase := sign & [ ARGS list ].
        label := sign & [ LNAME string ].
        meta := sign & [ META-PREFIX string, META-SUFFIX string ]."#;
    let top = format!(
        r#":begin :type. {types} :end :type.
        :begin :instance :status lex-entry.
        a := word & [ STEM < "a" >, SYNSEM [ LOCAL.CAT v, SLASH <! [ CAT n ] !> ] ].
        b := word & [ STEM < "b" >, SYNSEM [ LOCAL.CAT v, SLASH <! !> ] ].
        :end :instance.
        :begin :instance :status rule. up := phrase & [ ARGS < word > ]. :end :instance.
        :begin :instance. root := sign. :end :instance."#
    );
    let labels = r#"
        slash := meta & [ SYNSEM.SLASH.LIST < local >, META-PREFIX "/", META-SUFFIX "" ].
        np := label & [ SYNSEM.LOCAL.CAT n, LNAME "NP" ].
        s := label & [ SYNSEM.LOCAL.CAT v, LNAME "S" ]."#;
    let config = r#"grammar-top := "top.tdl". parse-node-labels := "labels.tdl".
        orth-path := STEM. parsing-roots := root. list-type := list. cons-type := cons.
        null-type := null. diff-list-type := diff-list."#;
    let run = Scratch::with(&[("top.tdl", &top), ("labels.tdl", labels), ("config.tdl", config)])
        .run(&["parse", "-g", "config.tdl", "--outline", "a", "b"])
        .expect_code(0);
    assert!(run.stdout.contains(" S/NP  a\n") && run.stdout.contains(" S  b\n"), "{run:?}");
}

#[test]
fn a_category_labels_a_node() {
    let scratch = Scratch::with(&[("g.cfg", "S -> N 'ran'\nN -> 'it'")]);
    let run = scratch.run(&["parse", "-g", "g.cfg", "--outline", "it ran"]).expect_code(0);
    assert!(run.stdout.ends_with("  S\n  ├─ N  it\n  └─ ran\n"), "{}", run.stdout);
}

#[test]
fn shows_the_matrix_and_the_mrs_on_request() {
    assert!(pets(&["--matrix", "cats purr"]).stdout.contains("NUM  pl"));
    let run = Scratch::new().run(&["parse", "--mrs", "Kim sleeps."]).expect_code(0);
    assert!(run.stdout.contains("\n    RELS: < [ "), "{}", run.stdout);
}

#[test]
fn lists_some_readings_and_counts_all() {
    let sentence = "kim sees her with cats with cats";
    let record = |flags: &[&str]| {
        let record = pets(&[flags, &["--format", "json", sentence]].concat()).records().remove(0);
        (record["readings"].clone(), record["results"].as_array().unwrap().len())
    };
    assert_eq!(record(&[]), (json!(5), 5));
    assert_eq!(record(&["--max-results", "2"]), (json!(5), 2));
    assert_eq!(record(&["--max-results", "2", "--no-count"]), (json!(null), 2));
}

#[test]
fn says_what_to_do_without_a_reading() {
    let run = pets(&["kim sleeps", "her sleeps", "kim slepes"]).expect_code(1);
    assert!(run.stdout.contains("gainsay why -g pets.gsy \"her sleeps\""), "{}", run.stdout);
    assert!(run.stdout.contains("unknown word `slepes` (did you mean `sleeps`"), "{}", run.stdout);
}

#[test]
fn records_name_unknown_words_and_limits() {
    let records = pets(&["--format", "json", "--max-words", "2", "catz purr", "a b c"]).records();
    assert_eq!(records[0]["unknown"], json!([{"word": "catz", "suggestions": ["cats"]}]));
    assert_eq!(
        (&records[0]["status"], &records[0]["readings"]),
        (&json!("unknown-word"), &json!(0))
    );
    assert_eq!((&records[1]["status"], &records[1]["readings"]), (&json!("limit"), &json!(null)));
    assert_eq!(records[1]["message"], "the sentence has more than 2 words");
}

#[test]
fn reads_yy_tokens() {
    let tokens = r#"(1, 0, 1, <0:4>, 1, "cats", 0, "null") (2, 1, 2, <5:9>, 1, "purr", 0, "null")"#;
    let records = pets(&["--yy", "--format", "json", tokens, "(1, 0"]).records();
    assert_eq!([&records[0]["status"], &records[1]["status"]], ["parsed", "limit"]);
}

#[test]
fn colours_only_on_request_in_a_pipe() {
    assert!(!pets(&["kim sleeps"]).stdout.contains('\x1b'));
    assert!(pets(&["--color", "always", "kim sleeps"]).stdout.contains("\x1b[1;34mNP"));
}

#[test]
fn a_bad_call_or_grammar_exits_with_2() {
    let scratch = Scratch::with(&[("bad.gsy", "type a := missing;")]);
    for call in [
        &["parse", "-g", "bad.gsy", "x"][..],
        &["parse", "-g", "absent.gsy", "x"],
        &["parse", "--threads", "0", "x"],
        &["parse", "--timeout", "nan", "x"],
        &["parse", "--encoding", "klingon", "x"],
        &["batch", "absent.txt"],
        &["batch", "."],
    ] {
        let run = scratch.run(call).expect_code(2);
        assert!(run.stdout.is_empty() && run.stderr.starts_with("error"), "{call:?}: {run:?}");
    }
}

#[test]
fn help_has_examples_and_shells_have_completions() {
    let scratch = Scratch::new();
    for command in ["parse", "batch", "test", "check", "show", "diff", "completions"] {
        let help = scratch.run(&[command, "--help"]).expect_code(0).stdout;
        assert!(help.contains(&format!("Examples:\n  gainsay {command} ")), "{help}");
    }
    for shell in ["bash", "zsh", "fish"] {
        assert!(scratch.run(&["completions", shell]).expect_code(0).stdout.contains("max-results"));
    }
}

#[test]
fn the_hint_for_why_keeps_the_flags_that_decide_the_words() {
    let run = Scratch::new().run(&["parse", "--guess", "The wug blick."]).expect_code(1);
    assert!(run.stdout.contains(r#"gainsay why --guess "The wug blick.""#), "{run:?}");
}

#[test]
fn an_inflected_word_is_suggested_for_a_misspelt_one() {
    let run = Scratch::new().run(&["parse", "Kim slepes"]).expect_code(1);
    assert!(run.stdout.contains("did you mean `sleeps`"), "{run:?}");
}

#[test]
fn a_limit_is_the_same_for_every_thread_count() {
    let scratch = Scratch::with(&[("g.cfg", "S -> S S | 'a'")]);
    let sentence = ["a"; 24].join(" ");
    for edges in ["30", "500", "2300", "4000"] {
        let [alone, shared] = ["1", "4"].map(|threads| {
            let call = ["batch", "-g", "g.cfg", "-", "--max-edges", edges, "--threads", threads];
            let batch = scratch.run_with_input(&call, &sentence).records().remove(0);
            let call =
                [&["parse", &sentence, "--format", "json"], &call[1..3], &call[4..]].concat();
            (batch, scratch.run(&call).records().remove(0))
        });
        assert_eq!(alone, shared);
        assert_eq!(alone.1["status"], if edges == "4000" { "parsed" } else { "limit" });
    }
}
