//! What generation from an MRS needs to know of a grammar. It is worked out on first use, so that
//! a grammar that only parses pays nothing.

use rustc_hash::FxHashMap;

use super::hierarchy::{Hierarchy, name_of};
use super::index::Index;
use super::lookup::silent_words;
use super::paths::Paths;
use super::rules::{Ignored, literals, plain_use, restrictor_without_meaning};
use super::triggers::Triggers;
use super::words::{BuiltEntry, Form, build_entry};
use crate::chart::unordered::{Restriction, RuleUse};
use crate::grammar::mapping::MappingRule;
use crate::grammar::{Compiled, EntryId, Parts, Rule, RuleId, Semantics, SlotId, Worker};
use crate::lexical::mapping::compile_rules;
use crate::source::{Diagnostic, Diagnostics, Text};
use crate::structure::{Feature, GraphBuf, Node};
use crate::syntax::ast::{Name, Role};
use crate::types::{Bits, LocalStrings, TypeId};
use crate::unify::Restrictor;

pub struct Tables {
    pub semantics: Semantics,
    pub paths: Paths,
    pub hierarchy: Hierarchy,
    pub restriction: Restriction,
    pub index: Index,
    pub triggers: Triggers,
    pub ignored_entries: Ignored,
    /// By rule.
    pub rules: Vec<RuleKind>,
    /// Groups of rules that join in turn, while there are too few sentences without them.
    pub deferred_rules: Vec<Vec<RuleId>>,
    /// The daughters whose relations their rule throws away, such as the pronoun of a tag question.
    pub silent_slots: Vec<SlotId>,
    /// The words with relations that can be such daughters.
    pub silent_words: Vec<Form>,
    /// The entries without meaning, if they take part for every input.
    pub empty_entries: FxHashMap<EntryId, BuiltEntry>,
    pub literals: Vec<Text>,
    /// Positions among the instances.
    pub roots: Vec<usize>,
    pub post_mapping: Vec<MappingRule>,
    /// Where the second quick check finds Skolem constants. Those of the hook come first.
    pub skolem_paths: Vec<Option<Vec<Feature>>>,
    pub optional_event_features: Vec<Feature>,
    /// The roles that a relation has only if its word gives it them.
    pub optional_roles: Vec<Feature>,
    /// What every `PRED` is.
    pub predicate_type: TypeId,
    pub filters_by_index: bool,
    pub warnings: Diagnostics,
}

pub enum RuleKind {
    Ignored,
    /// It adds no relation, and so is the same for every input.
    Plain(Box<RuleUse>),
    /// By alternative, the predicates that it adds.
    Meaningful(Vec<Vec<TypeId>>),
}

