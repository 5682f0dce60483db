//! Lists derivations best first, building only what the next one needs (Carroll and Oepen 2005;
//! Huang and Chiang 2005).

mod deferred;

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use self::deferred::DeferredSigns;
use super::context::{GROWTH, size_of_signs};
use super::local_trees::{Group, LocalTrees};
use super::probability::log_sum;
use super::score::{Ancestors, Scorer};
use super::sign_table::SignId;
use super::{Derivation, Forest, ItemId, ItemKind, Label, Tree};
use crate::base::with_stack_to_recurse;
use crate::grammar::Budget;
use crate::grammar::model::{Model, Symbol};
use crate::grammar::{Cost, Limit, Pass, RuleId, Worker, signs_of};
use crate::lexical::Lattice;
use crate::structure::{Graph, GraphBuf};

/// Scores that differ by less than this differ only by rounding.
const TOLERANCE: f64 = 1e-9;

/// What a node of a listed tree takes once it is written out, with the copies made on the way.
const BYTES_PER_WRITTEN_NODE: usize = 128;

/// Names one queue: a group of an item's derivations, under some ancestors.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    group: Group<Symbol>,
    ancestors: Ancestors,
}

/// The derivations of one [`Key`]: those unpacked so far, best first, and the hypotheses still to
/// try.
#[derive(Default)]
struct Queue {
    /// `None` until the derivations have been looked at.
    candidates: Option<BinaryHeap<Hypothesis>>,
    /// An upper bound: the best score if no unification failed.
    bound: f64,
    /// The logarithm of the sum of the exponentials of all its scores, likewise.
    log_total: f64,
    found: Vec<Unpacked>,
}

/// A derivation, with a choice of the first, second or later best tree for each of its parts.
#[derive(Clone)]
struct Hypothesis {
    /// An upper bound on its score.
    bound: f64,
    local: f64,
    /// Breaks ties, so that the order is always the same.
    serial: usize,
    /// `None` at the very top, where the only step is to check the one part against the roots.
    derivation: Option<Derivation>,
    /// For each part, a queue and a rank in it.
    parts: SmallVec<[(usize, usize); 2]>,
}

#[derive(Clone)]
struct Unpacked {
    score: f64,
    signs: Arc<[GraphBuf]>,
    /// The tree; for a partial item, the daughters so far in the order found.
    trees: SmallVec<[Arc<Tree>; 2]>,
    /// Its sign under the packing restrictor, if full signs are deferred.
    outline: Option<SignId>,
}

/// Gives the derivations of some items, one at a time.
pub struct Unpacker<'u, 'a, 'g> {
    forest: &'u Forest<'a>,
    lattice: &'u Lattice,
    worker: &'u mut Worker<'g>,
    scorer: Scorer<'u>,
    local_trees: LocalTrees<'u, 'a, Symbol>,
    /// Whether every queue is opened at the start, for its bound and its total.
    opens_all: bool,
    log_total: Option<f64>,
    budget: Budget,
    cost: Cost,
    queues: IndexMap<Key, Queue, FxBuildHasher>,
    /// The items to unpack and their first vertex, until their candidates are in `top`.
    unopened: (Vec<ItemId>, usize),
    top: BinaryHeap<Hypothesis>,
    needs_root: bool,
    deferred: Option<DeferredSigns>,
}

/// How far an [`Unpacker`] has got.
pub struct Unpacking {
    cost: Cost,
    queues: IndexMap<Key, Queue, FxBuildHasher>,
    top: BinaryHeap<Hypothesis>,
}

impl<'u, 'a, 'g> Unpacker<'u, 'a, 'g> {
    /// Unpacks the readings.
    pub fn new(
        forest: &'u Forest<'a>,
        lattice: &'u Lattice,
        worker: &'u mut Worker<'g>,
        budget: Budget,
    ) -> Self {
        Self {
            needs_root: true,
            ..Self::of_items(forest, lattice, worker, budget, &forest.roots, 0)
        }
    }

