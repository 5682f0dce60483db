//! How far a tree runs past the end of a list, once the statement that ended it is dropped.

use super::solver::{Site, Solver};
use crate::logic::Atom;

/// A list may be cyclic, so no more members than this are counted.
const MAX_MEMBERS: usize = 32;

impl Solver<'_, '_> {
    /// The members beyond the first that lists have where a dropped statement allowed none.
    pub fn surplus(&self) -> usize {
        let grammar = self.definitions.grammar;
        let null = grammar.signature.find_type(&grammar.settings.builtins.null);
        let (Some([_, rest]), Some(null)) = (grammar.layout.list, null) else { return 0 };
        let mut surplus = 0;
        for instance in &self.instances {
            let facts = instance.description.facts.iter();
            for fact in facts.filter(|fact| self.dropped.contains(&fact.span)) {
                let Atom::Is(place, ty) = fact.atom else { continue };
                let (root, path) = instance.description.path(place);
                let Site::At(root) = self.sites[instance.sites + root.index()] else { continue };
                let end = path.iter().try_fold(root, |node, &it| self.class(node).arc(it));
                let end = end.filter(|_| ty == null);
                let tails = std::iter::successors(end, |&node| self.class(node).arc(rest));
                surplus += tails.take(MAX_MEMBERS).count().saturating_sub(2);
            }
        }
        surplus
    }
}
