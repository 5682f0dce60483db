//! Writes a type, a string or a set of them in the grammar's own syntax.

use crate::source::Text;
use crate::structure::Signature;
use crate::syntax::{quote_name, quote_string};
use crate::types::{Bits, TypeId, Types};

/// The shorter of `a | b` and `t & ~c`. `string_text` gives the text of a string.
pub fn type_text(
    signature: &Signature,
    ty: TypeId,
    string_text: &dyn Fn(TypeId) -> Text,
) -> String {
    let types = &signature.types;
    let name = |ty: TypeId| {
        if ty.is_string() {
            quote_string(&string_text(ty))
        } else {
            quote_name(types.name(ty)).into_owned()
        }
    };
    if !ty.is_set() {
        return name(ty);
    }
    let term_text = |(base, without): &Term| {
        without.iter().fold(name(*base), |text, &less| format!("{text} & ~{}", name(less)))
    };
    let cover = types.cover(ty);
    let included = terms(types, ty);
    let excluded = types.difference(cover, ty).map_or_else(Vec::new, |rest| terms(types, rest));
    let size = |terms: &[Term]| terms.iter().map(|(_, without)| 1 + without.len()).sum::<usize>();
    // Where names are free, what is left of `top` has no end and no name.
    let is_open = signature.featured.is_some()
        && signature.types.find(Signature::OTHER).is_some_and(|other| types.subsumes(ty, other));
    if !is_open && size(&included) <= size(&excluded) + 1 {
        return included.iter().map(term_text).collect::<Vec<_>>().join(" | ");
    }
    let negated = |term: &Term| {
        if term.1.is_empty() {
            format!("~{}", name(term.0))
        } else {
            format!("~({})", term_text(term))
        }
    };
    let base = (cover != TypeId::TOP).then(|| name(cover));
    base.into_iter().chain(excluded.iter().map(negated)).collect::<Vec<_>>().join(" & ")
}

/// A type without some of what is under it.
type Term = (TypeId, Vec<TypeId>);

/// The most general terms whose union is the set.
fn terms(types: &Types, ty: TypeId) -> Vec<Term> {
    let set = types.set_of(ty);
    let has_strings = set.points.contains(types.string().index());
    let left_out = |base: TypeId| {
        if types.subsumes(base, types.string()) { set.strings.clone() } else { Vec::new() }
    };
    let mut covered = Bits::new(types.count());
    let mut terms = Vec::new();
    for named in types.descendants(types.cover(ty)) {
        let mut points = types.descendants(named).filter(|&under| types.is_point(under));
        if points.all(|point| set.points.contains(point.index())) {
            let points = &types.set_of(named).points;
            if !points.is_subset(&covered) {
                covered.add_all(points);
                terms.push((named, left_out(named)));
            }
        } else if set.points.contains(named.index()) {
            let strings = if named == types.string() { &set.strings[..] } else { &[] };
            terms.push((named, [types.children(named), strings].concat()));
        }
    }
    terms.extend(set.strings.iter().filter(|_| !has_strings).map(|&string| (string, Vec::new())));
    terms
}
