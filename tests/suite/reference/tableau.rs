//! Queries and satisfiability by listing models, with no translation into Horn clauses.

use gainsay::Truth;

use super::model::Model;
use super::syntax::{Atom, Clause, Formula, Horn};

/// The case is too large to settle by brute force.
pub struct TooLarge;

const MAX_BRANCHES: usize = 400;
const MAX_CLAUSES: usize = 30;

/// The strong-Kleene value of a formula in one model.
fn value(model: &Model<'_>, formula: &Formula) -> Truth {
    let values = |parts: &[Formula]| parts.iter().map(|it| value(model, it)).collect::<Vec<_>>();
    match formula {
        Formula::Atom(atom @ Atom::Same(left, right)) => {
            let exists = |path: &_| model.truth(&Atom::Has(Clone::clone(path))) == Truth::True;
            let is_barred =
                exists(left) && exists(right) && model.clone().with_fact(atom).is_none();
            if is_barred { Truth::False } else { model.truth(atom) }
        }
        Formula::Atom(atom) => model.truth(atom),
        Formula::Not(body) => !value(model, body),
        Formula::And(parts) => values(parts).into_iter().min().unwrap_or(Truth::True),
        Formula::Or(parts) => values(parts).into_iter().max().unwrap_or(Truth::False),
        Formula::Implies(condition, result) => (!value(model, condition)).max(value(model, result)),
    }
}

/// The least models above one in which a formula is true, or false.
fn assume<'l>(model: &Model<'l>, formula: &Formula, holds: bool) -> Vec<Model<'l>> {
    match (formula, holds) {
        (Formula::Atom(atom), true) => Vec::from_iter(model.clone().with_fact(atom)),
        (Formula::Atom(atom), false) => {
            let deny = |test: Atom| {
                let mut facts = test.tests();
                facts.pop();
                model.clone().with(&Horn { facts, clauses: vec![Clause::negation(vec![test])] })
            };
            atom.tests().into_iter().filter_map(deny).collect()
        }
        (Formula::Not(body), _) => assume(model, body, !holds),
        (Formula::And(parts), true) | (Formula::Or(parts), false) => {
            parts.iter().fold(vec![model.clone()], |models, part| {
                models.iter().flat_map(|model| assume(model, part, holds)).collect()
            })
        }
        (Formula::And(parts), false) | (Formula::Or(parts), true) => {
            parts.iter().flat_map(|part| assume(model, part, holds)).collect()
        }
        (Formula::Implies(condition, result), _) => {
            let either = vec![Formula::Not(condition.clone()), (**result).clone()];
            assume(model, &Formula::Or(either), holds)
        }
    }
}

/// Whether there is a model of `formulas` that `is_wanted` accepts all the way. With `is_total`,
/// each of its nodes must have one leaf.
fn exists(
    start: &Model<'_>,
    formulas: &[Formula],
    is_total: bool,
    is_wanted: impl Fn(&Model<'_>) -> bool,
) -> Result<bool, TooLarge> {
    let mut stack = vec![start.clone()];
    for _ in 0..MAX_BRANCHES {
        let Some(model) = stack.pop() else { return Ok(false) };
        if model.clauses.len() > MAX_CLAUSES {
            break;
        }
        if !is_wanted(&model) {
            continue;
        }
        let mut all = formulas.iter().cloned().chain(model.clauses.iter().map(Clause::formula));
        let undecided =
            model.live_nodes().filter(|(_, leaves)| is_total && leaves.count_ones() > 1);
        if let Some(open) = all.find(|formula| value(&model, formula) != Truth::True) {
            stack.extend(assume(&model, &open, true).into_iter().rev());
        } else if let Some((node, leaves)) = undecided.min_by_key(|(_, it)| it.count_ones()) {
            let each = (0..128).rev().map(|bit| leaves & 1 << bit).filter(|&leaf| leaf != 0);
            stack.extend(each.filter_map(|leaf| model.clone().with_leaves(node, leaf)));
        } else {
            return Ok(true);
        }
    }
    Err(TooLarge)
}

/// `None` if the description has no model.
pub fn ask(
    start: &Model<'_>,
    description: &[Formula],
    question: &Formula,
) -> Result<Option<Truth>, TooLarge> {
    let can_lack = |truth| exists(start, description, false, |it| value(it, question) != truth);
    Ok(match (can_lack(Truth::True)?, can_lack(Truth::False)?) {
        (true, true) => Some(Truth::Unknown),
        (true, false) => Some(Truth::False),
        (false, true) => Some(Truth::True),
        (false, false) => None,
    })
}

pub fn is_satisfiable(start: &Model<'_>, description: &[Formula]) -> Result<bool, TooLarge> {
    exists(start, description, true, |_| true)
}
