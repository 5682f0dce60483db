//! Puts faults and trees into words.

use rustc_hash::FxHashSet;

use super::blame::Fault;
use super::definitions::{Author, Definitions};
use super::ranking::{Clues, Lead, clash};
use super::replay::{Basis, Cause, Cited, Conflict, Content, Location, Replay};
use super::report::{Explanation, Kind, Owner, OwnerKind, ReportTree, Role, Source, Violation};
use super::trees::is_missing_rule;
use crate::base::Text;
use crate::chart::{Label, Tree};
use crate::grammar::Sharing;
use crate::logic::{path_text, type_text};
use crate::structure::Feature;
use crate::syntax::computed::COMPUTED;
use crate::types::{LocalStrings, TypeId};

/// A longer piece of the grammar is not quoted within a sentence.
const MAX_QUOTED: usize = 48;

pub struct Describer<'d, 'g> {
    pub replay: &'d Replay<'d, 'g>,
    pub strings: &'d LocalStrings,
}

/// A tree in which nothing is marked.
pub fn report_tree(
    definitions: &Definitions<'_>,
    strings: &LocalStrings,
    tree: &Tree,
) -> ReportTree {
    report_tree_with_missing_rule(definitions, strings, tree, "")
}

/// The same, with a name for the nodes that stand for a rule which the grammar lacks.
pub fn report_tree_with_missing_rule(
    definitions: &Definitions<'_>,
    strings: &LocalStrings,
    tree: &Tree,
    missing: &str,
) -> ReportTree {
    let name = match tree.label {
        Label::Rule(rule) => definitions.owner(Author::Rule(rule)).name,
        Label::Entry(entry) => definitions.owner(Author::Entry(entry)).name,
        Label::Literal if is_missing_rule(tree) => missing.into(),
        Label::Literal => Text::default(),
    };
    let children = tree
        .children
        .iter()
        .map(|child| report_tree_with_missing_rule(definitions, strings, child, missing))
        .collect();
    ReportTree {
        name,
        label: definitions.label(strings, tree),
        start: tree.start,
        end: tree.end,
        breaks: Vec::new(),
        is_involved: false,
        children,
    }
}

impl Describer<'_, '_> {
    /// `unknown` are the violations that come before any fault.
    pub fn explanation(&self, unknown: &[Violation], faults: &[Fault]) -> Explanation {
        let parts = &self.replay.parts;
        let mut violations = unknown.to_vec();
        let mut breaks = vec![Vec::new(); parts.len()];
        for (number, word) in unknown.iter().enumerate() {
            let leaf = parts
                .iter()
                .position(|part| (part.tree.start, part.tree.end) == (word.start, word.end));
            leaf.into_iter().for_each(|leaf| breaks[leaf].push(number));
        }
        let mut involved = FxHashSet::default();
        for fault in faults {
            let part = self.replay.meeting_point(&fault.conflict);
            breaks[part].push(violations.len());
            involved.extend(
                fault.conflict.cited.iter().filter(|it| it.role <= Role::Trigger).map(|it| it.part),
            );
            violations.push(self.violation(fault, part));
        }
        let mut report_trees: Vec<Option<ReportTree>> = Vec::new();
        for (index, (part, breaks)) in parts.iter().zip(breaks).enumerate() {
            let children =
                part.children.iter().filter_map(|&child| report_trees[child].take()).collect();
            let name = part
                .author
                .map(|author| self.replay.definitions.owner(author).name)
                .unwrap_or_default();
            let (start, end, is_involved) =
                (part.tree.start, part.tree.end, involved.contains(&index));
            let is_root = matches!(part.author, Some(Author::Root(_)));
            let label = if is_root {
                Some("root".into())
            } else {
                self.replay.definitions.label(self.strings, part.tree)
            };
            report_trees.push(Some(ReportTree {
                name,
                label,
                start,
                end,
                breaks,
                is_involved,
                children,
            }));
        }
        // The root condition is drawn only when it has a part in the failure.
        let has_root = matches!(parts.last().and_then(|part| part.author), Some(Author::Root(_)));
        let tree = report_trees.pop().flatten().and_then(|mut top| {
            if has_root && top.breaks.is_empty() { top.children.pop() } else { Some(top) }
        });
        let has_clues = self.replay.definitions.sign_type().is_some();
        let first = faults.first().filter(|_| has_clues);
        let clues = first.map(|it| clash::of_fault(self.replay, it)).unwrap_or_default();
        Explanation { clues, ..Explanation::new(violations, tree) }
    }

