//! The edges of the relaxed chart, and what each owes to constraints that gave way.

use smallvec::SmallVec;

use crate::explain::distance;
use crate::grammar::{EntryId, RuleId, SlotId, Vector};
use crate::structure::Graph;

pub type EdgeId = usize;

/// One clash that was let through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slip {
    /// Equal for clashes of the same values at the same feature, which one wrong line can cause
    /// in several places.
    pub key: u64,
    pub weight: u32,
}

impl Slip {
    /// What a clash is taken to weigh before it has been looked at.
    pub const LIKELY: u32 = Self::weigh(distance::VALUE);

    /// Tenths of a unit of distance, so that weights can order a heap.
    pub const fn weigh(distance: f64) -> u32 {
        (10.0 * distance) as u32
    }
}

/// Distinct slips.
#[derive(Clone, Debug, Default)]
pub struct Debt(pub SmallVec<[Slip; 2]>);

impl Debt {
    pub fn add(&mut self, slip: Slip) {
        if !self.0.contains(&slip) {
            self.0.push(slip);
        }
    }

    pub fn with(mut self, other: &Self) -> Self {
        other.0.iter().for_each(|&slip| self.add(slip));
        self
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn weight(&self) -> u32 {
        self.0.iter().map(|slip| slip.weight).sum()
    }
}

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
