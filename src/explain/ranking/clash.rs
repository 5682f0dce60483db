//! Clues from a clash: what kind it is, and how usual each statement in its proof is.

use rustc_hash::FxHashSet;

use super::Clues;
use crate::explain::blame::Fault;
use crate::explain::definitions::{Author, Definitions};
use crate::explain::naming::mentions;
use crate::explain::replay::{Basis, Cause, Cited, Content, Location, Replay};
use crate::explain::report::Role;
use crate::logic::Atom;
use crate::types::TypeId;

/// Those of a tree's first fault.
pub fn of_fault(replay: &Replay<'_, '_>, fault: &Fault) -> Clues {
    let (definitions, conflict) = (replay.definitions, &fault.conflict);
    let grammar = definitions.grammar;
    let node = &replay.parts[replay.meeting_point(conflict)];
    let is_lexical = |author| match author {
        Some(Author::Rule(rule)) => grammar.rule(rule).is_lexical,
        author => matches!(author, Some(Author::Entry(_))),
    };
    let sides = || conflict.values().map(|(cited, ..)| cited);
    let words = sides().filter(|it| is_lexical(replay.parts[it.part].author));
    let words = FxHashSet::from_iter(words.map(|it| replay.parts[it.part].tree.start));
    let is_unused = |ty| definitions.hierarchy().users(definitions, ty) == 0;
    let mut clues = Clues::of("clash");
    clues
        .flag("cycle", conflict.cause == Cause::Cycle)
        .flag("of-lists", conflict.values().any(|(.., ty)| is_list(definitions, ty)))
        .flag("of-structures", conflict.is_structural(definitions))
        .flag("of-signs", conflict.values().any(|(.., ty)| is_sign(definitions, ty)))
        .flag(
            "wants-unused-type",
            conflict.values().any(|(.., ty)| is_sign(definitions, ty) && is_unused(ty)),
        )
        .flag("at-root", matches!(node.author, Some(Author::Root(_))))
        .flag("within-word", is_lexical(node.author))
        .flag("between-words", words.len() > 1)
        .flag("contrast", fault.culprit.is_contrast)
        .add(
            "library-sides",
            sides().filter(|it| definitions.is_in_library(it.span)).count() as f64,
        )
        .count("repeats", conflict.cited.iter().filter(|it| it.is_repeat).count())
        .count("proof-nodes", FxHashSet::from_iter(conflict.cited.iter().map(|it| it.part)).len());
    clues
}

/// Those of one statement in the proof of a fault.
pub fn of_statement(definitions: &Definitions<'_>, fault: &Fault, cited: &Cited) -> Clues {
    let precedents = || definitions.conventions().precedents(definitions, cited);
    match &cited.content {
        Content::Is(at, ty, basis) if cited.role == Role::Against => {
            let mut clues = of_value(definitions, fault, cited, at, *ty);
            clues.flag("implied-value", matches!(basis, Basis::Feature(_)));
            if let Some(precedents) = precedents() {
                clues
                    .flag("unique-value", precedents.alike == 1)
                    .count("values-alike", precedents.alike as usize)
                    .add(
                        "value-share",
                        (f64::from(precedents.alike) / f64::from(precedents.of_feature)).ln(),
                    );
            }
            clues
        }
        Content::Same(left, right) => {
            let descriptions = definitions.descriptions(cited.author);
            let facts = || descriptions.iter().flat_map(|it| &it.facts);
            let anchor = |atom| if let Atom::Same(anchor, _) = atom { Some(anchor) } else { None };
            let own = facts().filter(|it| it.span == cited.span).find_map(|it| anchor(it.atom));
            let partners = facts().filter(|it| own.is_some() && anchor(it.atom) == own).count();
            let alike = precedents().map_or(0, |it| it.alike as usize);
            let mut clues = Clues::of("equation");
            clues
                .flag("joins-other-features", left.path.last() != right.path.last())
                .flag("unique-equation", alike == 1)
                .count("equations-alike", alike)
                .flag("joins-three", partners > 1);
            clues
        }
        _ => Clues::of("typing"),
    }
}