    fn violation(&self, fault: &Fault, part: usize) -> Violation {
        let (culprit, conflict) = (fault.statement(), &fault.conflict);
        let mut values: Vec<_> =
            conflict.values().filter(|_| conflict.cause == Cause::Types).collect();
        values.sort_by_key(|(cited, ..)| cited.span != culprit.span);
        let location = match &culprit.content {
            Content::Clause(Kind::Implication, _) if !values.is_empty() => values[0].1.path.clone(),
            Content::Clause(_, tested) => common_prefix(tested),
            Content::Has(location) | Content::Is(location, ..) | Content::Same(location, _) => {
                location.path.clone()
            }
        };
        let values: Vec<_> = values
            .into_iter()
            .map(|(cited, location, ty)| (location, self.value(cited, ty)))
            .collect();

        let tree = self.replay.parts[part].tree;
        Violation {
            kind: fault.kind(),
            message: self.message(fault, &values),
            node: self.owner(part),
            start: tree.start,
            end: tree.end,
            path: self.path(&location),
            values: values.into_iter().map(|(_, value)| value).collect(),
            suggestions: Vec::new(),
            sources: self.sources(fault),
            is_structural: conflict.is_structural(self.replay.definitions),
        }
    }

    fn message(&self, fault: &Fault, values: &[(&Location, String)]) -> String {
        let conflict = &fault.conflict;
        match (conflict.cause, conflict.cited.first().map(|first| (first, &first.content))) {
            (Cause::Cycle, _) => "a value would have to contain itself".into(),
            (Cause::Denied, Some((_, Content::Clause(Kind::InhibitedFeature, tested))))
                if tested.len() == 1 =>
            {
                format!("`{}` is ruled out, but it is there", self.path(&tested[0].path))
            }
            (Cause::Denied, Some((_, Content::Clause(Kind::Disagreement, tested))))
                if tested.len() == 2 =>
            {
                let [left, right] = [0, 1].map(|side| self.path(&tested[side].path));
                if left == right {
                    format!("two values of `{left}` must differ, but they are the same")
                } else {
                    format!("`{left}` and `{right}` must differ, but they are the same")
                }
            }
            (Cause::Denied, first) => match first.map(|(negation, _)| self.quoted(negation)) {
                Some(text) if text.chars().count() <= MAX_QUOTED => {
                    format!("all that `{text}` denies is true")
                }
                _ => "all that it denies is true".into(),
            },
            (Cause::Types, _) => {
                let subject =
                    values.iter().find_map(|(location, _)| self.last_features(&location.path));
                let mut quoted: Vec<_> =
                    values.iter().map(|(_, value)| format!("`{value}`")).collect();
                quoted.dedup();
                let both = if quoted.len() == 2 { "both" } else { "at once" };
                format!(
                    "{} cannot be {both} {}",
                    subject.as_deref().unwrap_or("the sign"),
                    quoted.join(" and ")
                )
            }
        }
    }

    /// The end of a path, from the last feature that is not a list's.
    fn last_features(&self, path: &[Feature]) -> Option<String> {
        let list = self.replay.definitions.grammar.layout.list;
        let from =
            path.iter().rposition(|feature| list.is_none_or(|list| !list.contains(feature)))?;
        Some(format!("`{}`", self.path(&path[from..])))
    }

    pub(super) fn source(
        &self,
        conflict: &Conflict,
        cited: &Cited,
        role: Role,
        clues: Clues,
    ) -> Option<Source> {
        let definitions = self.replay.definitions;
        let mut via = Vec::from_iter(
            matches!(cited.author, Author::Type(_)).then(|| definitions.owner(cited.author)),
        );
        match definitions.enclosing(cited.span) {
            Some(constraint) if constraint.kind == OwnerKind::Constraint => via = vec![constraint],
            enclosing => via.extend(enclosing),
        }
        if self.is_head_sharing(cited) {
            via = vec![Owner { kind: OwnerKind::HeadFeatureConvention, name: Text::default() }];
        }
        let tree = self.replay.parts[cited.part].tree;
        let (place, says, owner) =
            (definitions.place(cited.span)?, self.says(cited), self.owner(cited.part));
        let conclusion = conflict.cited.iter().find(|other| concludes(cited, other));
        let says = conclusion
            .map_or(says, |it| format!("has a clause that fires, and so {}", self.says(it)));
        let lead = Lead::new(cited.author, self.replay.parts[cited.part].author, clues);
        Some(Source { place, role, says, owner, start: tree.start, end: tree.end, via, lead })
    }

    fn is_head_sharing(&self, cited: &Cited) -> bool {
        let (Author::Rule(rule), Content::Same(mother, head)) = (cited.author, &cited.content)
        else {
            return false;
        };
        let mut notes = self.replay.definitions.grammar.rule(rule).head_notes.iter();
        mother.path == head.path
            && notes.any(|note| {
                note.sharing == Sharing::Shared
                    && (note.daughter, &note.path) == (head.root.0, &head.path)
            })
    }

