//! The clashes that were let through to build an edge. One wrong line can clash in many places, so
//! all the clashes that one line could have caused count as one relaxation.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::explain::definitions::Definitions;
use crate::explain::distance;
use crate::grammar::Vector;
use crate::source::Span;
use crate::structure::Feature;

/// One clash that was let through, or several that may have one cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relaxation {
    /// Equal for clashes of the same values at the same feature.
    pub key: u64,
    pub weight: u32,
    /// Where plain values clashed. A clash of categories or lists mostly has none: a rule that takes
    /// any category twice over would explain everything.
    pub feature: Option<Feature>,
    pub group: FeatureGroup,
    /// The quick check missed it. Its paths are those that clash most often, so this clash is unusual.
    pub is_rare: bool,
    /// The part of the weight that is there because the relaxed rule would accept many more signs.
    pub penalty: u32,
}

impl Relaxation {
    /// What a clash is taken to weigh before it has been looked at.
    pub const LIKELY: u32 = Self::weigh(distance::VALUE);
    /// What is added to the weight when a clash of other values is counted in the same relaxation.
    const VARIETY: u32 = Self::weigh(1.0);

    /// Tenths of a unit of distance, so that weights can order a heap.
    pub const fn weigh(distance: f64) -> u32 {
        (10.0 * distance) as u32
    }

    fn may_share_cause(&self, other: &Self) -> bool {
        self.key == other.key
            || (self.feature.is_some() && self.feature == other.feature)
            || self.group.others & other.group.own != 0
    }
}

/// The relaxations of one edge. Each has a different cause.
#[derive(Clone, Debug, Default)]
pub struct Relaxations(pub SmallVec<[Relaxation; 1]>);

impl Relaxations {
    pub fn add(&mut self, relaxation: Relaxation) {
        let Some(known) = self.0.iter_mut().find(|known| known.may_share_cause(&relaxation)) else {
            return self.0.push(relaxation);
        };
        let variety = if known.key == relaxation.key { 0 } else { Relaxation::VARIETY };
        let plain = (known.weight - known.penalty).max(relaxation.weight - relaxation.penalty);
        known.penalty += relaxation.penalty;
        known.weight = plain + known.penalty + variety;
        known.key = known.key.min(relaxation.key);
    }

    pub fn with(mut self, other: &Self) -> Self {
        other.0.iter().for_each(|&relaxation| self.add(relaxation));
        self
    }

    /// Adds the penalty for one rule that, once relaxed, would accept `factor` times as many daughters.
    pub fn widening(mut self, factor: impl FnOnce() -> f64) -> Self {
        if let Some(relaxation) = self.0.first_mut() {
            let penalty = Relaxation::weigh(distance::of_widening(factor()));
            (relaxation.penalty, relaxation.weight) =
                (relaxation.penalty + penalty, relaxation.weight + penalty);
        }
        self
    }

    /// The part of a tree's distance that only the search can measure: the penalties, and rarity.
    pub fn circumstances(&self) -> f64 {
        let penalty = f64::from(self.0.iter().map(|relaxation| relaxation.penalty).sum::<u32>());
        let is_rare = self.count() > 0 && self.0.iter().all(|relaxation| relaxation.is_rare);
        penalty / f64::from(Relaxation::weigh(1.0)) - if is_rare { distance::RARITY } else { 0.0 }
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn weight(&self) -> u32 {
        self.0.iter().map(|relaxation| relaxation.weight).sum()
    }

    /// True if one more clash could have the same cause as one of these, and so cost nothing.
    pub fn may_recur(&self) -> bool {
        self.0.iter().any(|relaxation| relaxation.group.others != 0 || relaxation.feature.is_some())
    }

    /// True if one more clash that the quick check misses would add nothing to the cost.
    pub fn covers_rare_clashes(&self) -> bool {
        self.0.iter().any(|relaxation| relaxation.group.others & FeatureGroup::RARE != 0)
    }
}

/// As bits: a feature, and those that one clause ties it to. Two features may have the same bit,
/// which only makes the search look at more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FeatureGroup {
    own: u64,
    others: u64,
}

impl FeatureGroup {
    const RARE: u64 = 1 << 63;

    /// Adds all rare clashes to the group. Where types have constraints, one wrong value can set off
    /// clashes all over a sign.
    pub fn and_all_that_are_rare(self) -> Self {
        Self { own: self.own | Self::RARE, others: self.others | Self::RARE }
    }
}

/// The features that one clause can make clash: `~[A +, B +]` does so at `A` here and at `B` there.
pub struct FeatureGroups {
    group: FxHashMap<Feature, FeatureGroup>,
    /// By feature: the quick check's paths that end in it, or in a feature of its group.
    paths: FxHashMap<Feature, Vector>,
    features: FxHashMap<Span, Feature>,
    /// The quick check's paths that lead to categories and lists.
    pub structures: Vector,
}

impl FeatureGroups {
    pub fn new(definitions: &Definitions<'_>) -> Self {
        let (grammar, conventions) = (definitions.grammar, definitions.conventions());
        let families = || conventions.clauses.values().filter(|features| features.len() > 1);
        let mut tied: Vec<Feature> = families().flatten().copied().collect();
        tied.sort_unstable();
        tied.dedup();
        let bit = |feature: &Feature| tied.binary_search(feature).map_or(0, |at| 1 << (at % 63));
        let mut group = FxHashMap::<Feature, FeatureGroup>::default();
        for features in families() {
            let all = features.iter().fold(0, |all, feature| all | bit(feature));
            for feature in features {
                group
                    .entry(*feature)
                    .or_insert(FeatureGroup { own: bit(feature), others: 0 })
                    .others |= all;
            }
        }
        let paths =
            tied.iter().copied().chain(grammar.quick_check.last_features()).map(|feature| {
                let others = group.get(&feature).map_or(0, |group| group.others);
                let is_in_group = |last: Option<Feature>| {
                    last.is_some_and(|it| it == feature || bit(&it) & others != 0)
                };
                (feature, grammar.quick_check.paths_ending_in(is_in_group))
            });
        let features = conventions.clauses.iter();
        let mut balance = FxHashMap::<Feature, isize>::default();
        for (feature, ty) in conventions.values() {
            let is_structure = definitions.scale.is_structure(Some(feature), ty);
            *balance.entry(feature).or_default() += if is_structure { 1 } else { -1 };
        }
        let is_structure = |last: Option<Feature>| {
            last.is_none_or(|feature| balance.get(&feature).is_some_and(|&balance| balance > 0))
        };
        Self {
            structures: grammar.quick_check.paths_ending_in(is_structure),
            paths: paths.collect(),
            features: features.filter_map(|(&span, all)| Some((span, *all.first()?))).collect(),
            group,
        }
    }

    pub fn group(&self, feature: Feature) -> FeatureGroup {
        self.group.get(&feature).copied().unwrap_or_default()
    }

    /// One of the features that a negation tests.
    pub fn feature_of(&self, negation: Span) -> Option<Feature> {
        self.features.get(&negation).copied()
    }

    /// The quick check's paths at which a clash would count as one of these relaxations.
    pub fn covered_paths(&self, relaxed: &Relaxations) -> Option<&Vector> {
        relaxed.0.iter().find_map(|relaxation| self.paths.get(&relaxation.feature?))
    }
}
