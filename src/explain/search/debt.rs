//! What an edge owes to constraints that gave way. One wrong line can clash in many places, so
//! clashes that it could all have caused count as one slip.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::explain::distance;
use crate::explain::library::Library;
use crate::grammar::Vector;
use crate::source::Span;
use crate::structure::Feature;

/// One clash that was let through, or several that may have one cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slip {
    /// Equal for clashes of the same values at the same feature.
    pub key: u64,
    pub weight: u32,
    /// Where plain values clashed. A clash of categories or lists has none: a rule that takes
    /// any category twice over would explain everything.
    pub feature: Option<Feature>,
    pub kin: Kin,
    /// The quick check saw nothing, so this is not one of the routine failures that it was made from.
    pub is_rare: bool,
    /// The part of the weight that is for how much rules would have to give up.
    pub laxity: u32,
}

impl Slip {
    /// What a clash is taken to weigh before it has been looked at.
    pub const LIKELY: u32 = Self::weigh(distance::VALUE);
    /// What a slip gains when it comes to stand for a clash of another kind too.
    const VARIETY: u32 = Self::weigh(1.0);

    /// Tenths of a unit of distance, so that weights can order a heap.
    pub const fn weigh(distance: f64) -> u32 {
        (10.0 * distance) as u32
    }

    fn may_share_cause(&self, other: &Self) -> bool {
        self.key == other.key
            || (self.feature.is_some() && self.feature == other.feature)
            || self.kin.others & other.kin.own != 0
    }
}

/// Slips with different causes.
#[derive(Clone, Debug, Default)]
pub struct Debt(pub SmallVec<[Slip; 1]>);

impl Debt {
    pub fn add(&mut self, slip: Slip) {
        let Some(known) = self.0.iter_mut().find(|known| known.may_share_cause(&slip)) else {
            return self.0.push(slip);
        };
        let variety = if known.key == slip.key { 0 } else { Slip::VARIETY };
        let plain = (known.weight - known.laxity).max(slip.weight - slip.laxity);
        known.laxity += slip.laxity;
        known.weight = plain + known.laxity + variety;
        known.key = known.key.min(slip.key);
    }

    pub fn with(mut self, other: &Self) -> Self {
        other.0.iter().for_each(|&slip| self.add(slip));
        self
    }

    /// For the slips of one rule, which would now take so many times as many daughters.
    pub fn widening(mut self, factor: impl FnOnce() -> f64) -> Self {
        if let Some(slip) = self.0.first_mut() {
            let laxity = Slip::weigh(distance::of_widening(factor()));
            (slip.laxity, slip.weight) = (slip.laxity + laxity, slip.weight + laxity);
        }
        self
    }

    /// What the search knows of a tree's distance, and a replay cannot.
    pub fn circumstances(&self) -> f64 {
        let laxity = f64::from(self.0.iter().map(|slip| slip.laxity).sum::<u32>());
        let is_rare = self.count() > 0 && self.0.iter().all(|slip| slip.is_rare);
        laxity / f64::from(Slip::weigh(1.0)) - if is_rare { distance::RARITY } else { 0.0 }
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn weight(&self) -> u32 {
        self.0.iter().map(|slip| slip.weight).sum()
    }

    /// Whether a further clash could come for free.
    pub fn may_recur(&self) -> bool {
        self.0.iter().any(|slip| slip.kin.others != 0 || slip.feature.is_some())
    }

    /// Whether a further rare clash would.
    pub fn excuses_rare(&self) -> bool {
        self.0.iter().any(|slip| slip.kin.others & Kin::RARE != 0)
    }
}

/// As bits: a feature, and those that one clause ties it to. Two features may have the same bit,
/// which only makes the search look at more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Kin {
    own: u64,
    others: u64,
}

impl Kin {
    const RARE: u64 = 1 << 63;

    /// Where types have constraints, one wrong value can set off clashes all over a sign.
    pub fn and_all_that_are_rare(self) -> Self {
        Self { own: self.own | Self::RARE, others: self.others | Self::RARE }
    }
}

/// The features that one clause can make clash: `~[A +, B +]` does so at `A` here and at `B` there.
pub struct Kinship {
    kin: FxHashMap<Feature, Kin>,
    /// By feature: the quick check's paths that end in it or its kin.
    paths: FxHashMap<Feature, Vector>,
    features: FxHashMap<Span, Feature>,
    /// The quick check's paths that lead to categories and lists.
    pub structures: Vector,
}

impl Kinship {
    pub fn new(library: &Library<'_>) -> Self {
        let (grammar, conventions) = (library.grammar, library.conventions());
        let families = || conventions.clauses.values().filter(|features| features.len() > 1);
        let mut tied: Vec<Feature> = families().flatten().copied().collect();
        tied.sort_unstable();
        tied.dedup();
        let bit = |feature: &Feature| tied.binary_search(feature).map_or(0, |at| 1 << (at % 63));
        let mut kin = FxHashMap::<Feature, Kin>::default();
        for features in families() {
            let all = features.iter().fold(0, |all, feature| all | bit(feature));
            for feature in features {
                kin.entry(*feature).or_insert(Kin { own: bit(feature), others: 0 }).others |= all;
            }
        }
        let paths =
            tied.iter().copied().chain(grammar.quick_check.last_features()).map(|feature| {
                let others = kin.get(&feature).map_or(0, |kin| kin.others);
                let is_kin = |last: Option<Feature>| {
                    last.is_some_and(|it| it == feature || bit(&it) & others != 0)
                };
                (feature, grammar.quick_check.paths_ending_in(is_kin))
            });
        let features = conventions.clauses.iter();
        let mut balance = FxHashMap::<Feature, isize>::default();
        for (feature, ty) in conventions.values() {
            let is_structure = library.scale.is_structure(Some(feature), ty);
            *balance.entry(feature).or_default() += if is_structure { 1 } else { -1 };
        }
        let is_structure = |last: Option<Feature>| {
            last.is_none_or(|feature| balance.get(&feature).is_some_and(|&balance| balance > 0))
        };
        Self {
            structures: grammar.quick_check.paths_ending_in(is_structure),
            paths: paths.collect(),
            features: features.filter_map(|(&span, all)| Some((span, *all.first()?))).collect(),
            kin,
        }
    }

    pub fn kin(&self, feature: Feature) -> Kin {
        self.kin.get(&feature).copied().unwrap_or_default()
    }

    /// One of the features that a negation tests.
    pub fn feature_of(&self, negation: Span) -> Option<Feature> {
        self.features.get(&negation).copied()
    }

    /// The quick check's paths at which a clash would add nothing to a debt.
    pub fn excused(&self, debt: &Debt) -> Option<&Vector> {
        debt.0.iter().find_map(|slip| self.paths.get(&slip.feature?))
    }
}
