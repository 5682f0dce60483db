//! ACE's reading of a root condition, in which a feature does not narrow the type that has it.
//!
//! ACE infers types from features in every structure but a root. So where only verbs have `FORM`,
//! `HEAD [ FORM finite ]` asks verbs to be finite and lets all other heads through.

use super::structures::Compiler;
use crate::logic::{Atom, Clause, Description, Place, Sites};
use crate::structure::Feature;
use crate::types::TypeId;

impl Compiler<'_, '_> {
    /// Makes what is said under a feature that a sign may lack depend on the sign's having it.
    pub fn loosen_root(&mut self, root: &mut Description) {
        let is_loose = self.loose_places(root);
        for fact in std::mem::take(&mut root.facts) {
            let mut loose = fact.atom.places().to_vec();
            loose.retain(|place| is_loose[place.index()]);
            loose.dedup();
            if loose.is_empty() {
                root.facts.push(fact);
            } else if !matches!(fact.atom, Atom::Has(_)) {
                let conditions = loose.into_iter().map(Atom::Has).collect();
                root.clauses.push(Clause::implication(conditions, vec![fact], fact.span));
            }
        }
    }

    fn loose_places(&mut self, root: &Description) -> Vec<bool> {
        self.unifier.clear();
        let sites = Sites::load(&mut self.unifier, &root.places);
        let mut is_loose = Vec::with_capacity(root.places.len());
        for (step, place) in root.places.iter().zip((0..).map(Place)) {
            is_loose.push(step.is_some_and(|(parent, feature)| {
                is_loose[parent.index()]
                    || self.may_lack(self.unifier.heap().type_of(sites.node(parent)), feature)
            }));
            if !is_loose[place.index()] {
                // A root that contradicts itself is reported when it is built.
                for fact in root.facts.iter().filter(|fact| fact.atom.places() == [place; 2]) {
                    self.unifier.attempt(|unifier| sites.assert(unifier, fact.atom));
                }
            }
        }
        is_loose
    }

    /// Whether some subtype can never have the feature.
    fn may_lack(&self, ty: TypeId, feature: Feature) -> bool {
        let signature = self.lowerer.signature;
        let introducer = signature.feature(feature).introducer;
        let types = &signature.types;
        ty.is_named() && types.descendants(ty).any(|it| !types.are_compatible(it, introducer))
    }
}
