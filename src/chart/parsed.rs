//! What parsing a sentence gives.

use std::sync::Arc;

use super::{Readings, Statistics, Tree};
use crate::grammar::token::Token;
use crate::grammar::{Compiled, Limit, Names, RuleId};
use crate::lexical::WordCache;
use crate::semantics::HeapSign;
use crate::semantics::mrs::Mrs;

/// How a sentence fared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// It has a reading. Counting or listing the rest may still have met a [`Parse::limit`](crate::Parse::limit).
    Parsed,
    /// The grammar knows its words, and gives it no reading.
    NoParse,
    /// See [`Parse::unknown_words`](crate::Parse::unknown_words).
    UnknownWord,
    /// It was given up before any reading was found; see [`Parse::limit`](crate::Parse::limit).
    Limit,
}

/// The readings of one sentence.
pub struct Parsed {
    pub grammar: Arc<Compiled>,
    pub cache: Arc<WordCache>,
    pub tokens: Vec<Token>,
    /// Positions in `tokens`.
    pub unknown: Vec<usize>,
    pub found: Readings,
    pub edges: usize,
    /// A rule of a cycle whose trees were left out.
    pub skipped_cycle: Option<RuleId>,
    /// If the options ask for them.
    pub statistics: Option<Statistics>,
    /// By position among the instances, the root that was used in place of the grammar's own.
    pub root: Option<usize>,
}

/// One derivation of a sentence.
#[derive(Clone, Copy)]
pub struct ParsedReading<'p> {
    pub parse: &'p Parsed,
    pub tree: &'p Tree,
}

impl Parsed {
    pub fn new(grammar: Arc<Compiled>, cache: Arc<WordCache>) -> Self {
        let found = Readings { count: Some(0), ..Readings::default() };
        Self {
            grammar,
            cache,
            tokens: Vec::new(),
            unknown: Vec::new(),
            found,
            edges: 0,
            skipped_cycle: None,
            statistics: None,
            root: None,
        }
    }

    /// Whether the sentence has a reading, and if not, what kind of failure that is.
    pub fn status(&self) -> Status {
        if self.found.at_least > 0 {
            Status::Parsed
        } else if self.found.limit.is_some() {
            Status::Limit
        } else if !self.unknown.is_empty() {
            Status::UnknownWord
        } else {
            Status::NoParse
        }
    }

    /// The number of readings, listed or not. `None` if they were not counted, or a limit was met.
    pub fn count(&self) -> Option<u128> {
        self.found.count
    }

    /// The readings that were listed, best first.
    pub fn readings(&self) -> impl ExactSizeIterator<Item = ParsedReading<'_>> {
        self.found.trees.iter().map(|tree| ParsedReading { parse: self, tree })
    }

    /// The words that the grammar has no entry for.
    pub fn unknown_words(&self) -> impl Iterator<Item = &str> {
        self.unknown.iter().map(|&token| self.tokens[token].form.as_str())
    }

    /// A sentence that says which limit was reached, if one was.
    pub fn limit(&self) -> Option<String> {
        let limit = self.found.limit.as_ref()?;
        Some(match self.found.at_least {
            0 => limit.to_string(),
            known => format!(
                "the readings were not all counted or listed (there are at least {known}): {limit}"
            ),
        })
    }

    pub fn is_out_of_memory(&self) -> bool {
        matches!(self.found.limit, Some(Limit::Memory(_)))
    }

    /// A sentence that says which trees are not among the readings, if a cycle of rules gives more.
    pub fn warning(&self) -> Option<String> {
        let rule = self.grammar.rule(self.skipped_cycle?);
        let span = self.grammar.definition(rule.definition).span;
        let file = self.grammar.sources.file_of(span)?;
        Some(format!(
            "the rule for `{}` at {}:{} is part of a cycle; trees that go round it are left out",
            rule.name,
            file.path.display(),
            file.line(span)
        ))
    }

    pub fn names(&self) -> Names<'_> {
        Names { grammar: &self.grammar, local: Some(&self.cache.strings) }
    }
}

impl ParsedReading<'_> {
    /// What the grammar's ranking model gives it, or in a grammar with probabilities the natural
    /// logarithm of its own; zero with neither.
    pub fn score(&self) -> f64 {
        self.tree.score
    }

    /// Its share of the probability of all the sentence's readings, if the grammar has a model.
    pub fn probability(&self) -> Option<f64> {
        Some((self.score() - self.parse.found.log_total?).exp().min(1.0))
    }

    /// Its meaning in SimpleMRS, if the grammar gives it one.
    pub fn mrs(&self) -> Option<String> {
        self.meaning().map(|mrs| mrs.to_string())
    }

    pub fn meaning(&self) -> Option<Mrs> {
        let Parsed { grammar, cache, .. } = self.parse;
        let semantics = grammar.semantics.as_ref()?;
        let mut sign =
            HeapSign::new(&grammar.signature, &cache.strings, self.tree.signs[0].graph());
        semantics.read(&mut sign)
    }
}
