//! Gathers the explanations of a sentence that has no reading, and puts them in one order.
//!
//! Trees that somebody could have meant are tried first: those of the sentence's repairs, and those
//! that one missing rule or affix would give. The relaxed search then adds what they leave.

use super::distance::NO_CONSTRAINT;
use super::ranking::{Clues, Ranker};
use super::repair::{Repair, Written};
use super::report::{Explanation, Kind, Report, Violation};
use super::search::{Goal, Stems};
use super::trees::entry_of_word;
use super::{ParsedInput, describe, missing, unknown};
use crate::grammar::EntryKind;

/// The score of a corrected spelling.
const MISSPELT: f64 = 19.5;
/// How much worse than the best an explanation may score and still be shown.
const MARGIN: f64 = 6.0;
/// An explanation that scores worse than this is seldom right.
const DOUBTFUL: f64 = 26.0;
/// The same for a score from the ranking by clues: it has less than an even chance.
const DOUBTFUL_BY_CLUES: f64 = std::f64::consts::LN_2;

impl<'g> ParsedInput<'_, '_, 'g> {
    pub(super) fn explain_failure(&self, report: &mut Report) -> Vec<Explanation> {
        let stems = Stems::new(self.explainer.definitions.grammar, self.context.lattice);
        let mut found = self.missing(&stems);
        if stems.unknown.is_empty() {
            self.add_repairs_and_clashes(&stems, &mut found);
        } else {
            self.add_spellings(&stems, &mut found);
        }
        let is_ranked = self.explainer.ranks_by_clues();
        if is_ranked {
            found = Ranker::new(self).rank(found);
        }
        if self.explainer.shows_clues {
            return found;
        }
        let repair = found.iter().find_map(|it| it.repair.clone()).filter(|_| is_ranked);
        let worst = found.first().map_or(0.0, |best| best.score + MARGIN);
        found.retain(|it| it.score <= worst);
        let mut distinct = Vec::<Explanation>::new();
        for explanation in found {
            if !distinct.iter().any(|better| better.says_the_same_as(&explanation)) {
                distinct.push(explanation);
            }
        }
        distinct.truncate(self.explainer.count);
        report.is_doubtful = distinct.first().is_some_and(|best| {
            let is_clash = |it: &&Violation| it.kind != Kind::UnknownWord;
            let clashes = best.violations.iter().filter(is_clash).count();
            if is_ranked {
                return clashes > 1 || best.score > DOUBTFUL_BY_CLUES;
            }
            clashes > 1
                || (clashes == 1
                    && best.repair.is_none()
                    && (best.score > DOUBTFUL || self.is_out_of_budget.get()))
        });
        // The likeliest causes may all be in the grammar, and yet the sentence be what is wrong.
        if let Some(repair) = repair.filter(|_| distinct.iter().all(|it| it.repair.is_none())) {
            report.notes.push(format!("A sentence that is one edit away parses: \"{repair}\"."));
        }
        report.notes.extend(self.generic_words());
        distinct
    }

    fn add_repairs_and_clashes(&self, stems: &Stems, found: &mut Vec<Explanation>) {
        let repairs = self.repairs();
        let tree_search = self.tree_search(stems);
        let mut floor = f64::NEG_INFINITY;
        for repair in &repairs {
            let is_best = floor == f64::NEG_INFINITY;
            let Some(mut explanation) = self.explain_repair(&tree_search, repair, is_best) else {
                continue;
            };
            // The repairs keep their order, whatever stands in the way of each.
            explanation.score = explanation.score.max(floor + 0.1);
            floor = explanation.score;
            found.push(explanation);
        }
        // In a large grammar the search would take seconds, and find trees that nobody meant.
        if repairs.is_empty() || !self.explainer.is_too_large() {
            found.extend(
                self.search_relaxed(&Goal::Reading(Vec::new()), (0, self.context.lattice.length)),
            );
        }
        if self.explainer.ranks_by_clues() {
            let words = stems.uninflected_words();
            found.extend(
                words.iter().filter_map(|word| tree_search.first_failure(word, None)).map(
                    |mut it| {
                        it.clues.flag("word-alone", true);
                        it
                    },
                ),
            );
        }
        found.sort_by(|a, b| a.score.total_cmp(&b.score));
        for explanation in found.iter_mut().filter(|it| it.repair.is_none()) {
            let is_there = |repair: &&Repair| {
                let (start, end) = repair.edit.span();
                explanation.violations.iter().any(|it| it.start <= end && start <= it.end)
            };
            explanation.repair = repairs.first().filter(is_there).map(|it| it.text.clone());
        }
    }

