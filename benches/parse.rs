//! Starting up with the built-in grammar, and parsing with it and with a very ambiguous one.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use gainsay::{Grammar, Parser, Status};

fn start_up(criterion: &mut Criterion) {
    criterion.bench_function("english/compile and parse", |bencher| {
        bencher.iter(|| Parser::new(&Grammar::english()).parse("Kim sleeps.").count());
    });
}

fn english(criterion: &mut Criterion) {
    let grammar = Grammar::english();
    let parser = Parser::new(&grammar);
    // `benches/from_python.py` makes the same call from Python.
    criterion.bench_function("english/three words", |bencher| {
        bencher.iter(|| parser.parse(black_box("Kim saw Sandy")).count());
    });
    for phrases in [0, 2, 4, 8] {
        let sentence = format!("Kim saw the dog{}.", " in the park".repeat(phrases));
        assert_eq!(parser.parse(&sentence).status(), Status::Parsed);
        criterion.bench_function(&format!("english/{} words", 4 + 3 * phrases), |bencher| {
            bencher.iter(|| parser.parse(black_box(&sentence)).count());
        });
    }
}

fn bracketings(criterion: &mut Criterion) {
    let text = r#"type s; rule pair: s -> s, s; word "a" := s; root any := s;"#;
    let grammar = Grammar::from_text("pairs.gsy", text).expect("the grammar is well formed");
    let parser = Parser::new(&grammar);
    for words in [15, 30, 60] {
        let sentence = "a ".repeat(words);
        criterion.bench_with_input(
            BenchmarkId::new("bracketings", words),
            &sentence,
            |bencher, sentence| {
                bencher.iter(|| parser.parse(sentence).count());
            },
        );
    }
}

criterion_group!(benches, start_up, english, bracketings);
criterion_main!(benches);
