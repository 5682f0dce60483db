//! Looks up what the grammar's definitions say, and where they say it.

use std::cell::OnceCell;
use std::sync::Arc;

use super::cache::ExplainCache;
use super::conventions::Conventions;
use super::distance::Scale;
use super::missing::RuleType;
use super::naming;
use super::ranking::{Clues, Hierarchy, Lead};
use super::repair::FunctionWords;
use super::report::{Kind, Owner, OwnerKind, Place, Role, Source};
use super::search::{FeatureGroups, Slots};
use crate::chart::labels::Labeller;
use crate::chart::{Label, Tree};
use crate::grammar::Names;
use crate::grammar::spelling::lower_case;
use crate::grammar::{Compiled, EntryId, RuleId};
use crate::logic::{Atom, Clause, Description};
use crate::source::Span;
use crate::types::{LocalStrings, TypeId};

/// Something that has a definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Author {
    Entry(EntryId),
    Rule(RuleId),
    /// By position among the grammar's instances.
    Root(usize),
    Type(TypeId),
}

pub type Alternatives = Arc<[Arc<Description>]>;
pub type Ancestry = Arc<[(TypeId, Arc<Description>)]>;

pub struct Definitions<'g> {
    pub grammar: &'g Compiled,
    pub scale: Scale<'g>,
    /// The root that the caller has chosen, if any.
    chosen_root: Option<usize>,
    cache: &'g ExplainCache,
    labeller: OnceCell<Labeller<'g>>,
}

impl<'g> Definitions<'g> {
    pub fn new(grammar: &'g Compiled, cache: &'g ExplainCache, chosen_root: Option<usize>) -> Self {
        Self {
            grammar,
            chosen_root,
            scale: Scale::new(grammar, cache),
            cache,
            labeller: OnceCell::new(),
        }
    }

