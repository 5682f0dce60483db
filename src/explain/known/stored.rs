//! Says where a derivation from an earlier run now fails.

use std::sync::Arc;

use super::resolve::Resolver;
use super::udf::Stored;
use crate::chart::{Label, Tree};
use crate::explain::ParsedInput;
use crate::explain::definitions::Author;
use crate::explain::describe::{report_tree, report_tree_with_missing_rule};
use crate::explain::naming::common_start;
use crate::explain::nearest::TreeSearch;
use crate::explain::ranking::Clues;
use crate::explain::report::{Explanation, Kind, OwnerKind, Role, Violation, phrase};
use crate::explain::trees::{
    accepting_root, entry_of, is_word, nodes, unify_tree, vector_of, word_tree,
};
use crate::grammar::{EntryKind, Limit, RuleId, Worker, signs_of};

/// The most rule types that are tried in place of a missing rule, and the most that are named.
const MAX_TYPES_TRIED: usize = 300;
const MAX_TYPES_NAMED: usize = 3;

impl<'g> ParsedInput<'_, '_, 'g> {
    /// The derivation's own words, and its explanation, which has no violations if it is a reading.
    /// There is none if only something that the replay does not see can be at fault.
    pub(in crate::explain) fn replay_stored(
        &self,
        tree_search: &TreeSearch<'_, '_, 'g>,
        stored: &Stored,
    ) -> Result<(Vec<String>, Option<Explanation>), Limit> {
        let definitions = &self.explainer.definitions;
        self.context.workers.with(|worker| {
            let mut resolver = Resolver::new(definitions, worker);
            let trees = resolver.resolve(stored);
            let Resolver { words, missing_rules, missing_entries, .. } = resolver;
            let accepted = trees.iter().find_map(|tree| {
                Some((tree, accepting_root(definitions, worker, &signs_of(&tree.signs))?))
            });
            let tree = accepted.map_or(&trees[0], |(tree, _)| tree);
            let at_its_node = |violation: Violation| {
                let name = missing_rules.first().map_or("", |(name, _)| name);
                let mut report_tree =
                    report_tree_with_missing_rule(definitions, &self.cache.strings, tree, name);
                report_tree.mark(violation.start, violation.end, 0);
                Explanation::new(vec![violation], Some(report_tree))
            };
            if let Some((name, span)) = missing_entries.first() {
                let message = format!(
                    "the grammar has no entry `{name}` for `{}`",
                    phrase(&words, span.0, span.1)
                );
                let violation =
                    Violation::plain(Kind::UnknownWord, message, OwnerKind::Word, name, *span);
                return Ok((words, Some(at_its_node(violation))));
            }
            if let Some((name, span)) = missing_rules.first() {
                let violation = self.missing_rule(worker, tree, name, *span);
                let mut report_tree =
                    report_tree_with_missing_rule(definitions, &self.cache.strings, tree, name);
                report_tree.mark_named(name, 0);
                return Ok((words, Some(Explanation::new(vec![violation], Some(report_tree)))));
            }
            let absent = self.absent_words(tree);
            let misspelt = absent.iter().find_map(|word| self.misspelling(word, &words));
            let root = accepted.map(|(_, root)| root).or_else(|| self.nearest_root(tree));
            let explanation =
                match misspelt.map(at_its_node).or_else(|| tree_search.first_failure(tree, root)) {
                    Some(explanation) => Some(explanation),
                    None if accepted.is_none() => None,
                    None => Some(match absent.first() {
                        Some(word) => at_its_node(self.filtered_out(word, &words)),
                        None => Explanation::new(
                            Vec::new(),
                            Some(report_tree(definitions, &self.cache.strings, tree)),
                        ),
                    }),
                };
            Ok((words, explanation))
        })
    }

    fn nearest_root(&self, tree: &Tree) -> Option<usize> {
        let (definitions, grammar) =
            (&self.explainer.definitions, self.explainer.definitions.grammar);
        let own = vector_of(grammar, &tree.signs);
        definitions.roots().min_by_key(|&root| {
            let wanted = vector_of(grammar, &grammar.instances[root].alternatives);
            grammar.quick_check.clash_count(&wanted, &own, None)
        })
    }

