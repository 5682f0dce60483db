//! NLTK's chart holds equal edges once, so a production that is repeated adds no readings.

use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::conventions::as_boolean;
use crate::syntax::ast::{Daughter, Expr, ExprKind, Item};

/// Equal to another if only the order of their features differs.
pub struct Production {
    pub mother: Expr,
    pub daughters: Vec<Daughter>,
    hash: u64,
}

impl Production {
    pub fn new(mother: Expr, daughters: Vec<Daughter>) -> Self {
        let hash = daughters.iter().fold(fingerprint(&mother), |hash, daughter| match daughter {
            Daughter::Sign { expr, .. } => FxBuildHasher.hash_one((hash, fingerprint(expr))),
            Daughter::Literal(word) => FxBuildHasher.hash_one((hash, &word.text)),
        });
        Self { mother, daughters, hash }
    }
}

pub fn remove(productions: &mut Vec<Production>) {
    let mut seen = FxHashSet::with_capacity_and_hasher(productions.len(), FxBuildHasher);
    let is_new: Vec<bool> = productions.iter().map(|production| seen.insert(production)).collect();
    let mut is_new = is_new.into_iter();
    productions.retain(|_| is_new.next() == Some(true));
}

impl Hash for Production {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.hash.hash(state);
    }
}

impl PartialEq for Production {
    fn eq(&self, other: &Self) -> bool {
        same(&self.mother, &other.mother)
            && pairwise(&self.daughters, &other.daughters, |left, right| match (left, right) {
                (Daughter::Sign { expr: a, .. }, Daughter::Sign { expr: b, .. }) => same(a, b),
                (Daughter::Literal(a), Daughter::Literal(b)) => a.text == b.text,
                _ => false,
            })
    }
}

impl Eq for Production {}

pub fn entries(items: &[Item]) -> impl Iterator<Item = (&str, &Expr)> {
    items.iter().filter_map(|item| match item {
        Item::Value(path, Some(value)) => Some((path[0].text.as_str(), value)),
        _ => None,
    })
}

/// A hash that neither the order of features nor NLTK's conventions change.
fn fingerprint(value: &Expr) -> u64 {
    match &value.kind {
        ExprKind::String(text) | ExprKind::Tag(text) => FxBuildHasher.hash_one(as_boolean(text)),
        ExprKind::And(members) | ExprKind::List(members, _) => members
            .iter()
            .fold(0, |hash, member| FxBuildHasher.hash_one((hash, fingerprint(member)))),
        // Seeded hashing mixes feature and value well enough for their sum to tell pairings apart.
        ExprKind::Matrix(items) => entries(items)
            .map(|(name, value)| xxh3_64_with_seed(name.as_bytes(), fingerprint(value)))
            .fold(0, u64::wrapping_add),
        _ => 0,
    }
}

fn same(left: &Expr, right: &Expr) -> bool {
    match (&left.kind, &right.kind) {
        (ExprKind::String(a), ExprKind::String(b)) | (ExprKind::Tag(a), ExprKind::Tag(b)) => a == b,
        (ExprKind::And(a), ExprKind::And(b)) | (ExprKind::List(a, _), ExprKind::List(b, _)) => {
            pairwise(a, b, same)
        }
        (ExprKind::Matrix(a), ExprKind::Matrix(b)) => {
            let values: FxHashMap<&str, &Expr> = entries(b).collect();
            a.len() == b.len()
                && entries(a).all(|(name, value)| values.get(name).is_some_and(|b| same(value, b)))
        }
        _ => false,
    }
}

fn pairwise<T>(left: &[T], right: &[T], same: impl Fn(&T, &T) -> bool) -> bool {
    left.len() == right.len() && left.iter().zip(right).all(|(a, b)| same(a, b))
}
