//! Training a ranking model, and testing on a treebank.

use serde_json::{Value, json};

use crate::support::{Run, Scratch, project_path};

/// The head of `pair` is its last daughter, so its first two are the last to be found.
const GRAMMAR: &str = r#"
enum cat { np, vp, pp, s, verb, prep, conj }
type sign := [CAT cat];
head CAT;
template Thing := [CAT np];
rule clause: [CAT s] -> [CAT np], [CAT vp];
rule object: [CAT vp] -> [CAT verb], [CAT np];
rule phrase: [CAT pp] -> [CAT prep], [CAT np];
rule high: [CAT vp] -> [CAT vp], [CAT pp];
rule low: [CAT np] -> [CAT np], [CAT pp];
rule pair: [CAT np] -> [CAT np], "and", ^[CAT np];
root sentence := [CAT s];
word "kim", "sam" := [CAT np];
word "rice", "beans", "forks" := Thing;
word "eats", "cooks" := [CAT verb];
word "with", "of" := [CAT prep];
"#;

/// "With" goes with the verb, and "of" with the noun.
const TREEBANK: &str = "\
# A comment.
kim eats rice with forks\t+high@1:5
sam cooks beans with forks\t-low@2:5
sam eats beans with kim\t+high@1:5
kim eats rice of forks\t+low@2:5
sam cooks beans of forks\t+low@2:5
sam eats beans of kim\t-high@1:5
kim eats rice
";

fn scratch() -> Scratch {
    Scratch::with(&[("g.gsy", GRAMMAR), ("g.trees", TREEBANK)])
}

fn run(scratch: &Scratch, command: &str) -> Run {
    scratch.run(&Vec::from_iter(command.split(' ').chain(["-g", "g.gsy"])))
}

fn results(scratch: &Scratch, flags: &str, sentence: &str) -> Vec<Value> {
    let arguments =
        Vec::from_iter("batch -g g.gsy --model g.mem".split(' ').chain(flags.split(' ')));
    let records = scratch.run_with_input(&arguments, sentence).expect_code(0).records();
    records[0]["results"].as_array().unwrap().clone()
}

fn ranking(scratch: &Scratch, flags: &str) -> Value {
    let records = run(scratch, &format!("test --format json {flags}")).expect_code(0).records();
    records[0]["ranking"].clone()
}

fn probability(result: &Value) -> f64 {
    result["probability"].as_f64().unwrap()
}

#[test]
fn a_model_ranks_sentences_that_it_has_not_seen() {
    let scratch = scratch();
    let summary = run(&scratch, "train g.trees -o g.mem").expect_code(0).stderr;
    assert!(summary.starts_with("7 sentences: 6 ambiguous, 1 with no wrong reading, 0 skipped\n"));
    for (word, rule) in [("with", " high "), ("of", " low ")] {
        // Only the preposition's form tells the two apart, under the rule that attaches it.
        let results = results(&scratch, "-n 5", &format!("sam cooks rice {word} beans"));
        assert!(results[0]["derivation"].as_str().unwrap().contains(rule), "{results:?}");
        assert!((results.iter().map(probability).sum::<f64>() - 1.0).abs() < 1e-9);
    }
}

/// At the optimum, a weak prior leaves each reading with its share of the treebank. That holds only
/// if the parser scores the very features that were trained.
#[test]
fn probabilities_are_the_frequencies_in_the_treebank() {
    for (sentence, choice) in [
        ("kim eats rice with forks", "high@1:5"),
        ("kim eats rice and beans and forks", "pair@2:5"),
    ] {
        let scratch = scratch();
        scratch.write("yes", format!("{sentence}\t+{choice}"));
        scratch.write("no", format!("{sentence}\t-{choice}"));
        run(&scratch, "train yes yes no yes --variance 1000 -o g.mem").expect_code(0);
        let best = probability(&results(&scratch, "-n 1", sentence)[0]);
        assert!((best - 0.75).abs() < 0.005, "{sentence}: {best}");
        assert_eq!(ranking(&scratch, "yes --model g.mem")["first"]["right"], 1);
    }
}

