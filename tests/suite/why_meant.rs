//! `why` on trees that somebody meant: earlier runs, similar sentences, repairs and missing rules.

use gainsay::{Grammar, Parser};
use serde_json::{Value, json};

use crate::support::Scratch;

const CONFIG: &str = r#"grammar-top := "top.tdl".
orth-path := STEM.
parsing-roots := root.
list-type := list. cons-type := cons. null-type := null. diff-list-type := diff-list.
deleted-daughters := ARGS.
"#;
const TOP: &str = r#":begin :type. :include "core". :include "types". :end :type.
:begin :instance :status lex-entry. :include "words". :end :instance.
:begin :instance :status lex-rule. :include "affixes". :end :instance.
:begin :instance :status rule. :include "rules". :end :instance.
:begin :instance. root := phrase & [ KIND deed, NEEDS < > ]. :end :instance.
"#;
const CORE: &str = "string := *top*. list := *top*. null := list.
cons := list & [ FIRST *top*, REST list ]. diff-list := *top* & [ LIST list, LAST list ].
kind := *top*. thing := kind. deed := kind. role := *top*. doer := role. target := role.
sign := *top* & [ STEM list, KIND kind, ROLE role, NEEDS list, ARGS list ].
stem := sign. whole := sign. phrase := whole.
form := whole & [ KIND #kind, NEEDS #needs, ARGS < stem & [ KIND #kind, NEEDS #needs ] > ].
";
const TYPES: &str = "noun := stem & [ KIND thing, NEEDS < > ].
verb := stem & [ KIND deed ].
lone-verb := verb & [ NEEDS < [ KIND thing, ROLE doer ] > ].
pair-verb := verb & [ NEEDS < [ KIND thing, ROLE target ], [ KIND thing, ROLE doer ] > ].
doer-form := form & [ KIND thing, ROLE doer ].
target-form := form & [ KIND thing, ROLE target ].
tensed-form := form & [ KIND deed ].
filler-phrase := phrase & [ KIND #kind, NEEDS #rest,
  ARGS < #first & whole, whole & [ KIND #kind, NEEDS < #first . #rest > ] > ].
lone-phrase := phrase & [ KIND thing, ARGS < phrase & [ KIND deed ] > ] & [ NEEDS < sign, sign, sign > ].
";
const WORDS: &str = r#"mo := noun & [ STEM < "mo" > ].
lu := noun & [ STEM < "lu" > ].
sil := lone-verb & [ STEM < "sil" > ].
tek := pair-verb & [ STEM < "tek" > ].
"#;
const AFFIXES: &str = "doer-suffix := %suffix (* ga) doer-form.
target-suffix := %suffix (* wo) target-form.
tensed-suffix := %suffix (* ru) tensed-form.
";
const RULES: &str = "filler := filler-phrase.\nlone := lone-phrase.\n";
const GOOD: &str = "moga luwo tekru";

/// A scratch folder with a run of the sound grammar, after which `old` has become `new` in a file.
fn broken(file: &str, old: &str, new: &str) -> Scratch {
    let scratch = Scratch::with(&[
        ("config.tdl", CONFIG),
        ("top.tdl", TOP),
        ("core.tdl", CORE),
        ("types.tdl", TYPES),
        ("words.tdl", WORDS),
        ("affixes.tdl", AFFIXES),
        ("rules.tdl", RULES),
        ("corpus.txt", "moga luwo tekru\nluga mowo tekru\nmoga silru\n"),
    ]);
    scratch.run(&["batch", "-g", "config.tdl", "corpus.txt", "-o", "before.jsonl"]).expect_code(0);
    assert_eq!(scratch.read("before.jsonl").matches(r#""status":"parsed""#).count(), 3);
    assert!(scratch.read(file).contains(old));
    scratch.write(file, scratch.read(file).replacen(old, new, 1));
    scratch
}

fn ask(scratch: &Scratch, arguments: &[&str]) -> Value {
    let arguments = [&["why", "-g", "config.tdl", "--format", "json"], arguments].concat();
    scratch.run(&arguments).expect_code(0).records().remove(0)
}

/// The kind of the first violation, and its sources as `file:line`.
fn first_cause(report: &Value) -> (&str, Vec<String>) {
    let violation = &report["explanations"][0]["violations"][0];
    let sources = violation["sources"].as_array().unwrap_or_else(|| panic!("{report}"));
    let place = |it: &Value| format!("{}:{}", it["file"].as_str().unwrap(), it["line"]);
    (violation["kind"].as_str().unwrap(), sources.iter().map(place).collect())
}

#[test]
fn each_kind_of_slip_is_found_with_and_without_the_earlier_run() {
    for (file, old, new, kind, place) in [
        (
            "types.tdl",
            "[ KIND thing, ROLE target ].",
            "[ KIND thing, ROLE doer ].",
            "type-clash",
            "types.tdl:6",
        ),
        ("affixes.tdl", "(* wo)", "(* wq)", "unknown-word", "affixes.tdl:2"),
        (
            "affixes.tdl",
            "target-suffix := %suffix (* wo) target-form.",
            "",
            "missing-rule",
            "types.tdl:6",
        ),
        ("rules.tdl", "filler := filler-phrase.", "", "missing-rule", "types.tdl:8"),
    ] {
        let scratch = broken(file, old, new);
        for arguments in [&[GOOD][..], &["--as-in", "before.jsonl", GOOD]] {
            let report = ask(&scratch, arguments);
            let (found, sources) = first_cause(&report);
            assert_eq!(found, kind, "{report}");
            assert!(sources.iter().take(2).any(|it| it.ends_with(place)), "{place}: {report}");
        }
    }
}

#[test]
fn a_wrong_supertype_is_among_the_sources() {
    let scratch =
        broken("types.tdl", "pair-verb := verb &", "pair-verb := stem & [ KIND thing ] &");
    let report = ask(&scratch, &["--as-in", "before.jsonl", GOOD]);
    assert!(
        first_cause(&report).1.iter().take(3).any(|it| it.ends_with("types.tdl:4")),
        "{report}"
    );

    let scratch = broken("words.tdl", "tek := pair-verb", "tek := lone-verb");
    let report = ask(&scratch, &["--as-in", "before.jsonl", GOOD]);
    let (places, said) = (first_cause(&report).1, said(&report));
    assert!(places[..2].iter().any(|it| it.ends_with("types.tdl:3")), "{report}");
    let entry = said.iter().position(|&it| it == "inherits from `lone-verb`");
    assert!(entry.is_some_and(|at| places[at].ends_with("words.tdl:4")), "{report}");
}

/// What each source of the first explanation says.
fn said(report: &Value) -> Vec<&str> {
    let sources = report["explanations"][0]["violations"][0]["sources"].as_array().unwrap();
    sources.iter().map(|it| it["says"].as_str().unwrap()).collect()
}

#[test]
fn a_tag_with_no_partner_is_quoted() {
    let scratch = broken(
        "types.tdl",
        "#first & whole, whole & [ KIND #kind, NEEDS < #first . #rest > ] > ]",
        "#first & whole & [ ROLE #role ],
          whole & [ KIND #kind, ROLE #role, NEEDS < #first & [ ROLE #own ] . #rest > ] >, ROLE #role ]",
    );
    for arguments in [&[GOOD][..], &["--as-in", "before.jsonl", GOOD]] {
        let report = ask(&scratch, arguments);
        let quoted =
            said(&report).iter().position(|it| it.starts_with("has the tag `#own` only once"));
        // After the three values that clash, and the two tags that they come through.
        assert!(quoted.is_some_and(|at| at <= 5), "{report}");
    }
}

#[test]
fn a_rule_that_repeats_another_is_named_beside_the_type_that_it_lacks() {
    let report = ask(&broken("rules.tdl", "filler := filler-", "filler := lone-"), &[GOOD]);
    let (kind, sources) = first_cause(&report);
    assert_eq!(kind, "missing-rule", "{report}");
    assert!(sources[0].ends_with("types.tdl:8") && sources[1].ends_with("rules.tdl:1"), "{report}");
    assert!(said(&report).contains(&"is the same rule as `lone`"), "{report}");
}

#[test]
fn a_list_that_is_too_long_in_two_words_is_one_fault() {
    let scratch = broken("types.tdl", "KIND thing, NEEDS < >", "KIND thing, NEEDS < sign >");
    let types =
        scratch.read("types.tdl").replace("#first & whole", "#first & whole & [ NEEDS < > ]");
    scratch.write("types.tdl", types);
    let report = ask(&scratch, &[GOOD]);
    assert_eq!(report["explanations"][0]["violations"].as_array().unwrap().len(), 1, "{report}");
    assert!(first_cause(&report).1[..2].iter().any(|it| it.ends_with("types.tdl:1")), "{report}");
}

#[test]
fn each_word_past_the_end_of_a_list_adds_to_the_distance() {
    let scratch = broken("rules.tdl", "", "");
    let distance = |sentence| {
        let report = ask(&scratch, &["--clues", sentence]);
        let is_of_list = |it: &Value| {
            let violations = it["violations"].as_array().unwrap();
            violations.len() == 1 && violations[0]["path"] == "NEEDS.REST"
        };
        let at = report["explanations"].as_array().unwrap().iter().position(is_of_list);
        report["clues"][at.unwrap()][0]["distance"].as_f64().unwrap()
    };
    let more = distance("moga moga moga moga silru") - distance("moga moga silru");
    assert!((more - 2.0).abs() < 1e-6, "{more}");
}

#[test]
fn every_weight_of_the_ranking_is_for_a_clue_that_exists() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("src/explain");
    let files = ["", "missing", "ranking", "repair"].map(|it| folder.join(it).read_dir().unwrap());
    let paths = files.into_iter().flatten().map(|it| it.unwrap().path());
    let code = paths.filter(|it| it.extension().is_some_and(|it| it == "rs"));
    let code = String::from_iter(code.map(|it| std::fs::read_to_string(it).unwrap()));
    let weights = std::fs::read_to_string(folder.join("ranking/weights.tsv")).unwrap();
    assert!(weights.lines().count() > 50);
    for clue in weights.lines().map(|line| line.split_once('\t').unwrap().1) {
        assert!(code.contains(&format!("\"{clue}\"")), "{clue}");
    }
}

#[test]
fn a_word_out_of_order_or_written_twice_is_said_to_be() {
    let text = "S -> NP V\nNP -> Det N\nDet -> 'the'\nN -> 'dog'\nV -> 'barks'";
    let parser = Parser::new(&Grammar::from_text("g.fcfg", text).unwrap());
    for (sentence, expected) in [
        ("dog the barks", "the rule `NP` puts `the` before `dog`"),
        ("the dog dog barks", "no rule takes `dog` twice"),
        ("the dog barks the", "no rule has a place for `the` here"),
    ] {
        let why = parser.why(sentence).to_string();
        assert!(why.contains(expected) && why.contains("mean \"the dog barks\""), "{why}");
    }
}

#[test]
fn an_entry_that_is_gone_is_named() {
    let scratch = broken("words.tdl", "lu := noun", "other := noun");
    let report = ask(&scratch, &["--as-in", "before.jsonl", GOOD]);
    let message = &report["explanations"][0]["violations"][0]["message"];
    assert_eq!(message, "the grammar has no entry `lu` for `luwo`");
}

#[test]
fn a_tree_that_still_stands_holds_and_one_that_is_absent_is_said_to_be() {
    let scratch = broken("affixes.tdl", "(* wo)", "(* wq)");
    assert_eq!(ask(&scratch, &["--as-in", "before.jsonl", "moga silru"])["outcome"], "holds");
    let report = ask(&scratch, &["--as-in", "before.jsonl", "luga silru"]);
    assert_eq!(report["notes"], json!(["`before.jsonl` has no tree for this sentence."]));
}

#[test]
fn a_tree_is_read_from_a_profile() {
    let scratch = broken("rules.tdl", "", "");
    scratch
        .run(&["batch", "-g", "config.tdl", "corpus.txt", "--format", "tsdb", "-o", "run"])
        .expect_code(0);
    scratch.write("rules.tdl", "lone := lone-phrase.");
    assert_eq!(first_cause(&ask(&scratch, &["--as-in", "run", GOOD])).0, "missing-rule");
}

#[test]
fn a_run_that_cannot_be_read_is_refused() {
    let scratch = broken("rules.tdl", "", "");
    let record = json!({"input": GOOD, "results": [{"derivation": "(1 filler 0 0 3 ("}]});
    for (content, message) in
        [(record.to_string(), "a bracket is not closed"), ("{".into(), "line 1 is not a record")]
    {
        scratch.write("bad.jsonl", content);
        let run =
            scratch.run(&["why", "-g", "config.tdl", "--as-in", "bad.jsonl", GOOD]).expect_code(2);
        assert!(run.stderr.contains(message) && run.stderr.contains("bad.jsonl"), "{}", run.stderr);
    }
}

#[test]
fn lost_sentences_are_grouped_by_their_cause() {
    let scratch = broken("affixes.tdl", "(* wo)", "(* wq)");
    scratch.run(&["batch", "-g", "config.tdl", "corpus.txt", "-o", "after.jsonl"]).expect_code(0);
    let arguments = ["diff", "--why", "-g", "config.tdl", "before.jsonl", "after.jsonl"];
    let text = scratch.run(&arguments).expect_code(0).stdout;
    assert!(text.contains("2 sentences lost: affixes.tdl:2"), "{text}");
    let records = scratch.run(&[&arguments[..], &["--format", "json"]].concat()).records();
    assert_eq!(records[0]["cause"], records[1]["cause"]);
    assert_eq!(first_cause(&records[1]["why"]).0, "unknown-word");
}

#[test]
fn a_similar_sentence_lends_its_tree() {
    let scratch = broken("rules.tdl", "", "");
    let report = ask(&scratch, &["--like", GOOD, "luga moga tekru"]);
    let violation = &report["explanations"][0]["violations"][0];
    assert_eq!((&violation["start"], &violation["end"]), (&json!(1), &json!(3)), "{report}");
    assert!(violation["message"].as_str().unwrap().contains("`ROLE`"), "{report}");
    let run = scratch.run(&["why", "-g", "config.tdl", "--like", "tekru", GOOD]).expect_code(2);
    assert!(run.stderr.contains("has no reading either"), "{}", run.stderr);
}

#[test]
fn another_affix_is_a_repair_in_any_language() {
    let report = ask(&broken("rules.tdl", "", ""), &["mowo silru"]);
    assert_eq!(report["explanations"][0]["repair"], "moga silru", "{report}");
}

#[test]
fn each_kind_of_edit_repairs_a_sentence() {
    let parser = Parser::new(&Grammar::english());
    for (wrong, repair) in [
        ("The dogs in the garden sleeps.", "The dogs in the garden sleep."),
        ("Her hired Kim.", "She hired Kim."),
        ("Kim hired the the manager.", "Kim hired the manager."),
        ("Kim is afraid the dog.", "Kim is afraid of the dog."),
        ("Kim relies of Sandy.", "Kim relies on Sandy."),
        ("Kim hired manager the.", "Kim hired the manager."),
        ("Kim sleepz.", "Kim sleeps."),
    ] {
        let why = parser.why(wrong);
        assert_eq!(why.explanations().next().and_then(|it| it.repair()), Some(repair), "{why}");
    }
}

#[test]
fn productions_that_share_a_name_are_told_apart() {
    let text =
        "S -> NP[N=?n] VP[N=?n]\nVP[N=?n] -> V[N=?n, T=yes] NP\nVP[N=?n] -> V[N=?n, T=no] 'away'
        VP[N=?n] -> V[N=?n, T=also] NP\nNP[N=sg] -> 'kim'\nV[N=sg, T=also] -> 'sees'";
    let parse = Parser::new(&Grammar::from_text("g.fcfg", text).unwrap()).parse("kim sees kim");
    let derivation = parse.readings().next().unwrap().derivation();
    let edited = Grammar::from_text("g.fcfg", &text.replace("V[N=sg", "V[N=pl")).unwrap();
    let why = Parser::new(&edited).why_as_in(&"kim sees kim".into(), &derivation).unwrap();
    let violation = why.explanations().next().unwrap().violations().next().unwrap();
    assert_eq!((violation.node(), violation.path()), ("S", "N"), "{why}");
}

#[test]
fn a_word_that_seems_to_contradict_itself_is_shown_with_the_rule_that_makes_it() {
    let text = "enum bool { +, - } type sign := [A bool, B bool, DONE bool];
        rule same: [DONE +] -> [DONE -, A = B];
        word \"w\" := [DONE -, A +, B -]; root r := [DONE +];";
    let why = Parser::new(&Grammar::from_text("g.gsy", text).unwrap())
        .why_as_in(&"w".into(), r#"(2 same 0 0 1 (1 w 0 0 1 ("w")))"#)
        .unwrap();
    assert!(why.to_string().contains("│ rule same:"), "{why}");
}

#[test]
fn a_comment_does_not_change_the_kind() {
    let kind = |comment: &str| {
        let text = format!(
            "enum bool {{ +, - }} type sign := [F? bool, DONE bool];
            rule up: [DONE +] -> [DONE -, F? // {comment}\n +];
            word \"w\" := [DONE -, F -]; root r := [DONE +];"
        );
        let parser = Parser::new(&Grammar::from_text("g.gsy", &text).unwrap());
        let why = parser.why_as_in(&"w".into(), r#"(2 up 0 0 1 (1 w 0 0 1 ("w")))"#).unwrap();
        why.explanations().next().unwrap().violations().next().unwrap().kind()
    };
    assert_eq!([kind("plain"), kind("a => b")], [gainsay::ViolationKind::TypeClash; 2]);
}
