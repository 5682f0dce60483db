//! Which statements of a conflict may be the wrong one, and how likely each is to be.

use rustc_hash::FxHashSet;

use super::conventions::Precedents;
use super::definitions::{Author, Definitions};
use super::distance::{IMPLICATION, INHIBITION, NEGATION, VALUE};
use super::replay::{Basis, Cause, Cited, Conflict, Content, Replay};
use super::report::{Kind, Role};
use super::search::BaseChart;
use crate::logic::Place;
use crate::structure::Feature;

/// For the logarithms of how often the grammar says the same, how often it speaks of the same
/// feature, and how often it says what the statement contradicts.
const ALIKE: f64 = 0.8;
const OF_FEATURE: f64 = 0.5;
const CONTRADICTED: f64 = -0.3;
/// For a value of which the same words have the opposite in another sign.
const CONTRAST: f64 = 0.5;
/// Added to that for a plain value, such as the flag of a word that has yet to be inflected.
const PLAIN_CONTRAST: f64 = 1.5;
/// For an equation, which contradicts nothing by itself.
const EQUATION: f64 = 2.0;
/// Many sentences use a rule, and more a type, so a mistake there is likelier to have been found.
const IN_RULE: f64 = 1.4;
const IN_TYPE: f64 = 3.1;
/// A library of types, such as the Grammar Matrix's core, has been tested by many grammars.
const IN_LIBRARY: f64 = 1.5;
/// For a phrase of another category than a root wants. Any words make some fragment or other.
const FRAGMENT: f64 = 3.5;
/// For a clash with what a punctuation mark says. Marks fit almost anywhere if one value gives way.
const PUNCTUATION: f64 = 2.0;
/// For a clash between what two words say, which is the commonest mistake in a sentence.
const BETWEEN_WORDS: f64 = -1.5;
/// For a type that is only implied by a feature: all that lies under the feature is lost with it.
const IMPLIED: f64 = 1.8;

const UNIQUE: Precedents = Precedents { alike: 1, of_feature: 1 };
/// For a statement of a kind that is not counted, such as a sign's own type.
const COMMON: Precedents = Precedents { alike: 20, of_feature: 20 };

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Suspects {
    Any,
    Negative,
}

#[derive(Clone, Copy)]
pub struct Suspect {
    /// Among the statements that its conflict cites.
    pub position: usize,
    /// How far from the grammar a tree is in which it gives way.
    pub distance: f64,
    /// Whether the same words have the opposite value in another sign.
    pub is_contrast: bool,
}

#[derive(Clone, Copy)]
pub struct BlameScorer<'j, 'g> {
    pub definitions: &'j Definitions<'g>,
    pub base: &'j BaseChart<'j>,
    pub among: Suspects,
}

impl BlameScorer<'_, '_> {
    /// The statements that may give way, likeliest first. Negative constraints come before
    /// implications, and those before plain values.
    pub fn suspects(&self, replay: &Replay<'_, '_>, conflict: &Conflict) -> Vec<Suspect> {
        let clash = self.clash(conflict);
        let sides = conflict.values().filter_map(|(cited, ..)| self.may_give_way(conflict, cited));
        let commonest = sides.map(|precedents| precedents.alike).max().unwrap_or(1);
        let words = conflict.values().filter(|(cited, ..)| self.is_lexical(replay, cited)).count();
        let is_implied =
            |cited: &Cited| matches!(cited.content, Content::Is(_, _, Basis::Feature(_)));
        let is_contrast = self.is_contrast(replay, conflict);
        // The alternatives of one definition contrast with each other, and all were meant.
        let has_alternatives =
            |cited: &Cited| self.definitions.descriptions(cited.author).len() > 1;
        let is_plain = !conflict.is_structural(self.definitions)
            && !conflict.values().any(|(cited, ..)| has_alternatives(cited));
        let signs = [
            (CONTRAST, is_contrast),
            (PLAIN_CONTRAST, is_contrast && is_plain),
            (FRAGMENT, self.is_fragment(replay, conflict)),
            (BETWEEN_WORDS, words > 1),
            (
                PUNCTUATION,
                conflict
                    .values()
                    .any(|(cited, ..)| self.base.is_punctuation(replay.parts[cited.part].tree)),
            ),
            (IMPLIED, conflict.values().any(|(cited, ..)| is_implied(cited))),
        ];
        let circumstances = CONTRADICTED * f64::from(commonest).ln()
            + signs.iter().filter(|(_, holds)| *holds).map(|(weight, _)| weight).sum::<f64>();
        let suspect = |(position, cited): (usize, &Cited)| {
            let precedents = self.may_give_way(conflict, cited)?;
            let base = match conflict.kind(cited) {
                Kind::TypeClash if matches!(cited.content, Content::Same(..)) => clash + EQUATION,
                Kind::TypeClash | Kind::Cycle => clash,
                // A rule's clauses are mostly its way of stating values and equations.
                Kind::Implication if matches!(cited.author, Author::Rule(_)) => clash,
                Kind::Implication => clash - VALUE + IMPLICATION,
                Kind::InhibitedFeature => INHIBITION,
                _ => clash - VALUE + NEGATION,
            };
            let author = match cited.author {
                Author::Entry(_) | Author::Root(_) => 0.0,
                Author::Rule(_) => IN_RULE,
                Author::Type(_) if self.definitions.is_in_library(cited.span) => {
                    IN_TYPE + IN_LIBRARY
                }
                Author::Type(_) => IN_TYPE,
            };
            let [alike, of_feature] = [precedents.alike, precedents.of_feature].map(f64::from);
            let support = ALIKE * alike.ln() + OF_FEATURE * of_feature.ln();
            Some(Suspect {
                position,
                distance: base + author + support + circumstances,
                is_contrast,
            })
        };
        let mut suspects: Vec<_> = conflict.cited.iter().enumerate().filter_map(suspect).collect();
        let class = |suspect: &Suspect| match conflict.cited[suspect.position].negative_kind() {
            Some(Kind::Implication) => 1,
            Some(_) => 0,
            None => 2,
        };
        suspects.sort_by(|a, b| class(a).cmp(&class(b)).then(a.distance.total_cmp(&b.distance)));
        let mut spans = FxHashSet::default();
        suspects.retain(|suspect| spans.insert(conflict.cited[suspect.position].span));
        suspects
    }

