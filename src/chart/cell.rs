//! Fills one cell: from words, from pairs of narrower cells, and then from its own items.

use std::sync::OnceLock;

use bumpalo_herd::Member;

use super::context::fingerprint;
use super::forest::{ActiveEdge, BySlot, ChartCell};
use super::overlap::repeats_earlier_rule;
use super::pack::{NewEdge, Packer};
use super::sign_table::{Prepared, SignId, SignTable, Step};
use super::spans::{GAPS, Job};
use super::unfold::unfold_cycles;
use super::{Derivation, Forest, Item, ItemId, ItemKind};
use crate::grammar::{Budget, Cost, Limit, RuleId, SlotId, Vector, Worker, signs_of};
use crate::lexical::Lattice;
use crate::structure::Graph;

type Done = Result<(), Limit>;

pub(super) struct CellBuilder<'b, 'a, 'g> {
    forest: &'b Forest<'a>,
    lattice: &'a Lattice,
    table: &'a SignTable,
    worker: &'b mut Worker<'g>,
    arena: &'b Member<'a>,
    budget: &'b Budget,
    span: (usize, usize),
    cell: usize,
    is_whole_input: bool,
    packer: Packer<'a>,
    /// By item.
    signs: Vec<SignId>,
    prepared: Prepared,
    /// Items not yet tried as daughters. Taking the latest first finds a rule that feeds itself soon.
    agenda: Vec<u32>,
    passive: Vec<(SlotId, u32)>,
    active: Vec<(SlotId, u32)>,
}

impl<'b, 'a, 'g> CellBuilder<'b, 'a, 'g> {
    pub fn new(
        forest: &'b Forest<'a>,
        lattice: &'a Lattice,
        Job { worker, arena, budget, start, end }: Job<'b, 'a, 'g>,
    ) -> Self {
        let cell = forest.cell_at(start, end);
        let is_whole_input = cell == forest.cell_at(0, forest.length);
        let (agenda, passive, active) = Default::default();
        Self {
            forest,
            lattice,
            table: &lattice.sign_table,
            worker,
            arena,
            budget,
            span: (start, end),
            cell,
            is_whole_input,
            packer: Packer::new(cell as u32, forest.is_exact()),
            signs: Vec::new(),
            prepared: Prepared::default(),
            agenda,
            passive,
            active,
        }
    }

    pub fn build(mut self) -> Result<(ChartCell<'a>, Cost), Limit> {
        let (start, end) = self.span;
        if start == end {
            self.add_gaps()?;
        }
        self.add_words(start, end)?;
        for split in start + 1..end {
            let (left, right) =
                (self.forest.cell_at(start, split), self.forest.cell_at(split, end));
            self.combine(left, &self.forest.cells[left].active_right, right)?;
            self.combine(right, &self.forest.cells[right].active_left, left)?;
        }
        self.agenda.reverse();
        while let Some(item) = self.agenda.pop() {
            if !self.packer.is_replaced(item) {
                self.offer(item)?;
            }
        }
        if self.packer.has_cycles {
            let Packer { items, cost, .. } = &mut self.packer;
            unfold_cycles(self.cell as u32, items, self.budget, cost)?;
        }
        self.budget.check_time()?;
        Ok(self.finish())
    }

    fn add_gaps(&mut self) -> Done {
        let grammar = self.worker.grammar;
        for rule in grammar.rule_ids().filter(|&rule| grammar.rule(rule).arity() == 0) {
            self.worker.prepare(rule, None, self.forest.pass);
            if self.worker.extend(None, self.forest.pass) {
                let sign = self.table.intern(&self.worker.results());
                let derivation = Derivation::Rule { rule, before: None, last: None };
                self.add(ItemKind::Complete, sign, derivation)?;
            }
        }
        Ok(())
    }

    fn add_words(&mut self, start: usize, end: usize) -> Done {
        let Lattice { literals, tokens, .. } = self.lattice;
        for (word, index) in self.lattice.words_over(start, end) {
            let signs =
                signs_of(if self.forest.is_exact() { word.signs() } else { word.chart_signs() });
            let is_bare = self.is_whole_input
                && self.worker.grammar.settings.readings_need_a_rule
                && word.sign.lexeme.rules().next().is_none();
            let kind = if is_bare { ItemKind::BareEntry } else { ItemKind::Complete };
            self.add(kind, self.table.intern(&signs), Derivation::Word(index))?;
        }
        for (_, index) in literals
            .iter()
            .zip(0..)
            .filter(|((token, _), _)| (tokens[*token].start, tokens[*token].end) == (start, end))
        {
            let sign = self.table.intern(&[Graph::TOP]);
            self.add(ItemKind::Literal, sign, Derivation::Literal(index))?;
        }
        Ok(())
    }