impl Tables {
    /// The error says why the grammar cannot generate from an MRS.
    pub fn new(grammar: &Compiled) -> Result<Self, String> {
        let (signature, settings) = (&grammar.signature, &grammar.settings.generation);
        let semantics = grammar.semantics.clone().ok_or("the grammar has no `semantics-path`")?;
        let paths = Paths::new(grammar, &semantics)?;
        let mut warnings = Diagnostics::default();
        settings.warnings.iter().for_each(|warning| warnings.push(warning.clone()));
        let worker = &mut Worker::new(grammar);
        let ignored_entries = Ignored::new(&settings.ignored_entries);
        let ignored_rules = Ignored::new(&settings.ignored_rules);
        let restriction = Restriction::new(grammar, restrictor(grammar, &semantics, &paths));
        let (mut rules, mut silent_slots) = (Vec::new(), Vec::new());
        for (id, rule) in grammar.rule_ids().zip(&grammar.rules) {
            if ignored_rules.has(&rule.name) {
                rules.push(RuleKind::Ignored);
                continue;
            }
            let (kind, silent) = classify(worker, &paths, rule, &restriction.restrictor);
            let steps = silent.into_iter().filter(|&step| rule.literal_at(step).is_none());
            let steps = steps.filter(|_| !rule.is_lexical);
            silent_slots.extend(steps.map(|step| grammar.filter.slot_at(id, step)));
            rules.push(kind);
        }
        let event =
            signature.find_type(semantics.type_of_sort("e")).filter(|_| semantics.vpm.is_none());
        let is_optional_on_events = |&feature: &Feature| {
            let info = signature.feature(feature);
            info.is_optional
                && event.is_some_and(|it| signature.types.subsumes(info.introducer, it))
        };
        let relation_type = signature.feature(paths.predicate).introducer;
        // Where even `PRED` is optional, features are not declared, and roles cannot be told apart.
        let is_optional_role = |&feature: &Feature| {
            let info = signature.feature(feature);
            let is_printed = !semantics.deleted_roles.contains(signature.feature_name(feature));
            info.is_optional
                && info.introducer == relation_type
                && is_printed
                && !signature.feature(paths.predicate).is_optional
        };
        let relation = signature.constraint(relation_type);
        let predicate_type = relation.and_then(|it| signature.type_at(it, 0, &[paths.predicate]));
        let to_skolem = |path: &Vec<Feature>| [&path[..], &[paths.skolem]].concat();
        let tables = Self {
            hierarchy: Hierarchy::new(grammar),
            index: Index::new(worker, &paths, &ignored_entries, &mut warnings),
            triggers: Triggers::new(grammar, &semantics, &ignored_entries, &mut warnings),
            literals: literals(grammar, &ignored_rules),
            deferred_rules: deferred_rules(grammar, &mut warnings),
            roots: roots(grammar, &mut warnings),
            post_mapping: post_mapping(grammar, &mut warnings),
            skolem_paths: paths.hook.iter().map(|path| path.as_ref().map(to_skolem)).collect(),
            optional_event_features: signature.features().filter(is_optional_on_events).collect(),
            optional_roles: signature.features().filter(is_optional_role).collect(),
            predicate_type: predicate_type.unwrap_or(TypeId::TOP),
            filters_by_index: settings.filters_by_index,
            silent_words: Vec::new(),
            empty_entries: FxHashMap::default(),
            semantics,
            paths,
            restriction,
            ignored_entries,
            rules,
            silent_slots,
            warnings,
        };
        let empty = tables.index.without_meaning.iter().filter(|_| !tables.triggers.are_configured);
        let strings = &LocalStrings::of_the_grammar();
        let empty_entries =
            empty.map(|&it| (it, build_entry(worker, strings, it, None, |_| {}))).collect();
        Ok(Self { silent_words: silent_words(worker, &tables), empty_entries, ..tables })
    }

    /// The normal names of the predicates that rules have, and that entries are filed under.
    pub fn predicates(&self, grammar: &Compiled) -> Vec<Text> {
        let mut names = self.index.predicates(grammar);
        for kind in &self.rules {
            if let RuleKind::Meaningful(predicates) = kind {
                names.extend(predicates.iter().flatten().map(|&it| name_of(grammar, it)));
            }
        }
        names
    }
}

/// A fault in what only generation reads does not keep the rest from working.
pub fn as_warning(fault: &Diagnostic) -> Diagnostic {
    let mut warning = fault.clone();
    warning.is_error = false;
    warning
}

/// Also gives the steps at which the rule finds daughters whose relations it throws away.
fn classify(
    worker: &mut Worker<'_>,
    paths: &Paths,
    rule: &Rule,
    restrictor: &Restrictor,
) -> (RuleKind, Vec<usize>) {
    let daughters = rule.arity() as Node;
    let mut silent = Vec::new();
    let predicates_of = |graph: &GraphBuf| {
        let unifier = &mut worker.unifier;
        unifier.clear();
        unifier.load(graph.graph());
        let own = paths.relations_of(unifier, Some(daughters));
        silent.extend(own.silent.iter().map(|&root| root as usize - 1));
        let predicate = |relation| {
            let node = unifier.child(relation, paths.predicate);
            node.map_or(TypeId::TOP, |node| unifier.heap().type_of(node))
        };
        Vec::from_iter(own.members.into_iter().map(predicate))
    };
    let predicates = Vec::from_iter(rule.alternatives.iter().map(predicates_of));
    silent.sort_unstable();
    silent.dedup();
    if predicates.iter().any(|own| !own.is_empty()) {
        return (RuleKind::Meaningful(predicates), silent);
    }
    let restrictor = if rule.is_lexical { &worker.grammar.layout.exact } else { restrictor };
    let plain = plain_use(worker, rule, restrictor, |it| paths.link_handles(it, daughters));
    (RuleKind::Plain(plain.into()), silent)
}

