//! Semantic look-up: the words and the uses of rules that one input calls for.

use rustc_hash::FxHashSet;

use super::align::{align, align_rule};
use super::input::{Input, members};
use super::rules::plain_use;
use super::tables::{RuleKind, Tables};
use super::triggers::Triggered;
use super::words::{Form, Inflector, build_entry};
use crate::chart::ItemKind;
use crate::chart::unordered::{Coverage, RuleUse};
use crate::grammar::{Budget, Compiled, EntryId, EntryKind, Limit, Worker};
use crate::source::Text;
use crate::structure::{GraphBuf, Node};
use crate::syntax::ast::UnknownWords;
use crate::types::{LocalStrings, TypeId};
use crate::unify::{Unifier, distinct_alternatives};

/// Which of the words that have no relation take part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EmptyWords {
    Triggered,
    /// All but those that are selected by their spelling, and that nothing selects.
    Selected,
    All,
}

/// By rule, the uses of those that have relations of their own.
pub fn bind_rules(
    worker: &mut Worker<'_>,
    input: &Input<'_>,
    budget: &mut Budget,
) -> Result<Vec<Vec<RuleUse>>, Limit> {
    let Input { grammar, tables, .. } = *input;
    let could_fit = |predicates: &Vec<_>| predicates.iter().all(|&it| input.fitting(it) != 0);
    let uses = grammar.rules.iter().zip(&tables.rules).map(|(rule, kind)| match kind {
        RuleKind::Meaningful(predicates) if predicates.iter().any(could_fit) => {
            let restrictor = if rule.is_lexical {
                &grammar.layout.exact
            } else {
                &tables.restriction.restrictor
            };
            align_rule(worker, input, rule, restrictor, budget)
        }
        _ => Ok(Vec::new()),
    });
    uses.collect()
}

/// By rule, all the uses: those of [`bind_rules`], and those that are the same for every input.
pub fn all_uses<'a>(tables: &'a Tables, bound: &'a [Vec<RuleUse>]) -> Vec<&'a [RuleUse]> {
    let uses = tables.rules.iter().zip(bound).map(|(kind, bound)| match kind {
        RuleKind::Plain(plain) => std::slice::from_ref(&**plain),
        _ => bound,
    });
    uses.collect()
}

/// Adds the forms of the entries that have the input's relations, and of some that have none.
pub fn find_words(
    inflector: &mut Inflector<'_, '_>,
    input: &Input<'_>,
    empty: EmptyWords,
    may_guess: bool,
) -> Result<(), Limit> {
    let Input { grammar, tables, .. } = *input;
    let mut covered = 0;
    for entry in tables.index.entries_for(input) {
        covered |= add_entry(inflector, input, entry, None, |coverage| coverage != 0)?;
    }
    let by_rules = inflector.uses.iter().copied().flatten().fold(0, |all, it| all | it.coverage);
    for relation in members(input.all() & !covered) {
        for &entry in &tables.index.generic {
            let predicate = &input.mrs.relations[relation].predicate.text;
            let stem = match (grammar.lexicon[entry].kind, input.constant(relation)) {
                (EntryKind::Unknown(UnknownWords::Guessed), None) => {
                    Some(predicate).filter(|_| may_guess && by_rules >> relation & 1 == 0)
                }
                (EntryKind::Unknown(UnknownWords::Capitalised), constant) => {
                    constant.filter(|it| it.starts_with(char::is_uppercase))
                }
                (EntryKind::Unknown(UnknownWords::Numeric), constant) => {
                    constant.filter(|it| it.contains(|letter: char| letter.is_ascii_digit()))
                }
                (_, constant) => constant,
            };
            if stem.is_some() {
                add_entry(inflector, input, entry, stem, |coverage| coverage >> relation & 1 != 0)?;
            }
        }
    }
    let mut triggered: Triggered = tables.triggers.fire(inflector.worker, input);
    let (mut named, empty_entries) = (Vec::new(), &tables.index.without_meaning);
    for &entry in empty_entries.iter().filter(|_| empty != EmptyWords::Triggered) {
        let built = tables.empty_entries.get(&entry).filter(|_| empty == EmptyWords::Selected);
        match built.and_then(|(_, signs)| selected_as(grammar, signs)) {
            Some(string) => named.push((entry, string)),
            None => _ = triggered.insert(entry, None),
        }
    }
    for (entry, constraints) in triggered {
        add_empty_entry(inflector, input, entry, constraints)?;
    }
    if !named.is_empty() {
        let rules = inflector.uses.iter().copied().flatten().filter(|it| !it.rule.is_lexical);
        let words = inflector.forms.iter().flat_map(|form| &form.seed.signs);
        let cells = rules
            .flat_map(|it| &it.rule.alternatives)
            .chain(words)
            .flat_map(|it| it.graph().nodes());
        let mentioned: FxHashSet<TypeId> =
            cells.map(|cell| cell.ty).filter(|ty| ty.is_string()).collect();
        for (entry, _) in named.into_iter().filter(|(_, string)| mentioned.contains(string)) {
            add_empty_entry(inflector, input, entry, None)?;
        }
    }
    Ok(())
}

