//! Named observations about an explanation or a source, and the weights that turn them into odds.

use std::sync::LazyLock;

use serde::{Serialize, Serializer};

/// Each line has a weight, and then one clue or two whose values are multiplied.
/// `benches/slips/fit.py` writes the file.
const WEIGHTS: &str = include_str!("weights.tsv");

static TERMS: LazyLock<Vec<(f64, Vec<&str>)>> = LazyLock::new(|| {
    let term = |line: &'static str| {
        let mut fields = line.split('\t');
        let weight = fields.next().and_then(|it| it.parse().ok());
        (weight.expect("each line begins with a weight"), fields.collect())
    };
    WEIGHTS.lines().map(term).collect()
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

    /// The log-odds that these clues and those of `context` give together. Higher is likelier.
    pub fn weigh(&self, context: &Self) -> f64 {
        let value = |name: &&str| {
            let mut all = self.0.iter().chain(&context.0);
            all.find(|(own, _)| own == name).map_or(0.0, |(_, value)| *value)
        };
        TERMS.iter().map(|(weight, names)| weight * names.iter().map(value).product::<f64>()).sum()
    }
}

impl Serialize for Clues {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().copied())
    }
}
