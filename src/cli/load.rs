//! Loads the grammar that the arguments name.

use super::Common;
use super::failure::Failure;
use super::output::tell;
use crate::{Grammar, GrammarError, syntax};

/// The grammar, for as long as the program runs: freeing a large one would only delay the exit.
/// Its warnings go to standard error.
pub fn grammar(common: &Common) -> Result<&'static Grammar, Failure> {
    let grammar = Box::leak(Box::new(quietly(common)?));
    let compiled = &grammar.compiled;
    let warnings = compiled.warnings.render(&compiled.sources, common.error_palette().has_colour);
    if !warnings.is_empty() {
        tell(warnings);
    }
    Ok(grammar)
}

/// The grammar, with its warnings left to the caller. Every grammar is loaded here.
pub fn quietly(common: &Common) -> Result<Grammar, Failure> {
    let loaded = match &common.grammar {
        None => Grammar::read_english(),
        Some(path) => Grammar::read(|sources, diagnostics| {
            syntax::load(path, common.encoding, sources, diagnostics)
        }),
    };
    loaded.map_err(|GrammarError(rejected)| {
        let has_colour = common.error_palette().has_colour;
        Failure::Rendered(rejected.diagnostics.render(&rejected.sources, has_colour))
    })
}