/// An entry's spelling, if some other path shares it, as that of a marking preposition does.
/// Such a word is there for the words and rules that ask for it by that string.
fn selected_as(grammar: &Compiled, signs: &[GraphBuf]) -> Option<TypeId> {
    let string_of = |sign: &GraphBuf| {
        let graph = sign.graph();
        let spelling = graph.follow(0, &grammar.layout.orthography)?;
        let uses = (0..graph.nodes().len() as Node).filter(|&node| graph.find(node) == spelling);
        let ty = graph.type_of(spelling);
        (ty.is_string() && uses.count() > 1).then_some(ty)
    };
    signs.iter().map(string_of).reduce(|a, b| a.and(b))?
}

/// Gives all that the entry was found to cover.
fn add_entry(
    inflector: &mut Inflector<'_, '_>,
    input: &Input<'_>,
    entry: EntryId,
    stem: Option<&Text>,
    is_wanted: impl Fn(Coverage) -> bool,
) -> Result<Coverage, Limit> {
    let Input { grammar, tables: Tables { paths, .. }, .. } = *input;
    let strings = inflector.strings;
    // In parsing, a generic entry gets its constant from its token.
    let fill_in = |unifier: &mut Unifier<'_>| {
        let Some((stem, feature)) = stem.zip(paths.constant) else { return };
        for relation in paths.relations_of(unifier, None).members {
            if let Some(node) = unifier.child(relation, feature) {
                unifier.attempt(|it| it.narrow(node, strings.intern(&it.signature.strings, stem)));
            }
        }
    };
    let (history, signs) = match input.tables.empty_entries.get(&entry) {
        Some((history, signs)) => {
            let unifier = &mut inflector.worker.unifier;
            let of_use = signs.iter().filter(|sign| input.has_index_for(unifier, sign.graph()));
            (history.clone(), of_use.cloned().collect())
        }
        None => build_entry(inflector.worker, strings, entry, stem, fill_in),
    };
    let exact = &grammar.layout.exact;
    let mut covered = 0;
    for (coverage, bound) in align(inflector.worker, input, &signs, None, exact, inflector.budget)?
    {
        if is_wanted(coverage) {
            covered |= coverage;
            inflector.add(&history, bound.into_iter().map(|(_, sign)| sign).collect(), coverage)?;
        }
    }
    Ok(covered)
}

