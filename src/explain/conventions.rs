//! What a grammar usually says. A statement that nothing else in the grammar resembles is likelier
//! to be a mistake than one that is made fifty times.

use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::{Author, Definitions, is_implied};
use super::replay::{Cited, Content};
use crate::grammar::{Compiled, DefinitionId};
use crate::logic::{Atom, Description, Fact, Place, PlaceStep};
use crate::source::Span;
use crate::structure::Feature;
use crate::types::TypeId;

/// Of a larger lexicon, an even sample is counted.
const MAX_ENTRIES: usize = 5_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum DefinitionKind {
    Entry,
    /// A rule, or a type of one.
    Rule,
    Other,
}

impl DefinitionKind {
    fn of(grammar: &Compiled, author: Author) -> Self {
        let has_type = |rule: &crate::grammar::Rule, ty| {
            !rule.daughter_paths.is_empty()
                && grammar.signature.types.subsumes(ty, rule.alternatives[0].graph().type_of(0))
        };
        match author {
            Author::Entry(_) => Self::Entry,
            Author::Rule(_) => Self::Rule,
            Author::Type(ty) if grammar.rules.iter().any(|rule| has_type(rule, ty)) => Self::Rule,
            _ => Self::Other,
        }
    }
}

/// The kind of node that bears a feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Holder {
    Sign,
    Category {
        category: TypeId,
        is_entry: bool,
    },
    /// Rules and words say different things of one feature, such as that a word is inflected.
    Value {
        feature: Feature,
        is_in_rule: bool,
    },
}

/// What a statement says, without its place and the start of its path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Pattern {
    Has(Holder, Feature),
    Is(Holder, Feature, TypeId),
    /// The last features of two paths, in order.
    Joins(Feature, Feature),
}

/// How many statements of the grammar, this one included, are like a given statement.
#[derive(Clone, Copy)]
pub struct Precedents {
    pub alike: u32,
    /// Those that speak of the same feature of the same thing, whatever value they give it.
    pub of_feature: u32,
}

#[derive(Default)]
pub struct Conventions {
    /// In how many places of the text each is stated.
    counts: FxHashMap<Pattern, u32>,
    negated: FxHashSet<(Feature, TypeId)>,
    /// By the span of each negation or implication: the features that it can make clash.
    pub clauses: FxHashMap<Span, Vec<Feature>>,
}

impl Conventions {
    pub fn new(grammar: &Compiled) -> Self {
        let stride = grammar.lexicon.iter().len().div_ceil(MAX_ENTRIES).max(1);
        let entries = grammar.lexicon.sample(stride).map(|entry| entry.definition);
        let types = grammar.signature.types.all().filter_map(|ty| {
            Some((
                grammar.type_definitions[ty.index()]?,
                DefinitionKind::of(grammar, Author::Type(ty)),
            ))
        });
        let all = types
            .chain(grammar.rules.iter().map(|rule| (rule.definition, DefinitionKind::Rule)))
            .chain(
                grammar
                    .instances
                    .iter()
                    .map(|instance| (instance.definition, DefinitionKind::Other)),
            )
            .chain(entries.map(|id| (id, DefinitionKind::Entry)));
        let definitions: FxHashMap<u32, DefinitionKind> =
            all.map(|(id, kind)| (id.0, kind)).collect();
        let (mut conventions, mut seen) = (Self::default(), FxHashSet::default());
        for (definition, kind) in definitions {
            for description in grammar.definition(DefinitionId(definition)).alternatives {
                let holders = holders(grammar, &description, kind);
                for fact in facts(&description) {
                    let Some(pattern) = pattern(&description, &holders, fact) else { continue };
                    // A template's text counts once, however many definitions use it.
                    if grammar.templates.is_empty() || seen.insert((pattern, fact.span)) {
                        *conventions.counts.entry(pattern).or_default() += 1;
                    }
                    if let (Pattern::Is(_, feature, ty), true) = (pattern, fact.is_negated) {
                        conventions.negated.insert((feature, ty));
                    }
                }
                conventions.note_clauses(&description);
            }
        }
        conventions
    }

