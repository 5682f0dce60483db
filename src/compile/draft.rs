//! Compiles as much of a faulty grammar as is sound, so that an editor can still look things up in it.

use rustc_hash::FxHashSet;

use super::{Rejected, assemble, repaired_structures};
use crate::grammar::Compiled;
use crate::source::{Diagnostics, Sources};
use crate::syntax::ast::Definitions;

pub struct Attempt {
    /// All that compiling found, with each error at each of its places.
    pub diagnostics: Diagnostics,
    /// The types compiled, so all other definitions were looked at.
    pub has_types: bool,
    /// Without the definitions that have errors. It is for looking things up, not for parsing.
    pub grammar: Result<Compiled, Sources>,
}

pub fn compile_what_is_sound(mut definitions: Definitions, sources: Sources) -> Attempt {
    // Models can be large, and nobody writes them by hand.
    let resources = &mut definitions.settings.resources;
    (resources.maxent_model, resources.tagger_model) = (None, None);
    let (structures, templates, mut diagnostics) =
        repaired_structures(&mut definitions, Diagnostics::default());
    let Some(structures) = structures else {
        return Attempt { diagnostics, has_types: false, grammar: Err(sources) };
    };
    // Affixes are matched with rules by position, so those of rules that were left out must go.
    let built = FxHashSet::from_iter(structures.rules.iter().map(|rule| &rule.name));
    for lost in definitions.lexical_rules.extract_if(.., |it| !built.contains(&it.name.text)) {
        definitions.irregulars.retain(|irregular| irregular.rule.text != lost.name.text);
    }
    let (later, grammar) =
        match assemble(structures, definitions, templates, sources, Diagnostics::default()) {
            Ok(grammar) => (grammar.warnings.clone(), Ok(grammar)),
            Err(rejected) => {
                let Rejected { diagnostics, sources } = *rejected;
                (diagnostics, Err(sources))
            }
        };
    later.iter().for_each(|diagnostic| diagnostics.push(diagnostic.clone()));
    Attempt { diagnostics, has_types: true, grammar }
}
