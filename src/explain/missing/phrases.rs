//! Phrase rules that the grammar has a type for, but no instance.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::completeness::Standard;
use super::{Attempt, RuleType};
use crate::chart::{Context, Forest, ItemId, ItemKind, Label, Tree};
use crate::explain::ParsedInput;
use crate::explain::cheapest::{AnnotatedLattice, Annotation, Cheapest};
use crate::explain::report::Explanation;
use crate::explain::trees::{Signs, apply, is_missing_rule, node, nodes, vector_of};
use crate::grammar::{Limit, Worker};
use crate::lexical::Word;

/// How often a missing rule may apply above itself.
const MAX_ROUNDS: usize = 3;
/// A type that makes more phrases than this is too general to be a rule.
const MAX_PHRASES: usize = 120;

/// An item of the forest, with its span.
type Daughter = (ItemId, usize, usize);

impl ParsedInput<'_, '_, '_> {
    /// Each type with which the sentence would parse.
    pub(super) fn missing_phrase_rules(&self) -> Vec<Explanation> {
        let definitions = &self.explainer.definitions;
        let (standard, types) =
            (Standard::of(definitions.grammar), definitions.rule_types().iter());
        let unused = types
            .filter(|it| !it.is_instantiated && !it.is_lexical && it.arity <= 2)
            .filter(|it| definitions.hierarchy().unused.contains(&it.ty) || standard.is_met_by(it));
        let explain = |rule_type: &RuleType| {
            let (tree, uses) = self.parse_with_type(rule_type).ok()??;
            let mut clues = super::clues_of_type(definitions, rule_type);
            let nodes = nodes(&tree).filter(|node| is_missing_rule(node)).count();
            clues
                .flag("phrase-type", true)
                .count("phrases-made", uses)
                .count("missing-nodes", nodes - nodes.min(1));
            Some(self.rule_without_instance(rule_type, &tree, None, clues))
        };
        unused.filter_map(explain).collect()
    }

    /// Adds the phrases that the type makes to the lattice, as if they were words, and parses again.
    /// Gives a reading, and the number of phrases that were added.
    fn parse_with_type(&self, rule_type: &RuleType) -> Result<Option<(Arc<Tree>, usize)>, Limit> {
        let mut new = self.phrases_of_type(rule_type, self.context, self.forest, None)?;
        let (mut annotated, mut seen) =
            (AnnotatedLattice::copy_of(self.context.lattice), FxHashSet::default());
        for _ in 0..MAX_ROUNDS {
            new.retain(|(tree, signs)| seen.insert((tree.start, tree.end, signs.clone())));
            if new.is_empty() || seen.len() > MAX_PHRASES {
                break;
            }
            self.context.workers.with(|worker| {
                for (tree, signs) in new.drain(..) {
                    let word = Word::of_signs(worker, tree.start, tree.end, signs);
                    annotated
                        .add_word(word, Annotation { cost: 1.0, tag: Some(0), tree: Some(tree) });
                }
                Ok(())
            })?;
            annotated.sort();
            let graph = rule_type.graph(self.explainer.definitions.grammar);
            let more = |context: Context<'_, '_>, forest: &Forest<'_>| {
                self.phrases_of_type(rule_type, context, forest, Some(&annotated))
            };
            match self.parse_annotated(&annotated, graph, more)? {
                Attempt::Reading(tree) => return Ok(Some((tree, seen.len()))),
                Attempt::None(phrases) => new = phrases,
            }
        }
        Ok(None)
    }

    fn phrases_of_type(
        &self,
        rule_type: &RuleType,
        context: Context<'_, '_>,
        forest: &Forest<'_>,
        annotated: Option<&AnnotatedLattice>,
    ) -> Result<Vec<(Arc<Tree>, Signs)>, Limit> {
        let (definitions, grammar) =
            (&self.explainer.definitions, self.explainer.definitions.grammar);
        let mut fitting = vec![Vec::<(Daughter, Signs)>::new(); rule_type.arity];
        for (start, end) in
            (1..=forest.length).flat_map(|end| (0..end).map(move |start| (start, end)))
        {
            let items = forest.items(start, end);
            for (id, item) in
                items.filter(|(_, it)| matches!(it.kind, ItemKind::Complete | ItemKind::BareEntry))
            {
                let signs: Signs = item.signs.iter().map(|sign| sign.to_buf()).collect();
                let vector = vector_of(grammar, &signs);
                for at in
                    (0..rule_type.arity).filter(|&at| rule_type.may_take(grammar, at, &vector))
                {
                    fitting[at].push(((id, start, end), signs.clone()));
                }
            }
        }
        let mut choices = Vec::from_iter(fitting[0].iter().map(|first| vec![first]));
        if let Some(seconds) = fitting.get(1) {
            let pairs = fitting[0]
                .iter()
                .flat_map(|first| seconds.iter().map(move |second| vec![first, second]));
            choices = pairs.filter(|pair| pair[0].0.2 == pair[1].0.1).collect();
        }
        let mut cheapest = Cheapest::new(definitions, context.lattice, forest, annotated);
        context.workers.with(|worker: &mut Worker<'_>| {
            let phrase = |daughters: Vec<&(Daughter, Signs)>| {
                let signs = Vec::from_iter(daughters.iter().map(|(_, signs)| &**signs));
                let signs = apply(worker, rule_type.graph(grammar), &[], &signs)?;
                let children = daughters
                    .iter()
                    .map(|((item, start, _), _)| cheapest.tree_of_item(*item, *start));
                let children: Vec<_> = children.collect::<Option<_>>()?;
                let span = (children[0].start, children[children.len() - 1].end);
                Some((node(Label::Literal, span, children, Arc::default()), signs))
            };
            Ok(choices.into_iter().filter_map(phrase).take(MAX_PHRASES + 1).collect())
        })
    }
}
