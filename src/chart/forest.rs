//! The packed forest: for each span, its distinct signs and every way to derive each.

use std::ops::Index;
use std::sync::OnceLock;

use smallvec::SmallVec;

use super::sign_table::SignId;
use super::spans::Spans;
use crate::grammar::{Filter, Pass, RuleId, SlotId, Vector, Worker};
use crate::structure::{Graph, Node};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ItemId {
    pub cell: u32,
    pub index: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ItemKind {
    Complete,
    /// An entry over the whole input, where that can only be a daughter and never a reading.
    BareEntry,
    /// A token that fills a literal daughter.
    Literal,
    /// An incomplete rule with two or more daughters found. The slot is the daughter that it needs
    /// next.
    Partial(SlotId),
}

/// One way to make an item. Rules are applied one daughter at a time, so none has more than two parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Derivation {
    /// By position in the lattice's words.
    Word(u32),
    /// By position in the lattice's literals.
    Literal(u32),
    /// `before` is the key daughter or a partial item, and `last` the daughter added to it. A
    /// rule of one daughter has only `last`, and a gap neither.
    Rule { rule: RuleId, before: Option<ItemId>, last: Option<ItemId> },
}

impl Derivation {
    pub fn parts(self) -> impl Iterator<Item = ItemId> {
        let parts =
            if let Self::Rule { before, last, .. } = self { [before, last] } else { [None; 2] };
        parts.into_iter().flatten()
    }
}

/// A packed edge: one sign over one span, with all the ways to derive it.
pub struct Item<'a> {
    pub kind: ItemKind,
    /// The sign's alternatives, nearly always one. They subsume the signs of all the derivations,
    /// and without a packing restrictor they equal them.
    pub signs: &'a [Graph<'a>],
    /// Empty if a more general item has taken this one's place.
    pub derivations: SmallVec<[Derivation; 1]>,
    /// A rule that derives this item from itself, so that it has endlessly many derivations.
    /// Those that go round the cycle are not in `derivations`.
    pub loops: Option<RuleId>,
}

/// An active edge: a rule that has its key daughter, or more, and needs a neighbour as its next
/// daughter.
pub(super) struct ActiveEdge<'a> {
    pub item: u32,
    /// The quick-check vector of the daughter that it needs, computed when the first neighbour
    /// turns up. `None` if the key then proves not to unify with the rule.
    pub vector: OnceLock<Option<&'a Vector>>,
}

/// Values grouped by slot, in rising order of slot.
pub(super) struct BySlot<T> {
    slots: Vec<SlotId>,
    ends: Vec<u32>,
    values: Vec<T>,
}

impl<T> Default for BySlot<T> {
    fn default() -> Self {
        Self { slots: Vec::new(), ends: Vec::new(), values: Vec::new() }
    }
}

impl<T> BySlot<T> {
    pub fn new(mut pairs: Vec<(SlotId, u32)>, value: impl Fn(u32) -> T) -> Self {
        pairs.sort_unstable_by_key(|&(slot, item)| u64::from(slot.0) << 32 | u64::from(item));
        let mut grouped = Self {
            values: pairs.iter().map(|&(_, item)| value(item)).collect(),
            ..Self::default()
        };
        for group in pairs.chunk_by(|a, b| a.0 == b.0) {
            grouped.slots.push(group[0].0);
            grouped.ends.push(grouped.ends.last().unwrap_or(&0) + group.len() as u32);
        }
        grouped
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.values[..]) + 8 * self.slots.len()
    }

    fn group(&self, position: usize) -> &[T] {
        let start = position.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.values[start as usize..self.ends[position] as usize]
    }

    pub fn get(&self, slot: SlotId) -> &[T] {
        self.slots.binary_search(&slot).map_or(&[], |position| self.group(position))
    }

    /// The slots that both collections have, each with its values in the two.
    pub fn join<'s, U>(
        &'s self,
        other: &'s BySlot<U>,
    ) -> impl Iterator<Item = (SlotId, &'s [T], &'s [U])> {
        let (mut mine, mut theirs) = (0, 0);
        std::iter::from_fn(move || {
            loop {
                let (slot, other_slot) = (*self.slots.get(mine)?, *other.slots.get(theirs)?);
                mine += usize::from(slot <= other_slot);
                theirs += usize::from(slot >= other_slot);
                if slot == other_slot {
                    return Some((slot, self.group(mine - 1), other.group(theirs - 1)));
                }
            }
        })
    }
}

/// All the edges over one span of the input.
#[derive(Default)]
pub(super) struct ChartCell<'a> {
    /// After the cell's own items come any copies that [`super::unfold`] has made of them.
    pub items: Vec<Item<'a>>,
    /// The quick-check vector of each item. The copies have none.
    pub vectors: Vec<Vector>,
    /// The sign of each of those items.
    pub signs: Vec<SignId>,
    /// The passive edges, listed under each non-key daughter whose quick check they pass.
    pub passive: BySlot<u32>,
    /// The active edges that need a neighbour on their left, and then those that need one on their
    /// right.
    pub active_left: BySlot<ActiveEdge<'a>>,
    pub active_right: BySlot<ActiveEdge<'a>>,
}

