use serde_json::json;

use crate::support::{Run, Scratch};

const CORPUS: &str = "\
# Some are wrong on purpose.
## Agreement
kim sleeps
*kim purr
cats sleeps

## Attachment
2: kim sees her with cats
3: kim sees her with cats
*cats purr
*dogs purr
";

fn test(corpus: &str, flags: &[&str]) -> Run {
    let scratch = Scratch::with_pets();
    scratch.write("c.txt", corpus);
    scratch.run(&[&["test", "-g", "pets.gsy", "c.txt"], flags].concat())
}

#[test]
fn reports_figures_by_section() {
    let report = test(CORPUS, &["--format", "json"]).expect_code(1).records().remove(0);
    let total = json!({
        "good": 4, "good_parsed": 3, "bad": 3, "bad_parsed": 1, "coverage": 0.75,
        "overgeneration": 1.0 / 3.0, "median_readings": 2.0, "mean_readings": 5.0 / 3.0,
        "mismatches": 3,
    });
    assert_eq!(report["total"], total);
    assert_eq!(report["sections"][0]["name"], "Agreement");
    assert_eq!(report["sections"][0]["coverage"], 0.5);
    let lines = report["mismatches"].as_array().unwrap().iter().map(|it| &it["line"]);
    assert_eq!(Vec::from_iter(lines), [5, 9, 10]);
    assert_eq!(report["untested"][0]["input"], "dogs purr");
}

#[test]
fn names_each_mismatch_whatever_the_threads() {
    let run = test(CORPUS, &["--threads", "1"]);
    assert!(run.stdout.contains("c.txt:9: 3: kim sees her with cats  <- 2 readings"), "{run:?}");
    assert_eq!(run, test(CORPUS, &["--threads", "4"]));
}

#[test]
fn passes_only_on_evidence() {
    test("kim sleeps\n*kim purr", &[]).expect_code(0);
    test("*kim purr", &["--max-words", "1"]).expect_code(1);
    test("# nothing\n", &[]).expect_code(2);
}
