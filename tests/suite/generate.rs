//! Generation: from an MRS, from a sentence, and from no meaning.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use gainsay::{Generator, Grammar, ObstacleKind, Options, Parser, Status};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::{Run, Scratch, project_path};

fn with_triggers() -> String {
    project_path("tests/grammars/triggers/config.tdl").display().to_string()
}

/// That someone does something, for the grammar [`with_triggers`].
fn meaning(name: &str, verb: &str, properties: &str) -> String {
    format!(
        "[ LTOP: h0 INDEX: e2 [ e {properties} ] RELS: < [ \"named\" LBL: h4 CARG: \"{name}\" ARG0: x3 ] \
         [ {verb} LBL: h1 ARG0: e2 ARG1: x3 ] > HCONS: < h0 qeq h1 > ]"
    )
}

fn generator(grammar: &Grammar, max_results: usize) -> Generator {
    let mut options = Options::default();
    options.max_results = max_results;
    Generator::with_options(grammar, options)
}

fn texts(generator: &Generator, mrs: &str) -> BTreeSet<String> {
    let generation = generator.generate(&mrs.parse().unwrap()).unwrap();
    generation.sentences().iter().map(|sentence| sentence.text().to_owned()).collect()
}

fn set<const N: usize>(texts: [&str; N]) -> BTreeSet<String> {
    texts.map(String::from).into()
}

fn letters(sentence: &str) -> String {
    sentence.to_lowercase().chars().filter(|letter| letter.is_alphanumeric()).collect()
}

#[test]
fn honours_what_a_configuration_says_of_generation() {
    let generator = generator(&Grammar::load(with_triggers()).unwrap(), 10);
    assert_eq!(generator.warnings().unwrap().len(), 0);
    let said = |name, verb, properties| texts(&generator, &meaning(name, verb, properties));
    // The VPM runs backwards, an ignored entry stays out, and a predicate may be written either way.
    assert_eq!(said("Kim", "\"_walk_v_rel\"", "TENSE: past"), set(["Kim walked"]));
    assert_eq!(said("Kim", "_walk_v", "TENSE: past"), set(["Kim walked"]));
    // The last pattern that fits applies, or else the first irregular form.
    assert_eq!(said("Kim", "_dance_v", "TENSE: past"), set(["Kim danced"]));
    assert_eq!(said("Kim", "_dream_v", "TENSE: past"), set(["Kim dreamt"]));
    // Only triggered words take part, and a mapping rule joins the clitic to its host.
    assert_eq!(said("Kim", "_walk_v", "TENSE: fut"), set(["Kim will walk", "Kim’ll walk"]));
    assert_eq!(said("Kim", "_dance_v", ""), set(["Kim danced", "Kim will dance"]));
    assert_eq!(said("Zoë", "_dance_v", "TENSE: past"), set(["Zoë danced"]));
}

#[test]
fn says_why_there_is_no_sentence() {
    let generator = generator(&Grammar::load(with_triggers()).unwrap(), 10);
    let walked = meaning("Kim", "_walk_v", "TENSE: past");
    for (mrs, kind, words) in [
        (meaning("Kim", "_wolk_v", ""), ObstacleKind::UnknownPredicate, "did you mean `_walk_v`"),
        (meaning("Kim", "_walk_v", "MOOD: irrealis"), ObstacleKind::Property, "`MOOD: irrealis`"),
        (meaning("Kim", "_dream_v", "TENSE: fut"), ObstacleKind::MissingTrigger, "dream” needs `"),
        (walked.replace("ARG1:", "ARG2:"), ObstacleKind::Arguments, "`_walk_v`"),
        (walked.replace("ARG1: x3", "ARG1: x5"), ObstacleKind::Clash, "“Kim” and “walked”"),
    ] {
        let generation = generator.generate(&mrs.parse().unwrap()).unwrap();
        let obstacle = &generation.obstacles()[0];
        assert!(generation.sentences().is_empty());
        assert_eq!(obstacle.kind(), kind, "{obstacle}");
        assert!(obstacle.to_string().contains(words), "{obstacle}");
    }
}

