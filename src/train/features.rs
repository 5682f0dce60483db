//! Numbers the features of all the examples.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::base::Text;
use crate::grammar::model::{MAX_ANCESTORS, ModelFeature, is_writable};

/// Stands for a missing name or feature.
pub const ABSENT: u32 = u32::MAX;

/// Weights are rounded to this many parts of one, and a feature whose weight is then zero is dropped.
const PRECISION: f64 = 1e5;

/// A mother, two daughters and then the ancestors, nearest first, as positions among some names.
pub type Key = [u32; 3 + MAX_ANCESTORS];

/// A position in [`Features`].
pub type FeatureId = u32;

#[derive(Default)]
pub struct Features {
    names: IndexSet<Text, FxBuildHasher>,
    keys: IndexSet<Key, FxBuildHasher>,
    /// For each feature, the one with one ancestor fewer, which comes before it.
    shorter: Vec<FeatureId>,
}

impl Features {
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn key(&self, feature: FeatureId) -> Key {
        self.keys[feature as usize]
    }

    /// Whether a name is a quoted form.
    pub fn is_form(&self, name: u32) -> bool {
        self.names[name as usize].starts_with('"')
    }

    pub fn ancestors(&self, feature: FeatureId) -> usize {
        ancestors_in(&self.keys[feature as usize])
    }

    /// A feature and those with fewer ancestors, which all fire wherever it does.
    pub fn with_shorter(&self, feature: FeatureId) -> impl Iterator<Item = FeatureId> {
        let present = |feature: FeatureId| Some(feature).filter(|&it| it != ABSENT);
        std::iter::successors(present(feature), move |&it| present(self.shorter[it as usize]))
    }

    /// The numbers of one sentence's features. One that a model's file could not hold is [`ABSENT`].
    pub fn number(&mut self, names: &[Text], keys: &[Key]) -> Vec<FeatureId> {
        let own = |name: &Text| is_writable(name).then(|| self.names.insert_full(name.clone()).0);
        let names = Vec::from_iter(names.iter().map(own));
        let number = |key: &Key| {
            let mut key = *key;
            for name in key.iter_mut().filter(|name| **name != ABSENT) {
                *name = names[*name as usize]? as u32;
            }
            (key[0] != ABSENT).then(|| self.insert(key))
        };
        keys.iter().map(number).map(|it| it.unwrap_or(ABSENT)).collect()
    }

    fn insert(&mut self, key: Key) -> FeatureId {
        if let Some(known) = self.keys.get_index_of(&key) {
            return known as FeatureId;
        }
        let shorter = ancestors_in(&key).checked_sub(1).map_or(ABSENT, |last| {
            let mut shorter = key;
            shorter[3 + last] = ABSENT;
            self.insert(shorter)
        });
        self.shorter.push(shorter);
        self.keys.insert_full(key).0 as FeatureId
    }

    /// The lines of a model, sorted by their names.
    pub fn with_weights(&self, weights: Vec<(FeatureId, f64)>) -> Vec<ModelFeature<'_>> {
        let line = |(feature, weight): (FeatureId, f64)| {
            let names = self.key(feature).into_iter().take(3 + self.ancestors(feature));
            let key = names.map(|it| self.names.get_index(it as usize).map(Text::as_str)).collect();
            ModelFeature { key, weight: ((weight * PRECISION).round() / PRECISION) as f32 }
        };
        let mut lines = Vec::from_iter(weights.into_iter().map(line).filter(|it| it.weight != 0.0));
        lines.sort_unstable_by(|a, b| a.key.cmp(&b.key));
        lines
    }
}

fn ancestors_in(key: &Key) -> usize {
    key[3..].iter().take_while(|&&name| name != ABSENT).count()
}