    /// Unpacks complete items that begin at `start`, whether or not a root would accept them.
    pub fn of_items(
        forest: &'u Forest<'a>,
        lattice: &'u Lattice,
        worker: &'u mut Worker<'g>,
        budget: Budget,
        items: &[ItemId],
        start: usize,
    ) -> Self {
        let grammar = worker.grammar;
        let model = grammar.model_of_readings().filter(|_| !lattice.ranks_by_length);
        let scorer = Scorer::new(grammar, lattice, model);
        let (cost, queues, top) = Default::default();
        let unopened = (items.to_vec(), start);
        Self {
            forest,
            lattice,
            worker,
            local_trees: LocalTrees::new(grammar, forest, scorer.model.is_some()),
            opens_all: scorer.has_scores(),
            log_total: None,
            scorer,
            budget,
            cost,
            queues,
            unopened,
            top,
            needs_root: false,
            deferred: None,
        }
    }

    /// Ranks with this model in place of the grammar's own. It must come before the first tree.
    pub fn ranked_by(self, model: &'u Model) -> Self {
        let grammar = self.worker.grammar;
        Self {
            scorer: Scorer::new(grammar, self.lattice, Some(model)),
            local_trees: LocalTrees::new(grammar, self.forest, true),
            opens_all: true,
            ..self
        }
    }

    /// The next best derivation. A reading's top node has only the alternative that a root accepts.
    /// After a limit, the unpacker is of no more use.
    pub fn next_tree(&mut self) -> Result<Option<Arc<Tree>>, Limit> {
        self.open_top()?;
        let mut top = std::mem::take(&mut self.top);
        let tree = self.advance(&mut top, None)?.map(|found| found.trees[0].clone());
        self.top = top;
        self.worker.check()?;
        if self.deferred.is_none() {
            self.cost.bytes += tree.as_deref().map_or(0, size_when_written);
        }
        Ok(tree)
    }

    /// Stops, so that the worker is free until the next tree is wanted.
    pub fn suspend(self) -> Unpacking {
        Unpacking { cost: self.cost, queues: self.queues, top: self.top }
    }

    /// Goes on from where another unpacker of the same items stopped.
    pub fn resume(&mut self, Unpacking { cost, queues, top }: Unpacking) {
        (self.cost, self.queues, self.top) = (cost, queues, top);
        self.unopened.0.clear();
    }

    /// What the trees so far have taken.
    pub fn cost(&self) -> Cost {
        self.cost
    }

    /// The logarithm of the sum, over all the derivations in the forest, of the exponentials of
    /// their scores. Nothing is unified for it, so those that would fail in full are in the sum too.
    pub fn log_total(mut self) -> Result<f64, Limit> {
        self.opens_all = true;
        self.open_top()?;
        Ok(self.log_total.unwrap_or(f64::NEG_INFINITY))
    }

    /// The same, if unpacking has had to work it out: it does so for a grammar that has scores.
    pub fn known_log_total(&self) -> Option<f64> {
        self.log_total
    }

    fn open_top(&mut self) -> Result<(), Limit> {
        let (items, start) = std::mem::take(&mut self.unopened);
        for &item in &items {
            for group in self.local_trees.groups(item, start, &|it| self.scorer.symbol(it)) {
                let queue = self.queue(group, &self.scorer.top());
                let candidate = self.candidate(None, 0.0, &[queue], self.top.len())?;
                self.top.push(candidate);
            }
        }
        if self.opens_all && !items.is_empty() {
            self.log_total = Some(self.log_total_of(&self.top));
        }
        Ok(())
    }

    /// One step of the inside algorithm, over a queue's first candidates.
    fn log_total_of(&self, candidates: &BinaryHeap<Hypothesis>) -> f64 {
        log_sum(candidates.iter().map(|candidate| {
            let parts = candidate.parts.iter().map(|&(part, _)| self.queues[part].log_total);
            candidate.local + parts.sum::<f64>()
        }))
    }

    fn queue(&mut self, group: Group<Symbol>, ancestors: &Ancestors) -> usize {
        let entry = self.queues.entry(Key { group, ancestors: ancestors.clone() });
        let queue = entry.index();
        entry.or_default();
        queue
    }

    fn candidate(
        &mut self,
        derivation: Option<Derivation>,
        local: f64,
        parts: &[usize],
        serial: usize,
    ) -> Result<Hypothesis, Limit> {
        let mut bound = local;
        if self.opens_all {
            for &part in parts {
                with_stack_to_recurse(|| self.open(part))?;
                bound += self.queues[part].bound;
            }
        }
        let parts = parts.iter().map(|&queue| (queue, 0)).collect();
        Ok(Hypothesis { bound, local, serial, derivation, parts })
    }

