//! What NLTK counts as the same: a missing slash and a false one, 1 and true, a repeated production.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::productions::Production;
use super::structure::{Usage, feature, string};
use super::{FALSE, SLASH, TRUE};
use crate::source::Text;
use crate::syntax::ast::{Daughter, Expr, ExprKind, Item};

/// Spells out what NLTK's unifier takes for granted, only where it can make a difference.
pub fn apply_conventions(start: &mut Expr, productions: &mut [Production], usage: &Usage) {
    let mut groups: Vec<Vec<&mut Expr>> = vec![vec![start]];
    for Production { mother, daughters } in productions.iter_mut().filter(|_| usage.needs_a_pass())
    {
        let signs = daughters.iter_mut().filter_map(|daughter| match daughter {
            Daughter::Sign { expr, .. } => Some(expr),
            Daughter::Literal(_) => None,
        });
        groups.push(signs.chain([mother]).collect());
    }
    if usage.slashes {
        groups.iter_mut().flatten().for_each(|sign| deny_slash(sign, usage.inner_slashes));
    }
    if usage.booleans && usage.zero_or_one {
        let boolean = boolean_features(&mut groups);
        for sign in groups.iter_mut().flatten() {
            each_leaf(sign, "", &mut |feature, leaf| match leaf {
                ExprKind::String(text)
                    if (text == "0" || text == "1") && boolean.contains(feature) =>
                {
                    *text = if text == "1" { TRUE } else { FALSE }.into();
                }
                _ => {}
            });
        }
    }
}

impl Usage {
    fn needs_a_pass(&self) -> bool {
        self.slashes || (self.booleans && self.zero_or_one)
    }
}

fn deny_slash(structure: &mut Expr, throughout: bool) {
    match &mut structure.kind {
        ExprKind::And(members) | ExprKind::List(members, _) => {
            members.iter_mut().for_each(|member| deny_slash(member, throughout));
        }
        ExprKind::Matrix(items) => {
            let mut has_slash = false;
            for item in items.iter_mut() {
                if let Item::Value(path, Some(value)) = item {
                    has_slash |= path[0].text == SLASH;
                    if throughout {
                        deny_slash(value, true);
                    }
                }
            }
            if !has_slash {
                items.push(feature(SLASH, structure.span, string(FALSE, structure.span)));
            }
        }
        _ => {}
    }
}

/// The features that can hold a truth value, directly or through variables. Elsewhere 1 stays 1.
fn boolean_features(productions: &mut [Vec<&mut Expr>]) -> FxHashSet<Text> {
    let mut boolean = FxHashSet::<Text>::default();
    let mut links = FxHashMap::<Text, Vec<Text>>::default();
    let mut first_uses = FxHashMap::<Text, Text>::default();
    for signs in productions {
        first_uses.clear();
        for sign in signs {
            each_leaf(sign, "", &mut |feature, leaf| match leaf {
                ExprKind::String(text) if text == TRUE || text == FALSE => {
                    if !boolean.contains(feature) {
                        boolean.insert(feature.into());
                    }
                }
                ExprKind::Tag(variable) => {
                    let first =
                        first_uses.entry(variable.clone()).or_insert_with(|| feature.into());
                    if first != feature {
                        links.entry(first.clone()).or_default().push(feature.into());
                        links.entry(feature.into()).or_default().push(first.clone());
                    }
                }
                _ => {}
            });
        }
    }
    let mut pending: Vec<Text> = boolean.iter().cloned().collect();
    while let Some(feature) = pending.pop() {
        let linked = links.remove(&feature).unwrap_or_default();
        pending.extend(linked.into_iter().filter(|other| boolean.insert(other.clone())));
    }
    boolean
}

/// Visits each atom and variable, with the feature whose value it is.
fn each_leaf(value: &mut Expr, feature: &str, visit: &mut impl FnMut(&str, &mut ExprKind)) {
    match &mut value.kind {
        ExprKind::And(members) | ExprKind::List(members, _) => {
            members.iter_mut().for_each(|member| each_leaf(member, "", visit));
        }
        ExprKind::Matrix(items) => {
            for item in items {
                if let Item::Value(path, Some(value)) = item {
                    each_leaf(value, &path[0].text, visit);
                }
            }
        }
        leaf => visit(feature, leaf),
    }
}

/// NLTK's chart holds equal edges once, so a production that is repeated adds no readings.
pub fn drop_duplicates(productions: &mut Vec<Production>) {
    let mut seen = FxHashSet::with_capacity_and_hasher(productions.len(), FxBuildHasher);
    let is_new: Vec<bool> = productions.iter().map(|production| seen.insert(production)).collect();
    let mut is_new = is_new.into_iter();
    productions.retain(|_| is_new.next() == Some(true));
}

impl Hash for Production {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        fingerprint(&self.mother).hash(state);
        for daughter in &self.daughters {
            match daughter {
                Daughter::Sign { expr, .. } => fingerprint(expr).hash(state),
                Daughter::Literal(word) => word.text.hash(state),
            }
        }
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

fn entries(items: &[Item]) -> impl Iterator<Item = (&str, &Expr)> {
    items.iter().filter_map(|item| match item {
        Item::Value(path, Some(value)) => Some((path[0].text.as_str(), value)),
        _ => None,
    })
}

/// A hash that the order of features does not change.
fn fingerprint(value: &Expr) -> u64 {
    match &value.kind {
        ExprKind::String(text) | ExprKind::Tag(text) => FxBuildHasher.hash_one(text),
        ExprKind::And(members) | ExprKind::List(members, _) => members
            .iter()
            .fold(0, |hash, member| FxBuildHasher.hash_one((hash, fingerprint(member)))),
        // Seeded hashing mixes feature and value well enough for their sum to tell pairings apart.
        ExprKind::Matrix(items) => entries(items)
            .map(|(name, value)| {
                xxhash_rust::xxh3::xxh3_64_with_seed(name.as_bytes(), fingerprint(value))
            })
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