    fn note_clauses(&mut self, description: &Description) {
        for clause in &description.clauses {
            let concluded = clause.conclusions.iter().map(|fact| fact.atom);
            let denied = clause.conditions.iter().copied().filter(|&atom| {
                clause.conclusions.is_empty() && !is_implied(description, clause, atom)
            });
            let places = concluded.filter(|it| matches!(it, Atom::Is(..))).chain(denied);
            let places = places.flat_map(Atom::places);
            let features = self.clauses.entry(clause.span).or_default();
            features.extend(places.filter_map(|it| Some(description.places[it.index()]?.1)));
            features.sort_unstable();
            features.dedup();
        }
    }

    /// The values that features are given, once for each place that does so.
    pub fn values(&self) -> impl Iterator<Item = (Feature, TypeId)> {
        let values = self.counts.iter().filter_map(|(pattern, &count)| match *pattern {
            Pattern::Is(_, feature, ty) => Some(std::iter::repeat_n((feature, ty), count as usize)),
            _ => None,
        });
        values.flatten()
    }

    /// The values that one feature is given, each with a count. A value may come more than once.
    pub fn values_of(&self, feature: Feature) -> impl Iterator<Item = (TypeId, usize)> {
        self.counts.iter().filter_map(move |(pattern, &count)| match *pattern {
            Pattern::Is(_, own, ty) if own == feature => Some((ty, count as usize)),
            _ => None,
        })
    }

    /// Whether a feature may have come by this type through a `~`.
    pub fn is_negated(&self, feature: Feature, ty: TypeId) -> bool {
        self.negated.contains(&(feature, ty)) || !(ty.is_named() || ty.is_string())
    }

    /// `None` for a statement of no kind that is counted.
    pub fn precedents(&self, definitions: &Definitions<'_>, cited: &Cited) -> Option<Precedents> {
        let is_equation = matches!(cited.content, Content::Same(..));
        let descriptions = definitions.descriptions(cited.author);
        let kind = DefinitionKind::of(definitions.grammar, cited.author);
        let patterns = descriptions.iter().flat_map(|description| {
            let holders = holders(definitions.grammar, description, kind);
            let facts = facts(description).filter(move |fact| {
                fact.span == cited.span && matches!(fact.atom, Atom::Same(..)) == is_equation
            });
            facts.filter_map(move |fact| pattern(description, &holders, fact))
        });
        let count = |pattern| self.counts.get(&pattern).copied().unwrap_or(1);
        let of_feature = |pattern| match pattern {
            Pattern::Is(holder, feature, _) => count(Pattern::Has(holder, feature)),
            _ => count(pattern),
        };
        let all = patterns.map(|it| Precedents { alike: count(it), of_feature: of_feature(it) });
        all.min_by_key(|precedents| precedents.alike)
    }
}

/// Those that hold outright, and those that a clause concludes.
fn facts(description: &Description) -> impl Iterator<Item = &Fact> {
    let concluded = description.clauses.iter().flat_map(|clause| &clause.conclusions);
    description.facts.iter().chain(concluded)
}

/// By place: the kind of node that is there.
fn holders(grammar: &Compiled, description: &Description, kind: DefinitionKind) -> Vec<Holder> {
    let (is_entry, is_in_rule) = (
        kind == DefinitionKind::Entry,
        kind == DefinitionKind::Rule && grammar.settings.signs_are_typed,
    );
    let holder = |step: &PlaceStep| {
        step.map_or(Holder::Sign, |(_, feature)| Holder::Value { feature, is_in_rule })
    };
    let mut holders: Vec<_> = description.places.iter().map(holder).collect();
    for fact in &description.facts {
        if let Atom::Is(place, category) = fact.atom
            && let Some((sign, feature)) = description.places[place.index()]
            && grammar.layout.category == [feature]
        {
            holders[sign.index()] = Holder::Category { category, is_entry };
        }
    }
    holders
}

fn pattern(description: &Description, holders: &[Holder], fact: &Fact) -> Option<Pattern> {
    let step = |place: Place| description.places[place.index()];
    let holder = |place: Place| holders[place.index()];
    match fact.atom {
        Atom::Has(place) => step(place).map(|(of, feature)| Pattern::Has(holder(of), feature)),
        Atom::Is(place, ty) => {
            step(place).map(|(of, feature)| Pattern::Is(holder(of), feature, ty))
        }
        Atom::Same(left, right) => {
            let (left, right) = (step(left)?.1, step(right)?.1);
            (left != right).then(|| Pattern::Joins(left.min(right), left.max(right)))
        }
    }
}
