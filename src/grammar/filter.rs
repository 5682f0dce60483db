//! The rule filter: which daughters of which rules a sign could fill.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Compiled, Layout, QuickCheck, Rule, RuleId, Vector};
use crate::logic::build_graph;
use crate::source::Text;
use crate::structure::{Graph, GraphBuf, Node, Signature};
use crate::types::TypeId;
use crate::unify::{Copier, Restrictor, Unifier};

/// One daughter of one rule. A rule's slots are consecutive, in the order that it fills them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct SlotId(pub u32);

impl SlotId {
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

/// Slots in rising order.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Candidates {
    pub lexical: Vec<SlotId>,
    pub phrasal: Vec<SlotId>,
    /// In a rule's row, the slots that are left out only because of the rule's deleted daughters.
    pub barred: Vec<SlotId>,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(from = "Option<Candidates>", into = "Option<Candidates>")]
struct Row {
    candidates: OnceLock<Candidates>,
}

impl From<Option<Candidates>> for Row {
    fn from(candidates: Option<Candidates>) -> Self {
        Self { candidates: candidates.map(OnceLock::from).unwrap_or_default() }
    }
}

impl From<Row> for Option<Candidates> {
    fn from(row: Row) -> Self {
        row.candidates.into_inner()
    }
}

#[derive(Default, Serialize, Deserialize)]
pub struct Filter {
    /// By slot: its rule, and the step at which the rule fills it.
    slots: Vec<(RuleId, u32)>,
    vectors: Vec<Vector>,
    first_slots: Vec<SlotId>,
    by_category: FxHashMap<TypeId, Vec<SlotId>>,
    any_category: Vec<SlotId>,
    by_literal: FxHashMap<Text, Vec<SlotId>>,
    /// One row for each rule, worked out when the rule first builds an edge. Most rules of a large
    /// grammar never do.
    rows: Vec<Row>,
}

impl Filter {
    pub fn new(
        signature: &Signature,
        layout: &Layout,
        quick_check: &QuickCheck,
        rules: &[Rule],
    ) -> Self {
        let mut filter =
            Self { rows: rules.iter().map(|_| Row::default()).collect(), ..Self::default() };
        for (rule, id) in rules.iter().zip(0..) {
            filter.first_slots.push(SlotId(filter.slots.len() as u32));
            for step in 0..rule.arity() {
                let slot = SlotId(filter.slots.len() as u32);
                let daughters = || {
                    rule.chart_alternatives().iter().map(|graph| (graph.graph(), step as Node + 1))
                };
                filter.slots.push((RuleId(id), step as u32));
                filter.vectors.push(quick_check.vector(signature, daughters()));
                match (rule.literal_at(step), common_category(signature, layout, daughters())) {
                    (Some(word), _) => {
                        filter.by_literal.entry(word.clone()).or_default().push(slot)
                    }
                    (None, Some(category)) => {
                        filter.by_category.entry(category).or_default().push(slot)
                    }
                    (None, None) => filter.any_category.push(slot),
                }
            }
        }
        filter
    }

    /// A slot's rule, and the step at which the rule fills it.
    #[inline]
    pub fn slot(&self, slot: SlotId) -> (RuleId, usize) {
        let (rule, step) = self.slots[slot.0 as usize];
        (rule, step as usize)
    }

    pub fn slot_count(&self) -> usize {
        self.slots.len()
    }

    pub fn slot_at(&self, rule: RuleId, step: usize) -> SlotId {
        SlotId(self.first_slots[rule.index()].0 + step as u32)
    }

    #[inline]
    pub fn vector(&self, slot: SlotId) -> &Vector {
        &self.vectors[slot.0 as usize]
    }

    pub fn slots_for_literal(&self, word: &str) -> &[SlotId] {
        self.by_literal.get(word).map_or(&[], Vec::as_slice)
    }
}

fn common_category<'a>(
    signature: &Signature,
    layout: &Layout,
    signs: impl Iterator<Item = (Graph<'a>, Node)>,
) -> Option<TypeId> {
    signs
        .map(|(graph, node)| layout.category_of(signature, graph, node))
        .reduce(|a, b| if a == b { a } else { None })?
}

