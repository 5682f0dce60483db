//! NLTK's grammars: their meanings, and their conversion. `tests/python` compares with NLTK itself.

use std::fs;

use gainsay::{Grammar, Parser};

use crate::support::{Scratch, project_path};

fn terms(grammar: &Grammar, sentence: &str) -> Vec<Option<Result<String, String>>> {
    let mut terms =
        Vec::from_iter(Parser::new(grammar).parse(sentence).readings().map(|it| it.term()));
    terms.sort();
    terms
}

fn converted(name: &str, text: &str) -> Grammar {
    let run = Scratch::with(&[(name, text)]).run(&["convert", name]).expect_code(0);
    Grammar::from_text("converted.gsy", &run.stdout).unwrap()
}

#[test]
fn meanings_are_reduced() {
    for (name, sentence, term) in [
        (
            "harbour",
            "every pilot steers a ferry",
            "all x.(pilot(x) -> exists z1.(ferry(z1) & steer(x,z1)))",
        ),
        (
            "timetable",
            "which boats go to Oban",
            "[SQL=(SELECT, vessel, FROM sailings, WHERE, destination, =, 'Oban'), USES={destination, vessel}]",
        ),
    ] {
        let grammar = Grammar::load(project_path(&format!("grammars/nltk/{name}.fcfg"))).unwrap();
        assert_eq!(terms(&grammar, sentence), [Some(Ok(term.into()))]);
    }
}

#[test]
fn a_meaning_that_cannot_be_reduced_says_so() {
    let text = "S[SEM=<?f(?f)>] -> W[SEM=?f]\nW[SEM=<\\P.P(P)>] -> 'loop'";
    let run = Scratch::with(&[("g.fcfg", text)])
        .run(&["parse", "-g", "g.fcfg", "--format", "json", "loop"]);
    let result = &run.expect_code(0).records()[0]["results"][0];
    assert_eq!(result["message"], "reducing the term shows no sign of ending");
}

#[test]
fn conversion_keeps_readings_and_meanings() {
    for name in ["attachment.cfg", "harbour.fcfg", "questions.fcfg", "timetable.fcfg"] {
        let path = project_path("grammars/nltk").join(name);
        let (original, corpus) = (Grammar::load(&path).unwrap(), path.with_extension("txt"));
        let converted = converted(name, &fs::read_to_string(&path).unwrap());
        for line in fs::read_to_string(corpus).unwrap().lines() {
            let sentence = line.rsplit(['*', ':']).next().unwrap();
            let expected = terms(&original, sentence);
            assert_eq!(expected.is_empty(), line.starts_with('*'), "{line}");
            assert_eq!(terms(&converted, sentence), expected, "{line}");
        }
    }
}

#[test]
fn conversion_steers_clear_of_the_languages_own_names() {
    let text = "top[CAT=list, FIRST=?c, L=[a, False], E=[]] -> but[F=?c] ?c[G='a b', H=but]
        but[F=join] -> 'x\"y' | 'two words' | ''
        join[G='a b'] -> 'z'
        entry -> 'z'";
    for grammar in [Grammar::from_text("g.fcfg", text).unwrap(), converted("g.fcfg", text)] {
        let count = |sentence| Parser::new(&grammar).parse(sentence).count();
        assert_eq!(["x\"y z", "two words z"].map(count), [Some(1), Some(0)]);
    }
}

#[test]
fn only_nltk_grammars_are_converted() {
    let run = Scratch::with(&[("g.gsy", "")]).run(&["convert", "g.gsy"]).expect_code(2);
    assert!(run.stderr.contains("`.fcfg` or `.cfg`"), "{}", run.stderr);
}
