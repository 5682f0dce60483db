//! Which rules and words have been seen to work.
//!
//! A slip mostly breaks every use of its definition. So one that has a part in some reading, of a
//! neighbour of the sentence or of a stretch of it, is less likely to be the wrong one.

use rustc_hash::FxHashSet;

use crate::chart::{Derivation, Forest, ItemId};
use crate::explain::definitions::Author;
use crate::lexical::{Lattice, Origin};

#[derive(Default)]
pub struct Usage(pub FxHashSet<Author>);

impl Usage {
    /// Adds the rules and entries of all the derivations of some items.
    pub fn add(&mut self, lattice: &Lattice, forest: &Forest<'_>, mut items: Vec<ItemId>) {
        let mut seen = FxHashSet::from_iter(items.iter().copied());
        while let Some(item) = items.pop() {
            for &derivation in &forest[item].derivations {
                self.0.extend(authors(lattice, derivation));
                items.extend(derivation.parts().filter(|&part| seen.insert(part)));
            }
        }
    }
}

/// The rule of a derivation, or the entry and the lexical rules of its word.
pub fn authors(lattice: &Lattice, derivation: Derivation) -> Vec<Author> {
    match derivation {
        Derivation::Rule { rule, .. } => vec![Author::Rule(rule)],
        Derivation::Literal(_) => Vec::new(),
        Derivation::Word(word) => {
            let history = lattice.words[word as usize].sign.lexeme.history();
            Vec::from_iter(history.map(|lexeme| match lexeme.origin {
                Origin::Entry(entry) => Author::Entry(entry),
                Origin::Rule(rule, _) => Author::Rule(rule),
            }))
        }
    }
}
