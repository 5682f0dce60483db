use crate::support::Scratch;

#[track_caller]
fn assert_shows(name: &str, expected: &[&str]) {
    let shown = Scratch::with_pets().run(&["show", "-g", "pets.gsy", name]).expect_code(0).stdout;
    for part in expected {
        assert!(shown.contains(part), "`{part}` is not in:\n{shown}");
    }
}

#[test]
fn a_type_has_its_place_doc_family_and_constraint() {
    assert_shows("sign", &["type sign  // pets.gsy:8", "A word or a phrase.", "HEAD  features"]);
    assert_shows("case", &["parents: top", "children: acc, dat, nom"]);
}

#[test]
fn a_word_has_its_defaults_and_negative_information() {
    assert_shows("kim", &["defaults applied: singular (pets.gsy:15)", "NUM  sg", "~OWNER"]);
    assert_shows("sleeps", &["defaults applied: none"]);
    assert_shows("theirs", &["where [OWNER != OWNED]  // pets.gsy:38"]);
    assert_shows("purrred", &["word: purr", "lexical rules: past"]);
}

#[test]
fn a_rule_has_its_head_features_and_their_exceptions() {
    assert_shows("clause", &["head features of daughter2", "head conflict: HEAD.CAT"]);
    assert_shows("both", &["mother: HEAD.CAT, HEAD.CASE", "`but`: HEAD.NUM", "daughter2  \"and\""]);
}

#[test]
fn a_template_has_its_source_and_its_structure() {
    assert_shows("Noun", &["Noun := Is(np) & ~[OWNER]", "CAT  np"]);
}

#[test]
fn draws_lists_cycles_and_negated_types() {
    let grammar = r#"
        enum letter { a, b, c, d, e }
        type sign := [L list, SELF? top, T letter];
        word "w" := #x & [L <a, #y, ...>, SELF #x, T #y & ~a];"#;
    let run = Scratch::with(&[("g.gsy", grammar)]).run(&["show", "-g", "g.gsy", "w"]);
    let expected = "  #1 ┌ sign\n     │ L     < a, #2 letter & ~a . list >\n     │ SELF  #1\n     └ T     #2\n";
    assert!(run.stdout.ends_with(expected), "{run:?}");
}

#[test]
fn a_wrong_name_gets_suggestions() {
    let run = Scratch::with_pets().run(&["show", "-g", "pets.gsy", "cluase"]).expect_code(2);
    assert!(run.stderr.contains("did you mean `clause`"), "{}", run.stderr);
}

#[test]
fn check_sums_up_and_fails_on_warnings_only_if_asked() {
    let scratch = Scratch::with(&[("g.gsy", "word \"w\" := top;")]);
    let run = scratch.run(&["check", "g.gsy"]).expect_code(0);
    assert_eq!(run.stdout, "g.gsy: 1 word, 0 rules, 0 roots; 1 warning\n");
    assert!(run.stderr.contains("there is no root"), "{}", run.stderr);
    scratch.run(&["check", "-g", "g.gsy", "--deny-warnings"]).expect_code(1);
}
