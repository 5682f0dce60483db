//! A lexical rule's output: the input, but for what the rule changes.
//!
//! This is worked out on the word itself, not on the rule, so that the output also keeps the
//! features and the types that the rule knows nothing of.

use serde::{Deserialize, Serialize};

use crate::logic::{Atom, Description, Place};
use crate::structure::{Feature, Node, Signature};
use crate::types::TypeId;
use crate::unify::Unifier;

/// The paths at which a rule describes its output.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Changes {
    /// The value is the rule's alone: an atom, a list, a tag, or an inhibited feature.
    replaces: bool,
    features: Vec<(Feature, Changes)>,
}

impl Changes {
    /// What a rule's description says under its first root. `lists` are the types of list notation.
    pub fn new(signature: &Signature, description: &Description, lists: &[TypeId]) -> Self {
        let mut changes = Self::default();
        let mut note = |place: Place, replaces: bool| {
            let (root, path) = description.path(place);
            if root == Place::ROOT {
                path.into_iter().fold(&mut changes, Self::child).replaces |= replaces;
            }
        };
        for fact in &description.facts {
            match fact.atom {
                Atom::Has(place) => note(place, false),
                Atom::Is(place, ty) => note(place, signature.is_atomic(ty) || lists.contains(&ty)),
                Atom::Same(left, right) => {
                    [left, right].into_iter().for_each(|place| note(place, true))
                }
            }
        }
        for clause in description
            .clauses
            .iter()
            .filter(|clause| clause.guards.is_empty() && clause.conclusions.is_empty())
        {
            if let [Atom::Has(place)] = clause.conditions[..] {
                note(place, true);
            }
        }
        changes
    }

    fn child(&mut self, feature: Feature) -> &mut Self {
        let position =
            self.features.iter().position(|&(known, _)| known == feature).unwrap_or_else(|| {
                self.features.push((feature, Self::default()));
                self.features.len() - 1
            });
        &mut self.features[position].1
    }

    /// Gives the output all of the input that is neither changed nor in conflict with the changes.
    pub fn inherit(&self, unifier: &mut Unifier<'_>, output: Node, input: Node) {
        if self.replaces
            || (self.features.is_empty() && unifier.attempt(|unifier| unifier.unify(output, input)))
        {
            return;
        }
        unifier.attempt(|unifier| unifier.expand(input));
        let ty = unifier.heap().type_of(input);
        unifier.attempt(|unifier| unifier.narrow(output, ty));
        for (feature, value) in unifier.heap().arcs(input).collect::<Vec<_>>() {
            match self.features.iter().find(|&&(changed, _)| changed == feature) {
                None => drop(unifier.attempt(|unifier| unifier.graft(output, feature, value))),
                Some((_, changes)) => {
                    if let Some(below) = unifier
                        .child(output, feature)
                        .filter(|_| unifier.heap().cell(value).exists())
                    {
                        changes.inherit(unifier, below, value);
                    }
                }
            }
        }
    }
}
