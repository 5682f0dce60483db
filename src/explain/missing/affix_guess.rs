//! The ways in which a word could be made if one rule or rule type had an affix that it lacks.

use std::sync::Arc;

use indexmap::IndexSet;

use super::RuleType;
use crate::chart::Tree;
use crate::explain::definitions::{Author, Definitions};
use crate::explain::inflection::{Operator, inflect};
use crate::explain::ranking::Clues;
use crate::explain::trees::{entry_of, entry_tree, nodes};
use crate::grammar::token::Token;
use crate::grammar::{EntryId, RuleId, Worker};

/// A stem that no special pattern fits, so that a rule shows its plain affix on it.
const STEM: &str = "\0";
/// In letters.
const MAX_AFFIX: usize = 10;
const MAX_FORM: usize = 60;
/// The most stems of one word.
const MAX_STEMS: usize = 24;

/// That a rule or a rule type adds an affix which it does not have.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Guess {
    pub operator: Operator,
    /// Empty for a rule type that changes no spelling.
    pub affix: String,
    pub is_prefix: bool,
    /// Whether the rule's own affix differs in one letter at most.
    pub is_near: bool,
}

#[derive(Clone)]
pub struct Progress {
    spelling: String,
    pub guess: Option<Guess>,
    /// What the guessed rule really makes of its input.
    pub instead: Option<String>,
}

impl Guess {
    /// The rules that do have this affix.
    pub fn owners(&self, definitions: &Definitions<'_>) -> Vec<RuleId> {
        let (grammar, affix) = (definitions.grammar, &self.affix);
        let form = if self.is_prefix { format!("{affix}{STEM}") } else { format!("{STEM}{affix}") };
        let lexical = grammar.rule_ids().take_while(|&rule| grammar.rule(rule).is_lexical);
        let has_it = |rule: &RuleId| grammar.speller.inflect(rule.index(), STEM).contains(&form);
        lexical.filter(|rule| !affix.is_empty() && has_it(rule)).collect()
    }

    /// `word` is what the guess has made.
    pub fn clues(&self, definitions: &Definitions<'_>, types: &[&RuleType], word: &Tree) -> Clues {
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

    pub fn describe(&self) -> String {
        format!("the {} `{}`", if self.is_prefix { "prefix" } else { "suffix" }, self.affix)
    }
}

/// The words that a token could be, with one guess each. A guess may give any affix to any rule if
/// the token `is_unknown`; otherwise a rule's affix must be near.
pub fn guess_words(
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
