//! Scores local trees with the grammar's ranking model or its probabilities. Without either, every
//! score is zero.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{Derivation, ItemKind, Label, Tree};
use crate::grammar::model::{Model, Symbol};
use crate::grammar::{Compiled, RuleId};
use crate::lexical::{Lattice, Lexeme, Origin, Word};

/// The rules above a node, nearest first, as far as the model looks.
pub(super) type Ancestors = SmallVec<[Symbol; 4]>;

pub(super) struct Scorer<'a> {
    grammar: &'a Compiled,
    lattice: &'a Lattice,
    pub model: Option<&'a Model>,
    /// By rule.
    symbols: Vec<Symbol>,
}

impl<'a> Scorer<'a> {
    pub fn new(grammar: &'a Compiled, lattice: &'a Lattice, model: Option<&'a Model>) -> Self {
        let symbols = model
            .iter()
            .flat_map(|model| grammar.rules.iter().map(|rule| model.symbol(&rule.name)));
        Self { grammar, lattice, model, symbols: symbols.collect() }
    }

    /// Whether any score can differ from zero.
    pub fn has_scores(&self) -> bool {
        self.model.is_some()
            || self.grammar.productions.has_probabilities
            || self.lattice.ranks_by_length
    }

    /// What some tokens add to a score by their mere number.
    pub fn length(&self, tokens: usize) -> f64 {
        if self.lattice.ranks_by_length { -(tokens as f64) } else { 0.0 }
    }

    pub fn top(&self) -> Ancestors {
        self.below(&Ancestors::new(), self.model.map_or(Symbol::UNKNOWN, |model| model.root()))
    }

    pub fn below(&self, ancestors: &Ancestors, parent: Symbol) -> Ancestors {
        let depth = self.model.map_or(0, |model| model.grandparent_depth());
        [parent].into_iter().chain(ancestors.iter().copied()).take(depth).collect()
    }

    pub fn rule(&self, rule: RuleId) -> Symbol {
        self.symbols.get(rule.index()).copied().unwrap_or(Symbol::UNKNOWN)
    }

    /// The model's symbol for a derivation's top node: its rule, its entry's class or its literal.
    pub fn symbol(&self, derivation: Derivation) -> Symbol {
        match derivation {
            Derivation::Rule { rule, .. } => self.rule(rule),
            Derivation::Word(word) => self.lexeme(&self.lattice.words[word as usize].sign.lexeme),
            Derivation::Literal(literal) => self.model.map_or(Symbol::UNKNOWN, |model| {
                model.surface(&self.lattice.literals[literal as usize].1)
            }),
        }
    }

    fn lexeme(&self, lexeme: &Lexeme) -> Symbol {
        match (&lexeme.origin, self.model) {
            (Origin::Entry(entry), Some(model)) => model.entry(self.grammar, *entry),
            (Origin::Entry(_), None) => Symbol::UNKNOWN,
            (Origin::Rule(rule, _), _) => self.rule(*rule),
        }
    }

    pub fn local(&self, ancestors: &Ancestors, mother: Symbol, daughters: &[Symbol]) -> f64 {
        self.model.map_or(0.0, |model| model.score(ancestors, mother, daughters))
    }

    /// The logarithm of the probability of the rule that a derivation completes; else zero.
    pub fn probability(&self, derivation: Derivation, result: ItemKind) -> f64 {
        match (derivation, result) {
            (Derivation::Rule { rule, .. }, ItemKind::Complete) => {
                self.grammar.production_of_rule(rule).map_or(0.0, |it| it.log_probability)
            }
            _ => 0.0,
        }
    }

    /// A word's derivation from `lexeme` down, with its scores.
    pub fn word_tree(&self, word: &Word, lexeme: &Lexeme, ancestors: &Ancestors) -> Tree {
        let (symbol, signs) = (self.lexeme(lexeme), word.signs_of(lexeme));
        let tree = |label, score, children, tokens| Tree {
            label,
            start: word.start,
            end: word.end,
            score,
            children,
            tokens,
            signs,
        };
        match &lexeme.origin {
            Origin::Rule(rule, input) => {
                let child = self.word_tree(word, input, &self.below(ancestors, symbol));
                let score = child.score + self.local(ancestors, symbol, &[self.lexeme(input)]);
                tree(Label::Rule(*rule), score, vec![Arc::new(child)], Vec::new())
            }
            Origin::Entry(entry) => {
                let score = self.model.map_or(0.0, |model| {
                    model.score(ancestors, symbol, &[model.surface(&forms(self.lattice, word))])
                });
                let production = self.grammar.production_of_entry(*entry);
                let score = score + production.map_or(0.0, |it| it.log_probability);
                let score = score + self.length(word.tokens.len());
                tree(Label::Entry(*entry), score, Vec::new(), word.tokens.to_vec())
            }
        }
    }
}

/// A word as a model knows it: the forms of its tokens, joined by spaces.
pub(super) fn forms(lattice: &Lattice, word: &Word) -> String {
    Vec::from_iter(word.tokens.iter().map(|&token| lattice.tokens[token].form.as_str())).join(" ")
}
