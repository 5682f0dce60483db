//! Finds the entries that tokens could be forms of.

use std::sync::Arc;

use indexmap::IndexMap;
use smallvec::{SmallVec, smallvec};

use super::WordCache;
use super::spelling::{Analysis, Step, lower_case};
use super::token::Token;
use crate::grammar::{Compiled, EntryId, EntryKind, Limit, RuleId};
use crate::source::Text;
use crate::syntax::ast::UnknownWords;
use crate::types::Bits;

/// An entry over some tokens.
pub struct Match {
    pub entry: EntryId,
    pub tokens: SmallVec<[usize; 1]>,
    /// The tokens' forms, joined by spaces.
    pub form: Text,
    /// The entry's words, or for an unlisted entry the stem that it stands for.
    pub stem: SmallVec<[Text; 1]>,
    /// Each sequence of spelling rules that makes the form.
    pub chains: Vec<Vec<Step>>,
}

pub struct Lookup<'a> {
    pub grammar: &'a Compiled,
    pub cache: &'a WordCache,
    pub tokens: &'a [Token],
}

impl Lookup<'_> {
    /// The listed entries that end at a token.
    pub fn listed(&self, last: usize) -> Result<Vec<Match>, Limit> {
        let mut found: IndexMap<(EntryId, SmallVec<[usize; 1]>), Vec<Vec<Step>>> = IndexMap::new();
        for Analysis { stem, steps } in self.analyses(last)?.iter() {
            for entry in self.grammar.lexicon.ending_in(stem) {
                let words = &self.grammar.lexicon[entry].words;
                if words.len() == 1 {
                    found.entry((entry, smallvec![last])).or_default().push(steps.clone());
                } else if steps.iter().all(|step| !step.is_prefix) {
                    for (tokens, prefixes) in self.preceding(&words[..words.len() - 1], last)? {
                        found
                            .entry((entry, tokens))
                            .or_default()
                            .push([&steps[..], &prefixes].concat());
                    }
                }
            }
        }
        let matched = |((entry, tokens), chains): ((EntryId, SmallVec<[usize; 1]>), _)| {
            let forms: Vec<&str> =
                tokens.iter().map(|&token| self.tokens[token].form.as_str()).collect();
            Match {
                entry,
                form: self.folded(&forms.join(" ")),
                stem: self.grammar.lexicon[entry].words.clone(),
                tokens,
                chains,
            }
        };
        Ok(found.into_iter().map(matched).collect())
    }

    /// The runs of tokens that spell `words` and then end in `last`, each with the prefixes on its first.
    fn preceding(
        &self,
        words: &[Text],
        last: usize,
    ) -> Result<Vec<(SmallVec<[usize; 1]>, Vec<Step>)>, Limit> {
        let mut runs: Vec<(SmallVec<[usize; 1]>, Vec<Step>)> = vec![(smallvec![last], Vec::new())];
        for (position, word) in words.iter().enumerate().rev() {
            for (run, _) in std::mem::take(&mut runs) {
                for token in (0..self.tokens.len())
                    .filter(|&token| self.tokens[token].end == self.tokens[run[0]].start)
                {
                    for Analysis { stem, steps } in self.analyses(token)?.iter() {
                        if stem == word && steps.iter().all(|step| step.is_prefix && position == 0)
                        {
                            runs.push((
                                [token].into_iter().chain(run.iter().copied()).collect(),
                                steps.clone(),
                            ));
                        }
                    }
                }
            }
        }
        Ok(runs)
    }

    /// The entries that stand in for a word that the lexicon lacks.
    pub fn stand_ins(&self, token: usize, guess: bool) -> Result<Vec<Match>, Limit> {
        let form = self.tokens[token].form.as_str();
        let is_number =
            |part: &str| !part.is_empty() && part.chars().all(|letter| letter.is_ascii_digit());
        let mut matches = Vec::new();
        for &entry in self.grammar.lexicon.unlisted() {
            let analyses = match self.grammar.lexicon[entry].kind {
                EntryKind::Unknown(UnknownWords::Capitalised)
                    if form.starts_with(char::is_uppercase) =>
                {
                    None
                }
                EntryKind::Unknown(UnknownWords::Numeric)
                    if form.split(['.', ',']).all(is_number) =>
                {
                    None
                }
                EntryKind::Unknown(UnknownWords::Guessed)
                    if guess && form.starts_with(char::is_alphabetic) =>
                {
                    Some(self.analyse(form, &|stem| stem.chars().count() > 1)?)
                }
                _ => continue,
            };
            let mut by_stem: IndexMap<String, Vec<Vec<Step>>> = IndexMap::new();
            for Analysis { stem, steps } in
                analyses.unwrap_or_else(|| vec![Analysis { stem: form.into(), steps: Vec::new() }])
            {
                by_stem.entry(stem).or_default().push(steps);
            }
            for (stem, chains) in by_stem {
                // One form can be guessed to have several stems, which the cache must keep apart.
                let form = format!("{form} {stem}").into();
                matches.push(Match {
                    entry,
                    tokens: smallvec![token],
                    form,
                    stem: smallvec![stem.into()],
                    chains,
                });
            }
        }
        Ok(matches)
    }

    pub fn folded(&self, form: &str) -> Text {
        if self.grammar.settings.words_ignore_case { lower_case(form).into() } else { form.into() }
    }

    fn analyses(&self, token: usize) -> Result<Arc<[Analysis]>, Limit> {
        let form = self.folded(&self.tokens[token].form);
        self.cache
            .analyses(&form, || self.analyse(&form, &|stem| self.grammar.lexicon.has_word(stem)))
    }

    fn analyse(&self, form: &str, is_stem: &dyn Fn(&str) -> bool) -> Result<Vec<Analysis>, Limit> {
        let can_feed = |inner: usize, outer: usize| {
            self.cache.feeds.get_or_init(|| spelling_feeds(self.grammar))[inner].contains(outer)
        };
        self.grammar.speller.analyse(form, is_stem, &can_feed).map_err(Limit::Lexical)
    }
}

/// By lexical rule: the rules that its output can reach without a change of spelling on the way.
fn spelling_feeds(grammar: &Compiled) -> Vec<Bits> {
    let count = grammar.rules.iter().take_while(|rule| rule.is_lexical).count();
    let reach = |first: usize| {
        let (mut reached, mut stack) = (Bits::new(count), vec![RuleId(first as u32)]);
        while let Some(rule) = stack.pop() {
            for next in grammar.fed_by(rule).lexical.iter().map(|&slot| grammar.filter.slot(slot).0)
            {
                if !reached.contains(next.index()) {
                    reached.insert(next.index());
                    stack.extend((!grammar.speller.changes_spelling(next.index())).then_some(next));
                }
            }
        }
        reached
    };
    (0..count).map(reach).collect()
}
