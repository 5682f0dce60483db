//! Counting, packing and unpacking, through the library.

use std::collections::BTreeSet;

use gainsay::{Grammar, Options, Parser, Status};

fn grammar(text: &str) -> Grammar {
    Grammar::from_text("test.gsy", text).unwrap()
}

fn count(grammar: &Grammar, sentence: &str) -> Option<u128> {
    Parser::new(grammar).parse(sentence).count()
}

fn catalan(n: u128) -> u128 {
    (0..n).fold(1, |number, k| number * (4 * k + 2) / (k + 2))
}

const BRACKETINGS: &str = r#"type s; rule pair: s -> s, s; word "a" := s; root any := s;"#;

#[test]
fn readings_are_counted_exactly_without_being_listed() {
    let grammar = grammar(BRACKETINGS);
    for words in [1, 2, 5, 20, 60] {
        assert_eq!(count(&grammar, &"a ".repeat(words)), Some(catalan(words as u128 - 1)));
    }
}

#[test]
fn a_count_too_large_to_hold_is_a_limit_but_readings_can_still_be_listed() {
    let (grammar, sentence) = (grammar(BRACKETINGS), "a ".repeat(80));
    assert!(Parser::new(&grammar).parse(&sentence).limit().unwrap().contains("2^128"));
    let mut options = Options::default();
    (options.count, options.max_results) = (false, 3);
    let parse = Parser::with_options(&grammar, options).parse(&sentence);
    assert_eq!((parse.status(), parse.count(), parse.readings().len()), (Status::Parsed, None, 3));
}

#[test]
fn listing_everything_gives_each_reading_once() {
    let grammar = grammar(BRACKETINGS);
    let mut options = Options::default();
    options.max_results = 1_000;
    let parse = Parser::with_options(&grammar, options).parse(&"a ".repeat(7));
    let distinct: BTreeSet<String> = parse.readings().map(|reading| reading.derivation()).collect();
    assert_eq!((parse.readings().len(), distinct.len()), (132, 132));
}

#[test]
fn a_rule_that_feeds_itself_is_named_whether_or_not_its_signs_grow() {
    for rule in ["s -> s", "s[L <top . #l>] -> s[L #l]"] {
        for setting in ["", "set parsing-packing-restrictor = L;"] {
            let text = format!(
                r#"type s := [L list]; rule again: {rule}; word "a" := s; root any := s; {setting}"#
            );
            let grammar = grammar(&text);
            let parse = Parser::new(&grammar).parse("a");
            assert_eq!(parse.count(), None, "{text}");
            assert!(parse.limit().unwrap().ends_with(
                "the rule `again` feeds itself without end, or more often than the limit allows"
            ));
        }
    }
}

#[test]
fn a_rule_that_only_a_restricted_feature_stops_is_no_loop() {
    let grammar = grammar(
        r#"type s := [L list]; rule pop: s[L #l] -> s[L <top . #l>]; word "a" := s[L <s, s>];
        root any := s; set parsing-packing-restrictor = L;"#,
    );
    assert_eq!(count(&grammar, "a"), Some(3));
}

#[test]
fn what_the_restrictor_drops_still_decides_the_readings() {
    let text = r#"enum v { x, y } type s := [F v]; rule pair: s[F #f] -> s[F #f], s[F #f];
        word a1 "a" := s[F x]; word a2 "a" := s[F y]; word "b" := s[F y]; word "c" := s[F x]; root any := s;"#;
    for setting in ["", "set parsing-packing-restrictor = F;"] {
        let grammar = grammar(&format!("{text} {setting}"));
        let counts = ["a a a", "a b a", "a b c"].map(|sentence| count(&grammar, sentence));
        assert_eq!(counts, [Some(4), Some(2), Some(0)], "{setting}");
    }
}

#[test]
fn what_a_parser_has_parsed_before_changes_no_result() {
    let grammar = Grammar::english();
    let outcome = |parser: &Parser<'_>, sentence| {
        let parse = parser.parse(sentence);
        (parse.count(), Vec::from_iter(parse.readings().map(|it| (it.derivation(), it.mrs()))))
    };
    let seasoned = Parser::new(&grammar);
    let lines = include_str!("../../corpora/english.txt").lines();
    let mut readings = 0;
    for sentence in lines.filter(|line| line.ends_with(['.', '?'])).step_by(12) {
        let sentence = sentence.trim_start_matches('*');
        let found = outcome(&seasoned, sentence);
        assert_eq!(found, outcome(&Parser::new(&grammar), sentence), "{sentence}");
        readings += found.1.len();
    }
    assert!(readings > 30);
}

#[test]
fn results_are_the_same_on_any_number_of_threads() {
    let grammar = Grammar::english();
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(16 << 20)
            .build()
            .unwrap();
        let parse = pool.install(|| {
            Parser::new(&grammar)
                .parse("Kim saw the old man with a dog in the park near the river.")
        });
        (parse.count(), parse.readings().map(|it| (it.derivation(), it.mrs())).collect::<Vec<_>>())
    };
    let alone = on(1);
    assert!(alone.1.len() > 1);
    assert_eq!(alone, on(4));
}
