//! What else the grammar says about a rule type that has no instance. The instance may have been
//! left out, or be there with another type.

use indexmap::IndexSet;

use super::RuleType;
use crate::explain::definitions::{Author, Definitions};
use crate::explain::ranking::Clues;
use crate::explain::report::{Role, Source};
use crate::grammar::RuleId;
use crate::types::TypeId;

/// How alike two names must be for one to be cited beside the other.
const NAMESAKE: f64 = 0.4;
/// The most namesakes that are cited, and the most rules that repeat another.
const MAX_CITED: usize = 3;

/// The rules and types that are named like a type but do not have it. One of them may have been
/// given another supertype by mistake.
pub fn namesakes(
    definitions: &Definitions<'_>,
    rule_type: &RuleType,
    span: (usize, usize),
) -> Vec<Source> {
    let (grammar, name) = (definitions.grammar, definitions.owner(Author::Type(rule_type.ty)).name);
    let rules =
        grammar.rule_ids().filter(|&it| grammar.rule(it).is_lexical == rule_type.is_lexical);
    let authors =
        IndexSet::<_>::from_iter(rules.flat_map(|it| definitions.lineage(Author::Rule(it))));
    let is_above = |it: &Author| matches!(*it, Author::Type(ty) if grammar.signature.types.subsumes(ty, rule_type.ty));
    let likeness = |it| definitions.names().likeness(&name, &definitions.owner(it).name);
    let mut found =
        Vec::from_iter(authors.into_iter().filter(|it| !is_above(it)).map(|it| (it, likeness(it))));
    // One that is named as much like a type that it does have is as it was meant.
    found.retain(|&(author, likeness)| {
        let own = definitions.owner(author).name;
        let is_nearer =
            |ty| definitions.names().likeness(&own, grammar.signature.types.name(ty)) >= likeness;
        likeness >= NAMESAKE && !definitions.parents(author).into_iter().any(is_nearer)
    });
    found.sort_by(|a, b| b.1.total_cmp(&a.1));
    let cite = |(author, likeness)| {
        let mut clues = Clues::of("namesake");
        clues.add("namesake-likeness", likeness);
        let says = format!("is named like `{name}`, but does not have that type");
        definitions.cite(author, Role::Context, says, span, clues)
    };
    found.into_iter().take(MAX_CITED).filter_map(cite).collect()
}

/// The clues to whether a type with no instance was meant to have one.
pub fn clues_of_type(definitions: &Definitions<'_>, rule_type: &RuleType) -> Clues {
    let (grammar, types) = (definitions.grammar, &definitions.grammar.signature.types);
    let parents = definitions.parents(Author::Type(rule_type.ty));
    let is_used = |&ty: &TypeId| definitions.hierarchy().users(definitions, ty) > 0;
    let own = definitions.supertypes(rule_type.ty);
    let unused = own.iter().filter(|it| !is_used(it)).count();
    let is_sister = |rule| {
        let ty = definitions.type_of(Author::Rule(rule));
        ty.is_some_and(|ty| {
            definitions.parents(Author::Type(ty)).iter().any(|it| parents.contains(it))
        })
    };
    let mut clues = Clues::of("unused-type");
    clues
        .flag("library-type", definitions.is_library_type(rule_type.ty))
        .flag("has-subtypes", !types.children(rule_type.ty).is_empty())
        .count("unused-supertypes", unused.saturating_sub(1))
        .flag("sister-has-instance", grammar.rule_ids().any(is_sister))
        .flag("binary-type", rule_type.arity > 1);
    clues
}

/// The rules that say just what another rule does. One of the two was surely meant to differ.
pub fn twins(
    definitions: &Definitions<'_>,
    rule_type: &RuleType,
    span: (usize, usize),
) -> Vec<Source> {
    let grammar = definitions.grammar;
    let is_plain = |rule: &RuleId| {
        let is_lexical = grammar.rule(*rule).is_lexical;
        is_lexical == rule_type.is_lexical
            && !(is_lexical && grammar.speller.changes_spelling(rule.index()))
    };
    let rules = Vec::from_iter(grammar.rule_ids().filter(is_plain));
    let cite = |&rule: &RuleId| {
        let is_twin = |&&other: &&RuleId| {
            other != rule && grammar.rule(other).alternatives == grammar.rule(rule).alternatives
        };
        let says =
            format!("is the same rule as `{}`", grammar.rule(*rules.iter().find(is_twin)?).name);
        definitions.cite(Author::Rule(rule), Role::Context, says, span, Clues::of("twin-rule"))
    };
    rules.iter().filter_map(cite).take(MAX_CITED).collect()
}
