//! Looks for the trees that nearly exist: a second chart, on top of the parser's forest, in which
//! an edge may owe its existence to a few clashes that were let through.
//!
//! What the forest has is never built again, and an edge that adds nothing to it is dropped, so
//! only the clashes that open a new way survive. Each cell works best first within a budget.

mod apply;
mod cell;
mod edge;
mod plans;
mod roots;
mod seed;

use std::time::Instant;

use bumpalo::Bump;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

pub use plans::NearMiss;
pub use seed::Stems;

use self::apply::Applier;
use self::cell::{Cell, CellBuilder};
use self::edge::{Edge, EdgeId, Find};
use super::library::Library;
use crate::chart::{Forest, Item, ItemId};
use crate::grammar::{Compiled, RuleId, SlotId};
use crate::lexical::Lattice;
use crate::structure::Node;
use crate::types::TypeId;
use crate::unify::Subsumer;

/// What a search is for.
#[derive(Clone, Debug)]
pub enum Goal {
    /// A reading that has a phrase over each of these spans.
    Reading(Vec<(usize, usize)>),
    /// One of these rules over a span.
    Rule(Vec<RuleId>, usize, usize),
    /// Every edge and reading that only its last step keeps from existing.
    Stopped,
}

/// How far one search goes.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    /// The most distinct clashes in a tree.
    pub slips: usize,
    /// In cells of graphs loaded and copied.
    pub work: usize,
    pub deadline: Instant,
}

/// What the parser has made of a sentence.
pub struct Ground<'a> {
    lattice: &'a Lattice,
    /// By span.
    items: FxHashMap<(usize, usize), Vec<(ItemId, &'a Item<'a>)>>,
    stems: &'a Stems,
}

impl<'a> Ground<'a> {
    pub fn new(lattice: &'a Lattice, forest: &'a Forest<'_>, stems: &'a Stems) -> Self {
        let mut items = FxHashMap::<_, Vec<(ItemId, &Item<'a>)>>::default();
        let spans = (1..=lattice.length).flat_map(|end| (0..end).map(move |start| (start, end)));
        for (start, end) in spans.chain([(0, 0)]) {
            forest
                .items(start, end)
                .for_each(|item| items.entry((start, end)).or_default().push(item));
        }
        Self { lattice, items, stems }
    }
}

/// The daughters of the rules that a sign could be tried as.
pub struct Slots {
    lexical: Vec<SlotId>,
    /// Under `None`, all of them. A category is what a sign is, so it never gives way.
    by_category: FxHashMap<Option<TypeId>, Vec<SlotId>>,
    any_category: Vec<SlotId>,
}

impl Slots {
    pub fn new(grammar: &Compiled) -> Self {
        let mut slots = Self {
            lexical: Vec::new(),
            by_category: FxHashMap::default(),
            any_category: Vec::new(),
        };
        for id in grammar.rule_ids() {
            let rule = grammar.rule(id);
            for step in (0..rule.arity()).filter(|&step| rule.literal_at(step).is_none()) {
                let slot = grammar.filter.slot_at(id, step);
                if rule.is_lexical {
                    slots.lexical.push(slot);
                    continue;
                }
                let category = match rule.chart_alternatives() {
                    [only] => grammar.layout.category_of(
                        &grammar.signature,
                        only.graph(),
                        step as Node + 1,
                    ),
                    _ => None,
                };
                slots.by_category.entry(None).or_default().push(slot);
                match category {
                    Some(_) => slots.by_category.entry(category).or_default().push(slot),
                    None => slots.any_category.push(slot),
                }
            }
        }
        slots
    }

    fn phrasal(&self, category: Option<TypeId>) -> impl Iterator<Item = SlotId> {
        let any = self.any_category.iter().filter(move |_| category.is_some());
        self.by_category.get(&category).into_iter().flatten().chain(any).copied()
    }
}

pub struct Chart<'a, 'g> {
    library: &'a Library<'g>,
    slots: &'a Slots,
    ground: &'a Ground<'a>,
    goal: &'a Goal,
    reach: Reach,
    applier: Applier<'a, 'g>,
    subsumer: Subsumer,
    edges: Vec<Edge<'a>>,
    /// By span; the gaps are under the empty span at zero.
    cells: FxHashMap<(usize, usize), Cell>,
    /// The first edge of each of the forest's items.
    known: FxHashMap<ItemId, EdgeId>,
    /// The sets of spelling chains that lexemes have yet to go through.
    chains: IndexSet<Vec<&'a [RuleId]>>,
    finds: Vec<Find>,
    /// Some cell had more to try than its budget allowed.
    pub is_cut_short: bool,
}

impl<'a, 'g> Chart<'a, 'g> {
    pub fn fill(
        library: &'a Library<'g>,
        slots: &'a Slots,
        ground: &'a Ground<'a>,
        goal: &'a Goal,
        reach: Reach,
        arena: &'a Bump,
    ) -> Self {
        let (subsumer, edges, cells, known, chains, finds) = Default::default();
        let applier = Applier::new(library, arena);
        let mut chart = Self {
            library,
            slots,
            ground,
            goal,
            reach,
            applier,
            subsumer,
            edges,
            cells,
            known,
            chains,
            finds,
            is_cut_short: false,
        };
        let spans = chart.spans();
        for (done, &span) in spans.iter().enumerate() {
            if Instant::now() > reach.deadline {
                chart.is_cut_short = true;
                break;
            }
            // Most cells need little, so each may take several times its share of what is left.
            let left = reach.work.saturating_sub(chart.applier.work);
            let budget = (left / (spans.len() - done).div_ceil(2))
                .min(left / 2)
                .max(reach.work / spans.len() / 2);
            let cell = CellBuilder::new(&mut chart, span, budget).build();
            chart.cells.insert(span, cell);
        }
        chart
    }

    /// What filling it took, in the units of [`Reach::work`].
    pub fn work(&self) -> usize {
        self.applier.work
    }

    /// The cells to fill, narrowest first.
    fn spans(&self) -> Vec<(usize, usize)> {
        let (first, last, brackets) = match self.goal {
            Goal::Rule(_, start, end) => (*start, *end, &[][..]),
            Goal::Reading(brackets) => (0, self.ground.lattice.length, &brackets[..]),
            Goal::Stopped => (0, self.ground.lattice.length, &[][..]),
        };
        let crosses = |(a, b): (usize, usize), (c, d): (usize, usize)| a < c && c < b && b < d;
        let spans = (1..=last - first)
            .flat_map(|width| (first..=last - width).map(move |start| (start, start + width)));
        let allowed = spans.filter(|&span| {
            !brackets.iter().any(|&other| crosses(span, other) || crosses(other, span))
        });
        [(0, 0)].into_iter().chain(allowed).collect()
    }

    fn brackets(&self) -> &'a [(usize, usize)] {
        if let Goal::Reading(brackets) = self.goal { brackets } else { &[] }
    }
}