pub struct Forest<'a> {
    pub(super) cells: Spans<ChartCell<'a>>,
    pub(super) pass: Pass,
    /// The last vertex.
    pub length: usize,
    /// The root that the caller has chosen; see [`Compiled::roots`](crate::grammar::Compiled::roots).
    pub chosen_root: Option<usize>,
    /// The items that span the input and fit a root.
    pub roots: Vec<ItemId>,
}

impl<'a> Forest<'a> {
    /// Whether every derivation holds in full, and has the very sign of its item.
    pub(super) fn is_exact(&self) -> bool {
        self.pass == Pass::Exact
    }

    pub(super) fn cell_at(&self, start: usize, end: usize) -> usize {
        self.cells.cell_at(start, end)
    }

    /// The items over a span that have derivations.
    pub fn items(&self, start: usize, end: usize) -> impl Iterator<Item = (ItemId, &Item<'a>)> {
        let cell = self.cell_at(start, end);
        let items = self
            .cells
            .get(cell)
            .into_iter()
            .flat_map(|cell| cell.items[..cell.vectors.len()].iter().zip(0..));
        items
            .filter(|(item, _)| !item.derivations.is_empty())
            .map(move |(item, index)| (ItemId { cell: cell as u32, index }, item))
    }

    /// The slots of branching rules for which some item over this span passes the quick check.
    pub fn fillable(
        &self,
        start: usize,
        end: usize,
        filter: &Filter,
    ) -> impl Iterator<Item = SlotId> {
        let cell = &self.cells[self.cell_at(start, end)];
        let needed = cell.active_left.slots.iter().chain(&cell.active_right.slots);
        let keys = needed.filter(|&&slot| filter.slot(slot).1 == 1).map(|slot| SlotId(slot.0 - 1));
        keys.chain(cell.passive.slots.iter().copied())
    }

    /// The number of words that an item spans.
    pub fn width(&self, item: ItemId) -> usize {
        let (mut low, mut high) = (0, self.length);
        while low < high {
            let middle = (low + high) / 2;
            (low, high) = if self.cells.of_width(middle).end > item.cell as usize {
                (low, middle)
            } else {
                (middle + 1, high)
            };
        }
        low
    }

    /// A rule that derives some item of a reading from itself.
    pub fn rule_of_a_cycle(&self) -> Option<RuleId> {
        self.cells.iter().flat_map(|cell| &cell.items).find_map(|item| item.loops)?;
        let mut cells = self.useful().into_iter().zip(self.cells.iter());
        cells.find_map(|(useful, cell)| useful.iter().find_map(|&it| cell.items[it as usize].loops))
    }

    /// For each cell, the items that are part of some derivation of a root item. Within a cell, an
    /// item comes after those that it is derived from.
    pub(super) fn useful(&self) -> Vec<Vec<u32>> {
        let mut order = Vec::from_iter(self.cells.iter().map(|_| Vec::new()));
        let mut seen: Vec<Vec<bool>> =
            self.cells.iter().map(|cell| vec![false; cell.items.len()]).collect();
        let mut stack: Vec<(ItemId, bool)> = self.roots.iter().map(|&root| (root, false)).collect();
        while let Some((item, is_done)) = stack.pop() {
            if is_done {
                order[item.cell as usize].push(item.index);
            } else if !std::mem::replace(&mut seen[item.cell as usize][item.index as usize], true) {
                stack.push((item, true));
                let parts = self[item].derivations.iter().flat_map(|derivation| derivation.parts());
                stack.extend(
                    parts
                        .filter(|part| !seen[part.cell as usize][part.index as usize])
                        .map(|part| (part, false)),
                );
            }
        }
        order
    }
}

impl<'a> Index<ItemId> for Forest<'a> {
    type Output = Item<'a>;

    fn index(&self, id: ItemId) -> &Item<'a> {
        &self.cells[id.cell as usize].items[id.index as usize]
    }
}

impl Worker<'_> {
    /// Puts a rule on the heap, ready for its next daughter. `before` is what it has so far: its
    /// key daughter, a partial item, or nothing.
    pub(super) fn prepare(
        &mut self,
        rule: RuleId,
        before: Option<(ItemKind, &[Graph<'_>])>,
        pass: Pass,
    ) -> bool {
        let rule = self.grammar.rule(rule);
        match before {
            Some((ItemKind::Partial(next), signs)) => self.prepare_partial(
                signs,
                (1 + rule.arity() - self.grammar.filter.slot(next).1) as Node,
                pass,
            ),
            key => self.prepare_rule(rule, key.map(|(_, signs)| signs), pass),
        }
    }
}
