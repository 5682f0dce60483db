//! Unification, what each kind of negative constraint adds to it, and long chains of Horn clauses.
//!
//! After criterion's own figures it prints the ratios, from runs taken in turns.

use std::hint::black_box;
use std::time::{Duration, Instant};

use criterion::{BenchmarkId, Criterion, Throughput};
use gainsay::{Grammar, Structure};

/// A sign has 209 nodes: itself, 8 blocks, 40 cells and 160 values.
const GRAMMAR: &str = "
    enum value { a, b, c }
    type cell := [V0 value, V1 value, V2 value, V3 value, EXTRA? value];
    type block := [C0 cell, C1 cell, C2 cell, C3 cell, C4 cell];
    type sign := [B0 block, B1 block, B2 block, B3 block, B4 block, B5 block, B6 block, B7 block];";

/// Each is added to the left sign, and the right sign changes a node that it is about.
const CONSTRAINTS: [(&str, &str); 7] = [
    ("plain", "top"),
    ("negated type", "[B3.C2.V1 ~c]"),
    ("inhibited feature", "~[B3.C2.EXTRA]"),
    ("disagreement", "[B3.C2 != B5.C1]"),
    ("compound negation", "~[B3.C2.V1 b, B5.C1.V2 a, B5.C1.V3 a]"),
    ("clause that waits", "([B3.C2.V1 b, B5.C1.V2 a] => [B6.C0.V3 c])"),
    ("clause that fires", "([B3.C2.V1 b] => [B6.C0.V3 c])"),
];

const CHAIN_LENGTHS: [usize; 2] = [10_000, 100_000];

/// A sign that says `item` of every cell.
fn sign(item: &str) -> String {
    let cells = (0..8).flat_map(|block| (0..5).map(move |cell| format!("B{block}.C{cell}.{item}")));
    format!("[{}]", cells.collect::<Vec<_>>().join(", "))
}

/// Each clause sets off the next. Reversed, all must wait before the first can fire.
fn chain(length: usize, is_reversed: bool) -> String {
    let mut clauses: Vec<String> =
        (0..length).map(|n| format!("([F{n} a] => [F{} a])", n + 1)).collect();
    if is_reversed {
        clauses.reverse();
    }
    format!("{} & [F0 a]", clauses.join(" & "))
}

/// Each job's best time over the first one's.
fn print_ratios(jobs: &[(String, impl Fn())], rounds: usize, repeats: usize) {
    let mut best = vec![Duration::MAX; jobs.len()];
    for _ in 0..rounds {
        for ((_, job), best) in jobs.iter().zip(&mut best) {
            let start = Instant::now();
            (0..repeats).for_each(|_| job());
            *best = start.elapsed().min(*best);
        }
    }
    for ((name, _), time) in jobs.iter().zip(&best) {
        let each = *time / repeats as u32;
        println!("{name:<24} {each:>10.2?} {:>6.2} times", time.div_duration_f64(best[0]));
    }
}

fn negative_constraints(criterion: &mut Criterion) {
    let grammar = Grammar::from_text("bench.gsy", GRAMMAR).unwrap();
    let read = |text: &str| Structure::in_grammar(&grammar, text).unwrap();
    let right = &read(&sign("V1 b"));
    let jobs = CONSTRAINTS.map(|(name, constraint)| {
        let left = read(&format!("{} & {constraint}", sign("V0 a")));
        (name.to_owned(), move || drop(black_box(&left).unify(right).unwrap()))
    });
    let mut group = criterion.benchmark_group("unify");
    for (name, job) in &jobs {
        group.bench_function(name, |bencher| bencher.iter(job));
    }
    group.finish();
    print_ratios(&jobs, 300, 100);
}

/// The whole way from text: reading, compiling the names, chaining and copying.
fn horn_chains(criterion: &mut Criterion) {
    for (order, is_reversed) in [("forwards", false), ("backwards", true)] {
        let jobs = CHAIN_LENGTHS.map(|length| {
            let text = chain(length, is_reversed);
            (format!("{length} clauses {order}"), move || drop(Structure::new(&text).unwrap()))
        });
        let mut group = criterion.benchmark_group("chain");
        for ((_, job), length) in jobs.iter().zip(CHAIN_LENGTHS) {
            group.sample_size(10).throughput(Throughput::Elements(length as u64));
            group.bench_function(BenchmarkId::new(order, length), |bencher| bencher.iter(job));
        }
        group.finish();
        print_ratios(&jobs, 5, 1);
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    negative_constraints(&mut criterion);
    horn_chains(&mut criterion);
    criterion.final_summary();
}
