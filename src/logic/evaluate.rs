//! The strong-Kleene value of a formula in one structure (Dawar and Vijay-Shanker 1990, definition 8).

use super::{Atom, Formula, Sites, Statement};
use crate::structure::Node;
use crate::unify::{Failed, Truth, Unifier};

/// A statement laid over a structure on the heap, without adding information to it.
pub struct Question<'q> {
    pub sites: Sites<'q>,
    pub formula: &'q Formula,
}

impl<'q> Question<'q> {
    pub fn new(
        unifier: &mut Unifier<'_>,
        statement: &'q Statement,
        root: Node,
    ) -> Result<Self, Failed> {
        let sites = Sites::load(unifier, &statement.places);
        unifier.unify(root, sites.roots(1)[0])?;
        Ok(Self { sites, formula: &statement.formula })
    }

    pub fn truth(&self, unifier: &mut Unifier<'_>) -> Truth {
        self.truth_of(unifier, self.formula)
    }

    pub fn truth_of(&self, unifier: &mut Unifier<'_>, formula: &Formula) -> Truth {
        match formula {
            Formula::Fact(fact) => self.truth_of_atom(unifier, fact.atom),
            Formula::And(parts) => {
                parts.iter().map(|part| self.truth_of(unifier, part)).min().unwrap_or(Truth::True)
            }
            Formula::Or(parts, _) => {
                parts.iter().map(|part| self.truth_of(unifier, part)).max().unwrap_or(Truth::False)
            }
            Formula::Not(body, _) => !self.truth_of(unifier, body),
            Formula::Implies(condition, conclusion, _) => {
                (!self.truth_of(unifier, condition)).max(self.truth_of(unifier, conclusion))
            }
        }
    }

    fn truth_of_atom(&self, unifier: &mut Unifier<'_>, atom: Atom) -> Truth {
        let truth = self.sites.truth(unifier, atom);
        let [left, right] = atom.places().map(|place| self.sites.node(place));
        let both_exist = unifier.heap().cell(left).exists() && unifier.heap().cell(right).exists();
        let is_open_equation =
            truth == Truth::Unknown && matches!(atom, Atom::Same(..)) && both_exist;
        if is_open_equation && !unifier.probe(|unifier| unifier.unify(left, right)) {
            Truth::False
        } else {
            truth
        }
    }
}