#[test]
fn a_probability_does_not_depend_on_how_many_readings_are_listed() {
    let scratch = scratch();
    run(&scratch, "train g.trees -o g.mem").expect_code(0);
    let sentence = "kim eats rice and beans of sam with forks of kim";
    let all = results(&scratch, "-n 1000", sentence);
    assert!(all.len() > 20);
    for flags in ["-n 1", "-n 1 --no-count"] {
        let best = probability(&results(&scratch, flags, sentence)[0]);
        assert!((best - probability(&all[0])).abs() < 1e-9);
    }
}

#[test]
fn large_forests_are_sampled_alike_on_any_number_of_threads() {
    let scratch = scratch();
    let line = |length: usize| {
        let choices = (1..=length).map(|phrase| format!("+high@1:{}", 3 + 2 * phrase));
        format!(
            "kim eats rice{}\t{}\n",
            " with forks".repeat(length),
            Vec::from_iter(choices).join(" ")
        )
    };
    scratch.write("long.trees", String::from_iter([12, 14, 16, 18].map(line)));
    let train =
        |threads| run(&scratch, &format!("train g.trees long.trees -o - --threads {threads}"));
    let (one, five) = (train(1).expect_code(0), train(5).expect_code(0));
    assert!(one.stderr.contains("10 forests, 4 of them sampled"), "{}", one.stderr);
    assert_eq!(one.stdout, five.stdout);
    scratch.write("g.mem", one.stdout);
    scratch.write("longer.trees", line(20));
    assert_eq!(ranking(&scratch, "longer.trees --model g.mem")["first"]["right"], 1);
}

#[test]
fn test_gives_exact_match_beside_chance() {
    let scratch = scratch();
    scratch.write("g.mem", "(0) [1 (0) high object phrase] 1.0");
    let report = ranking(&scratch, "g.trees --model g.mem");
    assert_eq!(report["first"], json!({"right": 3, "exact_match": 0.5, "chance": 0.5}));
    assert_eq!(report["first_ten"], json!({"right": 6, "exact_match": 1.0, "chance": 1.0}));
    let miss = json!({"place": "g.trees:5", "input": "kim eats rice of forks", "rank": 2});
    assert_eq!(report["misses"][0], miss);

    scratch.write("14.trees", "kim eats rice of sam of kim of sam\t+low@2:5 +low@2:7 +low@2:9");
    let chance = ranking(&scratch, "14.trees")["first_ten"]["chance"].as_f64().unwrap();
    assert!((chance - 10.0 / 14.0).abs() < 1e-9);
}

#[test]
fn cross_validation_keeps_each_sentence_from_its_own_model() {
    let scratch = scratch();
    assert!(ranking(&scratch, "g.trees --folds 3")["first"]["right"].as_u64().unwrap() >= 5);
    // Each of these teaches the opposite of the other, and is there twice.
    scratch
        .write("odd.trees", "kim eats rice with sam\t+high@1:5\nsam eats rice with kim\t+low@2:5");
    let report = ranking(&scratch, "odd.trees odd.trees --folds 4");
    assert_eq!((&report["ambiguous"], &report["first"]["right"]), (&json!(4), &json!(0)));
}

#[test]
fn stale_choices_are_skipped_with_their_reasons() {
    let scratch = scratch();
    let lines = [
        "kim eats rice with forks\t+gone@0:1",
        "kim eats soup\t+object@1:3",
        "eats kim\t+object@0:2",
        "sam eats rice with forks\t+high@1:5 +low@2:5",
        "kim eats rice of sam of sam of sam of sam\t",
        "kim eats rice of sam of sam of sam of sam of sam\t",
        "sam eats rice of kim\t+gone@0:1",
        "sam eats rice of kim\t-gone@0:1 +low#10@2:5\r",
    ];
    scratch.write("stale.trees", lines.join("\n"));
    let report = ranking(&scratch, "stale.trees --max-words 12");
    let reasons =
        report["skipped"].as_array().unwrap().iter().map(|it| it["reason"].as_str().unwrap());
    let expected =
        ["not-a-reading", "unknown-word", "no-parse", "not-a-reading", "undecided", "limit"];
    assert_eq!((Vec::from_iter(reasons), &report["ambiguous"]), (expected.into(), &json!(1)));
    let listed = run(&scratch, "train stale.trees -o g.mem --list-skipped").expect_code(0).stderr;
    assert!(
        listed.contains("stale.trees:2: kim eats soup  <- a word is unknown: `soup`"),
        "{listed}"
    );
}