#[test]
fn english_needs_no_trigger_rules_and_what_it_generates_parses() {
    let english = Grammar::english();
    let (parser, generator) = (Parser::new(&english), generator(&english, 300));
    for sentence in [
        "Kim has been relied on.",
        "It is known that the geese left.",
        "Zork didn't see 45 dogs.",
        "Kim left, didn't she?",
        "Kim and Sandy are taller than Lee.",
        "Kim tried to escape.",
    ] {
        let meaning = parser.parse(sentence).readings().next().unwrap().mrs().unwrap();
        let texts = texts(&generator, &meaning);
        assert!(
            texts.iter().any(|text| letters(text) == letters(sentence)),
            "{sentence}: {texts:?}"
        );
        for text in texts.iter().step_by(10) {
            assert_eq!(parser.parse(text).status(), Status::Parsed, "{text}");
        }
    }
}

#[test]
fn negative_constraints_hold_and_no_aspect_is_added() {
    let run =
        Scratch::new().run(&["generate", "--from", "She saw herself.", "-n", "500"]).expect_code(0);
    let said = BTreeSet::from_iter(run.stdout.lines().map(letters));
    assert!(said.contains("shesawherself"));
    for wrong in ["hersawherself", "herselfsawshe", "shehadseenherself", "shewasseeingherself"] {
        assert!(!said.contains(wrong), "{wrong}");
    }
}

#[test]
fn paraphrases_keep_each_role_and_add_none() {
    let english = Grammar::english();
    let said = |sentence| {
        let meaning = Parser::new(&english).parse(sentence).readings().next().unwrap().mrs();
        BTreeSet::from_iter(
            texts(&generator(&english, 8), &meaning.unwrap()).iter().map(|it| letters(it)),
        )
    };
    let giving = said("Kim handed Sandy the keys.");
    assert!(giving.contains("kimhandedthekeystosandy"), "{giving:?}");
    assert!(!giving.contains("kimhandedsandytothekeys"));
    assert!(!said("The pilots waved.").contains("thepilotswavedtothemselves"));
}

#[test]
fn a_malformed_mrs_gets_a_located_error_and_the_run_goes_on() {
    let good = meaning("Kim", "_walk_v", "TENSE: past");
    let pretty = good.replace(" RELS", "\n  RELS").replace(" HCONS", "\n\n  HCONS");
    let input = format!(
        "{pretty}\n[ LTOP: h0 RELS: < [ a LBL h1\n{good}\nwhat\n{}\n",
        pretty.replace("qeq h1", "qeq")
    );
    let mut outputs = BTreeSet::new();
    for threads in ["1", "3"] {
        let call = ["generate", "-g", &with_triggers(), "--format", "json", "--threads", threads];
        let run = Scratch::new().run_with_input(&call, &input).expect_code(1);
        let records = run.records();
        let statuses =
            Vec::from_iter(records.iter().map(|record| record["status"].as_str().unwrap()));
        assert_eq!(statuses, ["generated", "error", "generated", "error", "error"]);
        assert_eq!(records[2]["results"][0]["surface"], "Kim walked");
        assert!(run.stderr.contains("standard input: line 5, column"), "{}", run.stderr);
        assert!(run.stderr.contains("standard input: line 11, column"), "{}", run.stderr);
        outputs.insert(run.stdout);
    }
    assert_eq!(outputs.len(), 1);
}

#[test]
fn reads_the_results_of_a_run_and_of_a_profile() {
    let (scratch, grammar) =
        (Scratch::with(&[("corpus.txt", "Kim dreamed\nKim Kim\n")]), with_triggers());
    scratch.run(&["batch", "-g", &grammar, "corpus.txt", "-o", "run.jsonl"]).expect_code(0);
    scratch
        .run(&["batch", "-g", &grammar, "corpus.txt", "--format", "tsdb", "-o", "profile"])
        .expect_code(0);
    for results in ["run.jsonl", "profile"] {
        let records =
            scratch.run(&["generate", "-g", &grammar, "--format", "json", results]).records();
        assert_eq!(records[0]["input"], "Kim dreamed");
        assert_eq!(records[0]["results"][0]["surface"], "Kim dreamt");
        assert_eq!(records[1]["status"], "no-parse");
    }
}

#[test]
fn a_limit_ends_one_input_only() {
    let call = [
        "generate",
        "--format",
        "json",
        "--max-edges",
        "5",
        "--from",
        "Kim left",
        "--from",
        "Lee left",
    ];
    let records = Scratch::new().run(&call).expect_code(1).records();
    assert_eq!(Vec::from_iter(records.iter().map(|record| &record["status"])), ["limit", "limit"]);
    let call =
        ["generate", "-g", &with_triggers(), "--max-edges", "5", &meaning("Kim", "_walk_v", "")];
    assert_eq!(
        Scratch::new().run(&call).expect_code(1).stdout,
        "# given up: the chart has more than 5 edges\n"
    );
}

