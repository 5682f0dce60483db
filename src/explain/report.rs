//! What `why` finds, in plain names and numbers: text, JSON and pictures are all made from this.

use serde::Serialize;

use super::discriminants::Remaining;
use super::ranking::{Clues, Lead};
use crate::source::{Span, Text};

/// The answer for one sentence. Every `start` and `end` is a position in `words`.
#[derive(Debug, Default, Serialize)]
pub struct Report {
    pub input: String,
    /// `None` if they were not counted.
    pub readings: Option<u128>,
    /// Best first.
    pub explanations: Vec<Explanation>,
    pub words: Vec<String>,
    pub outcome: Outcome,
    /// What was asked for, if that is more than a reading: "`rule` over …", "reading with …".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub aim: Option<String>,
    /// With [`Outcome::Holds`], a tree that shows it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witness: Option<ReportTree>,
    /// Whether the best explanation may well be about a tree that nobody meant.
    pub is_doubtful: bool,
    /// Whole sentences, with names in backquotes.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// When the answer is doubtful, or there is none: the fewest phrases that cover the words.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub pieces: Vec<ReportTree>,
    /// When the words make a phrase, but of another category than this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start_symbol: Option<StartSymbol>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ambiguity: Option<Ambiguity>,
    /// If the sentence parses.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub remaining: Option<Remaining>,
    /// The search ran out of budget, so a nearer analysis may exist.
    pub out_of_budget: bool,
    /// With [`Outcome::Limit`], the limit that was reached.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    /// For fitting the ranking's weights: by explanation, its clues and those of each source.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub clues: Vec<(Clues, Vec<Clues>)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Outcome {
    /// What was asked for exists.
    Holds,
    #[default]
    Fails,
    /// The explanations are the edges that negative constraints stopped, left to right.
    Listed,
    /// The sentence was given up.
    Limit,
}

/// The category that a grammar of productions wants a sentence to have.
#[derive(Clone, Debug, Serialize)]
pub struct StartSymbol {
    pub name: Text,
    #[serde(flatten)]
    pub place: Place,
    /// The grammar has no `%start`, and `place` is its first production.
    pub is_implied: bool,
    /// The categories that do span the sentence.
    pub found: Vec<Text>,
}

/// A tree that is nearly a reading, and the constraints that keep it from being one.
#[derive(Clone, Debug, Serialize)]
pub struct Explanation {
    pub violations: Vec<Violation>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tree: Option<ReportTree>,
    /// A sentence that parses, and differs from this one where the violations are.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub repair: Option<String>,
    /// Whether the tree stands once the violations give way. If not, they are only its first.
    pub is_complete: bool,
    /// Lower is likelier.
    #[serde(skip)]
    pub score: f64,
    #[serde(skip)]
    pub clues: Clues,
}

impl Explanation {
    pub(super) fn new(violations: Vec<Violation>, tree: Option<ReportTree>) -> Self {
        Self {
            violations,
            tree,
            repair: None,
            is_complete: true,
            score: 0.0,
            clues: Clues::default(),
        }
    }

