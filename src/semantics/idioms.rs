//! ACE's idiom check, which rejects a reading that has only part of an idiom.
//!
//! A word with an idiomatic sense, such as "tabs" in "keep tabs on", has a predicate that ends in
//! `_i` or `-i` (before any `_rel`). Each idiom is a transfer rule whose `INPUT` lists its relations.
//! ACE checks every complete reading, after a root has accepted it and without that root's constraints:
//!
//! 1. A sign that unifies with the `non-idiom-root` passes. Without that setting, all signs do.
//! 2. Otherwise the rules are applied to its MRS, in order. Each applies for as long as it matches,
//!    and removes what its `INPUT` matched. An optional rule may stop sooner.
//! 3. Where a rule matches in several ways, all are tried. The reading passes if any of them ends
//!    with no idiomatic predicate left.
//!
//! A reading that fails is neither listed nor counted.
//!
//! Here the rules are matched just once, against the whole MRS. That differs from ACE only for a rule
//! with an `OUTPUT`, which draws a warning, or with a `FILTER` that an earlier rule would have removed.

use std::ops::ControlFlow;
use std::sync::{Arc, PoisonError};

use rustc_hash::FxHashSet;

use super::HeapSign;
use super::transfer::{Predicate, RuleReader, Target, predicate};
use crate::grammar::{Compiled, Idioms, Parts, Semantics};
use crate::source::{Diagnostic, Diagnostics};
use crate::structure::{Graph, LazyList};
use crate::syntax::ast::Role;
use crate::types::{LocalStrings, Types};

/// The most states to search. If that does not decide the check, the reading passes.
const MAX_STATES: usize = 100_000;

/// One match of a rule, in terms of the items of a [`Target`].
struct Application {
    rule: u32,
    is_optional: bool,
    needs: Vec<usize>,
    removes: Vec<usize>,
}

impl Idioms {
    /// `None` if the grammar asks for no idiom check.
    pub fn compile(
        grammar: Parts<'_>,
        semantics: Option<&Semantics>,
        diagnostics: &mut Diagnostics,
    ) -> Option<Self> {
        let settings = &grammar.settings.semantics;
        if settings.lacks_idiom_rules {
            return None;
        }
        let name = settings.non_idiom_root.as_ref()?;
        let unchecked = |cause: &str| {
            Diagnostic::warning(name.span, format!("{cause}, so idioms are not checked"))
        };
        let Some(root) =
            grammar.instances.iter().find(|it| it.name.eq_ignore_ascii_case(&name.text))
        else {
            let known = grammar.instances.iter().map(|instance| instance.name.as_str());
            let warning = unchecked(&format!("`{}` is not defined", name.text));
            diagnostics.push(warning.suggest(&name.text, known));
            return None;
        };
        let Some(semantics) = semantics else {
            diagnostics.push(unchecked("the grammar has no MRS"));
            return None;
        };
        let reader = RuleReader::new(grammar.signature, semantics, settings);
        let mut rules = Vec::new();
        for instance in grammar.instances(Role::Idiom) {
            let span = grammar.definition(instance.definition).span;
            for graph in &instance.alternatives {
                match reader.read(graph.graph()) {
                    Ok(rule) => {
                        if rule.has_output {
                            let message = "the relations in an idiom rule's `OUTPUT` are ignored";
                            diagnostics.push(Diagnostic::warning(span, message));
                        }
                        rules.push(rule);
                    }
                    Err(message) => diagnostics.push(Diagnostic::error(span, message)),
                }
            }
        }
        let (non_idiom_root, rules) = (root.alternatives.clone(), LazyList::Whole(rules));
        Some(Self { non_idiom_root, rules, removers: Default::default() })
    }

