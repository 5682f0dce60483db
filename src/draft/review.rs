//! Compiles and lints a draft.

use rustc_hash::{FxHashMap, FxHashSet};

use super::consequences::Consequences;
use crate::compile::compile_what_is_sound;
use crate::grammar::Compiled;
use crate::lint::{lint, lint_each_definition};
use crate::source::{Diagnostic, Diagnostics, Sources};
use crate::syntax::ast::Definitions;
use crate::syntax::draft::{Outline, SymbolKind};
use crate::syntax::settings::Settings;

/// Renaming one lexical type can break thousands of entries, and a few of them show the fault.
const MAX_REPEATS: usize = 50;
const MAX_ERRORS: usize = 500;

pub struct Findings {
    pub diagnostics: Diagnostics,
    /// As much of the grammar as compiles, or else just its text.
    pub grammar: Result<Compiled, Sources>,
    /// There is a grammar, and none of its types or templates is a stand-in.
    pub has_all_types: bool,
}

/// `read` is what reading the files has found.
pub fn review(
    definitions: Definitions,
    outline: &Outline,
    sources: Sources,
    read: &Diagnostics,
) -> Findings {
    if outline.lacks_parts {
        let diagnostics = limited(read.iter().cloned());
        return Findings { diagnostics, grammar: Err(sources), has_all_types: false };
    }
    let settings = definitions.settings.clone();
    let attempt = compile_what_is_sound(definitions, sources);
    let mut found = Vec::from_iter(attempt.diagnostics.iter().cloned());
    if !attempt.has_types {
        found.extend(undefined_names(outline, &settings, &found));
    }
    let sources = attempt.grammar.as_ref().map_or_else(|sources| sources, |it| &it.sources);
    let consequences = Consequences::new(outline, sources);
    found.retain(|diagnostic| !consequences.include(diagnostic));
    let has_all_types = attempt.grammar.is_ok() && !consequences.reach_the_types();
    let diagnostics = limited(read.iter().cloned().chain(found));
    Findings { diagnostics, grammar: attempt.grammar, has_all_types }
}

/// Adds the warnings of `check` to a review's. Most hold only of a grammar without errors.
pub fn with_lints(found: &Diagnostics, grammar: &Compiled, outline: &Outline) -> Diagnostics {
    let lints = if found.has_errors() { lint_each_definition(grammar) } else { lint(grammar) };
    let (mut all, consequences) = (found.clone(), Consequences::new(outline, &grammar.sources));
    lints.into_iter().filter(|it| !consequences.include(it)).for_each(|it| all.push(it));
    all
}

/// The compiler stops at faulty types. The outline still shows which names nothing defines.
fn undefined_names(
    outline: &Outline,
    settings: &Settings,
    known: &[Diagnostic],
) -> Vec<Diagnostic> {
    let reported = FxHashSet::from_iter(known.iter().map(|it| it.span.start));
    let has_templates = outline.symbols().any(|(_, it)| it.kind == SymbolKind::Template);
    let mut errors = FxHashMap::default();
    let mut found = Vec::new();
    for mention in outline.mentions.iter().filter(|it| !outline.symbol(it.symbol).is_defined) {
        let (symbol, span) = (outline.symbol(mention.symbol), mention.span);
        let (name, kind) = (symbol.name.as_str(), symbol.kind);
        let statement = outline.statement_at(span.start).map(|it| outline.statements[it].1);
        let Some(owner) = statement.map(|it| outline.symbol(it).kind) else { continue };
        let is_harmless = settings.tolerates(span)
            && (owner == SymbolKind::Instance
                || kind == SymbolKind::Feature && owner != SymbolKind::Type);
        let message = match kind {
            _ if is_harmless || reported.contains(&span.start) => continue,
            // With open features, the list types are built in as soon as they are named.
            SymbolKind::Type if name == "top" || outline.has_open_features => continue,
            SymbolKind::Type if has_templates => format!("no type or template is named `{name}`"),
            SymbolKind::Type => format!("no type is named `{name}`"),
            SymbolKind::Feature if !outline.has_open_features => {
                format!("no type introduces the feature `{name}`")
            }
            _ => continue,
        };
        if errors.len() == MAX_ERRORS {
            break;
        }
        let error = errors.entry(mention.symbol).or_insert_with(|| {
            let is_alike =
                |it| it == kind || (it, kind) == (SymbolKind::Template, SymbolKind::Type);
            let alike = outline.symbols().filter(|(_, it)| it.is_defined && is_alike(it.kind));
            Diagnostic::error(span, message).suggest(name, alike.map(|(_, it)| it.name.as_str()))
        });
        found.push(error.clone().at(span));
    }
    found
}

fn limited(all: impl Iterator<Item = Diagnostic>) -> Diagnostics {
    let (mut kept, mut repeats, mut errors) = (Diagnostics::default(), FxHashMap::default(), 0);
    for diagnostic in all {
        if diagnostic.is_error {
            let count: &mut usize = repeats.entry(diagnostic.message.clone()).or_default();
            *count += 1;
            if *count > MAX_REPEATS || errors == MAX_ERRORS {
                continue;
            }
            errors += 1;
        }
        kept.push(diagnostic);
    }
    kept
}
