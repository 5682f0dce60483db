//! Words and rules that forward chaining accepts, but that nothing can satisfy.

use super::rule_definition;
use crate::grammar::Compiled;
use crate::logic::{Description, Search};
use crate::source::{Diagnostic, Span};

pub fn words_and_rules(grammar: &Compiled) -> Vec<Diagnostic> {
    let is_worth_a_search = |alternatives: &[Description]| {
        grammar.settings.lint_positive_descriptions
            || alternatives.iter().any(|it| !it.clauses.is_empty())
    };
    let (mut search, mut warnings) = (Search::default(), Vec::new());
    let mut search = |it: &[Description]| {
        search.any_satisfiable(&grammar.signature, it).map_err(|limit| limit.to_string())
    };
    let entries = Vec::from_iter(grammar.lexicon.iter());
    // The words of one statement share a description, which is searched once.
    for words in entries.chunk_by(|(_, a), (_, b)| a.definition.0 == b.definition.0) {
        let definition = grammar.definition(words[0].1.definition);
        if is_worth_a_search(&definition.alternatives) {
            let result = search(&grammar.entry_descriptions(words[0].0).0);
            for (_, entry) in words {
                warnings.extend(warning(&result, "entry", &entry.name, definition.span));
            }
        }
    }
    for id in grammar.rule_ids() {
        let definition = rule_definition(grammar, id);
        if is_worth_a_search(&definition.alternatives) {
            let result = search(&definition.alternatives);
            warnings.extend(warning(&result, "rule", &grammar.rule(id).name, definition.span));
        }
    }
    warnings
}

/// `result` says whether a definition can be satisfied, or else which limit the search reached.
fn warning(
    result: &Result<bool, String>,
    kind: &str,
    name: &str,
    span: Span,
) -> Option<Diagnostic> {
    Some(match result {
        Ok(true) => return None,
        Ok(false) => Diagnostic::warning(span, format!("nothing can satisfy the {kind} `{name}`"))
            .help("each choice of values and leaf types breaks one of its constraints"),
        Err(limit) => {
            Diagnostic::warning(span, format!("the {kind} `{name}` may be unsatisfiable: {limit}"))
        }
    })
}
