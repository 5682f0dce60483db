//! Optional features that a rule's mother leaves open.
//!
//! An optional feature that nothing gives or inhibits is not absent: the next rule may supply it.
//! So if `VP -> V[OBJ #o], #o` forgets `~[OBJ]`, its mother takes a second object. An open feature
//! is reported only where some rule or root depends on it.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::{fits, rule_definition};
use crate::grammar::{Compiled, RuleId};
use crate::logic::{Description, Place, build_graph, path_text};
use crate::source::{Diagnostic, Span};
use crate::structure::{Cell, Feature, Graph, GraphBuf, Node};
use crate::syntax::ast::Role;
use crate::unify::Unifier;

/// A daughter of a rule, or a root, that requires or inhibits an optional feature.
struct Demand<'g> {
    host: Graph<'g>,
    root: Node,
    /// The path to the optional feature, which is its last step.
    path: Vec<Feature>,
    is_inhibited: bool,
    span: Span,
}

struct Checker<'g> {
    grammar: &'g Compiled,
    unifier: Unifier<'g>,
    entries: OnceCell<Vec<GraphBuf>>,
}

pub fn warnings(grammar: &Compiled, can_apply: impl Fn(RuleId) -> bool) -> Vec<Diagnostic> {
    let signature = &grammar.signature;
    // Where features need no declaration all are optional, and leaving one open is the custom.
    if grammar.settings.free_features
        || !signature.features().any(|feature| signature.feature(feature).is_optional)
    {
        return Vec::new();
    }
    let rules = || grammar.rule_ids().filter(|&id| can_apply(id) && !grammar.rule(id).is_lexical);
    let mut demands = Vec::new();
    for id in rules() {
        let (rule, span) = (grammar.rule(id), rule_definition(grammar, id).span);
        for (host, root) in
            rule.alternatives.iter().flat_map(|it| (1..=rule.arity()).map(move |root| (it, root)))
        {
            demands.extend(demands_of(grammar, host.graph(), root as Node, span));
        }
        // A rule whose alternatives take a feature both ways asks for neither.
        drop_indifferent(&mut demands, span);
    }
    for root in grammar.instances(Role::Root) {
        let span = grammar.definition(root.definition).span;
        demands.extend(
            root.alternatives.iter().flat_map(|it| demands_of(grammar, it.graph(), 0, span)),
        );
    }
    demands.sort_by_key(|demand| demand.is_inhibited);
    let mut checker =
        Checker { grammar, unifier: Unifier::new(signature), entries: OnceCell::new() };
    rules().flat_map(|id| checker.rule(id, &demands)).collect()
}

fn demands_of<'g>(grammar: &Compiled, host: Graph<'g>, root: Node, span: Span) -> Vec<Demand<'g>> {
    let (mut demands, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending = vec![(host.find(root), Vec::new())];
    while let Some((node, above)) = pending.pop() {
        for (feature, child) in host.arcs(node) {
            let (cell, path) = (host.cell(child), [&above[..], &[feature]].concat());
            if grammar.layout.exact.features.contains(feature.index()) {
                continue;
            }
            if !grammar.signature.feature(feature).is_optional {
                pending.extend((cell.exists() && seen.insert(child)).then_some((child, path)));
            } else if cell.exists() || cell.has(Cell::INHIBITED) {
                demands.push(Demand { host, root, path, is_inhibited: !cell.exists(), span });
            }
        }
    }
    demands
}

/// Drops a demand of the definition at `span` if another of its alternatives demands the opposite.
fn drop_indifferent(demands: &mut Vec<Demand<'_>>, span: Span) {
    let first = demands.iter().rposition(|it| it.span != span).map_or(0, |other| other + 1);
    let made: FxHashSet<_> =
        demands[first..].iter().map(|it| (it.root, it.path.clone(), it.is_inhibited)).collect();
    let is_reversed =
        |it: &mut Demand<'_>| made.contains(&(it.root, it.path.clone(), !it.is_inhibited));
    demands.extract_if(first.., is_reversed).for_each(drop);
}

