//! The words of one input, as edges between chart vertices.

use std::sync::{Arc, OnceLock};

use rayon::iter::{IndexedParallelIterator, IntoParallelRefIterator, ParallelIterator};
use smallvec::SmallVec;

use super::WordCache;
use super::inflect::{Lexeme, WordSign, inflect};
use super::lookup::{Lookup, Match};
use super::mapping::{LatticeEdge, Mappable, Rewriter};
use super::plain::split_words;
use super::typography::{is_word, match_apostrophes};
use crate::chart::SignTable;
use crate::grammar::token::Token;
use crate::grammar::{Compiled, Limit, Worker};
use crate::source::Text;
use crate::structure::{Feature, Graph, GraphBuf};
use crate::types::{LocalStrings, TypeId};

pub struct Word {
    pub start: usize,
    pub end: usize,
    pub tokens: SmallVec<[usize; 1]>,
    /// Shared by every occurrence of the word, so it has placeholders where positions in the input
    /// would be.
    pub sign: Arc<WordSign>,
    /// The string for each placeholder.
    pub(super) strings: Arc<[TypeId]>,
    pub(super) signs: OnceLock<Arc<[GraphBuf]>>,
}

impl Word {
    /// A word that is being generated, and so has no place yet. It serves only for unpacking.
    pub fn unplaced(lexeme: Arc<Lexeme>, tokens: SmallVec<[usize; 1]>) -> Self {
        let (restricted, vector, slots, dependencies) = Default::default();
        let sign = Arc::new(WordSign { lexeme, restricted, vector, slots, dependencies });
        Self { start: 0, end: 0, tokens, sign, strings: Arc::default(), signs: OnceLock::new() }
    }

    /// Its full signs.
    pub fn signs(&self) -> &Arc<[GraphBuf]> {
        self.signs.get_or_init(|| self.signs_of(&self.sign.lexeme))
    }

    /// The full signs of a lexeme in its history.
    pub fn signs_of(&self, lexeme: &Lexeme) -> Arc<[GraphBuf]> {
        if self.strings.is_empty() {
            return lexeme.signs.clone();
        }
        let real = |_, string: TypeId| {
            string.placeholder_number().map_or(string, |number| self.strings[number])
        };
        lexeme.signs.iter().map(|sign| sign.graph().map_strings(real)).collect()
    }

    /// Its signs under the packing restrictor, if there is one.
    pub fn chart_signs(&self) -> &[GraphBuf] {
        if self.sign.restricted.is_empty() { self.signs() } else { &self.sign.restricted }
    }
}

impl Mappable for Word {
    fn sign(&self) -> Graph<'_> {
        self.signs()[0].graph()
    }

    fn outline(&self) -> Graph<'_> {
        self.sign.lexeme.signs[0].graph()
    }

    fn shares(&self, other: &Self, grammar: &Compiled, path: &[Feature]) -> bool {
        let [one, another] = [self, other].map(|word| word.sign.lexeme.source_of(grammar, path));
        self.tokens == other.tokens && std::ptr::eq(one, another)
    }

    fn from_output(_: GraphBuf) -> Option<Self> {
        None
    }
}

#[derive(Default)]
pub struct Lattice {
    pub tokens: Vec<Token>,
    /// In order of start, and then of end.
    pub words: Vec<Word>,
    /// The tokens that some rule has as a literal daughter, each as that rule spells it.
    pub literals: Vec<(usize, Text)>,
    /// The last vertex.
    pub length: usize,
    /// In generation, derivations with fewer tokens come first.
    pub ranks_by_length: bool,
    /// The strings in its signs that the grammar does not have.
    pub strings: Arc<LocalStrings>,
    /// Holds the signs of the charts that are built on it.
    pub sign_table: Arc<SignTable>,
    unknown: Vec<usize>,
}

pub fn tokenise(grammar: &Compiled, text: &str) -> Result<Vec<Token>, Limit> {
    match &grammar.preprocessor {
        Some(preprocessor) => preprocessor.tokenise(text).map_err(Limit::Lexical),
        None => {
            let is_word = |form: &str| grammar.settings.split_elisions && is_word(grammar, form);
            let mut tokens = split_words(text, grammar.settings.split_punctuation, &is_word);
            tokens.iter_mut().for_each(|token| match_apostrophes(grammar, token));
            Ok(tokens)
        }
    }
}

