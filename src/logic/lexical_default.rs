//! Lexical defaults, applied in order (Bouma 1992, section 5.2).

use serde::{Deserialize, Serialize};

use super::{Description, MAX_ALTERNATIVES, Search, Statement, build, default_unify};
use crate::source::{Span, Text};
use crate::structure::Signature;
use crate::unify::{Truth, Unifier};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LexicalDefault {
    pub name: Text,
    pub doc: Option<Text>,
    pub span: Span,
    pub condition: Statement,
    pub value: Vec<Description>,
}

/// An entry's alternatives after the defaults, and the positions of those whose condition it met.
pub fn apply_defaults(
    signature: &Signature,
    defaults: &[LexicalDefault],
    mut entry: Vec<Description>,
) -> (Vec<Description>, Vec<usize>) {
    let mut unifier = Unifier::new(signature);
    let mut applied = Vec::new();
    for (position, default) in defaults.iter().enumerate() {
        for alternative in std::mem::take(&mut entry) {
            let has_room = entry.len() + default.value.len() <= MAX_ALTERNATIVES;
            if !has_room || !satisfies(&mut unifier, &alternative, &default.condition) {
                entry.push(alternative);
                continue;
            }
            let combined = |value| {
                default_unify(signature, value, &alternative, None, default.span).ok().flatten()
            };
            entry.extend(default.value.iter().filter_map(combined));
            applied.push(position);
        }
    }
    applied.dedup();
    (entry, applied)
}

fn satisfies(unifier: &mut Unifier<'_>, description: &Description, condition: &Statement) -> bool {
    unifier.clear();
    build(unifier, description).is_ok()
        && Search::default().always(unifier, condition, Truth::True) == Ok(true)
}