    /// Whether both blame the same lines for the same reasons.
    pub(super) fn says_the_same_as(&self, other: &Self) -> bool {
        let key =
            |it: &Violation| (it.message.clone(), it.sources.first().map(|first| first.place.span));
        self.violations.iter().map(key).eq(other.violations.iter().map(key))
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct ReportTree {
    /// Of the rule or the entry; empty for a literal or an unknown word.
    pub name: Text,
    /// What the grammar calls the sign, such as `NP`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    pub start: usize,
    pub end: usize,
    /// The violations that come to light at this node, by position.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub breaks: Vec<usize>,
    /// Whether this node's definition is among the sources.
    pub is_involved: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub children: Vec<ReportTree>,
}

impl ReportTree {
    /// Puts a violation at each node that has this name.
    pub(super) fn mark_named(&mut self, name: &str, violation: usize) {
        self.breaks.extend((self.name == name).then_some(violation));
        self.children.iter_mut().for_each(|child| child.mark_named(name, violation));
    }

    /// Puts a violation at the lowest node that covers its words.
    pub(super) fn mark(&mut self, start: usize, end: usize, violation: usize) {
        match self.children.iter_mut().find(|child| child.start <= start && end <= child.end) {
            Some(child) => child.mark(start, end, violation),
            None => self.breaks.push(violation),
        }
    }
}

/// The words between two positions.
pub fn phrase(words: &[String], start: usize, end: usize) -> String {
    let within = words.get(start..end).unwrap_or_default().iter().filter(|word| !word.is_empty());
    within.map(String::as_str).collect::<Vec<_>>().join(" ")
}

#[derive(Clone, Debug, Serialize)]
pub struct Violation {
    pub kind: Kind,
    /// One clause, with names in backquotes.
    pub message: String,
    /// The node at which it comes to light.
    pub node: Owner,
    pub start: usize,
    pub end: usize,
    /// The path that the constraint is about, in the sign that carries it.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub path: String,
    /// The values that clash, the constraint's first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub values: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub suggestions: Vec<String>,
    /// The constraint, then each place that said something against it, then how they met.
    pub sources: Vec<Source>,
    /// Whether it is categories or shapes of list that clash, rather than plain values.
    #[serde(skip)]
    pub is_structural: bool,
}

impl Violation {
    /// One that is about a whole word, rule or type, and has no sources yet.
    pub(super) fn plain(
        kind: Kind,
        message: String,
        owner: OwnerKind,
        name: &str,
        (start, end): (usize, usize),
    ) -> Self {
        let (path, values, suggestions, sources) = Default::default();
        let node = Owner { kind: owner, name: name.into() };
        Self {
            kind,
            message,
            node,
            start,
            end,
            path,
            values,
            suggestions,
            sources,
            is_structural: false,
        }
    }
}

/// What kind of thing stops a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// A value has a type that `~type` rules out.
    NegatedType,
    /// A feature exists that `~[F]` rules out.
    InhibitedFeature,
    /// Two values that must differ are equal.
    Disagreement,
    /// All that `~description` denies is true.
    Negation,
    /// A Horn clause fires, and its conclusion does not fit.
    Implication,
    /// Two values have no type in common.
    TypeClash,
    /// A structure would contain itself.
    Cycle,
    /// The grammar has no entry for a word.
    UnknownWord,
    /// The grammar has no rule for a node.
    MissingRule,
    /// A word would fit if its entry had another type.
    EntryType,
}

impl Kind {
    /// In words, such as "negated type".
    pub fn name(self) -> &'static str {
        match self {
            Self::NegatedType => "negated type",
            Self::InhibitedFeature => "inhibited feature",
            Self::Disagreement => "disagreement",
            Self::Negation => "negation",
            Self::Implication => "implication",
            Self::TypeClash => "type clash",
            Self::Cycle => "cycle",
            Self::UnknownWord => "unknown word",
            Self::MissingRule => "missing rule",
            Self::EntryType => "entry type",
        }
    }
}

/// A piece of the grammar's text.
#[derive(Clone, Debug, Serialize)]
pub struct Place {
    pub file: String,
    pub line: usize,
    /// In characters, counted from one.
    pub column: usize,
    pub text: String,
    #[serde(skip)]
    pub span: Span,
}

/// One statement of the grammar, and its part in a violation.
#[derive(Clone, Debug, Serialize)]
pub struct Source {
    #[serde(flatten)]
    pub place: Place,
    pub role: Role,
    /// What it contributes, to follow the name of its owner: "has `CASE nom`".
    pub says: String,
    /// The word, rule or root that brought it into the tree, and the words that this covers.
    pub owner: Owner,
    pub start: usize,
    pub end: usize,
    /// What it came through, if it is not in its owner's own text.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub via: Vec<Owner>,
    #[serde(skip)]
    pub lead: Lead,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    /// What would have to give way.
    Constraint,
    /// A value that contradicts it.
    Against,
    /// A Horn clause that fired on the way. These stand in the order of their firing.
    Clause,
    /// What made a clause fire.
    Trigger,
    /// Something else that a reader must see, such as a rule that nearly fits.
    Context,
    /// An equation that brought the values together.
    Link,
    /// What gave a node the type whose constraint is among the sources.
    Typing,
    /// A definition through which a word or rule has one of the other sources.
    Inheritance,
}

/// A named part of the grammar.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Owner {
    pub kind: OwnerKind,
    pub name: Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum OwnerKind {
    Word,
    Rule,
    Root,
    Type,
    Template,
    Constraint,
    Default,
    /// It has no name.
    HeadFeatureConvention,
}

/// What tells a sentence's readings apart.
#[derive(Debug, Serialize)]
pub struct Ambiguity {
    /// How many readings were compared.
    pub compared: usize,
    pub differences: Vec<Difference>,
}

/// Nodes that the same readings have, and the others lack.
#[derive(Debug, Serialize)]
pub struct Difference {
    /// Counted from one, in the order that `parse` lists them.
    pub readings: Vec<usize>,
    pub nodes: Vec<Constituent>,
}

#[derive(Debug, Serialize)]
pub struct Constituent {
    #[serde(flatten)]
    pub owner: Owner,
    pub file: String,
    pub line: usize,
    pub start: usize,
    pub end: usize,
    /// Where each daughter after the first begins.
    pub splits: Vec<usize>,
}