    /// Whether a root's own category clashes, rather than a plain value or the length of a list.
    fn is_fragment(&self, replay: &Replay<'_, '_>, conflict: &Conflict) -> bool {
        let grammar = self.definitions.grammar;
        let list = grammar.signature.find_type(&grammar.settings.builtins.list);
        let is_list = |ty| list.is_some_and(|list| grammar.signature.types.subsumes(list, ty));
        conflict.is_structural(self.definitions)
            && conflict.values().any(|(cited, _, ty)| {
                matches!(replay.parts[cited.part].author, Some(Author::Root(_))) && !is_list(ty)
            })
    }

    fn is_lexical(&self, replay: &Replay<'_, '_>, cited: &Cited) -> bool {
        match replay.parts[cited.part].author {
            Some(Author::Rule(rule)) => self.definitions.grammar.rule(rule).is_lexical,
            author => matches!(author, Some(Author::Entry(_))),
        }
    }

    /// `None` if a statement may not be blamed. Otherwise, how often the grammar makes one like it.
    ///
    /// To drop an equation would mend nearly any tree, by letting a rule accept anything. So one
    /// is suspected only of a cycle, or if it joins two features that no other joins.
    fn may_give_way(&self, conflict: &Conflict, cited: &Cited) -> Option<Precedents> {
        match cited.content {
            _ if cited.is_repeat => None,
            // An implication is as usual as the values that it brings to clash.
            Content::Clause(Kind::Implication, _) if cited.negative_kind().is_some() => {
                let values =
                    conflict.values().map(|(value, ..)| self.precedents(value).unwrap_or(COMMON));
                values.min_by_key(|precedents| precedents.alike).or(Some(UNIQUE))
            }
            _ if cited.negative_kind().is_some() => Some(UNIQUE),
            _ if self.among == Suspects::Negative => None,
            Content::Same(..) if conflict.cause == Cause::Cycle => {
                self.precedents(cited).or(Some(COMMON))
            }
            // What names a daughter, as `DTR` does, is said once for all the rules.
            Content::Same(ref left, ref right)
                if [left, right].iter().any(|it| self.is_daughter(&it.path)) =>
            {
                None
            }
            Content::Same(..) => self.precedents(cited).filter(|it| it.alike == 1),
            Content::Is(_, _, Basis::Derived) => None,
            _ if cited.role == Role::Against => self.precedents(cited).or(Some(COMMON)),
            _ => None,
        }
    }

    fn is_daughter(&self, path: &[Feature]) -> bool {
        let deleted = &self.definitions.grammar.layout.exact.features;
        matches!(path, [only] if deleted.contains(only.index()))
    }

    fn precedents(&self, cited: &Cited) -> Option<Precedents> {
        self.definitions.conventions().precedents(self.definitions, cited)
    }

    fn clash(&self, conflict: &Conflict) -> f64 {
        match Vec::from_iter(conflict.values())[..] {
            [(_, at, first), .., (_, other, last)] if conflict.cause == Cause::Types => {
                let feature = at.path.last().or(other.path.last()).copied();
                self.definitions.scale.clash(feature, [first, last])
            }
            _ => VALUE,
        }
    }

    /// Whether the parser has another sign for the same words that does have the value that this
    /// one lacks. The two signs were then meant to differ, so it is the other one's failure
    /// that needs explaining.
    fn is_contrast(&self, replay: &Replay<'_, '_>, conflict: &Conflict) -> bool {
        let (signature, layout) =
            (&self.definitions.grammar.signature, &self.definitions.grammar.layout);
        let values = || conflict.values().filter(|_| conflict.cause == Cause::Types);
        values().any(|(cited, location, own)| {
            let part = &replay.parts[cited.part];
            if location.root != Place::ROOT || matches!(part.author, Some(Author::Root(_))) {
                return false;
            }
            let category = |sign| layout.category_of(signature, sign, 0);
            let kind = part.tree.signs.first().and_then(|sign| category(sign.graph()));
            let rivals = self.base.signs(part.tree.start, part.tree.end);
            let mut types = rivals
                .filter(|&sign| category(sign) == kind)
                .filter_map(|sign| signature.type_at(sign, 0, &location.path));
            types.any(|ty| {
                values().any(|(.., wanted)| wanted != own && signature.types.subsumes(wanted, ty))
            })
        })
    }
}
