//! Named observations about an explanation or a source, and the weights that turn them into odds.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use serde::{Serialize, Serializer};

/// Each line has a weight and a clue. `benches/slips/fit.py` writes the file.
static WEIGHTS: LazyLock<FxHashMap<&str, f64>> = LazyLock::new(|| {
    let read = |line: &'static str| {
        let (weight, clue) = line.split_once('\t')?;
        Some((clue, weight.parse().ok()?))
    };
    let lines = include_str!("weights.tsv").lines();
    lines.map(|line| read(line).expect("each line has a weight and a clue")).collect()
});

/// A clue that is not listed has the value zero.
#[derive(Clone, Debug, Default)]
pub struct Clues(Vec<(&'static str, f64)>);

impl Clues {
    pub fn of(name: &'static str) -> Self {
        Self(vec![(name, 1.0)])
    }

    pub fn add(&mut self, name: &'static str, value: f64) -> &mut Self {
        if value != 0.0 {
            self.0.push((name, value));
        }
        self
    }

    pub fn flag(&mut self, name: &'static str, holds: bool) -> &mut Self {
        self.add(name, f64::from(holds))
    }

    /// A count weighs by its logarithm: one against two says more than ten against eleven.
    pub fn count(&mut self, name: &'static str, count: usize) -> &mut Self {
        self.add(name, (count as f64).ln_1p())
    }

    /// The log-odds that they give together. Higher is likelier.
    pub fn weigh(&self) -> f64 {
        self.0.iter().filter_map(|(name, value)| Some(WEIGHTS.get(name)? * value)).sum()
    }
}

impl Serialize for Clues {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().copied())
    }
}
