//! From definitions to a compiled grammar.
//!
//! The readers' [`Definitions`] come in. Out goes a [`Compiled`] grammar with its warnings, or the
//! errors. The type hierarchy is built first, then the feature structures, and last what is worked
//! out from those. Each step takes the finished results of earlier ones and changes none of them.

mod assemble;
mod constraints;
mod defeasible;
mod draft;
mod features;
mod heads;
mod hierarchy;
mod layout;
mod lower;
mod operations;
mod packing;
mod quick_check;
mod repairs;
mod roots;
mod rules;
mod scope;
mod structures;
mod tags;
pub mod walk;
mod words;

use std::cell::OnceCell;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

pub use draft::compile_what_is_sound;
pub use scope::{EntrySource, Lowerer, Stop};

use self::assemble::assemble;
use self::repairs::Repair;
use self::structures::Compiler;
use crate::grammar::{Compiled, DefinitionId, Instance, Layout, Lexicon, Rule, Templates};
use crate::logic::LexicalDefault;
use crate::source::{Diagnostic, Diagnostics, Sources, Text, nearest_names};
use crate::structure::{Signature, SignatureSettings, Store};
use crate::syntax::ast::{DefaultDef, Definitions, Name};
use crate::syntax::settings::Settings;

/// The errors of a grammar that did not compile, and the source text that they point into.
pub struct Rejected {
    pub diagnostics: Diagnostics,
    pub sources: Sources,
}

/// `diagnostics` holds what reading the files has found.
pub fn compile(
    mut definitions: Definitions,
    sources: Sources,
    diagnostics: Diagnostics,
) -> Result<Compiled, Box<Rejected>> {
    if diagnostics.has_errors() {
        return Err(Box::new(Rejected { diagnostics, sources }));
    }
    let (structures, templates, diagnostics) = repaired_structures(&mut definitions, diagnostics);
    match structures {
        Some(structures) => assemble(structures, definitions, templates, sources, diagnostics),
        None => Err(reject(diagnostics, sources)),
    }
}

/// The structures, once the mistakes that are tolerated have been repaired.
fn repaired_structures(
    definitions: &mut Definitions,
    mut diagnostics: Diagnostics,
) -> (Option<Structures>, Templates, Diagnostics) {
    let templates = collect_templates(definitions, &mut diagnostics);
    let free_features = hierarchy::add_builtins(definitions, &templates, &mut diagnostics);
    // Some mistakes are repaired by leaving a definition out. Compiling then starts again.
    let (structures, mut diagnostics) = loop {
        let (mut found, mut repairs) = (diagnostics.clone(), Vec::new());
        let free = free_features.clone();
        let structures = build_structures(definitions, &templates, free, &mut found, &mut repairs);
        if repairs.is_empty() {
            break (structures, found);
        }
        repairs::apply(repairs, definitions, &mut diagnostics);
    };
    diagnostics.cite_precedent(definitions.settings.tolerance_precedent.as_deref());
    (structures, templates, diagnostics)
}

fn reject(mut diagnostics: Diagnostics, sources: Sources) -> Box<Rejected> {
    diagnostics.merge_repeated_errors();
    Box::new(Rejected { diagnostics, sources })
}

/// The feature structures of a grammar: its types, rules, entries and instances.
struct Structures {
    signature: Signature,
    /// With the packing restrictor as the grammar states it.
    layout: Layout,
    unused_templates: Vec<Name>,
    defaults: Vec<LexicalDefault>,
    type_definitions: Vec<Option<DefinitionId>>,
    lexicon: Lexicon,
    rules: Vec<Rule>,
    instances: Vec<Instance>,
    store: Store,
}

