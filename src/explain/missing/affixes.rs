//! Words that one more lexical rule would make, or one rule with a slightly different affix.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};

use super::{Attempt, RuleType};
use crate::chart::{Label, Tree};
use crate::explain::ParsedInput;
use crate::explain::cheapest::{AnnotatedLattice, Annotation};
use crate::explain::definitions::{Author, Definitions};
use crate::explain::describe::report_tree_with_missing_rule;
use crate::explain::inflection::{Operator, inflect};
use crate::explain::ranking::Clues;
use crate::explain::report::{Explanation, Kind, OwnerKind, Role, Source, Violation};
use crate::explain::search::Stems;
use crate::explain::trees::{entry_of, entry_tree, nodes, relabelled};
use crate::grammar::token::Token;
use crate::grammar::{EntryId, Limit, RuleId, Worker};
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
/// A stem that no special pattern fits, so that a rule shows its plain affix on it.
const STEM: &str = "\0";
/// In letters.
const MAX_AFFIX: usize = 10;
const MAX_FORM: usize = 60;
/// The most stems of one word, guesses that are parsed, and rules that are named for one affix.
const MAX_STEMS: usize = 24;
const MAX_GUESSES: usize = 300;
const MAX_NAMED: usize = 8;
/// The most rules with the same affix whose failure is looked into.
const MAX_OWNERS: usize = 3;

/// That a rule or a rule type adds an affix which it does not have.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Guess {
    operator: Operator,
    /// Empty for a rule type that changes no spelling.
    affix: String,
    is_prefix: bool,
    /// Whether the rule's own affix differs in one letter at most.
    is_near: bool,
}