    fn add(&mut self, kind: ItemKind, id: SignId, derivation: Derivation) -> Done {
        let (grammar, sign) = (self.worker.grammar, &self.table[id]);
        let signs = signs_of(&sign.alternatives);
        let (lexical_rule, vector) = match (derivation, kind) {
            (Derivation::Word(word), _) => {
                let word = &self.lattice.words[word as usize].sign;
                (word.lexeme.rules().next(), Some(&word.vector))
            }
            (_, ItemKind::Partial(_)) => (None, None),
            _ => (None, Some(sign.vector(grammar))),
        };
        let mut new = NewEdge {
            kind,
            signs: &signs,
            derivation,
            lexical_rule,
            vector,
            fingerprint: sign.fingerprint,
        };
        // Whether a rule duplicates an earlier one (see `overlap.rs`) depends on all its daughters.
        // So partial items with different daughters must not be packed together.
        if let Derivation::Rule { rule, .. } = derivation
            && grammar.overlapping_rules(rule).next().is_some()
            && self.forest.is_exact()
        {
            let daughters = self.daughter_signs(derivation);
            match kind {
                ItemKind::Partial(_) => new.fingerprint ^= fingerprint(&daughters),
                _ if repeats_earlier_rule(grammar, rule, &daughters) => {
                    return self.budget.check_time();
                }
                _ => {}
            }
        }
        let keep = || &*self.arena.alloc_slice_copy(&signs);
        if let Some(item) = self.packer.add(grammar, &mut self.worker.subsumer, new, keep)? {
            self.agenda.push(item);
            self.signs.push(id);
        }
        self.budget.allows(self.packer.cost)
    }

