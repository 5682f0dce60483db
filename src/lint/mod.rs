//! The warnings of `gainsay check`: what compiles, but is probably not what the grammar's writer
//! meant.
//!
//! A compiled grammar goes into [`lint()`], and warnings come out in the order of the grammar's
//! text. Each kind of warning has a file of its own. None of them changes the grammar or runs
//! during parsing.

mod lone_tags;
mod loops;
mod open_features;
mod reach;
mod spellings;
mod terminals;
#[cfg(test)]
mod tests;
mod unsatisfiable;
mod unused;

use crate::grammar::{Compiled, Definition, EntryId, RuleId};
use crate::source::{Diagnostic, Span};
use crate::structure::{Graph, Node};
use crate::syntax::ast::Role;
use crate::unify::Unifier;

/// Warnings beyond those of loading, in the order of the grammar's text.
pub fn lint(grammar: &Compiled) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    if grammar.instances(Role::Root).next().is_none() {
        let warning = Diagnostic::warning(Span::NONE, "there is no root, so nothing is a sentence");
        warnings.push(warning.help(grammar.settings.root_advice.as_str()));
    }
    let reach = reach::Reach::new(grammar);
    warnings.extend(reach.warnings());
    warnings.extend(loops::self_feeding_rules(grammar, |rule| reach.can_apply(rule)));
    warnings.extend(unsatisfiable::words_and_rules(grammar));
    warnings.extend(terminals::unmatchable(grammar));
    warnings.extend(open_features::warnings(grammar, |rule| reach.can_apply(rule)));
    warnings.extend(lone_tags::warnings(grammar));
    warnings.extend(spellings::warnings(grammar));
    warnings.extend(unused::templates(grammar));
    warnings.extend(unused::defaults(grammar));
    warnings.sort_by_key(|warning| warning.span);
    warnings
}

/// The warnings that hold whatever other definitions are missing from the grammar.
pub fn lint_each_definition(grammar: &Compiled) -> Vec<Diagnostic> {
    let mut warnings = unsatisfiable::words_and_rules(grammar);
    warnings.extend(terminals::unmatchable(grammar));
    warnings.extend(lone_tags::warnings(grammar));
    warnings
}

/// Whether the first root of `sign` unifies with a root of `host`.
fn fits(unifier: &mut Unifier<'_>, sign: Graph<'_>, host: Graph<'_>, root: Node) -> bool {
    unifier.clear();
    let (sign, host) = (unifier.load(sign), unifier.load(host));
    unifier.unify(host + root, sign).is_ok()
}

/// One entry for each description. The words of one statement share theirs.
fn distinct_entries(grammar: &Compiled) -> impl Iterator<Item = EntryId> {
    let mut last = None;
    let entries = grammar.lexicon.iter();
    entries
        .filter(move |(_, it)| last.replace(it.definition.0) != Some(it.definition.0))
        .map(|it| it.0)
}

fn rule_definition(grammar: &Compiled, rule: RuleId) -> Definition {
    grammar.definition(grammar.rule(rule).definition)
}
