//! Builds the full signs of a derivation only when they are asked for.
//!
//! In generation, one sentence often has dozens of derivations, and only the first that holds is
//! wanted. So the unpacker can list trees that have no signs, and leave the unifying to this.
//!
//! Most of the trees that would fail are still left out, because each gets an *outline*: its sign
//! under the packing restrictor. Few outlines differ, so the sign table nearly always knows them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Unpacked, Unpacker};
use crate::base::with_stack_to_recurse;
use crate::chart::context::size_of_signs;
use crate::chart::sign_table::{Prepared, SignId, Step};
use crate::chart::{Derivation, ItemKind, Label, Tree};
use crate::grammar::{Limit, Pass, Rule, Worker, signs_of};
use crate::structure::{GraphBuf, Node};

/// Deferring stops once this many trees have failed, and more than one in `FAILING_SHARE`.
const FREE_FAILURES: usize = 16;
const FAILING_SHARE: usize = 4;

#[derive(Default)]
pub(super) struct DeferredSigns {
    /// Positions among the instances. An outline that none of them accepts is left out.
    roots: Vec<usize>,
    is_accepted: FxHashMap<SignId, bool>,
    /// By the address of a tree without signs: that tree, so that the address stays its own, and
    /// the tree with signs if it holds.
    built: FxHashMap<usize, (Arc<Tree>, Option<Arc<Tree>>)>,
    asked: usize,
    failed: usize,
    /// What the signs have taken since this was last emptied.
    bytes: usize,
}

impl Unpacker<'_, '_, '_> {
    /// Makes [`Self::next_tree`] give phrases without their signs, and so also some trees that would
    /// fail, or that fit none of the `roots`. [`Self::with_signs`] finishes those that are wanted.
    pub fn deferring_signs(self, roots: &[usize]) -> Self {
        let deferred = DeferredSigns { roots: roots.to_vec(), ..DeferredSigns::default() };
        Self { deferred: Some(deferred), ..self }
    }

    /// A tree from [`Self::next_tree`] with all its signs, or `None` if it fails.
    pub fn with_signs(&mut self, tree: &Arc<Tree>) -> Result<Option<Arc<Tree>>, Limit> {
        let Some(deferred) = &mut self.deferred else { return Ok(Some(tree.clone())) };
        let built = deferred.build(self.worker, tree);
        deferred.asked += 1;
        deferred.failed += usize::from(built.is_none());
        self.cost.bytes += std::mem::take(&mut deferred.bytes);
        self.worker.check()?;
        self.budget.allows(self.cost).map(|()| built)
    }

    /// Leaves out a tree that can cheaply be seen to fail. `made` is its derivation and its queue,
    /// unless it is about to be given out.
    pub(super) fn screen(
        &mut self,
        mut found: Unpacked,
        made: Option<(Derivation, usize)>,
        parts: &[Unpacked],
    ) -> Option<Unpacked> {
        if self.deferred.is_none() {
            return Some(found);
        }
        let Some((derivation, queue)) = made else {
            return found.outline.is_none_or(|it| self.fits_a_root(it)).then_some(found);
        };
        if self.worker.packing.is_some() {
            found.outline = Some(self.outline(&found, derivation, parts)?);
        }
        let (Some(deferred), [tree]) = (&mut self.deferred, &found.trees[..]) else {
            return Some(found);
        };
        // A queue's first tree is always built. Otherwise an item with no tree that holds would have
        // all its neighbours' trees listed in vain.
        let often_fails = deferred.failed > FREE_FAILURES + deferred.asked / FAILING_SHARE;
        if often_fails || self.queues[queue].found.is_empty() {
            let built = deferred.build(self.worker, tree);
            self.cost.bytes += std::mem::take(&mut deferred.bytes);
            built?;
        }
        Some(found)
    }

    fn outline(
        &mut self,
        found: &Unpacked,
        derivation: Derivation,
        parts: &[Unpacked],
    ) -> Option<SignId> {
        let (table, worker) = (&self.lattice.sign_table, &mut *self.worker);
        let Derivation::Rule { rule, before, last } = derivation else {
            let signs = Vec::from_iter(found.signs.iter().map(|it| worker.restricted(it.graph())));
            return Some(table.intern(&signs_of(&signs)));
        };
        if last.is_none() {
            let holds = worker.prepare(rule, None, Pass::Chart) && worker.extend(None, Pass::Chart);
            return holds.then(|| table.intern(&worker.results()));
        }
        let slot = match before.map(|item| self.forest[item].kind) {
            Some(ItemKind::Partial(slot)) => slot,
            key => worker.grammar.filter.slot_at(rule, key.is_some().into()),
        };
        let step = Step { slot, before: before.and(parts[0].outline), pass: Pass::Chart };
        table.apply(worker, &mut Prepared::default(), step, parts.last()?.outline?)
    }

    fn fits_a_root(&mut self, outline: SignId) -> bool {
        let Some(DeferredSigns { roots, is_accepted, .. }) = &mut self.deferred else {
            return true;
        };
        *is_accepted.entry(outline).or_insert_with(|| {
            let signs = signs_of(&self.lattice.sign_table[outline].alternatives);
            roots.iter().any(|&root| self.worker.accepted(&signs, Some(root)).is_some())
        })
    }
}

impl DeferredSigns {
    /// The tree with a sign at every node, unless a rule in it fails.
    fn build(&mut self, worker: &mut Worker<'_>, tree: &Arc<Tree>) -> Option<Arc<Tree>> {
        let (Label::Rule(rule), []) = (tree.label, &*tree.signs) else { return Some(tree.clone()) };
        let address = Arc::as_ptr(tree).addr();
        if let Some((_, known)) = self.built.get(&address) {
            return known.clone();
        }
        let children = tree.children.iter();
        let children = children.map(|child| with_stack_to_recurse(|| self.build(worker, child)));
        let built = children.collect::<Option<Vec<_>>>().and_then(|children| {
            let grammar = worker.grammar;
            let signs = mother(worker, grammar.rule(rule), &children)?;
            self.bytes += size_of_signs(&signs_of(&signs)) + 2 * size_of::<Tree>();
            Some(Arc::new(Tree { children, signs, tokens: Vec::new(), ..**tree }))
        });
        self.built.insert(address, (tree.clone(), built.clone()));
        built
    }
}

/// `daughters` are from left to right.
fn mother(
    worker: &mut Worker<'_>,
    rule: &Rule,
    daughters: &[Arc<Tree>],
) -> Option<Arc<[GraphBuf]>> {
    let mut left = rule.order.iter().map(|&position| signs_of(&daughters[position as usize].signs));
    let key = if rule.arity() > 1 { left.next() } else { None };
    let mut is_prepared = worker.prepare_rule(rule, key.as_deref(), Pass::Exact);
    while is_prepared && worker.extend(left.next().as_deref(), Pass::Exact) {
        let results: Arc<[GraphBuf]> = worker.results().iter().map(|it| it.to_buf()).collect();
        if left.len() == 0 {
            return Some(results);
        }
        let roots = 1 + left.len() as Node;
        is_prepared = worker.prepare_partial(&signs_of(&results), roots, Pass::Exact);
    }
    None
}
