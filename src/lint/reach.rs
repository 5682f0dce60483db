//! Rules that can never apply, rules whose output nothing uses, and roots that nothing fits.
//!
//! A rule's mother stands for everything that the rule could build, and each daughter is tried
//! alone. That may miss a problem, but whatever is reported really cannot happen.

use super::{distinct_entries, rule_definition};
use crate::grammar::{Compiled, RuleId, SlotId};
use crate::logic::build;
use crate::source::Diagnostic;
use crate::structure::{Graph, GraphBuf, Node};
use crate::syntax::ast::Role;
use crate::unify::{Copier, Unifier};

pub struct Reach<'g> {
    grammar: &'g Compiled,
    unifier: Unifier<'g>,
    /// For each rule, the daughters that nothing is yet known to fit, numbered in the order that
    /// the parser fills them.
    unfilled: Vec<Vec<usize>>,
    /// The rules that can apply and whose mothers have yet to be offered to others.
    pending: Vec<RuleId>,
    /// The rules that can apply, but build what no rule and no root takes.
    unused: Vec<RuleId>,
    /// Positions among the grammar's instances.
    unmet_roots: Vec<usize>,
}

impl<'g> Reach<'g> {
    pub fn new(grammar: &'g Compiled) -> Self {
        let signs = |id| {
            let rule = grammar.rule(id);
            (0..rule.arity()).filter(|&step| rule.literal_at(step).is_none()).collect()
        };
        let unfilled: Vec<Vec<usize>> = grammar.rule_ids().map(signs).collect();
        let is_root = |&position: &usize| grammar.instances[position].role == Role::Root;
        let mut reach = Self {
            grammar,
            unifier: Unifier::new(&grammar.signature),
            pending: grammar.rule_ids().filter(|id| unfilled[id.index()].is_empty()).collect(),
            unfilled,
            unused: Vec::new(),
            unmet_roots: (0..grammar.instances.len()).filter(is_root).collect(),
        };
        reach.offer_mothers();
        reach.offer_entries();
        reach
    }

    pub fn can_apply(&self, rule: RuleId) -> bool {
        self.unfilled[rule.index()].is_empty()
    }

    fn offer_entries(&mut self) {
        let (grammar, mut copier) = (self.grammar, Copier::default());
        for entry in distinct_entries(grammar) {
            // In a sound grammar, a small part of the lexicon is enough to fill everything.
            if self.unmet_roots.is_empty() && self.unfilled.iter().all(Vec::is_empty) {
                break;
            }
            for description in grammar.entry_descriptions(entry).0 {
                self.unifier.clear();
                if build(&mut self.unifier, &description).is_ok() {
                    self.offer_entry(
                        copier.copy(&self.unifier, &[0], &grammar.layout.exact).to_buf(),
                    );
                }
            }
            self.offer_mothers();
        }
    }

    fn offer_mothers(&mut self) {
        while let Some(rule) = self.pending.pop() {
            self.offer_mother(rule);
        }
    }

    fn offer_entry(&mut self, sign: GraphBuf) {
        let grammar = self.grammar;
        let vector = grammar.quick_check.vector(&grammar.signature, [(sign.graph(), 0)]);
        let candidates = grammar.candidates(std::slice::from_ref(&sign), &vector);
        for slot in candidates.lexical.into_iter().chain(candidates.phrasal) {
            let (rule, step) = grammar.filter.slot(slot);
            let mut alternatives = grammar.rule(rule).alternatives.iter();
            if self.unfilled[rule.index()].contains(&step)
                && alternatives.any(|it| self.fits(sign.graph(), it.graph(), step as Node + 1))
            {
                self.fill(slot);
            }
        }
        self.meet_roots(sign.graph());
    }