#[derive(Clone)]
struct Progress {
    spelling: String,
    guess: Option<Guess>,
    /// What the guessed rule really makes of its input.
    instead: Option<String>,
}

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
            group.sort_by_cached_key(|it| (-100.0 * it.clues.weigh(&Clues::default())) as i64);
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
        let named = others.iter().filter_map(|it| self.cite_guess(it, types));
        violation.sources.extend(named.filter(|it| seen.insert(it.place.span)).take(MAX_NAMED));
        violation.sources.iter_mut().take(1).for_each(|it| it.role = Role::Constraint);
        explanation
    }

    fn cite_guess(&self, success: &Success<'_>, types: &[&RuleType]) -> Option<Source> {
        let definitions = &self.explainer.definitions;
        let (author, says) = match success.guess.operator {
            Operator::Type(at) => {
                (Author::Type(types[at].ty), "would fit, and has no instance".into())
            }
            Operator::Rule(rule) => {
                let ty = definitions.type_of(Author::Rule(rule));
                match (ty.filter(|_| definitions.sign_type().is_some()), success.instead) {
                    // A type with several affixes may be meant to have one more.
                    (Some(ty), _) if !success.guess.is_near => {
                        let name = &definitions.grammar.rule(rule).name;
                        (
                            Author::Type(ty),
                            format!("would fit, with another instance beside `{name}`"),
                        )
                    }
                    (_, Some(form)) => {
                        (Author::Rule(rule), format!("would fit, but makes `{form}`"))
                    }
                    (_, None) => (Author::Rule(rule), "would fit".into()),
                }
            }
        };
        let span = (success.word.start, success.word.end);
        definitions.cite(author, Role::Context, says, span, success.clues.clone())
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

impl Guess {
    /// The rules that do have this affix.
    fn owners(&self, definitions: &Definitions<'_>) -> Vec<RuleId> {
        let (grammar, affix) = (definitions.grammar, &self.affix);
        let form = if self.is_prefix { format!("{affix}{STEM}") } else { format!("{STEM}{affix}") };
        let lexical = grammar.rule_ids().take_while(|&rule| grammar.rule(rule).is_lexical);
        let has_it = |rule: &RuleId| grammar.speller.inflect(rule.index(), STEM).contains(&form);
        lexical.filter(|rule| !affix.is_empty() && has_it(rule)).collect()
    }

    /// `word` is what the guess has made.
    fn clues(&self, definitions: &Definitions<'_>, types: &[&RuleType], word: &Tree) -> Clues {
        let (grammar, owners) = (definitions.grammar, self.owners(definitions));
        let (author, mut clues) = match self.operator {
            Operator::Type(at) => {
                (Author::Type(types[at].ty), super::clues_of_type(definitions, types[at]))
            }
            Operator::Rule(rule) if self.is_near => (Author::Rule(rule), Clues::of("near-affix")),
            Operator::Rule(rule) => (Author::Rule(rule), Clues::of("other-affix")),
        };
        let name = definitions.owner(author).name;
        let likeness = |&it: &RuleId| definitions.names().likeness(&name, &grammar.rule(it).name);
        let stem = entry_of(word).map_or(0, |it| grammar.lexicon[it].words[0].chars().count());
        clues
            .flag("no-affix", self.affix.is_empty())
            .count("affix-length", self.affix.chars().count())
            .count("stem-length", stem)
            .count("rules-in-word", nodes(word).count())
            .flag("affix-taken", !owners.is_empty())
            .add("named-like-owner", owners.iter().map(likeness).fold(0.0, f64::max));
        // An affix stands where its neighbours' affixes do, and begins as they do, say with a hyphen.
        let lexical = grammar.rule_ids().take_while(|&rule| grammar.rule(rule).is_lexical);
        let affixed = lexical.filter(|rule| grammar.speller.changes_spelling(rule.index()));
        let nearest = affixed.max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        let forms = nearest.map(|rule| grammar.speller.inflect(rule.index(), STEM));
        if let Some(form) = forms.iter().flatten().next().filter(|_| !self.affix.is_empty()) {
            let is_marked = |affix: &str| !affix.chars().all(char::is_alphanumeric);
            clues.flag("affix-on-other-side", form.ends_with(STEM) != self.is_prefix).flag(
                "affix-marked-otherwise",
                is_marked(&form.replace(STEM, "")) != is_marked(&self.affix),
            );
        }
        clues
    }

    fn describe(&self) -> String {
        format!("the {} `{}`", if self.is_prefix { "prefix" } else { "suffix" }, self.affix)
    }
}

/// The words that a token could be, with one guess each. A guess may give any affix to any rule if
/// the token `is_unknown`; otherwise a rule's affix must be near.
fn guess_words(
    definitions: &Definitions<'_>,
    worker: &mut Worker<'_>,
    token: &Token,
    types: &[&RuleType],
    is_unknown: bool,
) -> Vec<(Arc<Tree>, Progress)> {
    let (speller, form) = (&definitions.grammar.speller, definitions.folded(&token.form));
    // The spellings from which the rules lead to the form.
    let outer = speller.stems(&form, &|_| true, &|_, _| true).unwrap_or_default();
    let outer = IndexSet::<String>::from_iter(outer.iter().map(|chains| chains.spelling().into()));
    let advance = |before: &Progress, operator| {
        let made = match operator {
            Operator::Rule(rule) if !speller.changes_spelling(rule.index()) => {
                return vec![before.clone()];
            }
            Operator::Rule(rule) => speller.inflect(rule.index(), &before.spelling),
            Operator::Type(_) => Vec::new(),
        };
        let is_on_the_way =
            |it: &&String| outer.contains(*it) || (before.guess.is_none() && form.contains(*it));
        let regular = made.iter().filter(is_on_the_way);
        let mut next =
            Vec::from_iter(regular.map(|it| Progress { spelling: it.clone(), ..before.clone() }));
        if before.guess.is_some() {
            return next;
        }
        let is_type = matches!(operator, Operator::Type(_));
        let needs_affix =
            if let Operator::Type(at) = operator { types[at].needs_affix } else { Some(true) };
        if needs_affix != Some(true) {
            let guess = Guess { operator, affix: String::new(), is_prefix: false, is_near: false };
            next.push(Progress { guess: Some(guess), ..before.clone() });
        }
        for target in
            outer.iter().filter(|target| needs_affix != Some(false) && !made.contains(target))
        {
            let suffix = target.strip_prefix(&before.spelling).map(|affix| (affix, false));
            let affix = suffix.or(target.strip_suffix(&before.spelling).map(|affix| (affix, true)));
            let Some((affix, is_prefix)) =
                affix.filter(|it| (1..=MAX_AFFIX).contains(&it.0.chars().count()))
            else {
                continue;
            };
            let is_near = made.iter().any(|own| strsim::osa_distance(own, target) <= 1);
            if is_type || is_near || is_unknown {
                let guess = Some(Guess { operator, affix: affix.into(), is_prefix, is_near });
                next.push(Progress {
                    spelling: target.clone(),
                    guess,
                    instead: made.first().cloned(),
                });
            }
        }
        next
    };
    let mut words = Vec::new();
    for entry in stems_within(definitions, &form, &outer) {
        let tree = entry_tree(definitions, worker, entry, (token.start, token.end));
        let spelling = definitions.grammar.lexicon[entry].words[0].to_string();
        let start = Progress { spelling, guess: None, instead: None };
        words.extend(inflect(worker, (tree, start), types, advance));
    }
    words.retain(|(_, end)| end.spelling == form && end.guess.is_some());
    words
}

/// The entries of one word that are spelt like a part of a form, longest first.
fn stems_within(
    definitions: &Definitions<'_>,
    form: &str,
    outer: &IndexSet<String>,
) -> Vec<EntryId> {
    let lexicon = &definitions.grammar.lexicon;
    let cuts =
        Vec::from_iter(form.char_indices().map(|(at, _)| at).chain([form.len()]).take(MAX_FORM));
    let parts = cuts
        .iter()
        .enumerate()
        .flat_map(|(at, &start)| cuts[at + 1..].iter().map(move |&end| &form[start..end]));
    let mut stems = IndexSet::<&str>::from_iter(parts.chain(outer.iter().map(String::as_str)));
    stems.sort_by(|a, b| b.len().cmp(&a.len()));
    let entries = stems.into_iter().flat_map(|stem| lexicon.ending_in(stem));
    entries.filter(|&entry| lexicon[entry].words.len() == 1).take(MAX_STEMS).collect()
}