fn add_empty_entry(
    inflector: &mut Inflector<'_, '_>,
    input: &Input<'_>,
    entry: EntryId,
    constraints: Option<Vec<GraphBuf>>,
) -> Result<(), Limit> {
    let Some(constraints) = constraints else {
        return add_entry(inflector, input, entry, None, |coverage| coverage == 0).map(drop);
    };
    let (history, signs) = build_entry(inflector.worker, inflector.strings, entry, None, |_| {});
    let Worker { grammar, unifier, copier, .. } = &mut *inflector.worker;
    let mut constrained = Vec::new();
    for (sign, constraint) in signs.iter().flat_map(|it| constraints.iter().map(move |c| (it, c))) {
        unifier.clear();
        let (sign, constraint) = (unifier.load(sign.graph()), unifier.load(constraint.graph()));
        if unifier.unify(sign, constraint).is_ok() {
            constrained.push(copier.copy(unifier, &[sign], &grammar.layout.exact).to_buf());
        }
    }
    distinct_alternatives(&grammar.signature.types, &mut constrained, 1, GraphBuf::graph);
    inflector.add(&history, constrained.into(), 0)
}

/// The forms that can be a daughter whose relations its rule throws away. They cover nothing there,
/// whatever they mean elsewhere.
pub fn silent_words(worker: &mut Worker<'_>, tables: &Tables) -> Vec<Form> {
    // The forms outlive any one input, and so must their strings.
    let (grammar, strings) = (worker.grammar, &LocalStrings::of_the_grammar());
    if tables.silent_slots.is_empty() {
        return Vec::new();
    }
    let uses = Vec::from_iter(grammar.rules.iter().zip(&tables.rules).map(|(rule, kind)| {
        let applies = rule.is_lexical && !matches!(kind, RuleKind::Ignored);
        applies.then(|| plain_use(worker, rule, &grammar.layout.exact, |_| Ok(())))
    }));
    let uses = Vec::from_iter(uses.iter().map(Option::as_slice));
    let (restriction, budget) = (&tables.restriction, &mut Budget::unlimited());
    let mut inflector = Inflector {
        worker,
        strings,
        restriction,
        uses: &uses,
        budget,
        whole: 1,
        forms: Vec::new(),
    };
    let entries = grammar.lexicon.iter().filter(|(_, entry)| entry.kind == EntryKind::Listed);
    let entries = Vec::from_iter(entries.filter(|(_, it)| !tables.ignored_entries.has(&it.name)));
    let mut silent = Vec::new();
    for statement in entries.chunk_by(|a, b| a.1.definition.0 == b.1.definition.0) {
        // The words of one statement differ only in spelling, so if the first fits nowhere, none does.
        for (position, &(entry, _)) in statement.iter().enumerate() {
            let (history, signs) = build_entry(inflector.worker, strings, entry, None, |_| {});
            let known = silent.len();
            // A rule that feeds itself is reported when an input calls for the word.
            _ = inflector.add(&history, signs, 0);
            for mut form in std::mem::take(&mut inflector.forms) {
                keep_silent_slots(inflector.worker, tables, &mut form);
                if !form.seed.slots.is_empty()
                    && form.history.lexeme(inflector.worker, strings).is_some()
                {
                    silent.push(form);
                }
            }
            if position == 0 && silent.len() == known {
                break;
            }
        }
    }
    silent
}

fn keep_silent_slots(worker: &mut Worker<'_>, tables: &Tables, form: &mut Form) {
    let grammar = worker.grammar;
    form.seed.kind = ItemKind::BareEntry;
    let signs = &form.seed.signs;
    form.seed.slots.retain(|slot| {
        let (rule, step) = grammar.filter.slot(*slot);
        let alternatives = grammar.rule(rule).alternatives.iter();
        let mut pairs = alternatives.flat_map(|rule| signs.iter().map(move |sign| (rule, sign)));
        tables.silent_slots.contains(slot)
            && pairs.any(|(rule, sign)| {
                let unifier = &mut worker.unifier;
                unifier.clear();
                let (rule, sign) = (unifier.load(rule.graph()), unifier.load(sign.graph()));
                unifier.unify(rule + 1 + step as Node, sign).is_ok()
            })
    });
}