    fn offer_mother(&mut self, rule: RuleId) {
        let grammar = self.grammar;
        let (fed, mothers) = (grammar.fed_by(rule), &grammar.rule(rule).alternatives);
        fed.lexical.iter().chain(&fed.phrasal).for_each(|&slot| self.fill(slot));
        mothers.iter().for_each(|mother| self.meet_roots(mother.graph()));
        let roots: Vec<_> = grammar.instances(Role::Root).flat_map(|it| &it.alternatives).collect();
        let mut is_sentence = |mother: &GraphBuf| {
            roots.is_empty() || roots.iter().any(|root| self.fits(mother.graph(), root.graph(), 0))
        };
        if fed.lexical.is_empty() && fed.phrasal.is_empty() && !mothers.iter().any(&mut is_sentence)
        {
            self.unused.push(rule);
        }
    }

    fn fill(&mut self, slot: SlotId) {
        let (rule, step) = self.grammar.filter.slot(slot);
        let unfilled = &mut self.unfilled[rule.index()];
        if let Some(position) = unfilled.iter().position(|&other| other == step) {
            unfilled.remove(position);
            self.pending.extend(unfilled.is_empty().then_some(rule));
        }
    }

    fn meet_roots(&mut self, sign: Graph<'_>) {
        let (instances, mut unmet) =
            (&self.grammar.instances, std::mem::take(&mut self.unmet_roots));
        unmet.retain(|&root| {
            !instances[root].alternatives.iter().any(|root| self.fits(sign, root.graph(), 0))
        });
        self.unmet_roots = unmet;
    }

    fn fits(&mut self, sign: Graph<'_>, host: Graph<'_>, root: Node) -> bool {
        super::fits(&mut self.unifier, sign, host, root)
    }

    pub fn warnings(&self) -> Vec<Diagnostic> {
        let grammar = self.grammar;
        let dead: Vec<RuleId> = grammar.rule_ids().filter(|&rule| !self.can_apply(rule)).collect();
        let mut dead_feeders = rustc_hash::FxHashMap::default();
        for &rule in &dead {
            let fed = grammar.fed_by(rule);
            let slots = fed.lexical.iter().chain(&fed.phrasal);
            dead_feeders.extend(
                slots
                    .filter(|&&slot| grammar.filter.slot(slot).0 != rule)
                    .map(|&slot| (slot, rule)),
            );
        }
        let never_applies = |&rule: &RuleId| {
            let feeder =
                |step: usize| dead_feeders.get(&grammar.filter.slot_at(rule, step)).copied();
            let steps = self.unfilled[rule.index()].iter().map(|&step| (feeder(step), step));
            steps.min().map(|(feeder, step)| self.never_applies(rule, step, feeder))
        };
        let unused = self.unused.iter().map(|&rule| {
            let name = &grammar.rule(rule).name;
            let message = format!("no rule and no root takes what the rule `{name}` builds");
            Diagnostic::warning(rule_definition(grammar, rule).span, message)
        });
        let unmet = self.unmet_roots.iter().map(|&root| {
            let root = &grammar.instances[root];
            let message = format!("no word or phrase fits the root `{}`", root.name);
            Diagnostic::warning(grammar.definition(root.definition).span, message)
        });
        dead.iter().filter_map(never_applies).chain(unused).chain(unmet).collect()
    }

    fn never_applies(&self, id: RuleId, step: usize, feeder: Option<RuleId>) -> Diagnostic {
        let (grammar, rule) = (self.grammar, self.grammar.rule(id));
        let cause = match rule.arity() {
            _ if rule.is_lexical => "no word fits its input".to_owned(),
            1 => "no word or phrase fits its daughter".to_owned(),
            _ => format!("no word or phrase fits its daughter {}", rule.order[step] + 1),
        };
        let message = format!("the rule `{}` can never apply: {cause}", rule.name);
        let warning = Diagnostic::warning(rule_definition(grammar, id).span, message);
        match feeder {
            Some(feeder) => warning.related(
                rule_definition(grammar, feeder).span,
                "this rule could build one, but can never apply either",
            ),
            None => warning,
        }
    }
}
