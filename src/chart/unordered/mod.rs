//! The chart for generation, whose edges have no place in a string (Kay 1996).
//!
//! A cell holds the edges that cover the same thing: one set of an MRS's relations, or one number of
//! words. Cells are finished smallest first, each packed as in parsing, and the result is a forest that
//! the parser's [`Unpacker`](super::Unpacker) reads. Edges that cover nothing, such as words without
//! meaning, play the part that gaps do in parsing: they can join any edge within its own cell.

mod extract;
mod restriction;

use bumpalo_herd::Member;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

pub use self::restriction::Restriction;
use super::context::{fingerprint, keep};
use super::pack::{NewEdge, Packer};
use super::unfold::unfold_cycles;
use super::{Derivation, Item, ItemId, ItemKind};
use crate::grammar::{Budget, Cost, Limit, Pass, Rule, RuleId, SlotId, Vector, Worker, signs_of};
use crate::source::Text;
use crate::structure::{Graph, GraphBuf, Node};

/// What an edge covers. Its [`Goal`] says what the number means; zero is always nothing.
pub type Coverage = u128;

type Done = Result<(), Limit>;

/// What a chart is filled towards.
pub trait Goal {
    /// What two edges cover together, unless they cannot be parts of one sentence.
    fn join(&self, one: Coverage, other: Coverage) -> Option<Coverage>;

    /// Joining with anything but zero must make this larger.
    fn size(&self, coverage: Coverage) -> usize;

    /// False if an edge can be seen to be part of no sentence.
    fn is_viable(&self, _coverage: Coverage, _signs: &[Graph<'_>]) -> bool {
        true
    }

    fn hook(&self, _graph: Graph<'_>, _sign: Node) -> Hook {
        Hook::default()
    }
}

/// Which of the input's variables a sign has at a few paths, as a second quick check. Zero is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Hook(pub [u16; 8]);

impl Hook {
    #[inline]
    pub fn agrees_with(self, other: Self) -> bool {
        self.0.iter().zip(other.0).fold(true, |all, (&a, b)| all & ((a == 0) | (b == 0) | (a == b)))
    }

    /// What all the alternatives of a sign have.
    pub fn of<'a>(goal: &impl Goal, signs: impl Iterator<Item = (Graph<'a>, Node)>) -> Self {
        let common = |a: Self, b: Self| {
            Self(std::array::from_fn(|at| if a.0[at] == b.0[at] { a.0[at] } else { 0 }))
        };
        signs.map(|(graph, node)| goal.hook(graph, node)).reduce(common).unwrap_or_default()
    }
}

/// A word, ready for the chart.
#[derive(Clone)]
pub struct Seed {
    pub coverage: Coverage,
    /// `BareEntry` keeps a word that may fill only its own `slots` from standing for other edges.
    pub kind: ItemKind,
    /// Under the chart's [`Restriction`].
    pub signs: Vec<GraphBuf>,
    pub vector: Vector,
    pub slots: Vec<SlotId>,
    pub lexical_rule: Option<RuleId>,
}

/// A rule with its own relations, if it has any, bound to some of the input's.
#[derive(Clone)]
pub struct RuleUse {
    pub coverage: Coverage,
    pub rule: Rule,
    /// What it asks of its key daughter.
    pub key_hook: Hook,
}

/// What a chart is built from.
#[derive(Clone, Copy)]
pub struct Materials<'a> {
    pub restriction: &'a Restriction,
    /// By rule. A rule that is not to apply has none.
    pub uses: &'a [&'a [RuleUse]],
    pub words: &'a [&'a Seed],
    /// The words that rules name among their daughters, and what each covers.
    pub literals: &'a [Text],
    pub literal_coverage: Coverage,
}

/// A key daughter or a partial item, in need of the daughter for a slot.
struct Active<'a> {
    item: ItemId,
    slot: SlotId,
    coverage: Coverage,
    /// `None` for a partial item, whose signs hold the rule.
    rule: Option<&'a RuleUse>,
    /// Worked out when a daughter is first tried. The inner `None` means that the key does not fit.
    demand: Option<Option<(&'a Vector, Hook)>>,
}

/// An item that could be a daughter other than the key.
#[derive(Clone, Copy)]
struct Passive<'a> {
    coverage: Coverage,
    hook: Hook,
    vector: &'a Vector,
    item: ItemId,
}

