//! Words that one more lexical rule would make, or one rule with a slightly different affix.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};

use super::affix_guess::{Guess, guess_words};
use super::{Attempt, RuleType};
use crate::chart::{Label, Tree};
use crate::explain::ParsedInput;
use crate::explain::cheapest::{AnnotatedLattice, Annotation};
use crate::explain::definitions::Author;
use crate::explain::describe::report_tree_with_missing_rule;
use crate::explain::inflection::Operator;
use crate::explain::ranking::Clues;
use crate::explain::report::{Explanation, Kind, OwnerKind, Role, Source, Violation};
use crate::explain::search::Stems;
use crate::explain::trees::{entry_of, nodes, relabelled};
use crate::grammar::Limit;
use crate::lexical::Word;

/// The scores of a rule whose affix is one letter off, and of one that only has the right features.
const NEAR_AFFIX: f64 = 13.0;
const OTHER_AFFIX: f64 = 20.0;
/// For an affix that some rule does have. It is likelier that something stops that rule.
const TAKEN_AFFIX: f64 = 3.0;
/// The score of a rule type with no instance.
const NEW_RULE: f64 = 13.0;
/// For each letter of an affix that no rule has. The stem should account for most of the word.
const LETTER: f64 = 0.3;
/// The most guesses that are parsed, and the most definitions that are named for one affix.
const MAX_GUESSES: usize = 300;
const MAX_NAMED: usize = 10;
/// The most rules with the same affix whose failure is looked into.
const MAX_OWNERS: usize = 3;

/// A guess with which the sentence parses.
struct Success<'s> {
    guess: &'s Guess,
    word: &'s Arc<Tree>,
    instead: Option<&'s str>,
    reading: Arc<Tree>,
    clues: Clues,
}

