//! Clues to whether somebody meant a tree: its shape, and how far the parser's own edges bear it out.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Ranker;
use super::usage::authors;
use crate::base::Text;
use crate::chart::{Forest, ItemKind};
use crate::explain::definitions::Author;
use crate::explain::report::{Explanation, Kind, ReportTree};
use crate::grammar::{Compiled, RuleId};
use crate::lexical::Lattice;

/// A rule over a span.
type Use = (RuleId, usize, usize);

/// Where the parser has applied each rule.
pub struct ChartRules {
    uses: FxHashSet<Use>,
    pub applied: FxHashSet<RuleId>,
    by_name: FxHashMap<Text, RuleId>,
}

impl ChartRules {
    pub fn new(grammar: &Compiled, lattice: &Lattice, forest: &Forest<'_>) -> Self {
        let mut uses = FxHashSet::default();
        for (start, end) in (1..=forest.length).flat_map(|end| (0..end).map(move |it| (it, end))) {
            let items = forest.items(start, end).filter(|(_, it)| it.kind == ItemKind::Complete);
            let derivations = items.flat_map(|(_, item)| &item.derivations);
            for author in derivations.flat_map(|&derivation| authors(lattice, derivation)) {
                if let Author::Rule(rule) = author {
                    uses.insert((rule, start, end));
                }
            }
        }
        Self {
            applied: uses.iter().map(|it| it.0).collect(),
            uses,
            by_name: grammar.rule_ids().map(|id| (grammar.rule(id).name.clone(), id)).collect(),
        }
    }
}

impl Ranker<'_, '_> {
    pub(super) fn add_tree_clues(&self, explanation: &mut Explanation) {
        let grammar = self.definitions.grammar;
        let Explanation { violations, tree, repair, clues, is_complete, .. } = explanation;
        let is_unknown = |it: &&crate::explain::report::Violation| {
            it.kind == Kind::UnknownWord && it.sources.is_empty()
        };
        clues
            .add("unknown-words", violations.iter().filter(is_unknown).count() as f64)
            .add("further-violations", violations.len().saturating_sub(1) as f64)
            .flag("has-more-faults", !*is_complete)
            .flag("beside-repair", repair.is_some())
            .flag("nothing-works", self.working.is_empty());

        let (mut nodes, mut next) = (Vec::from_iter(tree.as_ref()), 0);
        while let Some(&node) = nodes.get(next) {
            nodes.extend(&node.children);
            next += 1;
        }
        let use_at = |node: &ReportTree| {
            let rule = self.chart.by_name.get(&node.name).filter(|_| !node.children.is_empty())?;
            Some((*rule, node.start, node.end))
        };
        let uses = Vec::from_iter(nodes.iter().filter_map(|node| use_at(node)));
        let count =
            |is_it: &dyn Fn(&Use) -> bool| uses.iter().filter(|it| is_it(it)).count() as f64;
        let is_lexical = |it: &Use| grammar.rule(it.0).is_lexical;
        let is_unary = |it: &Use| !is_lexical(it) && grammar.rule(it.0).arity() == 1;
        let is_new = |it: &Use| !self.chart.uses.contains(it);
        // The parser has applied these over a phrase of the tree, but the tree does without them.
        let passed_over = self.chart.uses.iter().filter(|it| {
            !uses.contains(it) && nodes.iter().any(|node| (node.start, node.end) == (it.1, it.2))
        });
        let passed_over = Vec::from_iter(passed_over.copied());
        let is_nested = |node: &&&ReportTree| {
            node.children.len() > 1 && node.children.iter().any(|child| child.name == node.name)
        };
        let rules = FxHashSet::from_iter(uses.iter().map(|it| it.0));
        let untried = rules.iter().filter(|&&rule| !self.working.contains(&Author::Rule(rule)));
        // Grammars list their core rules first.
        let first = grammar.rules.partition_point(|rule| rule.is_lexical);
        let lateness = |rule: &RuleId| {
            rule.index().saturating_sub(first) as f64 / (grammar.rules.len() - first).max(1) as f64
        };
        let mut listed = Vec::from_iter(rules.iter().copied());
        listed.sort_unstable();
        clues
            .add("lexical-rules", count(&is_lexical))
            .add("unary-phrases", count(&is_unary))
            .add("new-lexical-rules", count(&|it| is_lexical(it) && is_new(it)))
            .add("new-unary-phrases", count(&|it| is_unary(it) && is_new(it)))
            .add("new-phrases", count(&|it| !is_lexical(it) && is_new(it)))
            .count("unary-passed-over", passed_over.iter().filter(|it| is_unary(it)).count())
            .count("lexical-passed-over", passed_over.iter().filter(|it| is_lexical(it)).count())
            .add("nested-rules", nodes.iter().filter(is_nested).count() as f64)
            .add("different-rules", rules.len() as f64)
            .add("late-rules", listed.iter().map(lateness).sum())
            .add("rules-not-seen-to-work", untried.count() as f64);
    }
}
