//! `gainsay why`

use serde_json::{Value, json};

use crate::support::Scratch;

/// Each line that a test blames ends in a comment that names it.
const GRAMMAR: &str = r#"
enum gender { f, m } enum size { one, many } enum role { doer, target } enum bool { +, - }
type who := [GENDER gender, SIZE size];
type kind; type thing := kind & [ROLE role, SELF bool, ROYAL bool]; type deed := kind;
type sign := [KIND kind, WHO who, LEFT? sign, RIGHT? sign];
head KIND;
template Name(g, n) := [KIND thing, WHO [GENDER g, SIZE n]] & ~[LEFT] & ~[RIGHT]; // name
template Deed := [KIND deed, LEFT.KIND thing];
template Alone := Deed & ~[RIGHT];                                      // alone
template Towards := Deed & [RIGHT.KIND thing];
constraint mirror on sign: [RIGHT.KIND.SELF +] => [LEFT.WHO = RIGHT.WHO]; // mirror
constraint crown on sign: [LEFT.KIND.ROYAL +] => [LEFT.WHO.SIZE many];  // crown
constraint court on sign: [LEFT.WHO.SIZE many, LEFT.KIND.ROYAL +] => [LEFT.WHO.GENDER f]; // court
default common: [KIND thing] => [KIND [SELF -, ROYAL -]];               // common
rule take: [LEFT #l] & ~[RIGHT] -> ^[LEFT #l, RIGHT #r], #r;            // take
rule clause: ~[LEFT] & ~[RIGHT] -> #l, ^[LEFT #l] & ~[RIGHT];           // clause
word "ada" := Name(f, one);                                             // ada
word "bo" := Name(m, one);                                              // bo
word "crows" := Name(m, many);
word "king" := Name(m, size) & [KIND.ROYAL +];                          // king
word "he" := Name(m, one) & [KIND.ROLE doer];                           // he
word "herself" := Name(f, one) & [KIND.SELF +];
word "naps" := Alone & [LEFT.WHO.SIZE one];                             // naps
word "flock" := Alone & [LEFT.WHO.SIZE many];                           // flock
word "sings" := Alone & [LEFT.WHO ~[GENDER m, SIZE one]];               // sings
word "reigns" := Alone & [LEFT.KIND.ROYAL +];
word "waves" := Alone;
word "greets" := Towards & [RIGHT.KIND.ROLE ~doer];                     // greets
word "visits" := Towards & [LEFT.WHO != RIGHT.WHO];                     // visits
word "paints" := Towards & [LEFT.WHO.GENDER m, KIND ~thing] | Alone & [LEFT.WHO.GENDER f]; // paints
word "idles" := Alone & ~[LEFT.KIND.SELF +];                            // idles
root whole := [KIND deed] & ~[LEFT];                                    // whole
"#;

fn line(name: &str) -> u64 {
    GRAMMAR.lines().position(|line| line.ends_with(&format!("// {name}"))).unwrap() as u64 + 1
}

fn ask_of(file: &str, grammar: &str, arguments: &[&str]) -> Value {
    let arguments = [&["why", "-g", file, "--format", "json"], arguments].concat();
    Scratch::with(&[(file, grammar)]).run(&arguments).expect_code(0).records().remove(0)
}

fn ask(arguments: &[&str]) -> Value {
    ask_of("g.gsy", GRAMMAR, arguments)
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().unwrap().iter()
}

/// The one violation of the best explanation.
fn best(report: &Value) -> &Value {
    let violations = &report["explanations"][0]["violations"];
    assert_eq!(violations.as_array().map(Vec::len), Some(1), "{report}");
    &violations[0]
}

/// Of the violations of the best explanation.
fn kinds(report: &Value) -> Vec<&Value> {
    list(&report["explanations"][0]["violations"]).map(|it| &it["kind"]).collect()
}

fn lines_in(violation: &Value, role: &str) -> Vec<u64> {
    let sources = list(&violation["sources"]).filter(|source| source["role"] == role);
    let mut lines: Vec<_> = sources.map(|source| source["line"].as_u64().unwrap()).collect();
    lines.dedup();
    lines
}

#[test]
fn each_kind_of_constraint_is_named_first() {
    for (sentence, kind, name) in [
        ("ada greets he", "negated-type", "greets"),
        ("ada naps bo", "inhibited-feature", "alone"),
        ("ada greets", "inhibited-feature", "clause"),
        ("ada visits herself", "disagreement", "visits"),
        ("bo sings", "negation", "sings"),
        ("bo greets herself", "implication", "mirror"),
        ("greets bo", "inhibited-feature", "whole"),
    ] {
        let report = ask(&[sentence]);
        assert_eq!(report["readings"], 0, "{sentence}");
        let violation = best(&report);
        assert_eq!(
            (&violation["kind"], &violation["sources"][0]["line"]),
            (&json!(kind), &json!(line(name))),
            "{sentence}"
        );
    }
}

#[test]
fn a_clash_has_its_node_path_values_and_both_sources() {
    let report = ask(&["ada flock"]);
    let clash = best(&report);
    assert_eq!((&clash["kind"], &clash["node"]["name"]), (&json!("type-clash"), &json!("clause")));
    assert_eq!(
        (&clash["path"], &clash["values"]),
        (&json!("LEFT.WHO.SIZE"), &json!(["many", "one"]))
    );
    let lines = ["constraint", "against", "link"].map(|role| lines_in(clash, role));
    assert_eq!(lines, [[line("flock")], [line("ada")], [line("clause")]]);
}

#[test]
fn a_value_is_traced_through_a_default() {
    let report = ask(&["--rule", "clause", "crows reigns"]);
    let violations = list(&report["explanations"][0]["violations"]);
    let sources: Vec<_> = violations.flat_map(|it| list(&it["sources"])).collect();
    let default = sources.iter().find(|source| source["line"] == line("common")).unwrap();
    assert_eq!(default["via"], json!([{"kind": "default", "name": "common"}]));
    assert_eq!(default["owner"]["name"], "crows");
}

#[test]
fn a_value_is_traced_through_the_head_feature_convention() {
    let grammar = r#"enum form { bare, tensed } type sign := [HEAD form]; type top-sign := sign; type leaf := sign;
        head HEAD; rule up: top-sign -> ^leaf; word "go" := leaf & [HEAD bare]; root r := top-sign & [HEAD tensed];"#;
    let report = ask_of("g.gsy", grammar, &["go"]);
    let link = list(&best(&report)["sources"]).find(|source| source["role"] == "link").unwrap();
    assert_eq!(link["via"][0]["kind"], "head-feature-convention");
}

#[test]
fn the_chain_of_clauses_is_shown() {
    let report = ask(&["king waves"]);
    let violation = best(&report);
    assert_eq!(violation["kind"], "implication");
    let lines = ["constraint", "clause", "trigger"].map(|role| lines_in(violation, role));
    assert_eq!(lines, [[line("court")], [line("crown")], [line("king")]]);
}

#[test]
fn the_alternative_that_comes_nearest_is_blamed() {
    let report = ask(&["ada paints bo"]);
    assert_eq!(best(&report)["values"], json!(["f", "m"]), "{report}");
}

#[test]
fn two_faults_are_two_violations() {
    let report = ask(&["bo sings ada"]);
    assert_eq!(kinds(&report), ["inhibited-feature", "negation"]);
}

#[test]
fn one_line_that_clashes_twice_is_one_violation() {
    let grammar = "S -> A[F=x] A[F=y]\nA[F=z] -> 'a'";
    let report = ask_of("g.fcfg", grammar, &["a a"]);
    assert_eq!(best(&report)["sources"][0]["line"], 2);
}

#[test]
fn a_cycle_is_blamed_on_an_equation() {
    let grammar = "set cycles = fail; type t := [F top, G top]; type s := [A top, B top, C? top];
        word \"a\" := s & [A #x, B.F #x, C];
        root r := s & [A = B];";
    let report = ask_of("g.gsy", grammar, &["a"]);
    let cycle = best(&report);
    assert_eq!(cycle["kind"], "cycle");
    assert_eq!([lines_in(cycle, "constraint"), lines_in(cycle, "link")], [[2], [3]]);
}

#[test]
fn a_lexical_rule_that_fails_is_no_unknown_word() {
    let grammar = r#"enum bool { +, - } type sign := [COUNT bool]; type stem := sign; type form := sign;
        lexical plural: stem & [COUNT +] => form suffix "s";
        word "milk" := stem & [COUNT -];
        root r := form;"#;
    let report = ask_of("g.gsy", grammar, &["milks"]);
    let clash = best(&report);
    assert_eq!((&clash["node"]["name"], &clash["path"]), (&json!("plural"), &json!("COUNT")));
}

#[test]
fn an_unknown_word_has_suggestions_and_hides_no_other_fault() {
    let report = ask(&["ada napz"]);
    assert_eq!(
        (&best(&report)["kind"], &best(&report)["suggestions"][0]),
        (&json!("unknown-word"), &json!("naps"))
    );
    let report = ask(&["xyzzy greets he"]);
    assert_eq!(kinds(&report), ["unknown-word", "negated-type"]);
}

#[test]
fn a_category_never_gives_way_and_the_pieces_are_shown() {
    let grammar = "S -> NP V\nNP -> D N\nD -> 'a'\nN -> 'cat'\nV -> 'naps'";
    let report = ask_of("g.cfg", grammar, &["naps a cat"]);
    assert_eq!(report["explanations"], json!([]));
    let pieces: Vec<_> = list(&report["pieces"])
        .map(|it| (it["name"].as_str().unwrap(), it["end"].as_u64().unwrap()))
        .collect();
    assert_eq!(pieces, [("V", 1), ("NP", 3)]);
}

#[test]
fn readings_are_told_apart() {
    let report = ask_of("g.cfg", "S -> S S | 'a'", &["a a a"]);
    assert_eq!((&report["readings"], &report["outcome"]), (&json!(2), &json!("holds")));
    let spans = |it: &Value| {
        Vec::from_iter(list(&it["nodes"]).map(|node| json!([node["start"], node["end"]])))
    };
    let mut differences: Vec<_> = list(&report["ambiguity"]["differences"]).map(spans).collect();
    differences.sort_by_key(|spans| spans[1][0].as_u64());
    assert_eq!(json!(differences), json!([[[0, 3], [0, 2]], [[0, 3], [1, 3]]]));
}

#[test]
fn a_rule_can_be_asked_about() {
    let report = ask(&["--rule", "take", "--span", "1:3", "bo greets he"]);
    assert_eq!(best(&report)["sources"][0]["line"], line("greets"));
    assert_eq!(ask(&["--rule", "take", "--span", "0:2", "greets bo he"])["outcome"], "holds");
}

#[test]
fn a_bracketing_can_be_asked_about() {
    let grammar = "S -> A[F=?f] B[F=?f] | C D\nA[F=x] -> C C\nB[F=y] -> 'c'\nD -> C C\nC -> 'c'";
    assert_eq!(ask_of("g.fcfg", grammar, &["--bracket", "c [c c]"])["outcome"], "holds");
    let report = ask_of("g.fcfg", grammar, &["--bracket", "[c c] c"]);
    assert_eq!((&report["readings"], &best(&report)["path"]), (&json!(1), &json!("F")));
}

#[test]
fn negations_are_listed_and_filtered() {
    let stops = |filter: &[&str]| {
        let report = ask(&[&["--negations", "bo sings ada greets he"], filter].concat());
        let single = list(&report["explanations"]).filter(|it| it["violations"][1].is_null());
        json!(Vec::from_iter(single.map(|it| json!([
            it["tree"]["start"],
            it["tree"]["end"],
            it["violations"][0]["sources"][0]["line"]
        ]))))
    };
    assert_eq!(stops(&["--kind", "negation"]), json!([[0, 2, line("sings")]]));
    assert_eq!(stops(&["--name", "Alone"]), json!([[1, 3, line("alone")]]));
    assert_eq!(stops(&["--span", "3:5"]), json!([[3, 5, line("name")], [3, 5, line("greets")]]));
}

#[test]
fn a_corpus_shows_what_each_negation_does() {
    let corpus = "# judged\nada naps\n*bo sings\nada greets he\n*bo sings ada\n";
    let scratch = Scratch::with(&[("g.gsy", GRAMMAR), ("c.txt", corpus)]);
    let run = scratch.run(&["why", "-g", "g.gsy", "--corpus", "c.txt", "--format", "json"]);
    let census = run.expect_code(0).records().remove(0);
    let tally = |name| list(&census["constraints"]).find(|it| it["line"] == line(name)).unwrap();
    assert_eq!(tally("sings")["keeps_out"], json!([{"line": 3, "input": "bo sings"}]));
    assert_eq!(tally("greets")["wrongly_blocks"], json!([{"line": 4, "input": "ada greets he"}]));
    assert_eq!(
        (&tally("idles")["active_in"], &tally("sings")["active_in"]),
        (&json!(0), &json!(2))
    );
}

#[test]
fn a_bad_question_is_refused() {
    let scratch = Scratch::with(&[("g.gsy", GRAMMAR)]);
    for (arguments, message) in [
        (&["--rule", "claus", "ada naps"][..], "did you mean `clause`?"),
        (&["--rule", "take", "--span", "1:9", "ada naps"], "past the end"),
        (&["--rule", "take", "--span", "2:1", "ada naps"], "rising positions"),
        (&["--bracket", "[ada naps"], "has no partner"),
        (&["--bracket", "ada [] naps"], "holds no whole word"),
        (&["--kind", "negation", "ada naps"], "--negations"),
    ] {
        let run = scratch.run(&[&["why", "-g", "g.gsy"], arguments].concat()).expect_code(2);
        assert!(run.stderr.contains(message), "{}", run.stderr);
    }
}

#[test]
fn a_limit_is_an_answer() {
    let report = ask(&["--max-words", "1", "ada naps"]);
    assert_eq!((&report["outcome"], &report["readings"]), (&json!("limit"), &Value::Null));
}

#[test]
fn a_search_without_end_says_that_its_budget_ran_out() {
    let grammar = "S -> X[OK=yes, END=yes]\nX[OK=no, END=no, N=[L=?l, R=?r]] -> X[OK=yes, N=?l] X[N=?r]\nX[OK=no, END=no, N=a] -> 'a'";
    let report = ask_of("g.fcfg", grammar, &[&"a ".repeat(24)]);
    assert_eq!(report["out_of_budget"], true);
}