#[test]
fn stands_in_for_ace_and_serves_the_repl() {
    let scratch = Scratch::new();
    let mut ace = scratch.program(env!("CARGO_BIN_EXE_gainsay-ace"));
    ace.args(["-g", &with_triggers(), "-e", "--show-realization-trees"]);
    let run = Run::of(ace, meaning("Kim", "_walk_v", "TENSE: past").as_bytes()).expect_code(0);
    assert!(run.stdout.starts_with("Kim walked\nDTREE = (4 clause 0.0 0 2 "), "{}", run.stdout);
    assert!(run.stdout.ends_with(")\n\n"));

    let run = scratch.run_with_input(&["repl", "-g", &with_triggers()], "Kim dreamed\n:generate\n");
    assert!(run.stdout.contains("Kim dreamt\n"), "{}{}", run.stdout, run.stderr);
}

#[test]
fn a_sample_depends_on_its_seed_alone_and_is_a_corpus() {
    let scratch = Scratch::new();
    let grammar = project_path("grammars/german.gsy").display().to_string();
    let sample = |seed, threads| {
        let call =
            ["generate", "-g", &grammar, "--sample", "12", "--seed", seed, "--threads", threads];
        scratch.run(&call).expect_code(0).stdout
    };
    let sentences = sample("1", "1");
    assert_eq!(BTreeSet::from_iter(sentences.lines()).len(), 12);
    assert_eq!(sentences, sample("1", "2"));
    assert_ne!(sentences, sample("2", "1"));
    scratch.write("sample.txt", sentences);
    scratch.run(&["test", "-g", &grammar, "sample.txt"]).expect_code(0);
}

/// Grammars over `a`, `b` and `c`, with agreement, negation, literals, gaps and cycles.
fn small_grammar() -> impl Strategy<Value = String> {
    let sign = || {
        let values =
            prop::sample::select(vec!["", ", N one", ", N ~one", ", N two", ", N #n", ", N #n"]);
        (prop::sample::select(vec!["s", "p", "q"]), values)
            .prop_map(|(it, n)| format!("[C {it}{n}]"))
    };
    let daughter = prop_oneof![5 => sign(), 1 => Just("\"c\"".to_owned())];
    let rules = prop::collection::vec((sign(), prop::collection::vec(daughter, 0..=3)), 2..6);
    (rules, prop::collection::vec(sign(), 4)).prop_map(|(rules, words)| {
        let mut text =
            "enum c { s, p, q } enum n { one, two, three } type sign := [C c, N n];".to_owned();
        for (number, (mother, daughters)) in rules.iter().enumerate() {
            text += &format!("\nrule r{number}: {mother} -> {};", daughters.join(", "));
        }
        for (spelling, sign) in ["\"a\"", "\"a\"", "\"b\"", "\"b\" \"a\""].iter().zip(words) {
            text += &format!("\nword {spelling} := {sign};");
        }
        text + "\nroot whole := [C s, N ~two];"
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(17), failure_persistence: None, ..ProptestConfig::with_cases(150) })]

    #[test]
    fn listing_gives_just_what_parses_shortest_first(text in small_grammar()) {
        let grammar = Grammar::from_text("random.gsy", &text).unwrap();
        let mut options = Options::default();
        options.count = false;
        let (parser, generator) = (Parser::with_options(&grammar, options), Generator::new(&grammar));
        let (mut strings, mut parsed) = (vec![String::new()], BTreeSet::new());
        for _ in 0..4 {
            strings = strings.iter().flat_map(|it| ["a", "b", "c"].map(|word| format!("{it} {word}"))).collect();
            let strings = strings.iter().map(|it| it.trim().to_owned());
            parsed.extend(strings.filter(|it| parser.parse(it).status() == Status::Parsed));
        }
        let (mut listed, mut sampled) = (Vec::new(), BTreeSet::new());
        let listing = generator.list(4, |sentence| {
            listed.push(sentence.to_owned());
            ControlFlow::Continue(())
        });
        let sampling = generator.sample(4, 1, |sentence| {
            sampled.insert(sentence.to_owned());
            ControlFlow::Continue(())
        });
        prop_assert_eq!((listing, sampling), (Ok(()), Ok(())));
        prop_assert!(listed.is_sorted_by_key(String::len));
        prop_assert!(sampled.is_subset(&parsed) && sampled.is_empty() == parsed.is_empty());
        listed.sort();
        prop_assert_eq!(listed, Vec::from_iter(parsed));
    }
}