fn of_value(
    definitions: &Definitions<'_>,
    fault: &Fault,
    cited: &Cited,
    at: &Location,
    ty: TypeId,
) -> Clues {
    let (grammar, conflict) = (definitions.grammar, &fault.conflict);
    let (types, name) = (&grammar.signature.types, definitions.owner(cited.author).name);
    let rival = conflict.values().find(|it| !types.are_compatible(ty, it.2));
    let is_named = |ty: TypeId| ty.is_named() && mentions(&name, types.name(ty));
    let is_seconded = conflict.cited.iter().any(|other| {
        matches!(other.content, Content::Is(_, own, _) if types.are_compatible(own, ty))
            && other.role == Role::Against
            && other.author != cited.author
    });
    let is_in_list = |it| grammar.layout.list.is_some_and(|list| list.contains(it));
    let is_null =
        definitions.grammar.signature.find_type(&grammar.settings.builtins.null) == Some(ty);
    let mut clues = Clues::of("value");
    clues
        .flag("repeated-value", cited.is_repeat)
        .flag("seconded-value", is_seconded)
        .flag("own-type", at.path.is_empty())
        .flag("empty-list", is_null)
        .flag("longer-list", is_list(definitions, ty) && !is_null)
        .flag("later-in-list", at.path.last().is_some_and(is_in_list))
        .flag("of-list-member", at.path.iter().rev().skip(1).any(is_in_list))
        .flag(
            "on-daughter",
            at.path.first().is_some_and(|it| grammar.layout.exact.features.contains(it.index())),
        )
        .flag("general-value", ty.is_named() && !types.children(ty).is_empty())
        .flag("name-has-value", is_named(ty))
        .flag("name-has-rival-value", !is_named(ty) && rival.is_some_and(|it| is_named(it.2)));
    let precedents = rival.and_then(|it| definitions.conventions().precedents(definitions, it.0));
    clues.count("rival-values-alike", precedents.map_or(0, |it| it.alike as usize));
    if let Some(&feature) = at.path.last() {
        let given = || definitions.conventions().values_of(feature);
        let same: usize = given().filter(|it| it.0 == ty).map(|it| it.1).sum();
        let all: usize = given().map(|it| it.1).sum();
        clues.add("value-share-anywhere", (same.max(1) as f64 / all.max(1) as f64).ln());
    }
    clues
}

/// Those of a definition that has a statement from the type `from`.
pub fn of_inheritance(definitions: &Definitions<'_>, heir: Author, from: TypeId) -> Clues {
    let (types, name) = (&definitions.grammar.signature.types, definitions.owner(heir).name);
    let parents = definitions.parents(heir);
    let through = Vec::from_iter(parents.iter().copied().filter(|&it| types.subsumes(from, it)));
    let mut clues = Clues::of("inheritance");
    // With two ways to the statement, no one supertype can be the mistake.
    clues
        .flag("inherits-twice", through.len() > 1)
        .flag("inherits-directly", through.contains(&from));
    if let [parent] = through[..] {
        let is_word = matches!(heir, Author::Entry(_));
        let instances = definitions.hierarchy().instances(parent);
        clues
            .add("named-like-this-parent", definitions.names().likeness(&name, types.name(parent)))
            .flag(
                "parent-in-library",
                definitions.is_in_library(definitions.span(Author::Type(parent))),
            )
            .flag(
                "parent-has-other-instances",
                !is_word && instances > usize::from(matches!(heir, Author::Rule(_))),
            )
            .count("parent-subtypes", types.children(parent).len());
    }
    clues
}

fn is_list(definitions: &Definitions<'_>, ty: TypeId) -> bool {
    let signature = &definitions.grammar.signature;
    let list = signature.find_type(&definitions.grammar.settings.builtins.list);
    list.is_some_and(|list| signature.types.subsumes(list, ty))
}

fn is_sign(definitions: &Definitions<'_>, ty: TypeId) -> bool {
    definitions
        .sign_type()
        .is_some_and(|sign| definitions.grammar.signature.types.subsumes(sign, ty))
}