/// The active and passive edges for one slot.
#[derive(Default)]
struct Waiting<'a> {
    /// Those that cover nothing.
    empty_actives: Vec<Active<'a>>,
    empty_passives: Vec<Passive<'a>>,
    /// Those of the cells that have been combined.
    actives: Vec<Active<'a>>,
    passives: Vec<Passive<'a>>,
    /// Those of the cells that were finished last.
    new_actives: Vec<Active<'a>>,
    new_passives: Vec<Passive<'a>>,
}

pub struct UnorderedChart<'a, G> {
    goal: &'a G,
    parts: Materials<'a>,
    worker: Worker<'a>,
    arena: &'a Member<'a>,
    budget: Budget,
    cost: Cost,
    cells: IndexMap<Coverage, Packer<'a>, FxBuildHasher>,
    /// By slot.
    waiting: Vec<Waiting<'a>>,
    /// Items of the cells finished last, each with a rule of one daughter that adds relations.
    postponed: Vec<(ItemId, RuleId, &'a RuleUse)>,
    /// All smaller cells are finished.
    next_size: usize,
}

impl<'a, G: Goal> UnorderedChart<'a, G> {
    pub fn new(
        mut worker: Worker<'a>,
        goal: &'a G,
        parts: Materials<'a>,
        arena: &'a Member<'a>,
        budget: Budget,
    ) -> Self {
        parts.restriction.govern(&mut worker);
        let slots = worker.grammar.filter.slot_count();
        let waiting = std::iter::repeat_with(Waiting::default).take(slots).collect();
        let (cost, cells, postponed) = Default::default();
        Self { goal, parts, worker, arena, budget, cost, cells, waiting, postponed, next_size: 0 }
    }

    /// Builds every edge.
    pub fn fill(&mut self) -> Done {
        self.add_words()?;
        while self.finish_smallest_cells()?.is_some() {
            self.combine(|_| true)?;
        }
        Ok(())
    }

    /// Puts in the words, the literals and the gaps.
    pub fn add_words(&mut self) -> Done {
        let Materials { words, literals, literal_coverage, uses, .. } = self.parts;
        for (word, index) in words.iter().zip(0..) {
            let signs = signs_of(&word.signs);
            if self.goal.is_viable(word.coverage, &signs) {
                let new = NewEdge {
                    vector: Some(&word.vector),
                    lexical_rule: word.lexical_rule,
                    ..new_edge(word.kind, &signs, Derivation::Word(index))
                };
                self.add(word.coverage, new)?;
            }
        }
        for index in 0..literals.len() as u32 {
            let new = new_edge(ItemKind::Literal, &[Graph::TOP], Derivation::Literal(index));
            self.add(literal_coverage, new)?;
        }
        for (rule, uses) in self.worker.grammar.rule_ids().zip(uses) {
            for gap in uses.iter().filter(|it| it.rule.arity() == 0) {
                self.worker.prepare_rule(&gap.rule, None, Pass::Chart);
                if self.worker.extend(None, Pass::Chart) {
                    let derivation = Derivation::Rule { rule, before: None, last: None };
                    self.add_results(gap.coverage, ItemKind::Complete, derivation)?;
                }
            }
        }
        Ok(())
    }

    /// Finishes the cells of the next size that has any, and gives that size.
    pub fn finish_smallest_cells(&mut self) -> Result<Option<usize>, Limit> {
        let sizes = Vec::from_iter(self.cells.keys().map(|&coverage| self.goal.size(coverage)));
        let open = sizes.iter().copied().filter(|&size| size >= self.next_size);
        let Some(size) = open.min() else { return Ok(None) };
        for cell in (0..sizes.len()).filter(|&cell| sizes[cell] == size) {
            self.finish(cell)?;
        }
        self.next_size = size + 1;
        Ok(Some(size))
    }

    /// Applies the rules that leave an edge in its cell.
    fn finish(&mut self, cell: usize) -> Done {
        let (mut agenda, mut known) = (Vec::new(), 0);
        loop {
            let count = self.cells[cell].items.len() as u32;
            agenda.extend((known..count).rev());
            known = count;
            let Some(index) = agenda.pop() else { break };
            if !self.cells[cell].is_replaced(index) {
                self.offer(ItemId { cell: cell as u32, index })?;
            }
        }
        let packer = &mut self.cells[cell];
        if packer.has_cycles {
            unfold_cycles(cell as u32, &mut packer.items, &self.budget, &mut self.cost)?;
        }
        packer.drop_stale_derivations();
        self.worker.check()?;
        self.budget.check_time()
    }

