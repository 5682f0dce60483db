//! The order of readings, and the limits on one sentence.

use serde_json::Value;

use crate::tokens::{TokenGrammar, results};

const LOCAL: &str = r#"(0) [1 (0) compound compound listed] 1.0
(1) [1 (0) compound listed compound] 0.25
(2) [1 (0) listed "tea"] 8.0
"#;

const GRANDPARENTS: &str = r#"(3) [1 (1) ^ compound compound compound] 4.0
(4) [1 (2) ^ compound compound listed compound] 2.0
(5) [1 (2) ^ compound listed "tea"] 0.125
"#;

const FOUR_WORDS: &str = "tea pot lid pot";

fn ranked(features: &str) -> TokenGrammar {
    let count = features.lines().count();
    let model = format!(
        ":begin :model 1.\n*feature-grandparenting* := 2.\n\
         :begin :features {count}.\n{features}:end :features.\n:end :model.\n"
    );
    TokenGrammar::new().set(r#"maxent-model := "model.mem"."#).file("model.mem", &model)
}

/// Each reading's score, and the spans of its compounds from the top down.
fn order(record: &Value) -> Vec<(f64, String)> {
    let reading = |result: &Value| {
        let words: Vec<&str> = result["derivation"].as_str().unwrap().split(' ').collect();
        let compounds = words.windows(4).filter(|node| node[0] == "compound");
        let spans: Vec<String> = compounds.map(|node| format!("{}-{}", node[2], node[3])).collect();
        (result["score"].as_f64().unwrap(), spans.join(" "))
    };
    results(record).iter().map(reading).collect()
}

#[test]
fn readings_come_best_first() {
    let order = order(&ranked(LOCAL).records(&[], &[FOUR_WORDS])[0]);
    assert_eq!(Vec::from_iter(order.iter().map(|it| it.0)), [10.0, 9.25, 9.25, 8.5, 8.0]);
    assert_eq!([&order[0].1, &order[4].1], ["0-4 0-3 0-2", "0-4 0-2 2-4"]);
}

#[test]
fn grandparents_change_the_order_however_the_forest_is_packed() {
    let expected = [
        (12.0, "0-4 0-2 2-4"),
        (11.25, "0-4 0-3 1-3"),
        (10.625, "0-4 1-4 2-4"),
        (10.0, "0-4 0-3 0-2"),
        (9.375, "0-4 1-4 1-3"),
    ]
    .map(|(score, spans)| (score, spans.to_owned()));
    for setting in ["", "parsing-packing-restrictor := RELS HCONS."] {
        let grammar = ranked(&format!("{LOCAL}{GRANDPARENTS}")).set(setting);
        assert_eq!(order(&grammar.records(&[], &[FOUR_WORDS])[0]), expected);
        let best = &grammar.records(&["--max-results", "2"], &[FOUR_WORDS])[0];
        assert_eq!((&order(best)[..], &best["readings"]), (&expected[..2], &5.into()));
    }
}

#[test]
fn no_count_finds_the_best_of_more_readings_than_can_be_counted() {
    let grammar = ranked(LOCAL).set("parsing-packing-restrictor := RELS HCONS.");
    let lines = [&*"pot ".repeat(80), "tea"];
    let records = grammar.records(&["--no-count", "--max-results", "1"], &lines);
    assert_eq!((&records[0]["status"], &records[0]["readings"]), (&"parsed".into(), &Value::Null));
    assert_eq!(Vec::from_iter(order(&records[0]).iter().map(|it| it.0)), [78.0]);
    assert_eq!((&records[1]["status"], &records[1]["readings"]), (&"no-parse".into(), &0.into()));
}

#[test]
fn a_sentence_at_a_limit_does_not_stop_the_batch() {
    let long = "tea pot lid ".repeat(300);
    for (flag, value, message) in [
        ("--max-words", "5", "the sentence has more than 5 words"),
        ("--max-edges", "50", "the chart has more than 50 edges"),
        ("--max-memory", "1", "the chart needs more than 1 MB"),
        ("--timeout", "1", "parsing takes more than 1 s"),
    ] {
        let records = TokenGrammar::new().records(&[flag, value], &["tea pot", &long, "pot lid"]);
        let statuses = Vec::from_iter(records.iter().map(|record| &record["status"]));
        assert_eq!(statuses, ["parsed", "limit", "parsed"], "{flag}");
        assert_eq!(records[1]["message"], message);
        assert_eq!((&records[1]["readings"], results(&records[1])), (&Value::Null, &[][..]));
    }
}
