//! The grammars that come with Gainsay, each against its corpus.

use std::collections::BTreeSet;
use std::fs;

use gainsay::{Grammar, Parser};

use crate::support::{Scratch, project_path};

/// The names of a folder's files with this extension, without it.
fn names(folder: &str, extension: &str) -> BTreeSet<String> {
    let paths = fs::read_dir(project_path(folder)).unwrap().map(|file| file.unwrap().path());
    paths
        .filter(|path| path.extension().is_some_and(|it| it == extension))
        .map(|path| path.file_stem().unwrap().to_str().unwrap().into())
        .collect()
}

fn good_english_sentences() -> Vec<String> {
    let corpus = fs::read_to_string(project_path("corpora/english.txt")).unwrap();
    let good = corpus.lines().filter(|line| !line.is_empty() && !line.starts_with(['#', '*']));
    let has_count = |line: &str| line.starts_with(|first: char| first.is_ascii_digit());
    good.map(|line| if has_count(line) { line.split_once(": ").unwrap().1 } else { line })
        .map(String::from)
        .collect()
}

#[test]
fn every_grammar_agrees_with_its_corpus_and_has_no_warnings() {
    let (languages, scratch) = (names("grammars", "gsy"), Scratch::new());
    assert!(languages.len() >= 4, "{languages:?}");
    for language in languages {
        let paths = [format!("grammars/{language}.gsy"), format!("corpora/{language}.txt")];
        let [grammar, corpus] = paths.map(|path| project_path(&path).display().to_string());
        scratch.run(&["test", "-g", &grammar, &corpus]).expect_code(0);
        let check = scratch.run(&["check", "-g", &grammar]).expect_code(0);
        assert!(check.stdout.contains("no warnings"), "{}{}", check.stdout, check.stderr);
    }
}

/// A gap that was never closed, or a list that a rule dropped, leaves a label with no relation.
#[test]
fn every_english_reading_has_a_meaning_whose_scopes_are_all_there() {
    let grammar = Grammar::english();
    let (parser, sentences) = (Parser::new(&grammar), good_english_sentences());
    assert!(sentences.len() > 500);
    for sentence in sentences {
        let parse = parser.parse(&sentence);
        assert_ne!(parse.readings().len(), 0, "{sentence}");
        for reading in parse.readings() {
            let mrs = reading.mrs().unwrap();
            let words: Vec<&str> = mrs.split_whitespace().collect();
            let after = |key| -> BTreeSet<&str> {
                words.windows(2).filter(|pair| pair[0] == key).map(|pair| pair[1]).collect()
            };
            let (scopes, labels) = (after("qeq"), after("LBL:"));
            assert!(!scopes.is_empty() && scopes.is_subset(&labels), "{sentence}\n{mrs}");
        }
    }
}

#[test]
fn unknown_english_words_are_guessed_only_on_request() {
    let status = |flags: &[&str], sentence| {
        let run = Scratch::new().run(&[&["parse", "--format", "json", sentence], flags].concat());
        run.records()[0]["status"].clone()
    };
    assert_eq!(status(&[], "Zorblat sleeps."), "parsed");
    assert_eq!(status(&[], "The wugs blicked a dax."), "unknown-word");
    assert_eq!(status(&["--guess"], "The wugs blicked a dax."), "parsed");
    assert_eq!(status(&["--guess"], "A dax are sleeping."), "no-parse");
}