    fn says(&self, cited: &Cited) -> String {
        let at = |location| self.locate(cited.part, location);
        match &cited.content {
            Content::Has(location) => {
                let (path, sign) = at(location);
                format!("has `{path}`{sign}")
            }
            Content::Is(location, ty, Basis::Feature(feature)) => {
                let (path, sign) =
                    at(&Location { path: [&location.path[..], &[*feature]].concat(), ..*location });
                format!("has `{path}`{sign}, which needs `{}`", self.value(cited, *ty))
            }
            Content::Is(location, ty, _) => match at(location) {
                (path, sign) if path.is_empty() && sign.is_empty() => {
                    format!("is `{}`", self.value(cited, *ty))
                }
                (path, sign) => format!(
                    "has `{}`{sign}",
                    format!("{path} {}", self.value(cited, *ty)).trim_start()
                ),
            },
            Content::Same(left, right) => {
                let [left, right] = [left, right].map(|side| match at(side) {
                    (path, sign) if path.is_empty() => {
                        sign.strip_prefix(" on ").unwrap_or("itself").to_owned()
                    }
                    (path, sign) => format!("`{path}`{sign}"),
                });
                format!("shares {left} with {right}")
            }
            Content::Clause(Kind::Implication, _) => "has a clause that fires".into(),
            Content::Clause(kind, tested) => {
                let Some(first) = tested.first() else { return "rules this out".into() };
                match (kind, at(&Location { path: common_prefix(tested), ..*first })) {
                    (Kind::InhibitedFeature, (path, sign)) => format!("rules out `{path}`{sign}"),
                    (Kind::Disagreement, _) => "keeps the two apart".into(),
                    (_, (path, sign)) if path.is_empty() => format!("rules this out{sign}"),
                    (_, (path, sign)) => format!("rules this out at `{path}`{sign}"),
                }
            }
        }
    }

    /// A path, and for a rule which of its signs the path is in.
    fn locate(&self, part: usize, location: &Location) -> (String, String) {
        let Some(Author::Rule(rule)) = self.replay.parts[part].author else {
            return (self.path(&location.path), String::new());
        };
        let rule = self.replay.definitions.grammar.rule(rule);
        let mut listed = rule.daughter_paths.iter().zip(1..);
        let listed = listed.find_map(|(prefix, daughter)| {
            Some((daughter, location.path.strip_prefix(&prefix[..])?))
        });
        let (root, path) = listed.unwrap_or((location.root.index(), &location.path));
        let deleted = &self.replay.definitions.grammar.layout.exact.features;
        let is_whole = !rule.daughter_paths.is_empty()
            || path.first().is_some_and(|first| deleted.contains(first.index()));
        let sign = match root {
            _ if root > rule.arity() => String::new(),
            0 if is_whole || rule.arity() == 0 => String::new(),
            0 if rule.is_lexical => " on its output".into(),
            0 => " on its mother".into(),
            _ if rule.is_lexical => " on its input".into(),
            _ if rule.arity() == 1 => " on its daughter".into(),
            _ => format!(" on daughter {root}"),
        };
        (self.path(path), sign)
    }

    fn owner(&self, part: usize) -> Owner {
        let unnamed = Owner { kind: OwnerKind::Word, name: Text::default() };
        self.replay.parts[part]
            .author
            .map_or(unnamed, |author| self.replay.definitions.owner(author))
    }

    fn path(&self, path: &[Feature]) -> String {
        path_text(&self.replay.definitions.grammar.signature, path)
    }

    fn quoted(&self, cited: &Cited) -> String {
        self.replay.definitions.place(cited.span).map(|place| place.text).unwrap_or_default()
    }

    /// A negated type is quoted as it was written: `~nom` says more than `acc` does.
    fn value(&self, cited: &Cited, ty: TypeId) -> String {
        let signature = &self.replay.definitions.grammar.signature;
        let text = |string| self.strings.text(&signature.strings, string);
        match cited.content {
            Content::Is(_, _, Basis::Negated) => self.quoted(cited),
            _ if signature.free_feature_type == Some(ty) => "[…]".into(),
            _ if signature.find_type(COMPUTED) == Some(ty) => "<…>".into(),
            _ if self.replay.definitions.grammar.settings.strings_are_symbols && ty.is_string() => {
                text(ty).into()
            }
            _ => type_text(signature, ty, &text),
        }
    }
}

pub(super) fn concludes(clause: &Cited, other: &Cited) -> bool {
    matches!(clause.content, Content::Clause(Kind::Implication, _))
        && other.is_concluded
        && !matches!(other.content, Content::Clause(..))
        && other.part == clause.part
        && (clause.span.start..clause.span.end).contains(&other.span.start)
}

fn common_prefix(locations: &[Location]) -> Vec<Feature> {
    let Some((first, rest)) = locations.split_first() else { return Vec::new() };
    let is_common = |&(at, feature): &(usize, &Feature)| {
        rest.iter().all(|other| other.path.get(at) == Some(feature))
    };
    first.path.iter().enumerate().take_while(is_common).map(|(_, &feature)| feature).collect()
}