impl ParsedInput<'_, '_, '_> {
    pub(super) fn missing_affixes(&self, stems: &Stems) -> Result<Vec<Explanation>, Limit> {
        let (definitions, lattice) = (&self.explainer.definitions, self.context.lattice);
        let types =
            definitions.rule_types().iter().filter(|it| it.is_lexical && !it.is_instantiated);
        // A library's types for lexical rules are all abstract.
        let types = Vec::from_iter(types.filter(|it| !definitions.is_library_type(it.ty)));
        let mut words = IndexMap::<Guess, Vec<(Arc<Tree>, Option<String>)>>::new();
        let unknown = lattice.unknown_tokens();
        for (position, token) in lattice.tokens.iter().enumerate() {
            let is_unknown = unknown.contains(&position);
            for (tree, end) in self
                .context
                .workers
                .with(|it| Ok(guess_words(definitions, it, token, &types, is_unknown)))?
            {
                if let Some(guess) = end.guess {
                    words.entry(guess).or_default().push((tree, end.instead));
                }
            }
        }
        let score = |guess: &Guess| {
            (if guess.owners(definitions).is_empty() { 0.0 } else { TAKEN_AFFIX })
                + LETTER * guess.affix.chars().count() as f64
                + match guess.operator {
                    Operator::Type(_) => NEW_RULE,
                    Operator::Rule(_) if guess.is_near => NEAR_AFFIX,
                    Operator::Rule(_) => OTHER_AFFIX,
                }
        };
        words.sort_by_cached_key(|guess, _| (100.0 * score(guess)) as i64);
        // By affix and word.
        let mut groups = IndexMap::<_, Vec<Success<'_>>>::new();
        for (guess, words) in words.iter().take(MAX_GUESSES) {
            let Ok(Some(reading)) = self.parse_with_words(words.iter().map(|(tree, _)| tree))
            else {
                continue;
            };
            let is_used = |word: &Tree| nodes(&reading).any(|node| std::ptr::eq(node, word));
            let Some((word, instead)) = words.iter().find(|(word, _)| is_used(word)) else {
                continue;
            };
            let mut clues = guess.clues(definitions, &types, word);
            let is_unknown = |&token: &usize| lattice.tokens[token].start == word.start;
            clues.flag("for-unknown-word", unknown.iter().any(is_unknown));
            // Types that add no affix have nothing in common, so each stands alone.
            let alone = guess.affix.is_empty().then_some(guess.operator);
            let group = groups.entry((&guess.affix, guess.is_prefix, word.start, alone));
            group.or_default().push(Success {
                guess,
                word,
                instead: instead.as_deref(),
                reading,
                clues,
            });
        }
        let mut found = Vec::new();
        for mut group in groups.into_values() {
            let score =
                score(group[0].guess) + super::score_of_tree(definitions, &group[0].reading);
            group.sort_by_cached_key(|it| (-100.0 * it.clues.weigh()) as i64);
            found.push(Explanation { score, ..self.explain_affix(&group, &types) });
            if self.explainer.ranks_by_clues() {
                found.extend(self.failures_of_owners(stems, &group[0]));
            }
        }
        Ok(found)
    }

    /// `group` has the guesses that give one word the same affix, the likeliest first.
    fn explain_affix(&self, group: &[Success<'_>], types: &[&RuleType]) -> Explanation {
        let Success { guess, word, reading, clues, .. } = &group[0];
        let (mut explanation, others) = match guess.operator {
            Operator::Type(at) => {
                let affix = (!guess.affix.is_empty()).then(|| guess.describe());
                (self.rule_without_instance(types[at], reading, affix, clues.clone()), &group[1..])
            }
            Operator::Rule(_) => (self.unknown_affix(guess, word, reading), group),
        };
        explanation.clues.flag("affix-guess", true).count("guesses-that-fit", group.len());
        let violation = &mut explanation.violations[0];
        // What the rules that fit would spell is what may have been meant, as `went` is for `goed`.
        let is_last = |it: &&Success<'_>| matches!(it.guess.operator, Operator::Rule(rule) if word.label == Label::Rule(rule));
        violation
            .suggestions
            .extend(group.iter().filter(is_last).find_map(|it| it.instead).map(String::from));
        let mut seen = IndexSet::new();
        let named = others.iter().flat_map(|it| self.cite_guess(it, types));
        violation.sources.extend(named.filter(|it| seen.insert(it.place.span)).take(MAX_NAMED));
        violation.sources.iter_mut().take(1).for_each(|it| it.role = Role::Constraint);
        explanation
    }

    fn cite_guess(&self, success: &Success<'_>, types: &[&RuleType]) -> Vec<Source> {
        let (definitions, Success { guess, word, instead, clues, .. }) =
            (&self.explainer.definitions, success);
        let cite = |author, says, clues| {
            definitions.cite(author, Role::Context, says, (word.start, word.end), clues)
        };
        let rule = match guess.operator {
            Operator::Rule(rule) => rule,
            Operator::Type(at) => {
                let says = "would fit, and has no instance".into();
                return Vec::from_iter(cite(Author::Type(types[at].ty), says, clues.clone()));
            }
        };
        let ty = definitions.sign_type().and(definitions.type_of(Author::Rule(rule)));
        let mut sources = Vec::new();
        if guess.is_near || ty.is_none() {
            let says =
                instead.map_or("would fit".into(), |it| format!("would fit, but makes `{it}`"));
            sources.extend(cite(Author::Rule(rule), says, clues.clone()));
        }
        // A type with several affixes may be meant to have one more.
        if let Some(ty) = ty {
            let (name, mut clues) = (&definitions.grammar.rule(rule).name, clues.clone());
            clues
                .flag("another-instance", true)
                .flag("numbered-instance", name.ends_with(char::is_numeric));
            let says = format!("would fit, with another instance beside `{name}`");
            sources.extend(cite(Author::Type(ty), says, clues));
        }
        sources
    }

    /// What stops the rules that do have a guessed affix, in the tree that the guess gave.
    fn failures_of_owners(&self, stems: &Stems, success: &Success<'_>) -> Vec<Explanation> {
        let Success { guess, reading, .. } = success;
        let guessed = match guess.operator {
            Operator::Rule(rule) => Label::Rule(rule),
            Operator::Type(_) => Label::Literal,
        };
        let node = nodes(success.word).find(|it| it.label == guessed && !it.children.is_empty());
        let failure = |owner| {
            let real = relabelled(reading, node?, Label::Rule(owner));
            self.replay_guess(stems, reading, &real)
        };
        let owners = guess.owners(&self.explainer.definitions);
        owners.into_iter().take(MAX_OWNERS).filter_map(failure).collect()
    }

    /// A reading that has one of these words.
    pub(super) fn parse_with_words<'w>(
        &self,
        words: impl Iterator<Item = &'w Arc<Tree>>,
    ) -> Result<Option<Arc<Tree>>, Limit> {
        let mut annotated = AnnotatedLattice::copy_of(self.context.lattice);
        self.context.workers.with(|worker| {
            for tree in words {
                let word = Word::of_signs(worker, tree.start, tree.end, tree.signs.clone());
                annotated.add_word(
                    word,
                    Annotation { cost: 1.0, tag: Some(0), tree: Some(tree.clone()) },
                );
            }
            Ok(())
        })?;
        annotated.sort();
        Ok(match self.parse_annotated(&annotated, &[], |_, _| Ok(()))? {
            Attempt::Reading(tree) => Some(tree),
            Attempt::None(()) => None,
        })
    }

    fn unknown_affix(&self, guess: &Guess, word: &Tree, tree: &Tree) -> Explanation {
        let (definitions, span) = (&self.explainer.definitions, (word.start, word.end));
        let form = self.phrase(span);
        let stem = entry_of(word)
            .map(|entry| definitions.grammar.lexicon[entry].words.join(" "))
            .unwrap_or_default();
        let message = format!(
            "`{form}` has the stem `{stem}`, but no rule that fits here adds {}",
            guess.describe()
        );
        let violation = Violation::plain(Kind::UnknownWord, message, OwnerKind::Word, &form, span);
        let mut report_tree =
            report_tree_with_missing_rule(definitions, &self.cache.strings, tree, "");
        report_tree.mark(span.0, span.1, 0);
        Explanation::new(vec![violation], Some(report_tree))
    }
}
