//! The last step of compiling: makes the remaining parts of a grammar, and puts them all together.

use super::{Rejected, Structures, packing, quick_check, reject};
use crate::grammar::model::Model;
use crate::grammar::repp::Repp;
use crate::grammar::spelling::Speller;
use crate::grammar::tagger::Tagger;
use crate::grammar::{Compiled, Filter, Idioms, Layout, Mapping, Parts, Semantics, Templates};
use crate::source::{Diagnostics, Sources};
use crate::syntax::ast::Definitions;

/// The only place where a [`Compiled`] is made, other than by reading the cache.
pub(super) fn assemble(
    structures: Structures,
    definitions: Definitions,
    templates: Templates,
    sources: Sources,
    mut diagnostics: Diagnostics,
) -> Result<Compiled, Box<Rejected>> {
    let Structures {
        signature,
        layout,
        unused_templates,
        defaults,
        type_definitions,
        lexicon,
        rules,
        instances,
        store,
    } = structures;
    let settings = &definitions.settings;
    let affixes: Vec<_> =
        definitions.lexical_rules.iter().map(|rule| (&rule.name, rule.affix.as_ref())).collect();
    let speller = Speller::compile(
        &affixes,
        &definitions.letter_sets,
        &definitions.irregulars,
        settings,
        &mut diagnostics,
    );
    let preprocessor = Repp::compile(&settings.resources, &sources, &mut diagnostics);
    let tagger = settings.resources.tagger_model.map(|text| Tagger::read(text, &sources));
    let tagger = tagger.and_then(|read| read.map_err(|error| diagnostics.push(error)).ok());
    let semantics = Semantics::compile(settings, &sources, &mut diagnostics);
    let [model, parse_selection_model] =
        [settings.resources.maxent_model, settings.resources.parse_selection_model]
            .map(|text| Model::read(text?, &sources, &mut diagnostics));
    if diagnostics.has_errors() {
        return Err(reject(diagnostics, sources));
    }

    let parts = Parts {
        signature: &signature,
        settings,
        layout: &layout,
        lexicon: &lexicon,
        instances: &instances,
        definitions: &store,
    };
    let mapping = Mapping::compile(parts, &mut diagnostics);
    let idioms = Idioms::compile(parts, semantics.as_ref(), &mut diagnostics);
    if diagnostics.has_errors() {
        return Err(reject(diagnostics, sources));
    }

    // The quick check and the filter see signs as the chart has them, so they come after restriction.
    let packing = packing::widen(parts, &rules, mapping.tokens.as_ref());
    let rules = match &packing {
        Some(restrictor) => packing::restrict(&signature, rules, restrictor),
        None => rules,
    };
    let layout = Layout { packing, ..layout };
    let parts = Parts {
        signature: &signature,
        settings,
        layout: &layout,
        lexicon: &lexicon,
        instances: &instances,
        definitions: &store,
    };
    let quick_check = quick_check::learn(parts, &rules);
    let filter = Filter::new(&signature, &layout, &quick_check, &rules);

    let constraints = definitions.constraints.iter();
    let constraints =
        constraints.map(|it| (it.name.text.clone(), it.name.span.to(it.body.span), it.doc.clone()));
    Ok(Compiled {
        signature,
        settings: settings.clone(),
        layout,
        templates,
        unused_templates,
        defaults,
        type_definitions,
        constraints: constraints.collect(),
        lexicon,
        rules,
        instances,
        productions: definitions.productions,
        definitions: store,
        speller,
        mapping,
        preprocessor,
        tagger,
        semantics,
        idioms,
        model,
        parse_selection_model,
        quick_check,
        filter,
        warnings: diagnostics,
        sources,
    })
}