    /// `found` has the affixes and rules that would make the unknown words.
    fn add_spellings(&self, stems: &Stems, found: &mut Vec<Explanation>) {
        let lattice = self.context.lattice;
        let mut unknown = self.unknown_words(stems, (0, lattice.length));
        for word in &mut unknown {
            let violations = found.iter_mut().flat_map(|it| &mut it.violations);
            let mut own = Vec::from_iter(violations.filter(|it| it.start == word.start));
            // A wrong affix on a real stem, as in `goed`, is likelier than a slip of the finger.
            if let Some(form) = own.first().and_then(|best| best.suggestions.first())
                && !word.suggestions.contains(form)
            {
                word.suggestions.insert(0, form.clone());
            }
            own.iter_mut().for_each(|it| it.suggestions.clone_from(&word.suggestions));
        }
        match self.respelt(unknown) {
            Some(respelt) => {
                found.iter_mut().for_each(|it| it.repair.clone_from(&respelt.repair));
                found.push(respelt);
                found.sort_by(|a, b| a.score.total_cmp(&b.score));
            }
            None if found.is_empty() => {
                *found = self.search_relaxed(&Goal::Reading(Vec::new()), (0, lattice.length));
            }
            None => {}
        }
    }

    fn unknown_words(&self, stems: &Stems, (start, end): (usize, usize)) -> Vec<Violation> {
        let tokens = stems.unknown.iter().map(|&token| &self.context.lattice.tokens[token]);
        let within = tokens.filter(|token| start <= token.start && token.end <= end);
        within.map(|token| unknown::violation(self.explainer.vocabulary(), token)).collect()
    }

    /// The nearest trees over a span. An unknown word may be any word in them.
    pub(super) fn search_relaxed(&self, goal: &Goal, span: (usize, usize)) -> Vec<Explanation> {
        let lattice = self.context.lattice;
        let mut stems = Stems::new(self.explainer.definitions.grammar, lattice);
        loop {
            let unknown = self.unknown_words(&stems, span);
            let tree_search = self.tree_search(&stems);
            let mut found = tree_search.nearest(goal, &unknown);
            found.iter_mut().for_each(|it| it.score += NO_CONSTRAINT * unknown.len() as f64);
            self.is_out_of_budget
                .set(self.is_out_of_budget.get() || tree_search.is_out_of_budget.get());
            if found.is_empty() && stems.treat_uninflected_as_unknown(lattice) {
                continue;
            }
            if found.is_empty() && !unknown.is_empty() {
                found.push(Explanation { score: NO_CONSTRAINT, ..Explanation::new(unknown, None) });
            }
            return found;
        }
    }

    /// A reading of the sentence with suggestions in place of its unknown words. The suggestions
    /// that give it move to the front.
    fn respelt(&self, mut unknown: Vec<Violation>) -> Option<Explanation> {
        let definitions = &self.explainer.definitions;
        for rank in 0..unknown.iter().map(|word| word.suggestions.len()).max()? {
            let choice =
                |word: &Violation| word.suggestions.len().checked_sub(1).map(|last| rank.min(last));
            let mut tokens = self.tokens.to_vec();
            for word in &unknown {
                let (form, suggestion) =
                    (word.node.name.to_lowercase(), &word.suggestions[choice(word)?]);
                let own = tokens.iter_mut().filter(|token| token.form.to_lowercase() == form);
                own.for_each(|token| token.form.clone_from(suggestion));
            }
            let parse = self.explainer.parser.parse(Ok(tokens), false);
            let Some(tree) = parse.found.trees.first() else { continue };
            let mut report_tree = describe::report_tree(definitions, &parse.cache.strings, tree);
            for (number, word) in unknown.iter_mut().enumerate() {
                let chosen = choice(word)?;
                word.suggestions[..=chosen].rotate_right(1);
                word.message += &format!("; with `{}` the sentence parses", word.suggestions[0]);
                report_tree.mark(word.start, word.end, number);
            }
            let changes =
                Vec::from_iter(unknown.iter().map(|it| (it.start, it.suggestions[0].clone())));
            let repair = Written::new(definitions.grammar, self.input, self.context.lattice)
                .with_words(&changes);
            let score = MISSPELT + missing::score_of_tree(definitions, tree);
            return Some(Explanation {
                repair,
                score,
                clues: Clues::of("misspelt"),
                ..Explanation::new(unknown, Some(report_tree))
            });
        }
        None
    }

    /// A word that the lexicon lacks gets only the uses that a generic entry gives it.
    fn generic_words(&self) -> Vec<String> {
        let (lexicon, lattice) =
            (&self.explainer.definitions.grammar.lexicon, self.context.lattice);
        let note = |vertex: usize| {
            let covering =
                lattice.words.iter().filter(|word| word.start <= vertex && vertex < word.end);
            let entries = indexmap::IndexSet::<_>::from_iter(covering.map(entry_of_word));
            let is_generic = |&entry: &_| lexicon[entry].kind != EntryKind::Listed;
            let word = self.phrase((vertex, vertex + 1));
            let is_word = word.chars().any(char::is_alphabetic);
            (is_word && !entries.is_empty() && entries.iter().all(is_generic)).then(|| {
                let names =
                    Vec::from_iter(entries.iter().map(|&it| format!("`{}`", lexicon[it].name)));
                format!(
                    "The lexicon lacks `{word}`, so it has only what is generic: {}.",
                    names.join(", ")
                )
            })
        };
        (0..lattice.length).filter_map(note).collect()
    }
}
