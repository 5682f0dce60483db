//! Which explanation `why` puts first, when one line has several effects or several lines could be meant.

use gainsay::{Grammar, Parser};
use serde_json::Value;

/// A line that ends in `// wrong` is the one to find.
const BASE: &str = r#"
enum size { one, many } enum role { doer, target } enum bool { +, - }
type kind := [SIZE size, ROLE role, WILD bool, TAME bool]; type thing := kind; type deed := kind;
type sign := [KIND kind, LEFT? sign, RIGHT? sign];
type name := sign & [KIND thing] & ~[LEFT] & ~[RIGHT];
rule take: [KIND #k, LEFT #l] & ~[RIGHT] -> [KIND #k, LEFT #l, RIGHT #r], #r;
rule clause: [KIND #k] & ~[LEFT] & ~[RIGHT] -> #l, [KIND #k, LEFT #l] & ~[RIGHT];
word "crows" := name & [KIND.WILD +];
word "hens" := name & [KIND.TAME +];
word "chase" := [KIND deed, LEFT.KIND [SIZE many, TAME +], RIGHT.KIND [SIZE many, WILD +]];
"#;
const ROOT: &str = "root whole := [KIND deed] & ~[LEFT];";

fn explanations(grammar: &Grammar, sentence: &str) -> Vec<Value> {
    let report: Value =
        serde_json::from_str(&Parser::new(grammar).why(sentence).to_json()).unwrap();
    assert_eq!(report["readings"], 0, "{sentence}");
    report["explanations"].as_array().unwrap().clone()
}

/// The first explanation has one violation, whose first source is the marked line.
#[track_caller]
fn expect_blamed(file: &str, text: &str, sentence: &str) {
    let is_marked = |line: &str| line.ends_with("// wrong") || line.ends_with("# wrong");
    let wrong = text.lines().position(is_marked).unwrap() + 1;
    let all = explanations(&Grammar::from_text(file, text).unwrap(), sentence);
    let violations = all[0]["violations"].as_array().unwrap();
    let lines = Vec::from_iter(violations.iter().map(|it| &it["sources"][0]["line"]));
    assert_eq!(lines, [wrong], "{all:#?}");
}

#[test]
fn a_line_that_breaks_two_words_is_one_fault() {
    for wrong in [
        "type name :+ [KIND.SIZE one];",
        // It is `TAME -` on one word and `WILD -` on the other.
        "type name :+ ~[KIND [WILD +, TAME +]];",
    ] {
        expect_blamed("g.gsy", &format!("{BASE}{ROOT}\n{wrong} // wrong"), "crows chase hens");
    }
}

#[test]
fn an_equation_like_no_other_is_blamed() {
    let verbs = "word \"peck\" := [KIND deed, LEFT.KIND [WILD +, TAME -]];
        word \"owls\" := name & [KIND [WILD #same, TAME #same]]; // wrong";
    let others = (0..30)
        .map(|number| format!("word \"v{number}\" := [KIND deed, LEFT.KIND [WILD +, TAME -]];\n"));
    let text = format!("{BASE}{ROOT}\n{verbs}\n{}", String::from_iter(others));
    expect_blamed("g.gsy", &text, "owls peck");
}

#[test]
fn each_alternative_of_a_root_has_its_say() {
    let root = "root whole := [KIND thing] & ~[LEFT]
        | [KIND deed & [ROLE doer]]; // wrong
        word \"fly\" := [KIND deed & [ROLE target], LEFT name] & ~[RIGHT];";
    let all =
        explanations(&Grammar::from_text("g.gsy", &format!("{BASE}{root}")).unwrap(), "hens fly");
    assert_eq!(all[0]["violations"][0]["path"], "KIND.ROLE", "{all:#?}");
}

#[test]
fn what_a_type_makes_of_a_default_is_blamed_on_the_type() {
    let text = format!(
        "{BASE}{ROOT}
        default tame: name => [KIND.TAME +];
        type name :+ ~[KIND [TAME +, SIZE many]]; // wrong
        word \"owls\" := name; word \"fly\" := [KIND deed, LEFT.KIND.SIZE many] & ~[RIGHT];"
    );
    expect_blamed("g.gsy", &text, "owls fly");
}

#[test]
fn a_clash_is_found_under_long_rules_literals_and_gaps() {
    let text = "S -> NP[NUM=?n] 'can' Adv VP[NUM=?n] 'too'
        Adv ->
        VP[NUM=?n] -> V[NUM=?n] NP Adv
        NP[NUM=?n] -> Det[NUM=?n] Adv N[NUM=?n]
        Det[NUM=pl] -> 'these'
        Det[NUM=pl] -> 'those'
        N[NUM=pl] -> 'hens'
        N[NUM=sg] -> 'crows' # wrong
        V[NUM=pl] -> 'chase'";
    expect_blamed("g.fcfg", text, "these hens can chase those crows too");
}

#[test]
fn homonyms_that_fail_alike_give_one_explanation() {
    let text = "S -> N[NUM=pl] 'fly'\nN[NUM=sg, SENSE=a] -> 'bat'\nN[NUM=sg, SENSE=b] -> 'bat'";
    assert_eq!(explanations(&Grammar::from_text("g.fcfg", text).unwrap(), "bat fly").len(), 1);
}

#[test]
fn a_learner_s_mistake_comes_before_a_rule_that_was_not_meant() {
    let english = Grammar::english();
    for (sentence, feature) in [
        ("Her hired Kim.", "CASE"),
        ("She gave we a map.", "CASE"),
        ("Mary has eat.", "FORM"),
        ("Lee caused Kim hire Sandy.", "FORM"),
        ("He saw herself.", "GEND"),
        ("She laughed him.", "COMPS"),
        ("Kim sleeps the dog.", "COMPS"),
        ("Kim put the book.", "COMPS"),
    ] {
        let violation = &explanations(&english, sentence)[0]["violations"][0];
        assert!(violation["message"].as_str().unwrap().contains(feature), "{sentence} {violation}");
    }
}

#[test]
fn the_library_reads_a_sentence_as_parse_does() {
    let text = "S -> N[NUM=pl] 'fly'\nN[NUM=sg] -> 'n\u{e9}n\u{e9}'";
    let all = explanations(&Grammar::from_text("g.fcfg", text).unwrap(), "ne\u{301}ne\u{301} fly");
    assert_eq!(all[0]["violations"][0]["kind"], "type-clash");
}
