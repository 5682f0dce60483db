//! Which predicates, sorts and values of an MRS are more general than which.
//!
//! A grammar with a SEM-I has these hierarchies there. Any other has them among its own types.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::StrExt;

use crate::grammar::Compiled;
use crate::semantics::mrs::Atom;
use crate::source::{Text, compose};
use crate::types::TypeId;

/// Each standard sort of variable, and its parent.
const SORTS: [(&str, &str); 6] =
    [("i", "u"), ("p", "u"), ("e", "i"), ("x", "i"), ("x", "p"), ("h", "p")];

/// For each name, its parents, and all its ancestors once they have been asked for.
#[derive(Default)]
struct Parents(FxHashMap<Text, (Vec<Text>, OnceLock<FxHashSet<Text>>)>);

impl Parents {
    fn new(links: impl Iterator<Item = (Text, Text)>) -> Self {
        let mut parents = Self::default();
        links.for_each(|(child, parent)| parents.0.entry(child).or_default().0.push(parent));
        parents
    }

    fn is_above(&self, general: &str, specific: &str) -> bool {
        if general == specific {
            return true;
        }
        let Some((parents, ancestors)) = self.0.get(specific) else { return false };
        ancestors.get_or_init(|| self.with_all_above(parents)).contains(general)
    }

    fn with_all_above(&self, names: &[Text]) -> FxHashSet<Text> {
        let (mut pending, mut seen) = (Vec::from_iter(names), FxHashSet::default());
        while let Some(name) = pending.pop() {
            if seen.insert(name.clone()) {
                pending.extend(self.0.get(name).into_iter().flat_map(|(parents, _)| parents));
            }
        }
        seen
    }
}

pub struct Hierarchy {
    predicates: Parents,
    values: Parents,
    pub has_sem_i: bool,
}

/// A predicate without what differs between the ways of writing it: quotes, case, accents as
/// letters of their own, and `_rel`.
pub fn normal_name(predicate: &str) -> Text {
    let lower = compose(predicate).to_lowercase_smolstr();
    lower.strip_suffix("_rel").map_or_else(|| lower.clone(), Text::new)
}

/// The [`normal_name`] of one of the grammar's strings or types.
pub fn name_of(grammar: &Compiled, predicate: TypeId) -> Text {
    let types = &grammar.signature.types;
    match predicate {
        _ if predicate.is_local_string() => Text::default(),
        _ if predicate.is_string() => normal_name(&grammar.signature.strings.text(predicate)),
        _ => normal_name(types.name(types.cover(predicate))),
    }
}

/// The type that a predicate names, unless it is a string.
pub fn type_of(grammar: &Compiled, predicate: &Atom) -> Option<TypeId> {
    let (signature, name) = (&grammar.signature, &predicate.text);
    let found = signature.find_type(&format!("{name}_rel")).or_else(|| signature.find_type(name));
    found.filter(|_| !predicate.is_string)
}

impl Hierarchy {
    pub fn new(grammar: &Compiled) -> Self {
        let settings = &grammar.settings.semantics;
        let sorts = SORTS.into_iter().map(|(child, parent)| (child.into(), parent.into()));
        Self {
            predicates: Parents::new(settings.predicate_parents.iter().cloned()),
            values: Parents::new(settings.value_parents.iter().cloned().chain(sorts)),
            has_sem_i: settings.has_sem_i,
        }
    }

    /// Whether the SEM-I has one of two [`normal_name`]s above the other.
    pub fn are_related(&self, one: &str, other: &str) -> bool {
        self.predicates.is_above(one, other) || self.predicates.is_above(other, one)
    }

    pub fn predicate_subsumes(&self, grammar: &Compiled, general: &Atom, specific: &Atom) -> bool {
        if general.text == specific.text {
            return true;
        }
        if self.predicates.is_above(&normal_name(&general.text), &normal_name(&specific.text)) {
            return true;
        }
        let types = &grammar.signature.types;
        !self.has_sem_i
            && type_of(grammar, general).is_some_and(|general| {
                types.subsumes(general, type_of(grammar, specific).unwrap_or(types.string()))
            })
    }

    /// For sorts, and for the values of properties.
    pub fn value_subsumes(&self, grammar: &Compiled, general: &str, specific: &str) -> bool {
        let signature = &grammar.signature;
        let as_types = || signature.find_type(general).zip(signature.find_type(specific));
        general.eq_ignore_ascii_case(specific)
            || self.values.is_above(general, specific)
            || (!self.has_sem_i && as_types().is_some_and(|(a, b)| signature.types.subsumes(a, b)))
    }
}