    /// The signs of a derivation's daughters, in the order found.
    fn daughter_signs(&self, derivation: Derivation) -> Vec<Graph<'a>> {
        let mut signs = Vec::new();
        for item in derivation.parts().map(|part| self.item(part)) {
            match item.kind {
                ItemKind::Partial(_) => signs = self.daughter_signs(item.derivations[0]),
                _ => signs.push(item.signs[0]),
            }
        }
        signs
    }

    fn item(&self, id: ItemId) -> &Item<'a> {
        if id.cell as usize == self.cell {
            &self.packer.items[id.index as usize]
        } else {
            &self.forest[id]
        }
    }

    /// The rule, and the kind of item that results from filling a slot. `None` if that would
    /// complete a spanning-only rule over less than the whole input.
    fn outcome(&self, slot: SlotId) -> Option<(RuleId, ItemKind)> {
        let (id, step) = self.worker.grammar.filter.slot(slot);
        let rule = self.worker.grammar.rule(id);
        if step + 1 < rule.arity() {
            return Some((id, ItemKind::Partial(slot.next())));
        }
        (self.is_whole_input || !rule.is_spanning_only).then_some((id, ItemKind::Complete))
    }

    /// The fundamental rule: tries one cell's active edges against the passive edges of its
    /// neighbour.
    fn combine(
        &mut self,
        active_cell: usize,
        active: &'b BySlot<ActiveEdge<'a>>,
        neighbour: usize,
    ) -> Done {
        let (cells, quick_check) = (&self.forest.cells, &self.worker.grammar.quick_check);
        let ChartCell { vectors, passive, .. } = &cells[neighbour];
        for (slot, active, passive) in active.join(passive) {
            if self.outcome(slot).is_none() {
                continue;
            }
            for edge in active {
                let before = ItemId { cell: active_cell as u32, index: edge.item };
                let Some(demand) = *edge.vector.get_or_init(|| self.demand(slot, before)) else {
                    continue;
                };
                for &index in passive {
                    if quick_check.passes(demand, &vectors[index as usize]) {
                        self.apply(slot, Some(before), ItemId { cell: neighbour as u32, index })?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Offers a new item to every rule that could use it.
    fn offer(&mut self, item: u32) -> Done {
        let grammar = self.worker.grammar;
        let (lattice, table) = (self.lattice, self.table);
        let for_literal: Vec<SlotId>;
        let slots =
            match (self.packer.items[item as usize].kind, self.packer.first_derivation(item)) {
                (ItemKind::Partial(slot), _) => return self.add_active(slot, item),
                (_, Derivation::Word(word)) => &lattice.words[word as usize].sign.slots[..],
                (_, Derivation::Literal(literal)) => {
                    let named =
                        grammar.filter.slots_for_literal(&lattice.literals[literal as usize].1);
                    for_literal =
                        grammar.passing(named, &self.packer.vectors[item as usize]).collect();
                    &for_literal
                }
                (_, Derivation::Rule { rule, .. }) => {
                    table.slots(self.worker, rule, self.signs[item as usize])
                }
            };
        for &slot in slots {
            match grammar.filter.slot(slot) {
                (rule, 0) if grammar.rule(rule).arity() == 1 => {
                    self.apply(slot, None, self.own(item))?
                }
                (_, 0) => self.add_active(slot.next(), item)?,
                _ => self.add_passive(slot, item)?,
            }
        }
        Ok(())
    }

    /// Records an active edge, and tries the gaps as its next daughter.
    fn add_active(&mut self, slot: SlotId, item: u32) -> Done {
        self.active.push((slot, item));
        let gaps = match self.forest.cells.get(GAPS) {
            Some(gaps) if gaps.items.is_empty() => return Ok(()),
            Some(gaps) => gaps.passive.get(slot).to_vec(),
            None => in_slot(&self.passive, slot),
        };
        gaps.into_iter().try_for_each(|index| {
            self.apply(slot, Some(self.own(item)), ItemId { cell: GAPS as u32, index })
        })
    }

    /// Records a passive edge, and tries it against the active edges that consist only of gaps.
    fn add_passive(&mut self, slot: SlotId, item: u32) -> Done {
        self.passive.push((slot, item));
        let gaps = match self.forest.cells.get(GAPS) {
            Some(gaps) if gaps.items.is_empty() => return Ok(()),
            Some(gaps) => gaps
                .active_left
                .get(slot)
                .iter()
                .chain(gaps.active_right.get(slot))
                .map(|edge| edge.item)
                .collect(),
            None => in_slot(&self.active, slot),
        };
        gaps.into_iter().try_for_each(|index| {
            self.apply(slot, Some(ItemId { cell: GAPS as u32, index }), self.own(item))
        })
    }

    fn own(&self, index: u32) -> ItemId {
        ItemId { cell: self.cell as u32, index }
    }

    fn sign(&self, id: ItemId) -> SignId {
        let is_own = id.cell as usize == self.cell;
        let signs = if is_own { &self.signs } else { &self.forest.cells[id.cell as usize].signs };
        signs[id.index as usize]
    }

    fn step(&self, slot: SlotId, before: Option<ItemId>) -> Step {
        Step { slot, before: before.map(|item| self.sign(item)), pass: self.forest.pass }
    }

    fn demand(&mut self, slot: SlotId, before: ItemId) -> Option<&'a Vector> {
        let step = self.step(slot, Some(before));
        self.table.demand(self.worker, &mut self.prepared, step)
    }

    /// Fills a slot with `last`. `before` is what the rule has so far.
    fn apply(&mut self, slot: SlotId, before: Option<ItemId>, last: ItemId) -> Done {
        let Some((rule, kind)) = self.outcome(slot) else { return Ok(()) };
        let (step, daughter) = (self.step(slot, before), self.sign(last));
        let result = self.table.apply(self.worker, &mut self.prepared, step, daughter);
        let derivation = Derivation::Rule { rule, before, last: Some(last) };
        result.map_or(Ok(()), |sign| self.add(kind, sign, derivation))
    }

    fn finish(mut self) -> (ChartCell<'a>, Cost) {
        self.packer.drop_stale_derivations();
        let Packer { items, vectors, mut cost, .. } = self.packer;
        let is_alive = |&(_, item): &(SlotId, u32)| !items[item as usize].derivations.is_empty();
        self.passive.retain(is_alive);
        let grammar = self.worker.grammar;
        let (right, left) = self.active.into_iter().filter(is_alive).partition(|&(slot, _)| {
            let (rule, step) = grammar.filter.slot(slot);
            grammar.rule(rule).extends_right(step)
        });
        let [active_left, active_right] = [left, right].map(|active| {
            BySlot::new(active, |item| ActiveEdge {
                item,
                vector: OnceLock::<Option<&Vector>>::new(),
            })
        });
        let passive = BySlot::new(self.passive, |item| item);
        // An active edge gets its vector later, from whichever wider cell first needs it. Charging
        // for all of them now keeps the cost independent of the order of the threads.
        cost.bytes += (active_left.len() + active_right.len()) * size_of::<Vector>();
        cost.bytes += passive.bytes() + active_left.bytes() + active_right.bytes();
        (ChartCell { items, vectors, signs: self.signs, passive, active_left, active_right }, cost)
    }
}

fn in_slot(pairs: &[(SlotId, u32)], slot: SlotId) -> Vec<u32> {
    pairs.iter().filter(|&&(other, _)| other == slot).map(|&(_, item)| item).collect()
}