    /// Gives a queue the best candidate of each derivation.
    fn open(&mut self, queue: usize) -> Result<(), Limit> {
        let Some((key, Queue { candidates: None, .. })) = self.queues.get_index(queue) else {
            return Ok(());
        };
        let Key { group, ancestors } = key.clone();
        let (forest, below) = (self.forest, self.scorer.below(&ancestors, group.symbol));
        let mut candidates = BinaryHeap::new();
        for &derivation in &forest[group.item].derivations {
            for tree in self.local_trees.of(group, derivation, &|it| self.scorer.symbol(it)) {
                let local = match derivation {
                    _ if !self.scorer.has_scores() => 0.0,
                    Derivation::Word(word) => self.word_tree(word, &ancestors).score,
                    Derivation::Literal(_) => self.scorer.length(1),
                    Derivation::Rule { .. } => {
                        self.scorer.local(&ancestors, group.symbol, &tree.daughters)
                            + self.scorer.probability(derivation, forest[group.item].kind)
                    }
                };
                // A partial item is no node of a tree, so it has the ancestors of its rule.
                let queue_of = |&part: &Group<Symbol>| match forest[part.item].kind {
                    ItemKind::Partial(_) => self.queue(part, &ancestors),
                    _ => self.queue(part, &below),
                };
                let parts = SmallVec::<[usize; 2]>::from_iter(tree.parts.iter().map(queue_of));
                candidates.push(self.candidate(
                    Some(derivation),
                    local,
                    &parts,
                    candidates.len(),
                )?);
            }
        }
        if self.opens_all {
            self.queues[queue].log_total = self.log_total_of(&candidates);
        }
        self.cost.bytes +=
            GROWTH * (candidates.len() * size_of::<Hypothesis>() + size_of::<(Key, Queue)>());
        self.queues[queue].bound = candidates.peek().map_or(0.0, |best| best.bound);
        self.queues[queue].candidates = Some(candidates);
        self.budget.allows(self.cost)
    }

    fn word_tree(&self, word: u32, ancestors: &Ancestors) -> Tree {
        let word = &self.lattice.words[word as usize];
        self.scorer.word_tree(word, &word.sign.lexeme, ancestors)
    }

    fn nth(&mut self, queue: usize, rank: usize) -> Result<Option<Unpacked>, Limit> {
        self.open(queue)?;
        while self.queues[queue].found.len() <= rank {
            let mut candidates = self.queues[queue].candidates.take().unwrap_or_default();
            let found = with_stack_to_recurse(|| self.advance(&mut candidates, Some(queue)))?;
            self.queues[queue].candidates = Some(candidates);
            let Some(found) = found else { return Ok(None) };
            self.queues[queue].found.push(found);
            self.cost.bytes += GROWTH * size_of::<Unpacked>() + 2 * size_of::<Tree>();
        }
        Ok(Some(self.queues[queue].found[rank].clone()))
    }

