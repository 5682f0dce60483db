//! The readings that a user's choice of discriminants leaves, as whole trees.

use super::definitions::Definitions;
use super::discriminants::{Choices, Chooser, Discriminant};
use super::{BadQuestion, ExplainCache, first_readings, words};
use crate::chart::choose::ExactForest;
use crate::chart::{Parsed, Pipeline, count_readings};
use crate::grammar::Limit;
use crate::grammar::token::Token;

pub struct Selection {
    /// As if the sentence had only the readings that are left.
    pub parsed: Parsed,
    /// How many readings it has without the choices.
    pub total: u128,
    pub words: Vec<String>,
    /// Those that are still open.
    pub discriminants: Vec<Discriminant>,
}

/// A limit is no error: the selection's parse has it.
pub fn select(
    parser: &Pipeline<'_>,
    cache: &ExplainCache,
    tokens: Result<Vec<Token>, Limit>,
    choices: &Choices,
) -> Result<Selection, BadQuestion> {
    let parsed = Parsed::new(parser.grammar.clone(), parser.word_cache());
    let mut selection =
        Selection { parsed, total: 0, words: Vec::new(), discriminants: Vec::new() };
    let outcome = tokens.and_then(|tokens| selection.fill(parser, cache, tokens, choices));
    if let Err(limit) = &outcome {
        (selection.parsed.found.limit, selection.parsed.found.count) = (Some(limit.clone()), None);
    }
    outcome.unwrap_or(Ok(())).map(|()| selection)
}

impl Selection {
    fn fill(
        &mut self,
        parser: &Pipeline<'_>,
        cache: &ExplainCache,
        tokens: Vec<Token>,
        choices: &Choices,
    ) -> Result<Result<(), BadQuestion>, Limit> {
        let lattice = parser.lattice(&self.parsed.cache, tokens)?;
        (self.parsed.unknown, self.parsed.tokens) =
            (lattice.unknown_tokens(), lattice.tokens.clone());
        (self.words, self.parsed.root) = (words(&lattice), parser.root);
        if !self.parsed.unknown.is_empty() {
            return Ok(Ok(()));
        }
        let definitions = Definitions::new(parser.grammar, cache, parser.root);
        let is_parallel = rayon::current_num_threads() > 1;
        parser.with_forest(
            &lattice,
            is_parallel,
            &mut parser.budget(),
            |context, forest, budget| {
                self.total = count_readings(context, forest, budget)?;
                if self.total == 0 {
                    return Ok(Ok(()));
                }
                let chooser =
                    Chooser::new(&definitions, ExactForest::new(context, forest, budget)?)?;
                let narrowed = match chooser.narrow(choices) {
                    Ok(narrowed) => narrowed,
                    Err(error) => return Ok(Err(error)),
                };
                let remaining = chooser.describe(context, &narrowed, &[])?;
                // The whole forest lists its readings in the order of `parse`, ties included.
                let listed = if choices.is_empty() { forest } else { &narrowed.forest };
                let wanted = remaining.readings.min(parser.options.max_results as u128) as usize;
                let found = &mut self.parsed.found;
                found.trees = first_readings(context, listed, budget.clone(), wanted)?;
                (found.count, found.at_least) = (Some(remaining.readings), remaining.readings);
                self.discriminants = remaining.discriminants;
                Ok(Ok(()))
            },
        )
    }
}