/// A profile of both readings of each sentence, in which the second is preferred.
fn profile(scratch: &Scratch) {
    let sentences =
        ["kim eats rice with forks", "sam cooks beans with kim", "sam eats rice with sam"];
    scratch.write("corpus.txt", sentences.join("\n"));
    std::fs::create_dir(scratch.path("gold")).unwrap();
    run(scratch, "batch corpus.txt --format tsdb -o gold/one").expect_code(0);
    let tables = "\npreference:\n  parse-id :integer\n  t-version :integer\n  result-id :integer\n\
                  \ntree:\n  parse-id :integer\n  t-version :integer\n";
    scratch.write("gold/one/relations", scratch.read("gold/one/relations") + tables);
    scratch.write("gold/one/preference", "1@1@1\n2@1@1\n3@1@1\n");
}

#[test]
fn a_profile_is_trained_on_by_its_preferences() {
    let scratch = scratch();
    profile(&scratch);
    assert_eq!(ranking(&scratch, "gold")["first"]["right"], 0);
    run(&scratch, "train gold -o g.mem").expect_code(0);
    let both =
        &run(&scratch, "test gold/one --model g.mem --format json").expect_code(0).records()[0];
    assert_eq!(
        (&both["ranking"]["first"]["right"], &both["total"]["good"]),
        (&json!(3), &json!(3))
    );
}

#[test]
fn only_the_latest_annotation_counts() {
    let scratch = scratch();
    profile(&scratch);
    scratch.write("gold/one/preference", "1@2@0\n1@1@1\n2@1@1\n3@1@1\n");
    scratch.write("gold/one/tree", "1@2\n2@1\n2@2\n");
    let report = ranking(&scratch, "gold/one --ranking");
    assert_eq!((&report["ambiguous"], &report["first"]["right"]), (&json!(2), &json!(1)));
    assert_eq!(report["skipped"][0]["reason"], "no-tree");
}

#[test]
fn trees_that_the_grammar_no_longer_gives_are_skipped() {
    let scratch = scratch();
    profile(&scratch);
    scratch.write("gold/one/preference", "1@1@0\n1@1@1\n2@1@0\n3@1@1\n");
    let summary = |from: &str, to: &str| {
        scratch.write("g.gsy", GRAMMAR.replace(from, to));
        run(&scratch, "train gold -o g.mem").stderr
    };
    for (from, to, expected) in [
        (
            ", \"forks\"",
            "",
            "1 the grammar lacks an entry of the tree: `forks` (first at gold/one:1)",
        ),
        ("rule low", "rule lower", "1 the grammar lacks a rule of the tree: `low`"),
        ("[CAT np], [CAT pp]", "[CAT np], [CAT conj]", "1 the tree is not among the readings"),
    ] {
        let summary = summary(from, to);
        assert!(summary.contains(expected), "{summary}");
    }
}

