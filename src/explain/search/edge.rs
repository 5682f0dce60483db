//! The edges of the relaxed chart.

use smallvec::SmallVec;

use super::debt::Debt;
use crate::grammar::{EntryId, RuleId, SlotId, Vector};
use crate::structure::Graph;

pub type EdgeId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stage {
    Complete,
    /// A token that fills a literal daughter, by position in the lattice's literals.
    Literal(u32),
    /// A rule with two or more daughters found, and `SlotId` the next.
    Partial(SlotId),
    /// A word on its way through the lexical rules, with the number of the spelling rules to come.
    Lexeme(usize),
}

/// One way to make an edge.
#[derive(Clone, Debug)]
pub enum Way {
    /// By position in the lattice's words.
    Word(u32),
    Entry(EntryId),
    /// A literal or an unknown word.
    Token,
    /// A lexeme whose spelling is complete.
    Finished(EdgeId),
    /// `before` is the key daughter or a partial edge, as in the parser's forest.
    Rule {
        rule: RuleId,
        before: Option<EdgeId>,
        last: Option<EdgeId>,
        conceded: Debt,
    },
}

/// Unlike the parser's items, an edge has a single sign: alternatives can owe different things.
pub struct Edge<'a> {
    pub stage: Stage,
    pub width: usize,
    pub sign: Graph<'a>,
    pub vector: Vector,
    /// That of its first way. The others have as many slips.
    pub debt: Debt,
    /// The parser has it, and so has all that follows from it without a clash.
    pub is_known: bool,
    /// How many rules have applied one after another over these words.
    pub depth: u32,
    pub ways: SmallVec<[Way; 1]>,
}

/// An edge that is what the search was for.
pub struct Find {
    pub edge: EdgeId,
    pub start: usize,
    /// The position among the grammar's instances of the root that it nearly satisfies.
    pub root: Option<usize>,
    pub conceded: Debt,
}
