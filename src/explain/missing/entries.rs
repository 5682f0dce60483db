//! Entries that would fit if they had the type of other words.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};

use crate::chart::Tree;
use crate::explain::ParsedInput;
use crate::explain::definitions::Author;
use crate::explain::describe::report_tree;
use crate::explain::inflection::{Operator, inflect};
use crate::explain::ranking::Clues;
use crate::explain::report::{Explanation, Kind, OwnerKind, Role, Violation};
use crate::explain::search::Stems;
use crate::explain::trees::entry_tree;
use crate::grammar::token::Token;
use crate::grammar::{EntryId, Limit};
use crate::types::TypeId;

/// The score of an entry with the wrong type, and what each type adds that only one of the two has.
const OTHER_TYPE: f64 = 18.0;
const DIFFERENCE: f64 = 0.3;
/// How many of the types that are most like an entry's own are tried, and for how many entries.
const MAX_TYPES: usize = 32;
const MAX_ENTRIES: usize = 4;
/// The most supertypes that are named.
const MAX_NAMED: usize = 4;

impl ParsedInput<'_, '_, '_> {
    pub(super) fn mistyped_entries(&self, stems: &Stems) -> Result<Vec<Explanation>, Limit> {
        let (definitions, grammar) =
            (&self.explainer.definitions, self.explainer.definitions.grammar);
        let mut members = IndexMap::<TypeId, Vec<EntryId>>::new();
        for (id, entry) in grammar.lexicon.iter().filter(|(_, entry)| entry.words.len() == 1) {
            members.entry(entry.lexical_type).or_default().push(id);
        }
        let supertypes =
            IndexMap::<_, _>::from_iter(members.keys().map(|&ty| (ty, definitions.supertypes(ty))));
        let mut explanations = Vec::new();
        for token in &self.context.lattice.tokens {
            let outer =
                grammar.speller.stems(&token.form, &|_| true, &|_, _| true).unwrap_or_default();
            let outer = IndexSet::<&str>::from_iter(outer.iter().map(|chains| chains.spelling()));
            let entries = outer.iter().flat_map(|stem| grammar.lexicon.ending_in(stem));
            for entry in
                entries.filter(|&it| grammar.lexicon[it].words.len() == 1).take(MAX_ENTRIES)
            {
                let own = grammar.lexicon[entry].lexical_type;
                let only_in = |a: TypeId, b: TypeId| {
                    Vec::from_iter(
                        supertypes[&a].iter().copied().filter(|it| !supertypes[&b].contains(it)),
                    )
                };
                let distance = |other| only_in(own, other).len() + only_in(other, own).len();
                let mut others =
                    Vec::from_iter(members.keys().copied().filter(|&other| other != own));
                others.sort_by_cached_key(|&other| distance(other));
                for other in others.into_iter().take(MAX_TYPES) {
                    let words = self.inflected_like(token, entry, members[&other][0], &outer)?;
                    let Some(tree) = self.parse_with_words(words.iter()).ok().flatten() else {
                        continue;
                    };
                    let mut explanation = self.other_type(
                        token,
                        entry,
                        &members[&other],
                        &only_in(own, other),
                        &tree,
                    );
                    explanation.score = OTHER_TYPE
                        + DIFFERENCE * distance(other) as f64
                        + super::score_of_tree(definitions, &tree);
                    explanation
                        .clues
                        .flag("entry-type", true)
                        .count("types-apart", distance(other))
                        .count("entries-of-own-type", members[&own].len())
                        .count("entries-of-other-type", members[&other].len());
                    explanations.push(explanation);
                    explanations.extend(self.replay_guess(stems, &tree, &tree));
                    break;
                }
            }
        }
        Ok(explanations)
    }

    /// The words that a token would be if its entry said what `model` says. `outer` has the
    /// spellings on the way from its stem to its form.
    fn inflected_like(
        &self,
        token: &Token,
        entry: EntryId,
        model: EntryId,
        outer: &IndexSet<&str>,
    ) -> Result<Vec<Arc<Tree>>, Limit> {
        let (definitions, grammar) =
            (&self.explainer.definitions, self.explainer.definitions.grammar);
        let advance = |spelling: &String, operator| match operator {
            Operator::Rule(rule) if grammar.speller.changes_spelling(rule.index()) => {
                let made = grammar.speller.inflect(rule.index(), spelling).into_iter();
                made.filter(|it| outer.contains(it.as_str())).collect()
            }
            _ => vec![spelling.clone()],
        };
        self.context.workers.with(|worker| {
            let mut tree = entry_tree(definitions, worker, model, (token.start, token.end));
            Arc::make_mut(&mut tree).label = crate::chart::Label::Entry(entry);
            let stem = grammar.lexicon[entry].words[0].to_string();
            let (form, words) =
                (definitions.folded(&token.form), inflect(worker, (tree, stem), &[], advance));
            Ok(words
                .into_iter()
                .filter(|(_, spelling)| *spelling == form)
                .map(|(tree, _)| tree)
                .collect())
        })
    }

    /// `differing` are the entry's types that the `models` lack, the most specific first.
    fn other_type(
        &self,
        token: &Token,
        entry: EntryId,
        models: &[EntryId],
        differing: &[TypeId],
        tree: &Tree,
    ) -> Explanation {
        let (definitions, grammar) =
            (&self.explainer.definitions, self.explainer.definitions.grammar);
        let type_of =
            |entry: EntryId| grammar.signature.types.name(grammar.lexicon[entry].lexical_type);
        let (span, model) = ((token.start, token.end), &grammar.lexicon[models[0]]);
        let message = format!(
            "`{}` is a `{}`, but would fit as a `{}`, like `{}`",
            token.form,
            type_of(entry),
            type_of(models[0]),
            model.words[0],
        );
        let own = definitions.cite(
            Author::Entry(entry),
            Role::Constraint,
            format!("is a `{}`", type_of(entry)),
            span,
            Clues::default(),
        );
        let types = differing.iter().take(MAX_NAMED).filter_map(|&ty| {
            definitions.cite(
                Author::Type(ty),
                Role::Context,
                format!("is not among the types of `{}`", model.name),
                span,
                Clues::of("type-that-model-lacks"),
            )
        });
        let sources = own.into_iter().chain(types).collect();
        let name = &grammar.lexicon[entry].name;
        let violation = Violation {
            sources,
            ..Violation::plain(Kind::EntryType, message, OwnerKind::Word, name, span)
        };
        let mut report_tree = report_tree(definitions, &self.cache.strings, tree);
        report_tree.mark(span.0, span.1, 0);
        Explanation::new(vec![violation], Some(report_tree))
    }
}