    pub fn conventions(&self) -> &'g Conventions {
        self.cache.conventions.get_or_init(|| Conventions::new(self.grammar))
    }

    pub fn feature_groups(&self) -> &'g FeatureGroups {
        self.cache.feature_groups.get_or_init(|| FeatureGroups::new(self))
    }

    pub fn slots(&self) -> &'g Slots {
        self.cache.slots.get_or_init(|| Slots::new(self.grammar))
    }

    pub fn rule_types(&self) -> &'g [RuleType] {
        self.cache.rule_types.get_or_init(|| RuleType::all(self.grammar))
    }

    pub fn function_words(&self) -> &'g FunctionWords {
        self.cache.function_words.get_or_init(|| FunctionWords::new(self.grammar))
    }

    /// By position among the grammar's instances, in the grammar's order.
    pub fn roots(&self) -> impl Iterator<Item = usize> {
        self.grammar.roots(self.chosen_root).map(|(position, _)| position)
    }

    pub fn has_lexical_rules(&self) -> bool {
        self.grammar.rules.first().is_some_and(|rule| rule.is_lexical)
    }

    /// A word as look-up sees it.
    pub fn folded(&self, word: &str) -> String {
        if self.grammar.settings.words_ignore_case { lower_case(word) } else { word.into() }
    }

    /// Whether no listed entry has a stem that a word could be a form of.
    pub fn is_only_generic(&self, word: &str) -> bool {
        let is_stem = |stem: &str| self.grammar.lexicon.has_word(stem);
        self.grammar.speller.stems(word, &is_stem, &|_, _| true).is_ok_and(|stems| stems.is_empty())
    }

    /// Whether a span lies in a library of types that the rest of the grammar builds on, such as the
    /// Grammar Matrix's core. That is the file that gives rules their daughters, with those before
    /// it, provided that a later file defines the type of some entry.
    pub fn is_in_library(&self, span: Span) -> bool {
        let Compiled { sources, lexicon, .. } = self.grammar;
        let find = || {
            let file_of = |ty| sources.index_of(self.span(Author::Type(ty)));
            let last = file_of(self.sign_type()?)?;
            let mut entries = lexicon.iter().take(20);
            entries
                .any(|(_, entry)| file_of(entry.lexical_type) > Some(last))
                .then_some(0..last + 1)
        };
        let files = self.cache.library_files.get_or_init(|| find().unwrap_or_default());
        sources.index_of(span).is_some_and(|file| files.contains(&file))
    }

    /// Whether the library has all that is said of a type, so that the grammar adds nothing to it.
    pub fn is_library_type(&self, named: TypeId) -> bool {
        let descriptions = self.descriptions(Author::Type(named));
        let mut spans = descriptions.iter().flat_map(|it| &it.facts).map(|fact| fact.span);
        self.is_in_library(self.span(Author::Type(named)))
            && spans.all(|span| span == Span::NONE || self.is_in_library(span))
    }

    pub fn names(&self) -> &'g naming::Names {
        self.cache.names.get_or_init(|| naming::Names::new(self.grammar))
    }

    pub fn hierarchy(&self) -> &'g Hierarchy {
        self.cache.hierarchy.get_or_init(|| Hierarchy::new(self))
    }

    /// In a grammar whose rules are instances of types: the type that gives them their daughters.
    pub fn sign_type(&self) -> Option<TypeId> {
        let mut rules = self.grammar.rules.iter();
        let daughters = rules.find_map(|rule| rule.daughter_paths.first()?.first())?;
        Some(self.grammar.signature.feature(*daughters).introducer)
    }

    /// The types that a definition names as its own or as its supertypes.
    pub fn parents(&self, author: Author) -> Vec<TypeId> {
        let descriptions = self.descriptions(author);
        let facts = descriptions.iter().take(1).flat_map(|it| &it.facts);
        let named = facts.filter_map(|fact| match fact.atom {
            Atom::Is(crate::logic::Place::ROOT, ty) if ty.is_named() => Some(ty),
            _ => None,
        });
        named.filter(|&ty| author != Author::Type(ty)).collect()
    }

    /// The type that a word's or a rule's definition gives it.
    pub fn type_of(&self, author: Author) -> Option<TypeId> {
        let ty = match author {
            Author::Entry(entry) => self.grammar.lexicon[entry].lexical_type,
            Author::Rule(rule) => self.grammar.rule(rule).alternatives.first()?.graph().type_of(0),
            Author::Root(root) => {
                self.grammar.instances[root].alternatives.first()?.graph().type_of(0)
            }
            Author::Type(ty) => ty,
        };
        Some(self.grammar.signature.types.cover(ty))
    }

    /// A type and all those above it that the grammar defines, the nearest first.
    pub fn supertypes(&self, named: TypeId) -> Vec<TypeId> {
        let types = &self.grammar.signature.types;
        let (mut found, mut next) = (indexmap::IndexSet::from([named]), 0);
        while let Some(&ty) = found.get_index(next) {
            found.extend(types.parents(ty));
            next += 1;
        }
        found.into_iter().filter(|&ty| !types.is_added(ty) && ty != TypeId::TOP).collect()
    }

    /// A word or rule, and then those of its types that are not the library's, the nearest first.
    pub fn lineage(&self, author: Author) -> Vec<Author> {
        let types = self.type_of(author).into_iter().flat_map(|ty| self.supertypes(ty));
        let own = types.map(Author::Type).filter(|&it| !self.is_in_library(self.span(it)));
        [author].into_iter().chain(own).collect()
    }

    /// A whole definition as a source, for some words.
    pub fn cite(
        &self,
        author: Author,
        role: Role,
        says: String,
        (start, end): (usize, usize),
        clues: Clues,
    ) -> Option<Source> {
        let (place, owner) = (self.place(self.span(author))?, self.owner(author));
        let lead = Lead::new(author, None, clues);
        Some(Source { place, role, says, owner, start, end, via: Vec::new(), lead })
    }

    pub fn descriptions(&self, author: Author) -> Alternatives {
        let decode = || self.decode(author).into_iter().map(Arc::new).collect();
        self.cache.descriptions.get(author, decode)
    }

    /// The same, for a caller that will not ask again.
    pub fn decode(&self, author: Author) -> Vec<Description> {
        let grammar = self.grammar;
        match author {
            Author::Entry(entry) => grammar.entry_descriptions(entry).0,
            Author::Rule(rule) => grammar.definition(grammar.rule(rule).definition).alternatives,
            Author::Root(root) => {
                grammar.definition(grammar.instances[root].definition).alternatives
            }
            Author::Type(ty) => grammar.type_definition(ty).unwrap_or_default().alternatives,
        }
    }

    /// A type and the types above it that say more than who their parents are, most general first.
    pub fn ancestry(&self, named: TypeId) -> Ancestry {
        let gather = || {
            let types = &self.grammar.signature.types;
            let (mut frontier, mut found) = (std::collections::BTreeSet::from([named]), Vec::new());
            while let Some(ty) = frontier.pop_last() {
                frontier.extend(types.parents(ty));
                let says_more = |own: &&Arc<Description>| {
                    let adds_something =
                        |atom| !matches!(atom, Atom::Is(_, above) if types.subsumes(above, ty));
                    own.places.len() > 1
                        || !own.clauses.is_empty()
                        || own.facts.iter().any(|fact| adds_something(fact.atom))
                };
                let own = self.descriptions(Author::Type(ty));
                found.extend(own.iter().filter(says_more).map(|own| (ty, own.clone())));
            }
            found.into_iter().rev().collect()
        };
        self.cache.ancestries.get(named, gather)
    }

    pub fn owner(&self, author: Author) -> Owner {
        let grammar = self.grammar;
        let (kind, name) = match author {
            Author::Entry(entry) => (OwnerKind::Word, &grammar.lexicon[entry].name),
            Author::Rule(rule) => (OwnerKind::Rule, &grammar.rule(rule).name),
            Author::Root(root) => (OwnerKind::Root, &grammar.instances[root].name),
            Author::Type(ty) => (OwnerKind::Type, grammar.signature.types.name(ty)),
        };
        Owner { kind, name: name.clone() }
    }

    pub fn label(&self, strings: &LocalStrings, tree: &Tree) -> Option<String> {
        let sign = tree.signs.first().filter(|_| tree.label != Label::Literal)?;
        let labeller = self.labeller.get_or_init(|| Labeller::new(self.grammar));
        labeller.label(Names { grammar: self.grammar, local: Some(strings) }, sign.graph())
    }

    /// Where a definition's name stands.
    pub fn span(&self, author: Author) -> Span {
        let grammar = self.grammar;
        self.cache.spans.get(author, || match author {
            Author::Entry(entry) => grammar.definition(grammar.lexicon[entry].definition).span,
            Author::Rule(rule) => grammar.definition(grammar.rule(rule).definition).span,
            Author::Root(root) => grammar.definition(grammar.instances[root].definition).span,
            Author::Type(ty) => grammar.type_definition(ty).unwrap_or_default().span,
        })
    }

    /// The template, constraint or default in whose text a span lies.
    pub fn enclosing(&self, span: Span) -> Option<Owner> {
        let grammar = self.grammar;
        let templates =
            grammar.templates.values().map(|it| (OwnerKind::Template, &it.name.text, it.body.span));
        let constraints = grammar
            .constraints
            .iter()
            .map(|(name, whole, _)| (OwnerKind::Constraint, name, *whole));
        let defaults = grammar.defaults.iter().map(|it| (OwnerKind::Default, &it.name, it.span));
        let mut all = templates.chain(constraints).chain(defaults);
        let (kind, name, _) =
            all.find(|(.., whole)| whole.start <= span.start && span.end <= whole.end)?;
        Some(Owner { kind, name: name.clone() })
    }

    pub fn place(&self, span: Span) -> Option<Place> {
        let sources = &self.grammar.sources;
        let index = sources.index_of(span)?;
        let file = &sources.files()[index];
        let starts = self.cache.line_starts.get(index, || {
            [0].into_iter().chain(file.text.match_indices('\n').map(|(at, _)| at + 1)).collect()
        });
        let offset = file.range(span).start;
        let line = starts.partition_point(|&start| start <= offset);
        Some(Place {
            file: file.path.display().to_string(),
            line,
            column: 1 + file.text.get(starts[line - 1]..offset)?.chars().count(),
            text: sources.text(span).split_whitespace().collect::<Vec<_>>().join(" "),
            span,
        })
    }

    /// `None` for a clause that nobody wrote as one: the value of an optional feature, or the
    /// sharing of a head feature that may yet come.
    pub fn kind_of(&self, description: &Description, clause: &Clause) -> Option<Kind> {
        if !clause.conclusions.is_empty() || !clause.guards.is_empty() {
            let is_written = clause.conclusions.is_empty() || !is_generated(description, clause);
            return is_written.then_some(Kind::Implication);
        }
        let mut tests =
            clause.conditions.iter().filter(|&&atom| !is_implied(description, clause, atom));
        Some(match (tests.next(), tests.next()) {
            (Some(Atom::Has(_)), None) => Kind::InhibitedFeature,
            (Some(Atom::Same(..)), None) => Kind::Disagreement,
            _ => Kind::Negation,
        })
    }
}

