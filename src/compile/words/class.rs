//! Names the class of a word that has no lexical type of its own, for ranking models.
//!
//! A model generalises over words by their lexical types. Words that are built from templates or
//! bare matrices all have one type, so there the description takes the type's place.

use xxhash_rust::xxh3::xxh3_64;

use crate::compile::scope::Lowerer;
use crate::source::Text;
use crate::syntax::ast::{Expr, ExprKind, Item, ListEnd, WordDef};

/// A longer name is cut short and ends in a hash of the whole.
const MAX_LETTERS: usize = 48;

/// The names in a word's description, as in `Verb+Over+That`. It is empty if the description names
/// the word's type. Strings that repeat the word's `spelling`, such as its predicate, are left out.
pub(super) fn word_class(lowerer: &Lowerer<'_>, word: &WordDef, spelling: &[Text]) -> Text {
    if lowerer.settings.named_after_category {
        return word.name.text.clone();
    }
    if names_a_type(lowerer, &word.body) {
        return Text::default();
    }
    let (mut names, mut pending) = (Vec::<&str>::new(), vec![&word.body]);
    while let Some(expr) = pending.pop() {
        let first_part = pending.len();
        match &expr.kind {
            ExprKind::Name(name) => names.push(name),
            ExprKind::String(text) if spelling.iter().any(|word| text.contains(word.as_str())) => {}
            ExprKind::String(text) => names.push(text),
            ExprKind::Tag(_) => {}
            ExprKind::Call(name, arguments) => {
                names.push(name);
                pending.extend(arguments);
            }
            ExprKind::Matrix(items) => {
                for item in items {
                    let features = item.paths().filter_map(|path| path.last());
                    names.extend(features.map(|feature| feature.text.as_str()));
                    if let Item::Value(_, value) | Item::Optional(_, value) = item {
                        pending.extend(value);
                    }
                }
            }
            ExprKind::List(members, ListEnd::Rest(rest)) => {
                pending.extend(members.iter().chain([&**rest]));
            }
            ExprKind::List(parts, _)
            | ExprKind::DiffList(parts)
            | ExprKind::And(parts)
            | ExprKind::Or(parts) => pending.extend(parts),
            ExprKind::Not(part) => {
                names.push("~");
                pending.push(part);
            }
            ExprKind::Defeasible(_, part) => pending.push(part),
            ExprKind::Implies(left, right) | ExprKind::But(left, right) => {
                pending.extend([&**left, &**right]);
            }
        }
        pending[first_part..].reverse();
    }
    let name = names.join("+");
    match name.char_indices().nth(MAX_LETTERS) {
        Some((end, _)) => {
            format!("{}#{:08x}", &name[..end], xxh3_64(name.as_bytes()) as u32).into()
        }
        None => name.into(),
    }
}

fn names_a_type(lowerer: &Lowerer<'_>, expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Name(name) => !lowerer.templates.contains_key(name),
        ExprKind::And(parts) => parts.iter().any(|part| names_a_type(lowerer, part)),
        _ => false,
    }
}
