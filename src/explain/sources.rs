//! Chooses which statements of a conflict are shown, and in what order.
//!
//! The two sides of the clash come first. The rest are the equations on the way, and the definitions
//! through which a word or rule inherits any of these. [`super::ranking`] may reorder the rest.

use rustc_hash::FxHashSet;

use super::blame::Fault;
use super::definitions::Author;
use super::describe::{Describer, concludes};
use super::ranking::{Clues, clash, lone_tag};
use super::replay::{Cause, Cited, Content};
use super::report::{Role, Source};
use crate::logic::Place;
use crate::types::TypeId;

/// The most definitions that are named for what a word or rule inherits through them.
const MAX_INHERITED: usize = 20;
/// The most statements that are quoted to show why a word seems to contradict itself.
const MAX_DEMANDS: usize = 2;

/// How soon a source comes among those that are no side of the clash.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Priority {
    Side,
    /// An equation of two features that no other joins.
    Unusual,
    Ordinary,
    /// In the library of types that the grammar builds on.
    InLibrary,
}

impl Describer<'_, '_> {
    pub(super) fn sources(&self, fault: &Fault) -> Vec<Source> {
        let (definitions, conflict) = (self.replay.definitions, &fault.conflict);
        let mut cited = self.statements(fault);
        self.show_who_demands(fault, &mut cited);
        // Where rules are not instances of types, a source's `via` says all that there is to say.
        let has_hierarchy = definitions.sign_type().is_some();
        let mut sources = Vec::new();
        for &(role, statement) in &cited {
            let is_unusual = || {
                matches!(statement.content, Content::Same(..))
                    && definitions
                        .conventions()
                        .precedents(definitions, statement)
                        .is_some_and(|it| it.alike == 1)
            };
            let priority = match role {
                _ if role < Role::Link && !statement.is_repeat => Priority::Side,
                _ if definitions.is_in_library(statement.span) => Priority::InLibrary,
                _ if statement.is_repeat => Priority::Side,
                _ if is_unusual() => Priority::Unusual,
                _ => Priority::Ordinary,
            };
            let clues = match has_hierarchy {
                true => clash::of_statement(definitions, fault, statement),
                false => Clues::default(),
            };
            // A value that the library only repeats adds nothing.
            if !(statement.is_repeat && priority == Priority::InLibrary) {
                sources
                    .extend(self.source(conflict, statement, role, clues).map(|it| (priority, it)));
            }
        }
        sources.sort_by_key(|(priority, _)| *priority);
        let mut sources = Vec::from_iter(sources.into_iter().map(|(_, source)| source));
        if has_hierarchy {
            sources.extend(self.lone_tags(&sources));
            let statements = cited.iter().filter(|(_, it)| !it.is_repeat);
            let mut seen = FxHashSet::default();
            let heirs = statements
                .flat_map(|&(_, it)| self.heirs(it).into_iter().map(move |heir| (it, heir)));
            let heirs = heirs.filter(|(_, (heir, _))| seen.insert(*heir)).take(MAX_INHERITED);
            sources.extend(heirs.filter_map(|(it, (heir, from))| self.inheritance(it, heir, from)));
        }
        sources
    }

    /// A mistyped tag joins the wrong paths, and leaves the tag that was meant with no partner.
    fn lone_tags(&self, sources: &[Source]) -> Vec<Source> {
        let (definitions, mut seen) = (self.replay.definitions, FxHashSet::default());
        let links = sources.iter().filter(|it| it.place.text.starts_with('#'));
        let beside = |link: &Source| {
            let author = link.lead.definition.filter(|&it| seen.insert(it))?;
            let place = definitions.place(lone_tag(definitions, author)?)?;
            let says = format!(
                "has the tag `{}` only once, where this clash comes through `{}`",
                place.text, link.place.text
            );
            let mut source = Source { place, says, role: Role::Context, ..link.clone() };
            source.lead.clues = Clues::of("lone-tag");
            Some(source)
        };
        links.filter_map(beside).collect()
    }