    /// Offers a new item to every rule that could use it.
    fn offer(&mut self, item: ItemId) -> Done {
        let grammar = self.worker.grammar;
        let (coverage, packer) = (self.coverage(item), &self.cells[item.cell as usize]);
        let Item { kind, signs, .. } = *self.item(item);
        let slots = match (kind, packer.first_derivation(item.index)) {
            (ItemKind::Partial(slot), _) => {
                return self.add_active(Active { item, slot, coverage, rule: None, demand: None });
            }
            (_, Derivation::Word(word)) => &self.parts.words[word as usize].slots[..],
            (_, Derivation::Literal(literal)) => {
                grammar.filter.slots_for_literal(&self.parts.literals[literal as usize])
            }
            (_, Derivation::Rule { rule, .. }) => self.parts.restriction.fed_by(grammar, rule),
        };
        let vector = &*self.arena.alloc(packer.vectors[item.index as usize]);
        let hook = Hook::of(self.goal, signs.iter().map(|&sign| (sign, 0)));
        for &slot in slots {
            let (id, step) = grammar.filter.slot(slot);
            let uses = self.parts.uses[id.index()];
            if uses.is_empty() || !grammar.quick_check.passes(vector, grammar.filter.vector(slot)) {
                continue;
            }
            if step > 0 {
                self.add_passive(slot, Passive { coverage, hook, vector, item })?;
                continue;
            }
            for rule in uses.iter().filter(|it| it.key_hook.agrees_with(hook)) {
                let Some(coverage) = self.goal.join(coverage, rule.coverage) else { continue };
                match (rule.rule.arity(), rule.coverage) {
                    (1, 0) => self.apply_unary(item, id, rule)?,
                    (1, _) => self.postponed.push((item, id, rule)),
                    _ => {
                        let (slot, rule) = (slot.next(), Some(rule));
                        self.add_active(Active { item, slot, coverage, rule, demand: None })?;
                    }
                }
            }
        }
        Ok(())
    }

    fn add_active(&mut self, mut active: Active<'a>) -> Done {
        let slot = active.slot.0 as usize;
        if !active.adds_relations() {
            self.try_empty_passives(&mut active)?;
        }
        let Waiting { empty_actives, new_actives, .. } = &mut self.waiting[slot];
        if active.demand != Some(None) {
            self.cost.bytes += size_of::<(Active<'_>, Vector)>();
            if active.coverage == 0 { empty_actives } else { new_actives }.push(active);
        }
        Ok(())
    }

    fn add_passive(&mut self, slot: SlotId, passive: Passive<'a>) -> Done {
        let slot = slot.0 as usize;
        let mut actives = std::mem::take(&mut self.waiting[slot].empty_actives);
        actives.iter_mut().try_for_each(|active| self.try_passives(active, &[passive]))?;
        let Waiting { empty_actives, empty_passives, new_passives, .. } = &mut self.waiting[slot];
        *empty_actives = actives;
        if passive.coverage == 0 { empty_passives } else { new_passives }.push(passive);
        self.cost.bytes += size_of::<Passive<'_>>();
        Ok(())
    }

    fn try_empty_passives(&mut self, active: &mut Active<'a>) -> Done {
        let slot = active.slot.0 as usize;
        let passives = std::mem::take(&mut self.waiting[slot].empty_passives);
        self.try_passives(active, &passives)?;
        self.waiting[slot].empty_passives = passives;
        Ok(())
    }

    /// Builds all that the cells finished last add to larger ones, from the items that `keeps` accepts.
    pub fn combine(&mut self, keeps: impl Fn(ItemId) -> bool) -> Done {
        let is_used = |chart: &Self, item| keeps(item) && !chart.item(item).derivations.is_empty();
        for (item, id, rule) in std::mem::take(&mut self.postponed) {
            if is_used(self, item) {
                self.apply_unary(item, id, rule)?;
            }
        }
        for slot in 0..self.waiting.len() {
            let mut waiting = std::mem::take(&mut self.waiting[slot]);
            let Waiting {
                empty_actives,
                empty_passives,
                actives,
                passives,
                new_actives,
                new_passives,
            } = &mut waiting;
            if self.next_size == 1 {
                empty_actives.retain(|active| is_used(self, active.item));
                empty_passives.retain(|passive| is_used(self, passive.item));
            }
            new_passives.retain(|passive| is_used(self, passive.item));
            if !new_passives.is_empty() {
                actives
                    .iter_mut()
                    .try_for_each(|active| self.try_passives(active, new_passives))?;
            }
            passives.append(new_passives);
            for mut active in new_actives.drain(..) {
                if !is_used(self, active.item) {
                    continue;
                }
                if active.adds_relations() {
                    self.try_passives(&mut active, empty_passives)?;
                }
                self.try_passives(&mut active, passives)?;
                self.budget.check_time()?;
                actives.push(active);
            }
            actives.retain(|active| active.demand != Some(None));
            self.waiting[slot] = waiting;
        }
        self.worker.check()
    }

    fn apply_unary(&mut self, item: ItemId, id: RuleId, rule: &RuleUse) -> Done {
        let Some(coverage) = self.goal.join(self.coverage(item), rule.coverage) else {
            return Ok(());
        };
        let signs = self.item(item).signs;
        self.worker.prepare_rule(&rule.rule, None, Pass::Chart);
        if self.worker.extend(Some(signs), Pass::Chart) {
            let derivation = Derivation::Rule { rule: id, before: None, last: Some(item) };
            self.add_results(coverage, ItemKind::Complete, derivation)?;
        }
        Ok(())
    }

    fn try_passives(&mut self, active: &mut Active<'a>, passives: &[Passive<'a>]) -> Done {
        let grammar = self.worker.grammar;
        let (rule, step) = grammar.filter.slot(active.slot);
        let is_last = step + 1 == grammar.rule(rule).arity();
        let kind = if is_last { ItemKind::Complete } else { ItemKind::Partial(active.slot.next()) };
        let mut is_prepared = false;
        for passive in passives {
            let Some(coverage) = self.goal.join(active.coverage, passive.coverage) else {
                continue;
            };
            if active.demand.is_none() {
                is_prepared = self.prepare(active);
                active.demand = Some(is_prepared.then(|| {
                    let vector = &*self.arena.alloc(self.worker.next_daughter_vector());
                    (vector, Hook::of(self.goal, self.worker.next_daughter()))
                }));
            }
            let Some(Some((vector, hook))) = active.demand else { break };
            if !hook.agrees_with(passive.hook)
                || !grammar.quick_check.passes(vector, passive.vector)
            {
                continue;
            }
            is_prepared = is_prepared || self.prepare(active);
            let signs = self.item(passive.item).signs;
            if self.worker.extend(Some(signs), Pass::Chart) {
                let (before, last) = (Some(active.item), Some(passive.item));
                self.add_results(coverage, kind, Derivation::Rule { rule, before, last })?;
            }
        }
        Ok(())
    }

