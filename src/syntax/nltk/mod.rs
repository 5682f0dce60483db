//! The reader of NLTK's `.fcfg` and `.cfg` files.
//!
//! A nonterminal becomes a matrix with its category under `*type*`, every atom a string, and every
//! variable a tag. Where NLTK's own reader takes a line, this one takes it the same way.

mod atoms;
mod comparisons;
mod conventions;
mod convert;
mod duplicates;
mod productions;
mod scanner;
mod structure;
#[cfg(test)]
mod tests;

pub use atoms::{is_python_literal, unquote_atom};
pub use convert::to_gsy;

use self::duplicates::Production;
use self::productions::Grammar;
use super::ast::{
    Daughter, Definitions, Expr, ExprKind, InstanceDef, Item, Name, Role, RuleBody, RuleDef,
    Spelling, WordDef,
};
use super::files::FileId;
use super::loader::Loader;
use crate::source::{Diagnostic, Span, Text};

const CATEGORY: &str = "*type*";
/// The feature that holds a meaning, by NLTK's convention.
const SEMANTICS: &str = "SEM";
const SLASH: &str = "*slash*";
/// Stands for a feature where a value is a member of a list.
const LIST_MEMBER: &str = "";
/// The features of the built-in list types.
const LIST_FEATURES: [&str; 4] = ["FIRST", "REST", "LIST", "LAST"];
const TRUE: &str = "+";
const FALSE: &str = "-";

pub fn read_feature_grammar(loader: &mut Loader<'_>, file: FileId) {
    read(loader, file, true);
}

pub fn read_plain_grammar(loader: &mut Loader<'_>, file: FileId) {
    read(loader, file, false);
}

fn read(loader: &mut Loader<'_>, file: FileId, has_features: bool) {
    let file = &loader.sources.files()[file];
    let Grammar { start, mut productions, usage } =
        productions::read(file, has_features, loader.diagnostics);
    let Some(first) = productions.first() else {
        if !loader.diagnostics.has_errors() {
            let error = Diagnostic::error(file.span(0..0), "this grammar has no productions");
            loader.diagnostics.push(error);
        }
        return;
    };
    let mut start = start.unwrap_or_else(|| first.mother.clone());
    if let Some(warning) = comparisons::first(&start, &productions, &usage.computed_features()) {
        loader.diagnostics.push(warning);
    }
    let term_path = usage.semantics.map(|span| Name { text: SEMANTICS.into(), span });
    usage.spell_out(&mut start, &mut productions);
    duplicates::remove(&mut productions);

    let definitions = &mut loader.definitions;
    definitions.settings.free_features = true;
    definitions.settings.category_path = vec![Name { text: CATEGORY.into(), span: Span::NONE }];
    definitions.settings.term_path = term_path.into_iter().collect();
    let root = InstanceDef { name: category(&start), doc: None, role: Role::Root, body: start };
    definitions.instances.push(root);
    for production in productions {
        define(production, definitions);
    }
}

fn define(Production { mother, daughters, .. }: Production, definitions: &mut Definitions) {
    let name = category(&mother);
    let word = |daughter: &Daughter| match daughter {
        Daughter::Literal(word) => Some(word.text.clone()),
        Daughter::Sign { .. } => None,
    };
    match daughters.iter().map(word).collect::<Option<Vec<Text>>>() {
        Some(words) if !words.is_empty() => {
            let spelling = Spelling::Given(words);
            definitions.words.push(WordDef { name, doc: None, spelling, body: mother });
        }
        _ => {
            let body = RuleBody::Parts { mother, daughters };
            definitions.rules.push(RuleDef { name, doc: None, body });
        }
    }
}

/// What a nonterminal is called: its category, its variable for one, or `_`.
fn category(nonterminal: &Expr) -> Name {
    let text = match &nonterminal.kind {
        ExprKind::And(members) => members.last().map(|matrix| category(matrix).text),
        ExprKind::Matrix(items) => items.iter().find_map(|item| match item {
            Item::Value(path, Some(value)) if path[0].text == CATEGORY => match &value.kind {
                ExprKind::String(text) => Some(text.clone()),
                ExprKind::Tag(variable) => Some(format!("?{variable}").into()),
                _ => None,
            },
            _ => None,
        }),
        _ => None,
    };
    Name { text: text.unwrap_or_else(|| "_".into()), span: nonterminal.span }
}