    /// Those of the proof, each once and with its role.
    fn statements<'f>(&self, fault: &'f Fault) -> Vec<(Role, &'f Cited)> {
        let all = &fault.conflict.cited;
        let role =
            |at, it: &Cited| if at == fault.culprit.position { Role::Constraint } else { it.role };
        let mut cited = Vec::from_iter(all.iter().enumerate().map(|(at, it)| (role(at, it), it)));
        cited.sort_by_key(|&(role, it)| {
            (role, it.is_repeat, if it.role == Role::Clause { it.time } else { 0 })
        });
        // A conclusion is told together with its clause.
        cited.retain(|&(role, it)| {
            role == Role::Constraint
                || !all.iter().any(|clause| clause.role != Role::Typing && concludes(clause, it))
        });
        let mut seen = FxHashSet::default();
        cited.retain(|(_, it)| {
            seen.insert((it.span, if it.role <= Role::Trigger { it.part } else { usize::MAX }))
        });
        cited
    }

    /// Where both values are one word's, something else has brought them together. That is quoted
    /// too, or the word would seem to contradict itself.
    fn show_who_demands(&self, fault: &Fault, cited: &mut [(Role, &Cited)]) {
        let parts = Vec::from_iter(fault.conflict.values().map(|(value, ..)| value.part));
        let is_one_word = parts.len() > 1 && parts.iter().all(|&part| part == parts[0]);
        if fault.conflict.cause != Cause::Types || !is_one_word {
            return;
        }
        let mut others = Vec::from_iter(
            cited.iter_mut().filter(|(role, it)| *role >= Role::Link && it.part != parts[0]),
        );
        others.sort_by_key(|(_, it)| {
            (!matches!(it.content, Content::Is(..)), std::cmp::Reverse(it.part))
        });
        others.into_iter().take(MAX_DEMANDS).for_each(|(role, _)| *role = Role::Context);
        cited.sort_by_key(|(role, _)| *role);
    }

    /// The grammar's own definitions through which a word or rule has a statement, each with the
    /// type that makes the statement. There is none if it is the sign's own type that clashes.
    fn heirs(&self, statement: &Cited) -> Vec<(Author, Option<TypeId>)> {
        let definitions = self.replay.definitions;
        let types = &definitions.grammar.signature.types;
        let owner = self.replay.parts[statement.part].author;
        let Some((owner, own_type)) = owner.and_then(|it| Some((it, definitions.type_of(it)?)))
        else {
            return Vec::new();
        };
        let from = match (statement.author, &statement.content) {
            (Author::Type(ty), _) if types.subsumes(ty, own_type) => Some(ty),
            (author, Content::Is(at, ..))
                if author == owner
                    && at.root == Place::ROOT
                    && at.path.is_empty()
                    && statement.role == Role::Against =>
            {
                None
            }
            _ => return Vec::new(),
        };
        let between = definitions.supertypes(own_type).into_iter();
        let between =
            between.filter(|&it| from.is_none_or(|ty| it != ty && types.subsumes(ty, it)));
        let heirs = from.map(|_| owner).into_iter().chain(between.map(Author::Type));
        let heirs = heirs.filter(|&it| !definitions.is_in_library(definitions.span(it)));
        heirs.map(|heir| (heir, from)).collect()
    }

    fn inheritance(&self, statement: &Cited, heir: Author, from: Option<TypeId>) -> Option<Source> {
        let (definitions, part) = (self.replay.definitions, &self.replay.parts[statement.part]);
        let (says, mut clues) = match from {
            Some(ty) => (
                format!("inherits from `{}`", definitions.grammar.signature.types.name(ty)),
                clash::of_inheritance(definitions, heir, ty),
            ),
            None => ("gives the sign its type".into(), Clues::of("gives-type")),
        };
        clues.flag("inherits-side", from.is_some() && statement.role == Role::Against).flag(
            "is-own-type",
            part.author.and_then(|it| definitions.type_of(it)).map(Author::Type) == Some(heir),
        );
        let span = (part.tree.start, part.tree.end);
        let mut source = definitions.cite(heir, Role::Inheritance, says, span, clues)?;
        source.lead.bearer = part.author;
        Some(source)
    }
}