    /// The best of the candidates that succeeds.
    fn advance(
        &mut self,
        candidates: &mut BinaryHeap<Hypothesis>,
        queue: Option<usize>,
    ) -> Result<Option<Unpacked>, Limit> {
        'candidates: while let Some(candidate) = candidates.pop() {
            self.cost.edges += 1;
            self.budget.allows(self.cost)?;
            let mut parts = SmallVec::<[Unpacked; 2]>::new();
            for &(part, rank) in &candidate.parts {
                let Some(found) = self.nth(part, rank)? else { continue 'candidates };
                parts.push(found);
            }
            let score = parts.iter().fold(candidate.local, |sum, part| sum + part.score);
            if score < candidate.bound - TOLERANCE {
                candidates.push(Hypothesis { bound: score, ..candidate });
                continue;
            }
            // Queue the next best choices. The first rank rises only while the second is zero, so
            // that no pair of ranks is queued twice.
            for (position, &(_, rank)) in candidate.parts.iter().enumerate().rev() {
                let mut next = candidate.clone();
                next.parts[position].1 += 1;
                candidates.push(next);
                if rank > 0 {
                    break;
                }
                self.cost.bytes += position * GROWTH * size_of::<Hypothesis>();
            }
            let key =
                queue.and_then(|queue| self.queues.get_index(queue)).map(|(key, _)| key.clone());
            let found = match candidate.derivation.zip(key) {
                Some((derivation, key)) => self.build(&key, derivation, &parts, score),
                None => self.accept(parts.swap_remove(0)),
            };
            let made = candidate.derivation.zip(queue);
            let found = found.and_then(|found| self.screen(found, made, &parts));
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    fn accept(&mut self, mut found: Unpacked) -> Option<Unpacked> {
        if self.needs_root && (found.signs.len() > 1 || !self.forest.is_exact()) {
            let accepted =
                self.worker.accepted(&signs_of(&found.signs), self.forest.chosen_root)?;
            if !self.lattice.passes_idiom_check(self.worker.grammar, found.signs[accepted].graph())
            {
                return None;
            }
            if found.signs.len() > 1 {
                Arc::make_mut(&mut found.trees[0]).signs =
                    Arc::new([found.signs[accepted].clone()]);
            }
        }
        Some(found)
    }

    fn build(
        &mut self,
        key: &Key,
        derivation: Derivation,
        parts: &[Unpacked],
        score: f64,
    ) -> Option<Unpacked> {
        let (start, end) = (key.group.start, key.group.start + self.forest.width(key.group.item));
        let tree = match derivation {
            Derivation::Word(word) => self.word_tree(word, &key.ancestors),
            Derivation::Literal(literal) => {
                let (tokens, signs) = (
                    vec![self.lattice.literals[literal as usize].0],
                    Arc::new([Graph::TOP.to_buf()]),
                );
                Tree {
                    label: Label::Literal,
                    start,
                    end,
                    score,
                    children: Vec::new(),
                    tokens,
                    signs,
                }
            }
            Derivation::Rule { rule, before, .. } => {
                let signs = self.signs(key.group.item, rule, before, parts)?;
                let trees: SmallVec<_> =
                    parts.iter().flat_map(|part| part.trees.iter().cloned()).collect();
                if self.forest[key.group.item].kind != ItemKind::Complete {
                    return Some(Unpacked { score, signs, trees, outline: None });
                }
                let mut daughters: Vec<_> =
                    self.worker.grammar.rule(rule).order.iter().zip(trees).collect();
                daughters.sort_by_key(|&(position, _)| position);
                let children = daughters.into_iter().map(|(_, tree)| tree).collect();
                Tree {
                    label: Label::Rule(rule),
                    start,
                    end,
                    score,
                    children,
                    tokens: Vec::new(),
                    signs,
                }
            }
        };
        Some(Unpacked {
            score,
            signs: tree.signs.clone(),
            trees: smallvec![Arc::new(tree)],
            outline: None,
        })
    }

    /// The full sign that a rule makes of these parts.
    fn signs(
        &mut self,
        item: ItemId,
        rule: RuleId,
        before: Option<ItemId>,
        parts: &[Unpacked],
    ) -> Option<Arc<[GraphBuf]>> {
        if self.deferred.is_some() {
            return Some(Arc::default());
        }
        let signs = if self.forest.is_exact() {
            self.forest[item].signs.into()
        } else {
            let (first, last) = (
                parts.first().map(|part| signs_of(&part.signs)),
                parts.last().map(|part| signs_of(&part.signs)),
            );
            let prefix = before.map(|before| self.forest[before].kind).zip(first.as_deref());
            let applies = self.worker.prepare(rule, prefix, Pass::Exact)
                && self.worker.extend(last.as_deref(), Pass::Exact);
            applies.then(|| self.worker.results())?
        };
        self.cost.bytes += size_of_signs(&signs);
        Some(signs.iter().map(|sign| sign.to_buf()).collect())
    }
}

impl Hypothesis {
    /// Among equal scores, low ranks come first. Otherwise a derivation whose hypotheses keep
    /// failing would delay all the others.
    fn tie_break(&self) -> impl Ord + use<> {
        let ranks: SmallVec<[usize; 2]> = self.parts.iter().map(|&(_, rank)| rank).collect();
        Reverse((ranks.iter().sum::<usize>(), self.serial, ranks))
    }
}

impl Ord for Hypothesis {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bound.total_cmp(&other.bound).then_with(|| self.tie_break().cmp(&other.tie_break()))
    }
}

impl PartialOrd for Hypothesis {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Hypothesis {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Hypothesis {}

/// A reading's derivation, and its meaning, which takes no more room as text than its sign does.
fn size_when_written(tree: &Tree) -> usize {
    tree.node_count() * BYTES_PER_WRITTEN_NODE + size_of_signs(&signs_of(&tree.signs))
}
