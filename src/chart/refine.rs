//! Counts the readings of a forest built under a packing restrictor.
//!
//! Such a forest may hold derivations that fail in full. So the part of it that leads to a root is
//! gone through again with full signs, each built once however many readings it is in.

use bumpalo_herd::Member;
use hashbrown::HashTable;

use super::budget::Cost;
use super::context::{fingerprint, keep, size_of_signs};
use super::spans::{Job, Spans};
use super::{Budget, Context, Derivation, Forest, ItemId};
use crate::grammar::{Limit, Pass, Worker, signs_of};
use crate::structure::Graph;

/// A full sign of an item, and how many derivations give it.
#[derive(Clone, Copy)]
struct Variant<'a> {
    signs: &'a [Graph<'a>],
    fingerprint: u64,
    count: u128,
}

/// By item.
type CellVariants<'a> = Vec<Vec<Variant<'a>>>;

struct Refiner<'r, 'a, 'g> {
    context: Context<'a, 'g>,
    forest: &'r Forest<'a>,
    narrower: &'r Spans<CellVariants<'a>>,
    budget: &'r Budget,
    worker: &'r mut Worker<'g>,
    arena: &'r Member<'a>,
    cost: Cost,
}

pub(super) fn count<'a, 'g>(
    context: Context<'a, 'g>,
    forest: &Forest<'a>,
    useful: &[Vec<u32>],
    budget: &mut Budget,
) -> Result<u128, Limit> {
    let top = forest.cell_at(0, forest.length);
    // An item that nothing else is derived from need not be copied, only tried as a root.
    let derivations =
        useful[top].iter().flat_map(|&index| &forest.cells[top].items[index as usize].derivations);
    let inner: Vec<ItemId> = derivations
        .flat_map(|derivation| derivation.parts())
        .filter(|part| part.cell as usize == top)
        .collect();
    let is_needed = |item: ItemId| item.cell as usize != top || inner.contains(&item);

    let variants = Spans::new(forest.length);
    variants.fill(context, budget, |job: Job<'_, 'a, 'g>| {
        let cell = forest.cell_at(job.start, job.end);
        let mut refiner = Refiner::new(context, forest, &variants, job);
        let mut own =
            vec![Vec::new(); useful[cell].iter().max().map_or(0, |&last| last as usize + 1)];
        let items = useful[cell].iter().map(|&index| ItemId { cell: cell as u32, index });
        for item in items.filter(|&item| is_needed(item)) {
            own[item.index as usize] = refiner.variants(item, &own)?;
        }
        Ok((own, refiner.cost))
    })?;
    let counts = context.map(0..forest.roots.len(), |worker, arena, root| {
        let (root, own) = (forest.roots[root], &variants[top]);
        let job = Job { worker, arena, budget, start: 0, end: forest.length };
        let mut refiner = Refiner::new(context, forest, &variants, job);
        if is_needed(root) {
            refiner.count_accepted(&own[root.index as usize])
        } else {
            refiner.count_as_root(root, own)
        }
    })?;
    counts.into_iter().try_fold(0, add)
}

fn add(a: u128, b: u128) -> Result<u128, Limit> {
    a.checked_add(b).ok_or(Limit::Readings)
}

impl<'r, 'a, 'g> Refiner<'r, 'a, 'g> {
    fn new(
        context: Context<'a, 'g>,
        forest: &'r Forest<'a>,
        narrower: &'r Spans<CellVariants<'a>>,
        Job { worker, arena, budget, .. }: Job<'r, 'a, 'g>,
    ) -> Self {
        Self { context, forest, narrower, budget, worker, arena, cost: Cost::default() }
    }

    fn variants(
        &mut self,
        item: ItemId,
        own: &CellVariants<'a>,
    ) -> Result<Vec<Variant<'a>>, Limit> {
        let mut variants: Vec<Variant<'a>> = Vec::new();
        let mut known = HashTable::<usize>::new();
        let (arena, lattice) = (self.arena, self.context.lattice);
        let mut record = |signs: &[Graph<'_>], count: u128| {
            let fingerprint = fingerprint(signs);
            if let Some(&same) = known.find(fingerprint, |&other| variants[other].signs == signs) {
                variants[same].count = add(variants[same].count, count)?;
                return Ok(0);
            }
            variants.push(Variant { signs: keep(arena, signs), fingerprint, count });
            known.insert_unique(fingerprint, variants.len() - 1, |&other| {
                variants[other].fingerprint
            });
            Ok(size_of_signs(signs))
        };
        for &derivation in &self.forest[item].derivations {
            match derivation {
                Derivation::Word(word) => {
                    self.cost.bytes += record(&signs_of(lattice.words[word as usize].signs()), 1)?
                }
                Derivation::Literal(_) => self.cost.bytes += record(&[Graph::TOP], 1)?,
                Derivation::Rule { .. } => {
                    self.each_combination(derivation, item.cell, own, |worker, last, count| {
                        if worker.extend(last, Pass::Exact) {
                            record(&worker.results(), count)
                        } else {
                            Ok(0)
                        }
                    })?
                }
            }
        }
        Ok(variants)
    }

    fn count_accepted(&mut self, variants: &[Variant<'a>]) -> Result<u128, Limit> {
        variants
            .iter()
            .filter(|variant| self.worker.accepted(variant.signs).is_some())
            .map(|variant| variant.count)
            .try_fold(0, add)
    }

    fn count_as_root(&mut self, item: ItemId, own: &CellVariants<'a>) -> Result<u128, Limit> {
        let mut total = 0;
        for &derivation in &self.forest[item].derivations {
            if let Derivation::Word(word) = derivation {
                let signs = signs_of(self.context.lattice.words[word as usize].signs());
                total = add(total, self.worker.accepted(&signs).is_some().into())?;
            }
            self.each_combination(derivation, item.cell, own, |worker, last, count| {
                total = add(total, if worker.extends_to_root(last) { count } else { 0 })?;
                Ok(0)
            })?;
        }
        Ok(total)
    }

    /// Prepares a derivation's rule with each variant of its first part, and calls `visit` with each
    /// of its last and the number of derivations that the two stand for. `visit` gives the bytes it kept.
    fn each_combination(
        &mut self,
        derivation: Derivation,
        cell: u32,
        own: &CellVariants<'a>,
        mut visit: impl FnMut(&mut Worker<'g>, Option<&[Graph<'a>]>, u128) -> Result<usize, Limit>,
    ) -> Result<(), Limit> {
        let Derivation::Rule { rule, before, last } = derivation else { return Ok(()) };
        let narrower = self.narrower;
        let nothing = [Variant { signs: &[], fingerprint: 0, count: 1 }];
        let variants_of = |part: Option<ItemId>| match part {
            Some(part) if part.cell == cell => &own[part.index as usize][..],
            Some(part) => &narrower[part.cell as usize][part.index as usize][..],
            None => &nothing[..],
        };
        for first in variants_of(before).iter().filter(|_| !variants_of(last).is_empty()) {
            if !self.worker.prepare(
                rule,
                before.map(|before| (self.forest[before].kind, first.signs)),
                Pass::Exact,
            ) {
                continue;
            }
            for second in variants_of(last) {
                let count = first.count.checked_mul(second.count).ok_or(Limit::Readings)?;
                self.cost += Cost {
                    edges: 1,
                    bytes: visit(self.worker, last.map(|_| second.signs), count)?,
                };
                self.budget.allows(self.cost)?;
            }
        }
        Ok(())
    }
}