impl Compiled {
    /// The slots that pass the quick check against a sign with these alternatives.
    pub fn candidates(&self, signs: &[GraphBuf], vector: &Vector) -> Candidates {
        let filter = &self.filter;
        let category = common_category(
            &self.signature,
            &self.layout,
            signs.iter().map(|sign| (sign.graph(), 0)),
        );
        let mut slots = filter.any_category.clone();
        match category {
            Some(category) => slots.extend(filter.by_category.get(&category).into_iter().flatten()),
            None => slots.extend(filter.by_category.values().flatten()),
        }
        slots.retain(|&slot| self.quick_check.passes(vector, filter.vector(slot)));
        slots.sort_unstable();
        let (lexical, phrasal) =
            slots.into_iter().partition(|&slot| self.rule(filter.slot(slot).0).is_lexical);
        Candidates { lexical, phrasal, barred: Vec::new() }
    }

    /// Those of some slots that a sign with this vector passes the quick check for.
    pub fn passing<'a>(
        &'a self,
        slots: &'a [SlotId],
        vector: &'a Vector,
    ) -> impl Iterator<Item = SlotId> {
        slots.iter().copied().filter(|&it| self.quick_check.passes(vector, self.filter.vector(it)))
    }

    /// The slots that unify with a rule's mother.
    pub fn fed_by(&self, rule: RuleId) -> &Candidates {
        self.filter.rows[rule.index()]
            .candidates
            .get_or_init(|| self.work_out_row(self.rule(rule), self.layout.chart_restrictor()))
    }

    /// The same for edges that leave out what `restrictor` does.
    pub fn work_out_row(&self, rule: &Rule, restrictor: &Restrictor) -> Candidates {
        let (mut unifier, mut copier) = (Unifier::new(&self.signature), Copier::default());
        // An edge stands for all that are packed into it, so only its restricted sign is tested.
        let mother = |graph: &GraphBuf| {
            let root = unifier.load(graph.graph());
            copier.copy(&unifier, &[root], restrictor).to_buf()
        };
        let mothers: Vec<GraphBuf> = rule.alternatives.iter().map(mother).collect();
        let mut row = self.candidates(
            &mothers,
            &self.quick_check.vector(&self.signature, mothers.iter().map(|sign| (sign.graph(), 0))),
        );
        let mut fits = |slot: &SlotId| {
            let (other, step) = self.filter.slot(*slot);
            let mut pairs = self
                .rule(other)
                .chart_alternatives()
                .iter()
                .flat_map(|other| mothers.iter().map(move |mother| (other, mother)));
            pairs.any(|(other, mother)| {
                unifier.clear();
                let (other, mother) = (unifier.load(other.graph()), unifier.load(mother.graph()));
                // An overflow decides nothing. If it recurs with real signs, the sentence reports it.
                unifier.unify(other + 1 + step as Node, mother).is_ok()
                    || std::mem::take(&mut unifier.has_overflowed)
            })
        };
        row.lexical.retain(|slot| rule.is_lexical && fits(slot));
        row.phrasal.retain(fits);
        self.bar_by_daughters(rule, &mut row);
        row
    }

    /// ACE's rule filter sees a mother before its daughters are deleted. So a rule can ask for a
    /// daughter with two daughters of its own, though no edge keeps any.
    fn bar_by_daughters(&self, rule: &Rule, row: &mut Candidates) {
        if rule.daughter_paths.is_empty() || rule.alternatives.len() != 1 {
            return;
        }
        let definition = self.definition(rule.definition);
        let Some(whole) = build_graph(&self.signature, &definition.alternatives[0]) else { return };
        let mut unifier = Unifier::new(&self.signature);
        let mut fits = |mother: &GraphBuf, slot: SlotId| {
            let (other, step) = self.filter.slot(slot);
            self.rule(other).alternatives.iter().any(|other| {
                unifier.clear();
                let (other, mother) = (unifier.load(other.graph()), unifier.load(mother.graph()));
                unifier.unify(other + 1 + step as Node, mother).is_ok()
                    || std::mem::take(&mut unifier.has_overflowed)
            })
        };
        let Candidates { lexical, phrasal, barred } = row;
        for slots in [lexical, phrasal] {
            let is_barred =
                |slot: &mut SlotId| !fits(&whole, *slot) && fits(&rule.alternatives[0], *slot);
            barred.extend(slots.extract_if(.., is_barred));
        }
    }

    /// Whether the edges of two rules, or of entries, are kept out of the same slots by what their
    /// signs do not show. Only then can one stand for the other.
    pub fn are_barred_alike(&self, one: Option<RuleId>, other: Option<RuleId>) -> bool {
        let barred = |rule: Option<RuleId>| rule.map_or(&[][..], |it| &self.fed_by(it).barred[..]);
        one == other || barred(one) == barred(other)
    }
}