    /// Whether a reading passes the whole check. `sign` must be its full sign, not a restricted one.
    pub fn accepts(&self, grammar: &Compiled, strings: &LocalStrings, sign: Graph<'_>) -> bool {
        let sign = &mut HeapSign::new(&grammar.signature, strings, sign);
        let is_exempt = self.non_idiom_root.iter().any(|root| {
            sign.unifier().probe(|unifier| {
                let root = unifier.load(root.graph());
                unifier.unify(0, root)
            })
        });
        if is_exempt {
            return true;
        }
        let Some(semantics) = &grammar.semantics else { return true };
        let atoms = semantics.predicates(sign);
        let is_idiomatic = Vec::from_iter(atoms.iter().map(|it| is_idiomatic(&it.text)));
        if !is_idiomatic.contains(&true) {
            return true;
        }
        // Thousands of readings may be refused before one passes, and most for a missing predicate.
        let types = &grammar.signature.types;
        let present =
            Vec::from_iter(atoms.iter().map(|it| predicate(&grammar.signature, semantics, it)));
        let has_its_parts = |own| {
            let is_found =
                |&rule: &u32| self.rules.get(rule).finds_its_predicates(types, present.iter());
            self.removers_of(types, own).iter().any(is_found)
        };
        if !present
            .iter()
            .zip(&is_idiomatic)
            .all(|(own, &is_idiomatic)| !is_idiomatic || has_its_parts(own))
        {
            return false;
        }
        let Some(meaning) = semantics.read_nodes(sign) else { return true };
        let unifier = sign.unifier();
        let values = meaning.values.iter().map(|node| node.unwrap_or_else(|| unifier.fresh()));
        let values = values.collect();
        let Ok(target) = Target::new(unifier, semantics, &meaning.mrs, values) else {
            return false;
        };
        let plus = grammar.signature.find_type("+");
        let mut applications = Vec::new();
        for number in 0..self.rules.count() as u32 {
            self.rules.get(number).each_match(unifier, &target, |unifier, found| {
                let optional = found.flag(unifier, "OPTIONAL");
                applications.push(Application {
                    rule: number,
                    is_optional: optional
                        .is_some_and(|it| Some(unifier.heap().type_of(it)) == plus),
                    needs: found.items.to_vec(),
                    removes: found.input_items().collect(),
                });
                ControlFlow::Continue(())
            });
        }
        applications.retain(|application| !application.removes.is_empty());
        can_remove_all(&applications, &is_idiomatic, target.item_count())
    }

    fn removers_of(&self, types: &Types, own: &Predicate) -> Arc<[u32]> {
        let rules = 0..self.rules.count() as u32;
        let find = || rules.filter(|&rule| self.rules.get(rule).could_remove(types, own)).collect();
        let mut known = self.removers.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry(own.text.clone()).or_insert_with(find).clone()
    }
}

pub(super) fn is_idiomatic(predicate: &str) -> bool {
    let name = predicate.strip_suffix("_rel").unwrap_or(predicate);
    name.ends_with("_i") || name.ends_with("-i")
}

/// Whether some way to apply the rules in order leaves no idiomatic relation.
fn can_remove_all(applications: &[Application], is_idiomatic: &[bool], items: usize) -> bool {
    let by_rule = Vec::from_iter(applications.chunk_by(|one, other| one.rule == other.rule));
    // A state is the rule whose turn it is, and whether each item is still there.
    let mut pending = vec![(0, vec![true; items])];
    let mut seen = FxHashSet::default();
    while let Some(state) = pending.pop() {
        if !seen.insert(state.clone()) {
            continue;
        }
        let (turn, is_left) = state;
        let left = || (0..is_idiomatic.len()).filter(|&item| is_idiomatic[item] && is_left[item]);
        if left().next().is_none() || seen.len() > MAX_STATES {
            return true;
        }
        let can_apply = |it: &&Application| it.needs.iter().all(|&item| is_left[item]);
        let still_to_come = || by_rule[turn..].iter().copied().flatten().filter(can_apply);
        if !left().all(|item| still_to_come().any(|it| it.removes.contains(&item))) {
            continue;
        }
        let mut matches = by_rule[turn].iter().filter(can_apply).peekable();
        if matches.peek().is_none_or(|application| application.is_optional) {
            pending.push((turn + 1, is_left.clone()));
        }
        for application in matches {
            let mut is_left = is_left.clone();
            application.removes.iter().for_each(|&item| is_left[item] = false);
            pending.push((turn, is_left));
        }
    }
    false
}