#[test]
fn the_brackets_of_a_stale_tree_are_learnt_from_but_never_tested() {
    let scratch = scratch();
    profile(&scratch);
    let renamed = GRAMMAR
        .replace("rule clause: [CAT s]", "rule top: [CAT s] -> [CAT conj];\nrule new: [CAT conj]");
    scratch.write("renamed.gsy", renamed);
    let stale = |command: &str| {
        scratch.run(&Vec::from_iter(command.split(' ').chain(["-g", "renamed.gsy"])))
    };
    let summary = stale("train gold -o g.mem").expect_code(0).stderr;
    assert!(summary.contains("3 skipped\n") && summary.contains("brackets of 3 of"), "{summary}");
    assert_eq!(ranking(&scratch, "gold --model g.mem")["first"]["right"], 3);
    assert!(
        stale("train gold -o g.mem --no-salvage")
            .expect_code(2)
            .stderr
            .contains("nothing to learn")
    );
    assert!(stale("test gold --folds 2").expect_code(2).stderr.contains("nothing to rank"));
}

#[test]
fn bad_calls_are_refused_and_cost_no_file() {
    let scratch = scratch();
    scratch.write("typo.trees", "kim eats rice\t+object@1:3\nkim eats beans\t+object@1-3\n");
    scratch.write("spaces.trees", "kim eats rice +object@1:3\n");
    scratch.write("plain.trees", "kim eats rice\n");
    scratch.write("empty.trees", "# nothing\n");
    run(&scratch, "batch plain.trees --format tsdb -o run").expect_code(0);
    for (command, message) in [
        ("train typo.trees -o g.mem", "`typo.trees`: line 2: `+object@1-3` is not a choice"),
        ("train spaces.trees -o g.mem", "line 1: a tab must come between"),
        ("train plain.trees -o g.mem", "there is nothing to learn"),
        ("train empty.trees -o g.mem", "`empty.trees` has no sentence"),
        ("train run -o g.mem", "it has no preferences"),
        ("train gone -o g.mem", "cannot read `gone`"),
        ("train g.trees -o g.trees", "`g.trees` exists and is not a model"),
        ("train g.trees -o gone/g.mem", "cannot write `gone/g.mem`"),
        ("train g.trees -o g.mem --ancestors 4", "at most 3 ancestors"),
        ("train g.trees -o g.mem --variance 0", "the variance must be"),
        ("test g.trees --variance 2", "need `--folds`"),
        ("test plain.trees --ranking", "there is nothing to rank"),
    ] {
        let errors = run(&scratch, command).expect_code(2).stderr;
        assert!(errors.contains(message), "{command}: {errors}");
    }
    assert_eq!(
        (scratch.read("g.trees").as_str(), scratch.path("g.mem").exists()),
        (TREEBANK, false)
    );
}

/// ACE skips a line that lacks the last pair of brackets, and gives up at an unpaired quote.
#[test]
fn a_model_is_written_as_ace_reads_it() {
    let scratch = Scratch::with(&[
        ("g.cfg", "S -> S S | A\nA -> '\"' | 'a]' | 'b'"),
        ("g.trees", "\" b a]\t+S@0:2"),
    ]);
    let model = scratch.run(&["train", "-g", "g.cfg", "g.trees", "-o", "-"]).expect_code(0).stdout;
    let feature = r#"^\(\d+\) \[1 \([0-3]\)( [^ "]+)+( "[^"]+")?\] -?[0-9.]+ \{0 0 0 0\} \[0 0\]$"#;
    let (feature, lines) = (regex::Regex::new(feature).unwrap(), model.lines());
    let lines = Vec::from_iter(lines.filter(|line| line.starts_with('(')));
    assert!(lines.iter().all(|line| feature.is_match(line)), "{model}");
    assert!(model.contains(&format!(":begin :features {}.", lines.len())));
    assert!(model.contains(r#"[1 (3) ^ S S A "a]"]"#), "{model}");
}

/// If this fails after a change to the grammar, mend the choices and train again: see docs/ranking.md.
#[test]
fn the_english_model_fits_its_treebank() {
    let treebank = project_path("corpora/english.trees");
    let run = Scratch::new().run(&["test", "--format", "json", treebank.to_str().unwrap()]);
    let report = &run.expect_code(0).records()[0]["ranking"];
    assert_eq!(report["skipped"], json!([]));
    assert!(report["first"]["exact_match"].as_f64().unwrap() > 0.95, "{}", report["misses"]);
}
