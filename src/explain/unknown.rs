//! Words that the grammar does not know, and what they may have been meant for.

use indexmap::IndexSet;

use super::report::{Kind, Owner, OwnerKind, Violation};
use crate::grammar::Compiled;
use crate::lexical::spelling::lower_case;
use crate::lexical::token::Token;
use crate::source::nearest_names;

pub fn violation(grammar: &Compiled, token: &Token) -> Violation {
    Violation {
        kind: Kind::UnknownWord,
        message: format!("the grammar has no word `{}`", token.form),
        node: Owner { kind: OwnerKind::Word, name: token.form.as_str().into() },
        start: token.start,
        end: token.end,
        path: String::new(),
        values: Vec::new(),
        suggestions: suggestions(grammar, &token.form),
        sources: Vec::new(),
    }
}

/// The lexicon lists stems, so the stem within an inflected word is looked at too.
fn suggestions(grammar: &Compiled, form: &str) -> Vec<String> {
    let form =
        if grammar.settings.words_ignore_case { lower_case(form).to_string() } else { form.into() };
    let near = |word: &str| nearest_names(word, grammar.lexicon.words());
    let analyse = |form: &str, is_stem: &dyn Fn(&str) -> bool| {
        grammar.speller.analyse(form, is_stem, &|_, _| false).unwrap_or_default()
    };
    let stems: IndexSet<String> = analyse(&form, &|stem| stem != form && form.contains(stem))
        .into_iter()
        .map(|it| it.stem)
        .collect();
    let mut candidates: Vec<String> = near(&form).into_iter().map(String::from).collect();
    for stem in stems.iter().take(4) {
        let respelt = near(stem).into_iter().map(|word| form.replacen(stem, word, 1));
        candidates.extend(
            respelt
                .filter(|word| !analyse(word, &|stem| grammar.lexicon.has_word(stem)).is_empty()),
        );
    }
    nearest_names(&form, candidates.iter().map(String::as_str))
        .into_iter()
        .map(String::from)
        .collect()
}
