//! Finds the sentences that are one edit away and do parse.
//!
//! In comes a sentence with no reading. Out come its repairs, likeliest first, each with a tree.
//! The edits are: another form of a word, a word dropped, two swapped, and a function word added or
//! exchanged. Every repair has been parsed from its own text.

mod edit;
mod forms;
mod function_words;
mod lattice;
mod obstacle;

pub use self::edit::{Change, Edit, Written};
pub use self::function_words::FunctionWords;
use self::function_words::paradigm;
use self::lattice::Supply;
use super::ParsedInput;
use super::cheapest::Cheapest;
use super::known::ParsedSentence;
use crate::grammar::Limit;

/// What each kind of edit costs, in the unit of [`super::plausibility`].
const DROP_DOUBLED: f64 = 0.0;
const OTHER_FUNCTION_FORM: f64 = 1.6;
const REINFLECT: f64 = 2.5;
const SWAP: f64 = 3.0;
const EXCHANGE: f64 = 3.3;
const DROP_FUNCTION_WORD: f64 = 3.5;
const INSERT: f64 = 3.6;
const DROP: f64 = 5.2;
/// Breaks ties: for each word that a list has before this one, and for each word after the edit.
/// Of two words that disagree, it is mostly the second that is wrong.
const TIE: f64 = 0.02;
/// How much more than the best a repair may cost.
const MARGIN: f64 = 1.5;
/// The most repairs that are parsed from their text.
const MAX_CHECKED: usize = 8;
/// The edges that one lattice of edits may take, at an effort of one.
const MAX_EDGES: usize = 400_000;
/// A longer sentence has too many neighbours.
const MAX_WORDS: usize = 50;

pub struct Repair {
    pub text: String,
    pub edit: Edit,
    /// Of the edit and the tree together.
    pub cost: f64,
    pub parsed: ParsedSentence,
}

