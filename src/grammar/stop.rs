//! Why a sentence was given up.

use std::time::Duration;

use rustc_hash::FxHashMap;

use super::{Compiled, RuleId};
use crate::source::Text;

/// How often one rule may apply to its own result over the same words.
const MAX_REPEATS: usize = 50;
/// How many rules may apply one after another over the same words.
const MAX_CHAIN: usize = 2_000;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Limit {
    #[error("the sentence has more than {0} words")]
    Words(usize),
    #[error("the chart has more than {0} edges")]
    Edges(usize),
    #[error("the chart needs more than {} MB", .0 >> 20)]
    Memory(usize),
    #[error("parsing takes more than {} s", .0.as_secs_f64())]
    Time(Duration),
    #[error("interrupted")]
    Interrupted,
    #[error("the rule `{0}` feeds itself without end, or more often than the limit allows")]
    SelfFeeding(Text),
    #[error("an edge has more than {} alternatives", crate::logic::MAX_ALTERNATIVES)]
    Alternatives,
    #[error("clauses and type constraints build structure without end")]
    Structure,
    #[error("there are more than 2^128 readings to count")]
    Readings,
    /// From tokenising, mapping tokens or undoing spelling rules.
    #[error("{0}")]
    Lexical(String),
}

/// Refuses a chain of `length` rules over the same words, latest first, that shows no sign of ending.
pub fn self_feeding_rule(
    grammar: &Compiled,
    length: usize,
    chain: impl Iterator<Item = RuleId>,
) -> Result<(), Limit> {
    if length < MAX_REPEATS {
        return Ok(());
    }
    let mut uses = FxHashMap::<RuleId, usize>::default();
    for rule in chain {
        let count = uses.entry(rule).or_default();
        *count += 1;
        if *count >= MAX_REPEATS || length > MAX_CHAIN {
            return Err(Limit::SelfFeeding(grammar.rule(rule).name.clone()));
        }
    }
    Ok(())
}
