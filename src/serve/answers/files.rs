//! The grammar's text, with its errors and warnings.
//!
//! All text comes from the grammar in memory. A file's name in a question is only looked up there.

use std::path::Path;

use gainsay::{Diagnostic, GrammarError, Severity};
use serde_json::{Value, json};

use super::{Answer, Context, line_at, place_json};
use crate::serve::workbench::{LoadFailure, State};

const USUAL_LINES: usize = 400;
/// The most errors or warnings in one answer.
pub const MAX_PROBLEMS: usize = 200;
/// A lexicon with more words than this is not listed.
const MAX_WORDS: usize = 250;

pub fn grammar_error(state: &State) -> Option<&GrammarError> {
    match state.failure.as_deref()? {
        LoadFailure::Grammar(error, _) => Some(error),
        LoadFailure::Root(..) => None,
    }
}

pub fn problem_json<'t>(problem: &Diagnostic, text_of: impl Fn(&Path) -> Option<&'t str>) -> Value {
    let related = problem
        .related()
        .map(|(place, caption)| json!({ "place": place_json(place), "caption": caption }));
    json!({
        "isError": problem.severity() == Severity::Error,
        "message": problem.message(),
        "help": problem.help(),
        "place": problem.place().map(place_json),
        "text": problem.place().and_then(|place| Some(line_at(text_of(place.file())?, place))),
        "related": Vec::from_iter(related),
    })
}

/// Some lines of a file.
pub fn source(context: &Context<'_>) -> Answer {
    let (question, loaded) = (&context.question, context.state.loaded.as_ref());
    let file = Path::new(&question.file);
    let broken = grammar_error(&context.state).and_then(|it| it.file_text(file));
    let good = loaded.and_then(|it| it.grammar().file_text(file));
    let text = match (broken, good) {
        (Some(text), _) if question.latest || good.is_none() => text,
        (_, Some(text)) => text,
        _ => return Err(format!("`{}` is no file of the grammar", question.file).into()),
    };
    let total = text.lines().count();
    let from = question.from.min(total).max(1);
    let lines =
        Vec::from_iter(text.lines().skip(from - 1).take(question.count.unwrap_or(USUAL_LINES)));
    Ok(json!({
        "from": from,
        "total": total,
        "lines": lines,
        "isOutdated": broken.is_some_and(|latest| latest != text),
    }))
}

/// What `gainsay check` finds in the last grammar that loaded.
pub fn warnings(context: &Context<'_>) -> Answer {
    let loaded = context.loaded()?;
    let listed = loaded.warnings().iter().take(MAX_PROBLEMS).map(|it| problem_json(it, |_| None));
    Ok(json!({ "total": loaded.warnings().len(), "warnings": Vec::from_iter(listed) }))
}

/// The words of a small grammar, for someone who does not know yet what to type.
pub fn words(context: &Context<'_>) -> Answer {
    let mut words = Vec::from_iter(context.loaded()?.grammar().words().take(MAX_WORDS + 1));
    if words.len() > MAX_WORDS {
        words.clear();
    }
    words.sort_unstable();
    Ok(json!({ "words": words }))
}
