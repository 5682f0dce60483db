//! How far from the grammar one clash takes a tree. The search and the ranking share these priors.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::Compiled;
use crate::structure::Feature;
use crate::types::TypeId;
use crate::unify::common_supertype;

pub const NEGATION: f64 = 7.0;
/// Mostly a matter of valence, and so further than other negations.
pub const INHIBITION: f64 = 10.0;
/// Two plain values, as in agreement.
pub const VALUE: f64 = 10.0;
/// Two categories, or lists of different lengths.
pub const STRUCTURE: f64 = 14.0;
/// For each node of a tree.
pub const NODE: f64 = 0.15;

pub struct Scale<'g> {
    grammar: &'g Compiled,
    /// By feature: how many different strings the rules give it.
    strings: OnceCell<FxHashMap<Feature, usize>>,
}

impl<'g> Scale<'g> {
    pub fn new(grammar: &'g Compiled) -> Self {
        Self { grammar, strings: OnceCell::new() }
    }

    /// Whether this type at this feature is a category or a list, rather than a plain value.
    pub fn is_structure(&self, feature: Option<Feature>, ty: TypeId) -> bool {
        let signature = &self.grammar.signature;
        let constraint = signature.constraint(signature.types.cover(ty));
        constraint.is_some_and(|graph| graph.children(0).next().is_some())
            || signature.featured == Some(ty)
            || (feature.is_some() && feature.as_ref() == self.grammar.layout.category.last())
    }

    /// The wrong one of two values is a near miss. The wrong one of fifty is another word or frame.
    pub fn clash(&self, feature: Option<Feature>, [a, b]: [TypeId; 2]) -> f64 {
        let types = &self.grammar.signature.types;
        let choices = match feature.filter(|_| a.is_string() && b.is_string()) {
            Some(feature) => self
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