impl Lattice {
    /// `guess` lets the grammar's `unknown guessed` entries stand in for unknown words.
    pub fn new(
        worker: &mut Worker<'_>,
        cache: &WordCache,
        tokens: Vec<Token>,
        guess: bool,
        is_parallel: bool,
    ) -> Result<Self, Limit> {
        let grammar = worker.grammar;
        let (tokens, token_signs) = match &grammar.mapping.tokens {
            Some(layout) => layout.map(worker, cache, &tokens)?,
            None => (tokens, Vec::new()),
        };
        let lookup = Lookup::new(grammar, cache, &tokens, &token_signs);
        let mut lattice = Self {
            length: tokens.iter().map(|token| token.end).max().unwrap_or(0),
            strings: cache.strings.clone(),
            sign_table: cache.sign_table(),
            ..Self::default()
        };
        let mut matches = Vec::new();
        for (index, token) in tokens.iter().enumerate() {
            worker.lexical_budget.check_time()?;
            matches.extend(lookup.listed(index)?);
            matches.extend(lookup.generics(worker, index)?);
            let form = lookup.folded(&token.form);
            if !grammar.filter.slots_for_literal(&form).is_empty() {
                lattice.literals.push((index, form));
            }
        }
        if is_parallel {
            // This only fills the cache. A limit that it meets is met again below, in order.
            let fill = |worker: &mut Worker<'_>, found: &Match| {
                drop(cache.signs(found, || inflect(worker, &cache.strings, found)));
            };
            let budget = &worker.lexical_budget;
            let new_worker = || {
                let mut worker = Worker::new(grammar);
                worker.lexical_budget = budget.clone();
                worker
            };
            matches.par_iter().with_min_len(4).for_each_init(new_worker, fill);
        }
        lattice.add(worker, &lookup, matches)?;
        for token in lattice.uncovered(&tokens) {
            lattice.add(worker, &lookup, lookup.stand_ins(token, guess)?)?;
        }
        lattice.unknown = lattice.uncovered(&tokens);
        lattice.unknown.dedup_by_key(|token| (tokens[*token].start, tokens[*token].end));

        lattice.drop_unmet_dependencies(grammar);
        if !grammar.mapping.filter_rules.is_empty() {
            let edges = lattice
                .words
                .drain(..)
                .map(|word| LatticeEdge::new(word.start, word.end, word))
                .collect();
            let kept =
                Rewriter::run(worker, cache, &grammar.mapping.filter_rules, edges, lattice.length)?;
            lattice.words.extend(kept.into_iter().filter_map(|edge| edge.content));
        }
        lattice.words.sort_by_key(|word| (word.start, word.end));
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
            for sign in lookup
                .cache
                .signs(&found, || inflect(worker, &lookup.cache.strings, &found))?
                .iter()
                .cloned()
            {
                let (tokens, strings) = (found.tokens.clone(), found.structures.strings.clone());
                self.words.push(Word { start, end, tokens, sign, strings, signs: OnceLock::new() });
            }
        }
        Ok(())
    }

    /// Applies chart dependencies: for example, drops a verb that needs a particle if the sentence
    /// lacks that particle.
    fn drop_unmet_dependencies(&mut self, grammar: &Compiled) {
        for dependency in 0..grammar.mapping.dependencies.len() {
            let mut provided: Vec<TypeId> = self
                .words
                .iter()
                .filter_map(|word| word.sign.dependencies[dependency][1])
                .collect();
            provided.sort_unstable();
            provided.dedup();
            let is_met = |needed| {
                provided.iter().any(|&ty| grammar.signature.types.are_compatible(ty, needed))
            };
            self.words.retain(|word| word.sign.dependencies[dependency][0].is_none_or(is_met));
        }
    }

    /// The words over exactly this span, each with its position.
    pub fn words_over(&self, start: usize, end: usize) -> impl Iterator<Item = (&Word, u32)> {
        let first = self.words.partition_point(|word| (word.start, word.end) < (start, end));
        self.words[first..]
            .iter()
            .take_while(move |word| (word.start, word.end) == (start, end))
            .zip(first as u32..)
    }

    /// Whether the full sign of a reading has no idiom that lacks a part.
    pub fn passes_idiom_check(&self, grammar: &Compiled, sign: Graph<'_>) -> bool {
        grammar.idioms.as_ref().is_none_or(|idioms| idioms.accepts(grammar, &self.strings, sign))
    }

    /// The tokens over a stretch of input for which the lexicon has no word.
    pub fn unknown_tokens(&self) -> Vec<usize> {
        self.unknown.clone()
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
