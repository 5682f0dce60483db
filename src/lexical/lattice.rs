//! The words of one input, as edges between chart vertices.

use std::sync::Arc;

use smallvec::SmallVec;

use super::WordCache;
use super::inflect::{WordSign, inflect};
use super::lookup::{Lookup, Match};
use super::plain::split_words;
use super::token::Token;
use crate::grammar::{Compiled, Limit, Worker};
use crate::source::Text;

pub struct Word {
    pub start: usize,
    pub end: usize,
    pub tokens: SmallVec<[usize; 1]>,
    pub sign: Arc<WordSign>,
}

#[derive(Default)]
pub struct Lattice {
    pub tokens: Vec<Token>,
    pub words: Vec<Word>,
    /// The tokens that some rule has as a literal daughter, each as that rule spells it.
    pub literals: Vec<(usize, Text)>,
    /// The last vertex.
    pub length: usize,
}

pub fn tokenise(grammar: &Compiled, text: &str) -> Result<Vec<Token>, Limit> {
    match &grammar.preprocessor {
        Some(preprocessor) => preprocessor.tokenise(text).map_err(Limit::Lexical),
        None => Ok(split_words(text, grammar.settings.split_punctuation)),
    }
}

impl Lattice {
    /// `guess` lets the grammar's `unknown guessed` entries stand in for unknown words.
    pub fn new(
        worker: &mut Worker<'_>,
        cache: &WordCache,
        tokens: Vec<Token>,
        guess: bool,
    ) -> Result<Self, Limit> {
        let lookup = Lookup { grammar: worker.grammar, cache, tokens: &tokens };
        let mut lattice = Self {
            length: tokens.iter().map(|token| token.end).max().unwrap_or(0),
            ..Self::default()
        };
        for (index, token) in tokens.iter().enumerate() {
            lattice.add(worker, &lookup, lookup.listed(index)?)?;
            let form = lookup.folded(&token.form);
            if !worker.grammar.filter.slots_for_literal(&form).is_empty() {
                lattice.literals.push((index, form));
            }
        }
        for token in lattice.uncovered(&tokens) {
            lattice.add(worker, &lookup, lookup.stand_ins(token, guess)?)?;
        }
        Ok(Self { tokens, ..lattice })
    }

    fn add(
        &mut self,
        worker: &mut Worker<'_>,
        lookup: &Lookup<'_>,
        matches: Vec<Match>,
    ) -> Result<(), Limit> {
        for found in matches {
            let (start, end) = (
                lookup.tokens[found.tokens[0]].start,
                lookup.tokens[found.tokens[found.tokens.len() - 1]].end,
            );
            let signs =
                lookup.cache.signs(&found, || inflect(worker, &lookup.cache.strings, &found))?;
            self.words.extend(signs.iter().map(|sign| Word {
                start,
                end,
                tokens: found.tokens.clone(),
                sign: sign.clone(),
            }));
        }
        Ok(())
    }

    /// The tokens over a stretch of input that no word covers.
    pub fn unknown_tokens(&self) -> Vec<usize> {
        let mut unknown = self.uncovered(&self.tokens);
        unknown.dedup_by_key(|token| (self.tokens[*token].start, self.tokens[*token].end));
        unknown
    }

    fn uncovered(&self, tokens: &[Token]) -> Vec<usize> {
        let mut is_covered = vec![false; self.length];
        let literals =
            self.literals.iter().map(|&(token, _)| tokens[token].start..tokens[token].end);
        self.words
            .iter()
            .map(|word| word.start..word.end)
            .chain(literals)
            .for_each(|span| is_covered[span].fill(true));
        (0..tokens.len())
            .filter(|&token| is_covered[tokens[token].start..tokens[token].end].contains(&false))
            .collect()
    }
}
