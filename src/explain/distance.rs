//! How far from the grammar one clash takes a tree. The search and the ranking share these priors.
//!
//! A unit is a factor of `e` in the odds that the clash is the one to show. The figures here and in
//! `blame_score` were set on `benches/faults` and `benches/wrong_words.py`, with seeds 7 and 8.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cache::ExplainCache;
use crate::grammar::Compiled;
use crate::structure::Feature;
use crate::types::TypeId;
use crate::unify::common_supertype;

pub const NEGATION: f64 = 6.0;
pub const IMPLICATION: f64 = 9.5;
/// Mostly a matter of valence, and so further than other negations.
pub const INHIBITION: f64 = 8.5;
/// Two plain values, as in agreement.
pub const VALUE: f64 = 10.0;
/// Two categories, or lists of different lengths.
pub const STRUCTURE: f64 = 11.0;
/// For a repair or an unknown word against which no constraint could be found.
pub const NO_CONSTRAINT: f64 = 26.0;
/// Taken off for a clash that is not among the routine ones of the quick check.
pub const RARITY: f64 = 1.0;
/// For each further node that needs the same constraint to give way.
pub const REPEAT: f64 = 1.0;

/// The cost of relaxing a rule so that it accepts `factor` times as many daughters. A rule that has
/// to accept nearly anything was not meant for these words.
pub fn of_widening(factor: f64) -> f64 {
    1.1 * factor.ln()
}

/// What a tree's shape adds. A phrase rule with one daughter counts against it, since no word
/// shows that the rule was meant.
pub fn of_shape(nodes: u32, unary_phrases: u32) -> f64 {
    f64::from(nodes.max(1)).ln() + 1.2 * f64::from(unary_phrases)
}

pub struct Scale<'g> {
    grammar: &'g Compiled,
    cache: &'g ExplainCache,
}

impl<'g> Scale<'g> {
    pub fn new(grammar: &'g Compiled, cache: &'g ExplainCache) -> Self {
        Self { grammar, cache }
    }

    /// Whether this type at this feature is a category or a list, rather than a plain value.
    pub fn is_structure(&self, feature: Option<Feature>, ty: TypeId) -> bool {
        let signature = &self.grammar.signature;
        let constraint = signature.constraint(signature.types.cover(ty));
        constraint.is_some_and(|graph| graph.children(0).next().is_some())
            || signature.free_feature_type == Some(ty)
            || (feature.is_some() && feature.as_ref() == self.grammar.layout.category.last())
    }

    /// The cost of a clash. It grows with the number of values that the feature can have: the wrong
    /// one of two is a near miss, but the wrong one of fifty suggests another word altogether.
    pub fn clash(&self, feature: Option<Feature>, [a, b]: [TypeId; 2]) -> f64 {
        let types = &self.grammar.signature.types;
        let choices = match feature.filter(|_| a.is_string() && b.is_string()) {
            Some(feature) => self
                .cache
                .strings
                .get_or_init(|| self.count_strings())
                .get(&feature)
                .copied()
                .unwrap_or(0),
            None => types.children(common_supertype(types, a, b)).len(),
        };
        let is_structure = self.is_structure(feature, a) || self.is_structure(feature, b);
        (choices.max(2) as f64 / 2.0).ln() + if is_structure { STRUCTURE } else { VALUE }
    }

    fn count_strings(&self) -> FxHashMap<Feature, usize> {
        let graphs = self.grammar.rules.iter().flat_map(|rule| &rule.alternatives);
        let cells =
            graphs.flat_map(|graph| graph.graph().nodes()).filter(|cell| cell.ty.is_string());
        let distinct: FxHashSet<_> = cells.map(|cell| (cell.feature, cell.ty)).collect();
        let mut counts = FxHashMap::default();
        for (feature, _) in distinct {
            *counts.entry(feature).or_insert(0) += 1;
        }
        counts
    }
}