/// `None` if the types have errors. Errors in other definitions only leave those definitions out.
fn build_structures(
    definitions: &Definitions,
    templates: &Templates,
    free_features: IndexSet<Text>,
    diagnostics: &mut Diagnostics,
    repairs: &mut Vec<Repair>,
) -> Option<Structures> {
    let (types, declared) = hierarchy::build(definitions, templates, diagnostics)?;
    let settings = &definitions.settings;
    let free_feature_type =
        if settings.free_features { types.find(Signature::FEATURED) } else { None };
    let features = features::introduce(
        &types,
        &declared,
        templates,
        settings,
        free_feature_type.map(|ty| (ty, free_features)),
        diagnostics,
    );
    let Settings { names_ignore_case, numbered_bounds, cycles_fail, .. } = *settings;
    let signature = Signature::new(
        types,
        features,
        SignatureSettings { names_ignore_case, numbered_bounds, cycles_fail, free_feature_type },
    );

    let words_by_name = OnceCell::<FxHashMap<&str, _>>::new();
    let entries = |name: &str| {
        let words = words_by_name.get_or_init(|| {
            definitions.words.iter().rev().map(|word| (word.name.text.as_str(), word)).collect()
        });
        let nearest =
            || nearest_names(name, words.keys().copied()).first().map(|&name| name.into());
        words.get(name).map(|word| EntrySource::Written(&word.body)).ok_or_else(nearest)
    };
    let mut compiler = Compiler::new(Lowerer::new(&signature, settings, templates), diagnostics);
    let type_definitions = compiler.type_constraints(&declared, &definitions.constraints);
    if compiler.diagnostics.iter().any(|it| it.is_error && settings.tolerates(it.span)) {
        // Entries and rules get nearly everything from types, so their errors would be repeats.
        *repairs = compiler.repair_types(definitions);
        return None;
    }
    if let Some(name) = &settings.semantics.semarg_type {
        compiler.accept(compiler.lowerer.type_named(&name.text, name.span));
    }
    let type_defaults = compiler.type_defaults(&declared);
    let layout = compiler.layout();
    let defaults: Vec<_> = definitions
        .defaults
        .iter()
        .filter_map(|default| compiler.lexical_default(default))
        .collect();
    (compiler.lowerer.defaults, compiler.lowerer.entries) = (&defaults, &entries);
    let rules = compiler.rules(definitions, &layout);
    let words = compiler.words(&definitions.words, &layout);
    let mut instances = Vec::new();
    for instance in &definitions.instances {
        let Some((alternatives, definition)) = compiler.instance(instance) else { continue };
        instances.push(Instance {
            name: instance.name.text.clone(),
            role: instance.role,
            definition,
            alternatives,
        });
    }
    if compiler.diagnostics.has_errors() {
        *repairs = compiler.repair_instances(definitions, &layout);
    }
    let used = compiler.lowerer.used_templates.take();
    let names = templates.values().map(|template| &template.name);
    let unused_templates = names.filter(|name| !used.contains(&name.span)).cloned().collect();
    let store = compiler.finish();
    let literals = rules.iter().flat_map(|rule| &rule.literals).map(|(_, word)| word);
    let lexicon = Lexicon::new(words, literals, type_defaults);
    Some(Structures {
        signature,
        layout,
        unused_templates,
        defaults,
        type_definitions,
        lexicon,
        rules,
        instances,
        store,
    })
}

fn collect_templates(definitions: &mut Definitions, diagnostics: &mut Diagnostics) -> Templates {
    let mut templates = Templates::default();
    for template in std::mem::take(&mut definitions.templates) {
        match templates.get(&template.name.text) {
            Some(first) => diagnostics.push(defined_twice("template", &template.name, &first.name)),
            None => drop(templates.insert(template.name.text.clone(), template)),
        }
    }
    templates
}

fn defined_twice(kind: &str, second: &Name, first: &Name) -> Diagnostic {
    Diagnostic::error(second.span, format!("the {kind} `{}` is defined twice", second.text))
        .related(first.span, "first defined here")
}

impl Compiler<'_, '_> {
    fn lexical_default(&mut self, default: &DefaultDef) -> Option<LexicalDefault> {
        let condition = self.accept(self.lowerer.question(&default.condition));
        let value = self.alternatives(&default.value)?;
        let value = self
            .consistent(value, "default", &default.name)?
            .into_iter()
            .map(|(description, _)| description)
            .collect();
        let span = default.name.span.to(default.value.span);
        Some(LexicalDefault {
            name: default.name.text.clone(),
            doc: default.doc.clone(),
            span,
            condition: condition?,
            value,
        })
    }
}