    fn prepare(&mut self, active: &Active<'a>) -> bool {
        let Item { kind, signs, .. } = *self.item(active.item);
        match active.rule {
            Some(bound) => self.worker.prepare_rule(&bound.rule, Some(signs), Pass::Chart),
            None => {
                let (rule, _) = self.worker.grammar.filter.slot(active.slot);
                self.worker.prepare(rule, Some((kind, signs)), Pass::Chart)
            }
        }
    }

    fn add_results(&mut self, coverage: Coverage, kind: ItemKind, derivation: Derivation) -> Done {
        let grammar = self.worker.grammar;
        let (signs, subsumer) = self.worker.results_and_subsumer();
        if self.goal.is_viable(coverage, &signs) {
            let packer = cell_for(&mut self.cells, coverage);
            let new = new_edge(kind, &signs, derivation);
            packer.add(grammar, subsumer, new, || keep(self.arena, &signs))?;
            self.cost += std::mem::take(&mut packer.cost);
        } else {
            self.cost.edges += 1;
        }
        self.budget.allows(self.cost)
    }

    fn add(&mut self, coverage: Coverage, new: NewEdge<'_>) -> Done {
        let packer = cell_for(&mut self.cells, coverage);
        let signs = new.signs;
        packer
            .add(self.worker.grammar, &mut self.worker.subsumer, new, || keep(self.arena, signs))?;
        self.cost += std::mem::take(&mut packer.cost);
        self.budget.allows(self.cost)
    }
}

impl Active<'_> {
    fn adds_relations(&self) -> bool {
        self.rule.is_some_and(|rule| rule.coverage != 0)
    }
}

fn cell_for<'c, 'a>(
    cells: &'c mut IndexMap<Coverage, Packer<'a>, FxBuildHasher>,
    coverage: Coverage,
) -> &'c mut Packer<'a> {
    let next = cells.len() as u32;
    cells.entry(coverage).or_insert_with(|| {
        let mut packer = Packer::new(next, false);
        packer.keeps_cycles = true;
        packer
    })
}

fn new_edge<'n>(kind: ItemKind, signs: &'n [Graph<'n>], derivation: Derivation) -> NewEdge<'n> {
    NewEdge {
        kind,
        signs,
        derivation,
        vector: None,
        fingerprint: fingerprint(signs),
        lexical_rule: None,
    }
}
