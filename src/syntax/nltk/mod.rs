//! The reader of NLTK's `.fcfg`, `.cfg` and `.pcfg` files.
//!
//! A nonterminal becomes a matrix with its category under `*type*`, every atom a string, and every
//! variable a tag. Where NLTK's own reader takes a line, this one takes it the same way.
//!
//! A file's text comes in. Its productions go out as entries and rules, with the settings that give
//! NLTK's behaviour.

mod atoms;
mod comparisons;
mod conventions;
mod convert;
mod dialect;
mod draft;
mod duplicates;
mod meaning;
mod overlaps;
mod probabilities;
mod productions;
mod scanner;
mod structure;
#[cfg(test)]
mod tests;
mod variables;

pub use atoms::unquote_atom;
pub use convert::to_gsy;
pub use dialect::is_grammar;
pub use draft::cursor;

use self::dialect::Dialect;
use self::duplicates::Production;
use self::productions::Grammar;
use super::ast::{
    Daughter, Definitions, Expr, ExprKind, InstanceDef, Item, Name, Role, RuleBody, RuleDef,
    Spelling, TypeDef, WordDef,
};
use super::computed::{ARGUMENTS, COMPUTED, TERM};
use super::files::FileId;
use super::loader::Loader;
use crate::source::{Diagnostic, Notation, Span};
use crate::syntax::settings::Settings;

const CATEGORY: &str = "*type*";
const SLASH: &str = "*slash*";
/// Stands for a feature where a value is a member of a list.
const LIST_MEMBER: &str = "";
/// The features of the built-in list types.
const LIST_FEATURES: [&str; 4] = ["FIRST", "REST", "LIST", "LAST"];
const TRUE: &str = "+";
const FALSE: &str = "-";

pub fn read_feature_grammar(loader: &mut Loader<'_>, file: FileId) {
    read(loader, file, Dialect::Features);
}

/// Reads a grammar of the kind that its text shows it to be.
pub fn read_any_grammar(loader: &mut Loader<'_>, file: FileId) {
    read(loader, file, Dialect::of(&loader.sources.files()[file].text));
}

fn read(loader: &mut Loader<'_>, id: FileId, dialect: Dialect) {
    let file = &loader.sources.files()[id];
    let Grammar { start, mut productions, usage } =
        productions::read(file, dialect, loader.diagnostics);
    if let Some(notes) = &mut loader.notes {
        notes.enter_file(id, Notation::Nltk);
        draft::note(start.as_ref(), &productions, file, notes);
    }
    let Some(first) = productions.first() else {
        if !loader.diagnostics.has_errors() {
            let error = Diagnostic::error(file.span(0..0), "this grammar has no productions");
            loader.diagnostics.push(error);
        }
        return;
    };
    let start_is_implied = start.is_none();
    let mut start = start.unwrap_or_else(|| first.mother.clone());
    if let Some(warning) = comparisons::first(&start, &productions, &usage.computed_features()) {
        loader.diagnostics.push(warning);
    }
    if dialect == Dialect::Probabilities && !loader.diagnostics.has_errors() {
        probabilities::check_sums(&productions, loader.diagnostics);
    }
    let term_path =
        meaning::feature(&start, &productions, &usage.with_linked(&usage.term_features));
    let definitions = &mut loader.definitions;
    if usage.has_computed && definitions.types.iter().all(|ty| ty.name.text != COMPUTED) {
        definitions.types.push(computed_type());
    }
    usage.spell_out(&mut start, &mut productions);
    duplicates::remove(&mut productions);

    adopt_conventions(&mut definitions.settings);
    definitions.settings.term_path = term_path.into_iter().collect();
    definitions.productions.has_features |= dialect == Dialect::Features;
    definitions.productions.has_probabilities |= dialect == Dialect::Probabilities;
    definitions.productions.start_is_implied = start_is_implied;
    let root = InstanceDef { name: category(&start), doc: None, role: Role::Root, body: start };
    definitions.instances.push(root);
    define(productions, definitions);
}

/// What holds of every NLTK grammar.
fn adopt_conventions(settings: &mut Settings) {
    settings.free_features = true;
    settings.signs_are_typed = false;
    settings.strings_are_symbols = true;
    settings.named_after_category = true;
    settings.word_lists_share_description = false;
    settings.root_is_start_symbol = true;
    settings.skip_rule_cycles = true;
    // Terminals get a warning of their own, in the notation of productions.
    settings.lint_spellings = false;
    settings.lint_positive_descriptions = false;
    settings.category_path = vec![Name { text: CATEGORY.into(), span: Span::NONE }];
}

/// The type of terms, tuples, sets and lists. It is disjoint from the type of ordinary structures,
/// so the two never unify.
fn computed_type() -> TypeDef {
    let name = |text: &str| Name { text: text.into(), span: Span::NONE };
    let features = [TERM, ARGUMENTS].map(|feature| Item::Optional(vec![name(feature)], None));
    let body = Expr { kind: ExprKind::Matrix(features.into()), span: Span::NONE };
    TypeDef { name: name(COMPUTED), doc: None, body }
}

/// A production of words alone becomes an entry, and any other a rule.
fn define(productions: Vec<Production>, definitions: &mut Definitions) {
    let notes = &mut definitions.productions;
    let words_in = productions.iter().flat_map(terminals);
    let is_unmatchable =
        |word: &&Name| word.text.is_empty() || word.text.contains(char::is_whitespace);
    notes.unmatchable_words.extend(words_in.filter(is_unmatchable).cloned());
    let (words, rules): (Vec<_>, Vec<_>) = productions.into_iter().partition(|production| {
        !production.daughters.is_empty() && production.nonterminals().count() == 1
    });
    let note = |production: &Production, overlaps| {
        Some(super::productions::Production {
            log_probability: probabilities::logarithm(production.probability),
            variables: variables::of(production),
            overlaps,
        })
    };

    // A `.gsy` file that includes this one may have defined words and rules already.
    notes.words.resize_with(definitions.words.len(), || None);
    for word in words {
        notes.words.push(note(&word, Vec::new()));
        let spelling = Spelling::Given(terminals(&word).map(|it| it.text.clone()).collect());
        let name = category(&word.mother);
        definitions.words.push(WordDef { name, doc: None, spelling, body: word.mother });
    }
    let first_rule = definitions.rules.len();
    notes.rules.resize_with(first_rule, || None);
    for (overlaps, rule) in overlaps::find(&rules).into_iter().zip(rules) {
        notes.rules.push(note(&rule, overlaps.iter().map(|it| first_rule as u32 + it).collect()));
        let name = category(&rule.mother);
        let body = RuleBody::Parts { mother: rule.mother, daughters: rule.daughters };
        definitions.rules.push(RuleDef { name, doc: None, body });
    }
}

fn terminals(production: &Production) -> impl Iterator<Item = &Name> {
    production.daughters.iter().filter_map(|daughter| match daughter {
        Daughter::Literal(word) => Some(word),
        Daughter::Sign { .. } => None,
    })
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
