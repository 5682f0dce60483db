//! What a definition's name says about it. Grammar writers name a rule after its type, as in
//! `plural-suffix := plural-lex-rule`, and a type after its values, as in `nom-lex-rule`.

use rustc_hash::FxHashMap;

use crate::grammar::Compiled;

/// How many names of types and rules each part of a name occurs in.
pub struct Names {
    counts: FxHashMap<String, usize>,
    total: usize,
}

impl Names {
    pub fn new(grammar: &Compiled) -> Self {
        let types = &grammar.signature.types;
        let of_types = types.all().filter(|&ty| !types.is_added(ty)).map(|ty| types.name(ty));
        let mut names = Self { counts: FxHashMap::default(), total: 0 };
        for name in of_types.chain(grammar.rules.iter().map(|rule| &rule.name)) {
            names.total += 1;
            parts(name).into_iter().for_each(|part| *names.counts.entry(part).or_default() += 1);
        }
        names
    }

    /// From zero to one: the cosine of two names' parts, in which a rare part counts for more than
    /// one such as `lex` or `rule`.
    pub fn likeness(&self, a: &str, b: &str) -> f64 {
        let weight = |part: &String| {
            let count = self.counts.get(part).copied().unwrap_or(1);
            (self.total as f64 / count as f64).ln().powi(2)
        };
        let (a, b) = (parts(a), parts(b));
        let shared: f64 = a.iter().filter(|part| b.contains(part)).map(weight).sum();
        let [a, b] = [a, b].map(|parts| parts.iter().map(weight).sum::<f64>());
        if shared > 0.0 { shared / (a * b).sqrt() } else { 0.0 }
    }
}

fn parts(name: &str) -> Vec<String> {
    let parts = name.split(['-', '_', '.']).filter(|part| !part.is_empty());
    let mut parts = Vec::from_iter(parts.map(str::to_lowercase));
    parts.sort_unstable();
    parts.dedup();
    parts
}

/// Whether a name has a value or a feature in it, as `3sgfem-suffix` has `fem`.
pub fn mentions(name: &str, value: &str) -> bool {
    let (name, value) = (name.to_lowercase(), value.to_lowercase());
    value.chars().filter(|it| it.is_alphanumeric()).count() > 1 && name.contains(&value)
}

/// From zero to one: how much of two names is the same from their start.
pub fn common_start(a: &str, b: &str) -> f64 {
    let shared = a.chars().zip(b.chars()).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
    let [a, b] = [a, b].map(|name| name.chars().count().max(1) as f64);
    0.9 * shared as f64 / a + 0.1 * shared as f64 / b
}
