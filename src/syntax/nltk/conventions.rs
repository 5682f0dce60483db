//! What NLTK's unifier takes for granted: a missing slash is false, 1 is true and 0 is false.

use rustc_hash::{FxHashMap, FxHashSet};

use super::duplicates::Production;
use super::structure::{feature, string};
use super::{FALSE, LIST_MEMBER, SLASH, TRUE};
use crate::syntax::ast::{Daughter, Expr, ExprKind, Item};

/// Where a grammar calls on these conventions.
#[derive(Default)]
pub struct Usage<'a> {
    pub slashes: bool,
    /// A slash can turn up on the value of a feature, and not only on a whole nonterminal.
    pub inner_slashes: bool,
    boolean_features: FxHashSet<&'a str>,
    /// The features that are given 0 or 1.
    numeric_features: FxHashSet<&'a str>,
    /// The features between which a variable can carry a value.
    links: FxHashMap<&'a str, Vec<&'a str>>,
    /// The feature under which each variable of the current line first stood.
    first_uses: FxHashMap<&'a str, &'a str>,
}

impl<'a> Usage<'a> {
    pub fn note_atom(&mut self, feature: &'a str, atom: &str) {
        match atom {
            TRUE | FALSE => self.boolean_features.insert(feature),
            "0" | "1" => self.numeric_features.insert(feature),
            _ => false,
        };
    }

    pub fn note_variable(&mut self, feature: &'a str, variable: &'a str) {
        let first = *self.first_uses.entry(variable).or_insert(feature);
        if first != feature {
            self.links.entry(first).or_default().push(feature);
            self.links.entry(feature).or_default().push(first);
        }
    }

    pub fn forget_variables(&mut self) {
        self.first_uses.clear();
    }

    /// Writes the conventions into the grammar, only where they can make a difference.
    pub fn spell_out(mut self, start: &mut Expr, productions: &mut [Production]) {
        let mut pending: Vec<&str> = self.boolean_features.iter().copied().collect();
        while let Some(feature) = pending.pop() {
            let linked = self.links.remove(feature).unwrap_or_default();
            pending.extend(linked.into_iter().filter(|other| self.boolean_features.insert(other)));
        }
        let mixed = &self.numeric_features & &self.boolean_features;
        let signs = productions.iter_mut().flat_map(|Production { mother, daughters, .. }| {
            let daughters = daughters.iter_mut().filter_map(|daughter| match daughter {
                Daughter::Sign { expr, .. } => Some(expr),
                Daughter::Literal(_) => None,
            });
            daughters.chain([mother])
        });
        for sign in signs.chain([start]) {
            if self.slashes {
                deny_slash(sign, self.inner_slashes);
            }
            if !mixed.is_empty() {
                make_boolean(sign, LIST_MEMBER, &mixed);
            }
        }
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

/// Turns 0 and 1 into truth values under the `mixed` features. `value` stands under `feature`.
fn make_boolean(value: &mut Expr, feature: &str, mixed: &FxHashSet<&str>) {
    match &mut value.kind {
        ExprKind::And(members) | ExprKind::List(members, _) => {
            members.iter_mut().for_each(|member| make_boolean(member, LIST_MEMBER, mixed));
        }
        ExprKind::Matrix(items) => {
            for item in items {
                if let Item::Value(path, Some(value)) = item {
                    make_boolean(value, &path[0].text, mixed);
                }
            }
        }
        ExprKind::String(text) if mixed.contains(feature) => *text = as_boolean(text).into(),
        _ => {}
    }
}

pub fn as_boolean(atom: &str) -> &str {
    match atom {
        "1" => TRUE,
        "0" => FALSE,
        other => other,
    }
}
