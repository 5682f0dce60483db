//! Clues to whether a definition has a mistake, whatever the sentence: its place in the hierarchy, its
//! name, and the marks that a slip leaves, such as a tag with no partner or a type with no use.

use indexmap::IndexMap;

use super::Ranker;
use crate::explain::definitions::{Author, Definitions};
use crate::explain::report::{Role, Source};
use crate::logic::{Atom, Fact};
use crate::source::Span;
use crate::types::TypeId;

/// Of a larger lexicon, an even sample is counted.
const MAX_ENTRIES: usize = 20_000;

/// What the grammar's words and rules make of its types.
pub struct Hierarchy {
    /// By type: how many words and rules name it as theirs.
    instances: IndexMap<TypeId, usize>,
    /// The grammar's own types of sign that have no instance and no subtype.
    pub unused: Vec<TypeId>,
}

impl Hierarchy {
    pub fn new(definitions: &Definitions<'_>) -> Self {
        let (grammar, types) = (definitions.grammar, &definitions.grammar.signature.types);
        let stride = grammar.lexicon.iter().len().div_ceil(MAX_ENTRIES).max(1);
        let of_entries =
            grammar.lexicon.sample(stride).map(|entry| types.cover(entry.lexical_type));
        let of_rules = grammar.rule_ids().filter_map(|it| definitions.type_of(Author::Rule(it)));
        let mut instances = IndexMap::new();
        of_entries.chain(of_rules).for_each(|ty| *instances.entry(ty).or_default() += 1);
        let sign = definitions.sign_type().filter(|_| stride == 1);
        let unused = sign.into_iter().flat_map(|sign| types.descendants(sign)).filter(|&ty| {
            types.children(ty).is_empty()
                && !instances.contains_key(&ty)
                && !definitions.is_in_library(definitions.span(Author::Type(ty)))
        });
        Self { unused: unused.collect(), instances }
    }

    /// How many words and rules have this very type.
    pub fn instances(&self, ty: TypeId) -> usize {
        self.instances.get(&ty).copied().unwrap_or(0)
    }

    /// How many have it or a type under it.
    pub fn users(&self, definitions: &Definitions<'_>, ty: TypeId) -> usize {
        let types = &definitions.grammar.signature.types;
        self.instances.iter().filter(|(own, _)| types.subsumes(ty, **own)).map(|it| it.1).sum()
    }
}

/// A tag that a definition has only once, so that it shares nothing.
pub fn lone_tag(definitions: &Definitions<'_>, author: Author) -> Option<Span> {
    definitions.descriptions(author).iter().find_map(|description| {
        let is_lone = |fact: &&Fact| {
            let Atom::Has(place) = fact.atom else { return false };
            let is_partner = |other: &Fact| {
                matches!(other.atom, Atom::Same(..)) && other.atom.places().contains(&place)
            };
            fact.span != Span::NONE
                && definitions.grammar.sources.text(fact.span).starts_with('#')
                && !definitions.is_in_library(fact.span)
                && !description.facts.iter().any(is_partner)
        };
        description.facts.iter().find(is_lone).map(|fact| fact.span)
    })
}

impl Ranker<'_, '_> {
    pub(super) fn add_definition_clues(&self, source: &mut Source) {
        let (definitions, grammar) = (self.definitions, self.definitions.grammar);
        let (types, hierarchy) = (&grammar.signature.types, definitions.hierarchy());
        let Some(author) = source.lead.definition else { return };
        let is_in_library = definitions.is_in_library(source.place.span);
        let works = |author| match author {
            Author::Rule(_) => self.working.contains(&author),
            Author::Root(_) => !self.working.is_empty(),
            _ => definitions.type_of(author).is_some_and(|ty| {
                self.working_types.iter().any(|&working| types.subsumes(ty, working))
            }),
        };
        let is_idle = |it| matches!(it, Author::Rule(rule) if !self.chart.applied.contains(&rule));
        let descriptions = definitions.descriptions(author);
        let bearer = source.lead.bearer;
        let clues = &mut source.lead.clues;
        clues
            .flag("in-library", is_in_library)
            .flag("in-entry", matches!(author, Author::Entry(_)))
            .flag("in-rule", matches!(author, Author::Rule(_)))
            .flag("in-root", matches!(author, Author::Root(_)))
            .flag("definition-works", works(author))
            .flag("bearer-works", bearer.is_some_and(works))
            .flag("bearer-never-applied", bearer.is_some_and(is_idle))
            .flag("of-word", matches!(bearer, Some(Author::Entry(_))))
            .flag(
                "of-lexical-rule",
                matches!(bearer, Some(Author::Rule(it)) if grammar.rule(it).is_lexical),
            )
            .count("definition-size", descriptions.iter().map(|it| it.facts.len()).sum());
        if let Author::Type(ty) = author {
            clues.count("type-users", hierarchy.users(definitions, ty));
        }
        if is_in_library {
            return;
        }
        clues.flag("has-lone-tag", lone_tag(definitions, author).is_some());
        // The rest are marks of a wrong supertype.
        if source.role < Role::Context && !matches!(author, Author::Rule(_) | Author::Entry(_)) {
            return;
        }
        let (parents, name) = (definitions.parents(author), definitions.owner(author).name);
        let is_redundant = |(at, &parent): (usize, &TypeId)| {
            parents.iter().enumerate().any(|(other, &it)| other != at && types.subsumes(parent, it))
        };
        clues
            .count("parents", parents.len())
            .flag("redundant-parent", parents.iter().enumerate().any(is_redundant));
        if matches!(author, Author::Entry(_) | Author::Root(_)) {
            return;
        }
        let likeness = |&ty: &TypeId| definitions.names().likeness(&name, types.name(ty));
        let to_parents = parents.iter().map(likeness).fold(0.0, f64::max);
        let is_unrelated =
            |&&ty: &&TypeId| definitions.type_of(author).is_none_or(|own| !types.subsumes(own, ty));
        let to_unused =
            hierarchy.unused.iter().filter(is_unrelated).map(likeness).fold(0.0, f64::max);
        clues
            .add("named-like-parent", to_parents)
            .add("named-like-unused-type", (to_unused - to_parents).max(0.0));
    }
}
