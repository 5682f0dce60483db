//! Says what forbids the sentence, where the grammar allows a repair of it.
//!
//! With another word in a place, the repair's tree still fits, and is replayed. With a word dropped or
//! moved it does not, so the search looks for a tree nearby. That tree may be one that nobody would
//! think of, and then it is plainer to say which order the rule wants, or that a word has no place.

use super::{Change, Repair};
use crate::chart::{Label, Tree};
use crate::explain::definitions::Author;
use crate::explain::nearest::TreeSearch;
use crate::explain::ranking::Clues;
use crate::explain::report::{Explanation, Kind, OwnerKind, ReportTree, Role, Violation, phrase};
use crate::explain::trees::nodes;
use crate::explain::{ParsedInput, distance, missing};

/// What is taken off the score of a tree that a repair gives: one with another form of a word, and
/// one with any other edit.
const OTHER_FORM_PARSES: f64 = 2.5;
const OTHER_EDIT_PARSES: f64 = 0.5;
/// Taken off as well for a word that is written twice, which is hardly ever meant.
const DOUBLED_WORD: f64 = 5.0;
const NEAR_TIE: f64 = 2.0;
/// The most definitions that are cited for the order of a rule's daughters.
const MAX_CITED: usize = 3;

impl<'g> ParsedInput<'_, '_, 'g> {
    /// Only the best repair is worth a search.
    pub(in crate::explain) fn explain_repair(
        &self,
        tree_search: &TreeSearch<'_, '_, 'g>,
        repair: &Repair,
        is_best: bool,
    ) -> Option<Explanation> {
        let change = &repair.edit.change;
        let transplanted = match change {
            Change::Drop | Change::Swap => None,
            _ => self.replay_transplanted(tree_search, &repair.parsed),
        };
        let mut explanation = match transplanted {
            None if is_best => {
                let mut found = self.search_guided(tree_search, &repair.parsed);
                let score = found.first().map(|nearest| nearest.score);
                if *change == Change::Drop {
                    // Any rule takes a spare word if enough gives way, so only one tree counts.
                    found = Vec::from_iter(self.account_of_spare_word(repair, found));
                }
                found.retain(|it| self.is_natural(repair, it));
                let best = found.into_iter().next().unwrap_or_else(|| self.no_rule_for(repair));
                Explanation { score: score.unwrap_or(best.score), ..best }
            }
            other => other?,
        };
        let is_other_form = matches!(change, Change::Reinflect(_));
        explanation.score -= if is_other_form { OTHER_FORM_PARSES } else { OTHER_EDIT_PARSES };
        let is_doubled = *change == Change::Drop && self.is_doubled(repair.edit.span());
        explanation.score -= if is_doubled { DOUBLED_WORD } else { 0.0 };
        explanation.repair = Some(repair.text.clone());
        explanation
            .clues
            .flag("repair", true)
            .flag("best-repair", is_best)
            .flag("other-form", is_other_form);
        Some(explanation)
    }

    /// The nearest tree, unless one nearly as near has the word as a complement too many. That is
    /// the commonest cause, and scores that differ so little come from a sample of signs.
    fn account_of_spare_word(
        &self,
        repair: &Repair,
        found: Vec<Explanation>,
    ) -> Option<Explanation> {
        let (nearest, null) =
            (found.first()?, &self.explainer.definitions.grammar.settings.builtins.null);
        let overfills_a_list = |it: &Explanation| {
            it.score <= nearest.score + NEAR_TIE
                && self.is_natural(repair, it)
                && it.violations[0].values.iter().any(|value| value == null)
        };
        let may_yield = nearest.violations.iter().all(|it| it.is_structural);
        let position = found.iter().position(overfills_a_list).filter(|_| may_yield);
        found.into_iter().nth(position.unwrap_or(0))
    }

    /// Whether a tree near a repair has one clash, and that is about the words that the repair moves
    /// or drops, in a construction that the writer could have had in mind.
    fn is_natural(&self, repair: &Repair, explanation: &Explanation) -> bool {
        let (change, span) = (&repair.edit.change, repair.edit.span());
        if !matches!(change, Change::Drop | Change::Swap) {
            return true;
        }
        let ([violation], Some(tree)) = (&explanation.violations[..], &explanation.tree) else {
            return false;
        };
        let grammar = self.explainer.definitions.grammar;
        let is_in_repair = violation.node.kind != OwnerKind::Rule
            || nodes(&repair.parsed.tree).any(|node| {
                matches!(node.label, Label::Rule(it) if grammar.rule(it).name == violation.node.name)
            });
        let is_negative = violation.kind != Kind::TypeClash;
        match change {
            Change::Swap => is_negative || (is_in_repair && !violation.is_structural),
            _ if self.is_doubled(span) => false,
            _ if is_negative => true,
            _ => takes_as_daughter(tree, span) || (is_in_repair && !violation.is_structural),
        }
    }

    fn is_doubled(&self, (start, end): (usize, usize)) -> bool {
        let word = |span| self.phrase(span).to_lowercase();
        start > 0 && word((start - 1, start)) == word((start, end))
    }

    /// For a repair near which no tree is worth showing.
    fn no_rule_for(&self, repair: &Repair) -> Explanation {
        let (span, words) = (repair.edit.span(), self.phrase(repair.edit.span()));
        let message = match &repair.edit.change {
            Change::Swap => format!("no rule joins `{words}` in this order"),
            Change::Drop if self.is_doubled(span) => format!("no rule takes `{words}` twice"),
            Change::Drop => format!("no rule has a place for `{words}` here"),
            Change::Insert(word) => format!("no rule joins the words without `{word}`"),
            _ => format!("no rule joins `{words}` to the other words"),
        };
        let mut violation =
            Violation::plain(Kind::MissingRule, message, OwnerKind::Word, &words, span);
        if repair.edit.change == Change::Swap {
            self.cite_order(repair, &mut violation);
        }
        let shape = missing::score_of_tree(&self.explainer.definitions, &repair.parsed.tree);
        let score = distance::NO_CONSTRAINT + shape;
        Explanation { score, ..Explanation::new(vec![violation], None) }
    }

    /// Cites the rule whose daughters meet between the two words, once they have changed places.
    fn cite_order(&self, repair: &Repair, violation: &mut Violation) {
        let (definitions, between) = (&self.explainer.definitions, repair.edit.at + 1);
        let order = |node: &Tree| {
            let Label::Rule(rule) = node.label else { return None };
            let pair = node.children.windows(2).find(|pair| pair[0].end == between)?;
            let [first, second] =
                [0, 1].map(|at| phrase(&repair.parsed.words, pair[at].start, pair[at].end));
            Some((rule, format!("puts `{first}` before `{second}`")))
        };
        let Some((rule, says)) = nodes(&repair.parsed.tree).find_map(order) else { return };
        let mut authors = definitions.lineage(Author::Rule(rule));
        authors.truncate(if definitions.sign_type().is_some() { MAX_CITED } else { 1 });
        for author in authors {
            let role =
                if violation.sources.is_empty() { Role::Constraint } else { Role::Inheritance };
            let (span, clues) = (repair.edit.span(), Clues::of("gives-order"));
            violation.sources.extend(definitions.cite(author, role, says.clone(), span, clues));
        }
    }
}

/// Whether a tree breaks at a phrase that joins the words over `span` to others.
fn takes_as_daughter(tree: &ReportTree, span: (usize, usize)) -> bool {
    let mut children = tree.children.iter();
    match tree.breaks.is_empty() {
        true => children.any(|child| takes_as_daughter(child, span)),
        false => children.len() > 1 && children.any(|child| (child.start, child.end) == span),
    }
}