impl ParsedInput<'_, '_, '_> {
    pub(super) fn repairs(&self) -> Vec<Repair> {
        if self.context.lattice.length > MAX_WORDS * self.explainer.effort {
            return Vec::new();
        }
        let written =
            Written::new(self.explainer.definitions.grammar, self.input, self.context.lattice);
        let mut repairs: Vec<Repair> = Vec::new();
        // The cheap edits get a lattice of their own, so they are tried even if the rest are too many.
        let (first, rest) = self.edits(&written).into_iter().partition(|it| it.cost < SWAP);
        for edits in [first, rest] {
            let candidates = self.parse_edits(edits).unwrap_or_else(|_| {
                self.is_out_of_budget.set(true);
                Vec::new()
            });
            for (edit, estimate) in candidates.into_iter().take(MAX_CHECKED) {
                let is_enough = repairs.len() >= self.explainer.count;
                let bar =
                    repairs.first().map(|best| best.cost + if is_enough { 0.0 } else { MARGIN });
                if bar.is_some_and(|bar| estimate > bar)
                    && self.explainer.definitions.grammar.model.is_none()
                {
                    continue;
                }
                repairs.extend(
                    self.check(&written, edit)
                        .filter(|new| repairs.iter().all(|old| old.text != new.text)),
                );
                repairs.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            }
        }
        let worst = repairs.first().map_or(0.0, |best| best.cost + MARGIN);
        repairs.retain(|repair| repair.cost <= worst);
        repairs.truncate(self.explainer.count);
        repairs
    }

    fn check(&self, written: &Written, edit: Edit) -> Option<Repair> {
        let definitions = &self.explainer.definitions;
        let is_name = |word: &str| word == "I" || definitions.is_only_generic(word);
        let text = written.edited(&edit, is_name)?;
        let parsed = self.explainer.parse_sentence(self.cache, &text).ok()??;
        Some(Repair { text, cost: edit.cost + parsed.cost, edit, parsed })
    }

    /// The edits with which the sentence seems to parse, each with the cost of its best tree.
    fn parse_edits(&self, edits: Vec<Edit>) -> Result<Vec<(Edit, f64)>, Limit> {
        if edits.is_empty() {
            return Ok(Vec::new());
        }
        let annotated = Supply::new(self, &edits)?.lattice(self, &edits);
        let mut budget = self.budget_of(MAX_EDGES);
        let (parser, definitions) = (self.explainer.parser, &self.explainer.definitions);
        parser.with_forest(
            &annotated.lattice,
            self.context.is_parallel,
            &mut budget,
            |context, forest, _| {
                if self.explainer.ranks_by_clues() {
                    self.usage.borrow_mut().add(context.lattice, forest, forest.roots.clone());
                }
                let mut cheapest =
                    Cheapest::new(definitions, context.lattice, forest, Some(&annotated));
                let found = context.workers.with(|worker| Ok(cheapest.spanning(worker)))?;
                Ok(found.iter().filter_map(|it| Some((edits[it.tag?].clone(), it.cost))).collect())
            },
        )
    }

    fn edits(&self, written: &Written) -> Vec<Edit> {
        let (definitions, length) = (&self.explainer.definitions, self.context.lattice.length);
        let function_words = definitions.function_words();
        let word = |at: usize| written.word(at).map(|word| word.to_lowercase());
        let mut edits = Vec::new();
        for at in 0..=length {
            let mut add = |change, cost: f64, rank: usize| {
                edits.push(Edit {
                    at,
                    change,
                    cost: cost + TIE * (rank + length - at) as f64 / 4.0,
                });
            };
            if word(at).is_some() || (at > 0 && word(at - 1).is_some()) {
                for (rank, new) in function_words.insertable.iter().enumerate() {
                    add(Change::Insert(new.clone()), INSERT, 4 * rank);
                }
            }
            let Some(own) = word(at) else { continue };
            let forms = self.forms_at(at, &own);
            if function_words.exchangeable.contains(&own) {
                let others = function_words.exchangeable.iter().enumerate();
                for (rank, new) in others.filter(|(_, new)| **new != own && !forms.contains(new)) {
                    add(Change::Exchange(new.clone()), EXCHANGE, rank);
                }
            }
            for (rank, form) in forms.into_iter().enumerate() {
                let is_listed = paradigm(&own).any(|other| other == form);
                add(
                    Change::Reinflect(form),
                    if is_listed { OTHER_FUNCTION_FORM } else { REINFLECT },
                    rank,
                );
            }
            let drop = match () {
                _ if at > 0 && word(at - 1).as_ref() == Some(&own) => DROP_DOUBLED,
                _ if function_words.contains(&own) => DROP_FUNCTION_WORD,
                _ => DROP,
            };
            if length > 1 {
                add(Change::Drop, drop, 0);
            }
            if word(at + 1).is_some_and(|next| next != own) {
                add(Change::Swap, SWAP, 0);
            }
        }
        edits
    }

    /// The other forms of the word that begins at a vertex.
    fn forms_at(&self, at: usize, word: &str) -> Vec<String> {
        let (definitions, lattice) = (&self.explainer.definitions, self.context.lattice);
        let Some(token) = lattice.tokens.iter().find(|it| (it.start, it.end) == (at, at + 1))
        else {
            return Vec::new();
        };
        let is_english = definitions.function_words().is_english;
        let mut forms = Vec::from_iter(paradigm(word).map(String::from));
        forms.retain(|form| is_english || definitions.grammar.lexicon.has_word(form));
        // What the rules would make of "it" or "in" is a form of some rare homonym.
        if is_english && definitions.function_words().contains(word) {
            return forms;
        }
        let inflected =
            self.context.workers.with(|it| Ok(forms::other_forms(definitions, it, lattice, token)));
        forms.extend(inflected.unwrap_or_default());
        // A lexicon of full forms relates them only by their spelling.
        if forms.is_empty() && !(is_english && definitions.has_lexical_rules()) {
            let stem = String::from_iter(word.chars().take(word.chars().count() / 2));
            let near = self.explainer.vocabulary().suggestions(word).into_iter();
            forms.extend(near.filter(|other| other.to_lowercase().starts_with(&stem)));
        }
        forms
    }
}