impl Checker<'_> {
    /// One warning for each feature that a rule leaves open.
    fn rule(&mut self, id: RuleId, demands: &[Demand<'_>]) -> Vec<Diagnostic> {
        let (rule, definition) = (self.grammar.rule(id), rule_definition(self.grammar, id));
        let (mut warnings, mut reported) = (Vec::new(), FxHashSet::default());
        for (graph, description) in rule.alternatives.iter().zip(&definition.alternatives) {
            let (graph, roots) = (graph.graph(), rule.arity() as Node + 1);
            let shared = reached_from(graph, 1..roots);
            for demand in demands {
                let path = &demand.path;
                if reported.contains(path)
                    || mentions(description, 0, path)
                    || !self.is_open(graph, &shared, path)
                    || !fits(&mut self.unifier, graph, demand.host, demand.root)
                {
                    continue;
                }
                // A daughter that inhibits the feature accepts a mother that leaves it open. That
                // is a mistake only if the rule silently dropped the feature from a word that had
                // it.
                if demand.is_inhibited
                    && ((1..roots).any(|root| mentions(description, root, path))
                        || !self.takes_a_word_with(graph, roots, path))
                {
                    continue;
                }
                reported.insert(path);
                warnings.push(self.warning(&rule.name, definition.span, demand));
            }
        }
        warnings
    }

    /// Whether the mother could have the feature, and shares the path with no daughter.
    fn is_open(&self, rule: Graph<'_>, shared: &FxHashSet<Node>, path: &[Feature]) -> bool {
        let signature = &self.grammar.signature;
        let Some((&feature, above)) = path.split_last() else { return false };
        let is_shared = |length: usize| {
            rule.follow(0, &above[..length]).is_some_and(|it| shared.contains(&rule.find(it)))
        };
        let Some((graph, node)) = signature.follow(rule, 0, above) else { return false };
        let (unfolded, arcs) = signature.unfold(graph, node);
        let is_settled =
            |child| unfolded.cell(child).exists() || unfolded.cell(child).has(Cell::INHIBITED);
        !(0..=above.len()).any(is_shared)
            && signature.allows(graph.type_of(node), feature)
            && !unfolded.arc(arcs, feature).is_some_and(is_settled)
    }

    /// Whether an entry that has the feature fits a daughter that is no other's argument.
    fn takes_a_word_with(&mut self, rule: Graph<'_>, roots: Node, path: &[Feature]) -> bool {
        let grammar = self.grammar;
        let is_argument = |&root: &Node| {
            reached_from(rule, (0..roots).filter(|&other| other != root)).contains(&rule.find(root))
        };
        let daughters: Vec<Node> = (1..roots).filter(|root| !is_argument(root)).collect();
        let entries = self.entries.get_or_init(|| {
            let descriptions =
                super::distinct_entries(grammar).flat_map(|id| grammar.entry_descriptions(id).0);
            descriptions.filter_map(|it| build_graph(&grammar.signature, &it)).collect()
        });
        let mut having =
            entries.iter().filter(|it| grammar.signature.follow(it.graph(), 0, path).is_some());
        having.any(|entry| {
            daughters.iter().any(|&root| fits(&mut self.unifier, entry.graph(), rule, root))
        })
    }

    fn warning(&self, rule: &str, span: Span, demand: &Demand<'_>) -> Diagnostic {
        let path = path_text(&self.grammar.signature, &demand.path);
        let caption = if demand.is_inhibited {
            format!("this takes it to lack {path}, even if a daughter has it")
        } else {
            format!("this takes it to have {path}, with any value")
        };
        let message =
            format!("the mother of the rule `{rule}` leaves the optional feature {path} open");
        Diagnostic::warning(span, message).related(demand.span, caption).help(format!(
            "close it with `~[{path}]`, pass it up with `[{path} #x?]` on mother and daughter, \
             or write `[{path}?]` if it is meant to be open"
        ))
    }
}

/// Whether a rule's text, or the Head Feature Convention, speaks of a path from one of its roots.
fn mentions(description: &Description, root: u32, path: &[Feature]) -> bool {
    let child = |parent: Place, &feature: &Feature| {
        let position = description.places.iter().position(|&step| step == Some((parent, feature)));
        position.map(|it| Place(it as u32))
    };
    path.iter().try_fold(Place(root), child).is_some()
}

fn reached_from(graph: Graph<'_>, roots: impl Iterator<Item = Node>) -> FxHashSet<Node> {
    let (mut reached, mut pending) = (FxHashSet::default(), Vec::from_iter(roots));
    while let Some(node) = pending.pop() {
        if reached.insert(graph.find(node)) {
            pending.extend(graph.children(node).map(|(_, child)| child));
        }
    }
    reached
}