/// What edges leave out. Unlike the parser's restrictor, it must leave variables in view.
fn restrictor(grammar: &Compiled, semantics: &Semantics, paths: &Paths) -> Restrictor {
    let (signature, settings) = (&grammar.signature, &grammar.settings);
    let set_of = |features: &mut dyn Iterator<Item = Feature>| {
        let mut set = Bits::new(signature.features().len());
        features.for_each(|feature| set.insert(feature.index()));
        set
    };
    let named = |names: &[Name]| {
        set_of(&mut names.iter().filter_map(|it| signature.find_feature(&it.text)))
    };
    let mut restrictor = restrictor_without_meaning(grammar);
    let dropped = &mut restrictor.features;
    dropped.remove_all(&named(&settings.packing_restrictor));
    dropped.add_all(&named(&settings.generation.packing_restrictor));
    dropped.add_all(&set_of(&mut grammar.layout.meaning_lists.iter().copied()));
    dropped.add_all(&grammar.layout.exact.features);
    dropped.add_all(&set_of(&mut grammar.layout.orthography.last().copied().into_iter()));
    // A variable can be on its way through the operands of an append, and is not hidden there.
    let operands =
        signature.find_feature("APPEND").filter(|_| settings.generation.filters_by_index);
    let hook = paths.hook.iter().flatten().flatten().copied();
    dropped.remove_all(&set_of(&mut hook.chain([paths.skolem]).chain(operands)));

    // A variable has its Skolem constant under it, even if its type has no features.
    let mut variables = Bits::new(signature.types.count());
    let sorts = [semantics.variable_type.as_str(), semantics.type_of_sort(&semantics.handle_sort)];
    for sort in sorts.into_iter().filter_map(|name| signature.find_type(name)) {
        signature.types.descendants(sort).for_each(|ty| variables.insert(ty.index()));
    }
    restrictor.unshared.remove_all(&variables);
    restrictor
}

fn deferred_rules(grammar: &Compiled, warnings: &mut Diagnostics) -> Vec<Vec<RuleId>> {
    let mut groups = Vec::new();
    for Name { text, span } in &grammar.settings.generation.deferred_rules {
        let find = |name: &str| {
            let found =
                grammar.rule_ids().find(|&it| grammar.rule(it).name.eq_ignore_ascii_case(name));
            if found.is_none() {
                let warning = Diagnostic::warning(*span, format!("there is no rule `{name}`"));
                warnings.push(warning.suggest(name, grammar.rules.iter().map(|it| &*it.name)));
            }
            found
        };
        groups.push(Vec::from_iter(text.split_whitespace().filter_map(find)));
    }
    groups
}

/// The `generation-roots`, or else those of parsing.
fn roots(grammar: &Compiled, warnings: &mut Diagnostics) -> Vec<usize> {
    let mut roots = Vec::new();
    for Name { text, span } in &grammar.settings.generation.roots {
        let found = grammar.instances.iter().rposition(|it| it.name.eq_ignore_ascii_case(text));
        if found.is_none() {
            let warning = Diagnostic::warning(*span, format!("the root `{text}` is not defined"));
            warnings.push(warning.suggest(text, grammar.instances.iter().map(|it| &*it.name)));
        }
        roots.extend(found);
    }
    if roots.is_empty() { grammar.roots(None).map(|(root, _)| root).collect() } else { roots }
}

fn post_mapping(grammar: &Compiled, warnings: &mut Diagnostics) -> Vec<MappingRule> {
    let Compiled { signature, settings, layout, lexicon, instances, definitions, .. } = grammar;
    let parts = Parts { signature, settings, layout, lexicon, instances, definitions };
    let mut faults = Diagnostics::default();
    let rules = compile_rules(parts, Role::PostGeneration, &mut faults);
    faults.iter().for_each(|it| warnings.push(as_warning(it)));
    // Rules jump to one another by position, so the rest cannot do without a faulty one.
    if faults.has_errors() { Vec::new() } else { rules }
}