    /// Names the types of which an instance would make the tree a reading again.
    fn missing_rule(
        &self,
        worker: &mut Worker<'_>,
        tree: &Arc<Tree>,
        name: &str,
        span: (usize, usize),
    ) -> Violation {
        let (definitions, grammar) =
            (&self.explainer.definitions, self.explainer.definitions.grammar);
        let missing = nodes(tree).filter(|node| crate::explain::trees::is_missing_rule(node));
        let arities = Vec::from_iter(missing.map(|node| node.children.len()));
        let mut types = Vec::from_iter(definitions.rule_types().iter());
        types.retain(|it| arities.iter().all(|&arity| arity == it.arity));
        let likeness = |ty| common_start(name, grammar.signature.types.name(ty));
        types.sort_by(|a, b| {
            likeness(b.ty)
                .total_cmp(&likeness(a.ty))
                .then(a.is_instantiated.cmp(&b.is_instantiated))
        });
        let fitting = types.into_iter().take(MAX_TYPES_TRIED).filter(|it| {
            let unified = unify_tree(worker, tree, it.graph(grammar));
            unified.is_some_and(|tree| {
                accepting_root(definitions, worker, &signs_of(&tree.signs)).is_some()
            })
        });
        let sources = fitting.take(MAX_TYPES_NAMED).filter_map(|it| {
            let says = if it.is_instantiated {
                "would fit here"
            } else {
                "would fit here, and has no instance"
            };
            definitions.cite(
                Author::Type(it.ty),
                Role::Constraint,
                says.into(),
                span,
                Clues::default(),
            )
        });
        // A rule that is still there has its daughters from its types, so one of those has changed.
        let namesake = grammar.rule_ids().find(|&rule| grammar.rule(rule).name == name);
        let namesake = namesake.filter(|_| definitions.sign_type().is_some()).map(Author::Rule);
        let own = namesake.into_iter().flat_map(|rule| definitions.lineage(rule));
        let own = own.take(MAX_TYPES_NAMED).filter_map(|it| {
            definitions.cite(
                it,
                Role::Constraint,
                "has other daughters".into(),
                span,
                Clues::default(),
            )
        });
        let sources = own.chain(sources);
        let has_namesake = grammar.rules.iter().any(|rule| rule.name == name);
        let daughters = if has_namesake { " with these daughters" } else { "" };
        let message = format!("the grammar has no rule `{name}`{daughters}");
        Violation {
            sources: sources.collect(),
            ..Violation::plain(Kind::MissingRule, message, OwnerKind::Rule, name, span)
        }
    }

    /// The words of a tree that the parser has not made of this sentence.
    fn absent_words<'t>(&self, tree: &'t Tree) -> Vec<&'t Tree> {
        let labels = |tree: &Tree| Vec::from_iter(nodes(tree).map(|node| node.label));
        let lattice = self.context.lattice;
        let present =
            Vec::from_iter(lattice.words.iter().map(|word| labels(&word_tree(word, (0, 0)))));
        let (mut absent, mut stack) = (Vec::new(), vec![tree]);
        while let Some(node) = stack.pop() {
            if !is_word(self.explainer.definitions.grammar, node) {
                stack.extend(node.children.iter().rev().map(Arc::as_ref));
            } else if node.label != Label::Literal && !present.contains(&labels(node)) {
                absent.push(node);
            }
        }
        absent
    }

    /// If a word's entry and rules no longer spell it, says which of them is at fault.
    fn misspelling(&self, word: &Tree, words: &[String]) -> Option<Violation> {
        let (definitions, grammar) =
            (&self.explainer.definitions, self.explainer.definitions.grammar);
        let (entry, span) = (entry_of(word)?, (word.start, word.end));
        if grammar.lexicon[entry].kind != EntryKind::Listed {
            return None;
        }
        let (stem, form) = (
            grammar.lexicon[entry].words.join(" "),
            definitions.folded(&phrase(words, span.0, span.1)),
        );
        let rules = nodes(word).filter_map(|node| match node.label {
            Label::Rule(rule) if grammar.speller.changes_spelling(rule.index()) => Some(rule),
            _ => None,
        });
        // The outermost first.
        let rules: Vec<RuleId> = rules.collect();
        let made = rules.iter().rev().fold(vec![stem.clone()], |stems, rule| {
            stems
                .iter()
                .flat_map(|stem| grammar.speller.inflect(rule.index(), stem))
                .take(64)
                .collect()
        });
        if made.contains(&form) {
            return None;
        }
        let mut left = vec![form.clone()];
        let unfit = rules.iter().find(|rule| {
            left = left
                .iter()
                .flat_map(|form| grammar.speller.uninflect(rule.index(), form))
                .collect();
            left.is_empty()
        });
        let mut sources = Vec::new();
        if let Some(&rule) = unfit {
            sources
                .push((Author::Rule(rule), "does not have the affix that the word has".to_owned()));
        }
        sources.push((Author::Entry(entry), format!("has the stem `{stem}`")));
        let others = rules.iter().filter(|&rule| unfit != Some(rule));
        sources.extend(
            others.map(|&rule| (Author::Rule(rule), "changes the spelling too".to_owned())),
        );
        let sources = sources.into_iter().enumerate().filter_map(|(position, (author, says))| {
            definitions.cite(
                author,
                if position == 0 { Role::Constraint } else { Role::Context },
                says,
                span,
                Clues::default(),
            )
        });
        let message = match made.first() {
            Some(made) => format!("its entry and rules now spell `{made}`, not `{form}`"),
            None => format!("its entry and rules no longer spell `{form}`"),
        };
        Some(Violation {
            sources: sources.collect(),
            ..Violation::plain(Kind::UnknownWord, message, OwnerKind::Word, &form, span)
        })
    }

    fn filtered_out(&self, word: &Tree, words: &[String]) -> Violation {
        let (definitions, span) = (&self.explainer.definitions, (word.start, word.end));
        let form = phrase(words, span.0, span.1);
        let message = format!(
            "this analysis of `{form}` unifies, but tokenisation, token mapping, lexical filtering or a chart dependency keeps it out"
        );
        let source = entry_of(word).and_then(|it| {
            definitions.cite(
                Author::Entry(it),
                Role::Constraint,
                "is its entry".into(),
                span,
                Clues::default(),
            )
        });
        Violation {
            sources: Vec::from_iter(source),
            ..Violation::plain(Kind::UnknownWord, message, OwnerKind::Word, &form, span)
        }
    }
}