/// Whether the compiler made an implication out of something else. One that it makes to share a
/// head feature has the span of its conclusion. One for `[F? value]` only waits for a path to exist,
/// and then describes what is there.
fn is_generated(description: &Description, clause: &Clause) -> bool {
    let is_under = |place, top| {
        std::iter::successors(Some(place), |at: &crate::logic::Place| {
            Some(description.places[at.index()]?.0)
        })
        .any(|above| above == top)
    };
    let describes_the_path = match clause.conditions.last() {
        Some(&Atom::Has(path)) if clause.conditions.iter().all(|it| matches!(it, Atom::Has(_))) => {
            clause
                .conclusions
                .iter()
                .all(|fact| fact.atom.places().into_iter().any(|it| is_under(it, path)))
        }
        _ => false,
    };
    describes_the_path || clause.conclusions.iter().all(|fact| fact.span == clause.span)
}

/// Whether a condition only says that a path exists which another condition goes through.
pub fn is_implied(description: &Description, clause: &Clause, atom: Atom) -> bool {
    let Atom::Has(place) = atom else { return false };
    let others = clause.guards.iter().chain(&clause.conditions).filter(|&&other| other != atom);
    others.flat_map(|other| other.places()).any(|below| {
        std::iter::successors(Some(below), |at| Some(description.places[at.index()]?.0))
            .any(|above| above == place)
    })
}
