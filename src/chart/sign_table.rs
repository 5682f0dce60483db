//! The distinct signs that charts have held, and what the rules make of them.
//!
//! Under a packing restrictor, most phrases have a sign that some other phrase had before them, in
//! the same sentence or an earlier one. So signs are numbered, and a rule is tried on a pair of
//! numbers only once. This is a context-free approximation of the grammar (Kiefer and Krieger 2000),
//! built only as far as the input calls for. It is a cache: no result depends on what it holds.

use std::hash::BuildHasher;
use std::ops::Index;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::ItemKind;
use super::context::{fingerprint, size_of_signs};
use crate::grammar::{Compiled, Pass, RuleId, SlotId, Vector, Worker, signs_of};
use crate::structure::{Graph, GraphBuf};

/// Past this many bytes, the next sentence gets a new table.
const MAX_BYTES: usize = 32 << 20;
/// Each part has a lock of its own, so that threads seldom wait.
const PARTS: usize = 32;
/// A part that has this many answers forgets them, which bounds what one long sentence can add.
const MAX_ANSWERS: usize = 56_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SignId(u32);

pub struct Sign {
    pub alternatives: SmallVec<[GraphBuf; 1]>,
    pub fingerprint: u64,
    vector: OnceLock<Vector>,
}

impl Sign {
    pub fn vector(&self, grammar: &Compiled) -> &Vector {
        let roots = self.alternatives.iter().map(|sign| (sign.graph(), 0));
        self.vector.get_or_init(|| grammar.quick_check.vector(&grammar.signature, roots))
    }
}

/// A rule about to take the daughter for `slot`. `before` is its key daughter or its partial item.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Step {
    pub slot: SlotId,
    pub before: Option<SignId>,
    pub pass: Pass,
}

/// The step that a worker is ready for, and whether its key fitted. It holds for as long as the
/// worker does nothing but serve the table.
#[derive(Default)]
pub struct Prepared(Option<(Step, bool)>);

/// Three numbers. The last is a daughter's sign, or else says what is asked.
type Question = [u32; 3];
const NONE: u32 = u32::MAX;
const DEMAND: u32 = NONE - 1;
const SLOTS: u32 = NONE - 2;

impl Step {
    fn question(self, last: u32) -> Question {
        let slot = self.slot.0 << 1 | u32::from(self.pass == Pass::Exact);
        [slot, self.before.map_or(NONE, |it| it.0), last]
    }
}

#[derive(Default)]
struct Part {
    signs: HashTable<(u64, SignId)>,
    /// Positions in one of the table's lists.
    answers: FxHashMap<Question, u32>,
}

/// It serves one grammar, and one set of local strings.
#[derive(Default)]
pub struct SignTable {
    signs: boxcar::Vec<Sign>,
    demands: boxcar::Vec<Vector>,
    slots: boxcar::Vec<Box<[SlotId]>>,
    parts: [Mutex<Part>; PARTS],
    bytes: AtomicUsize,
}

impl SignTable {
    pub fn is_full(&self) -> bool {
        self.bytes.load(Relaxed) > MAX_BYTES
    }

    pub fn intern(&self, alternatives: &[Graph<'_>]) -> SignId {
        let fingerprint = fingerprint(alternatives);
        let is_same = |&(other, id): &(u64, SignId)| {
            other == fingerprint && *signs_of(&self[id].alternatives) == *alternatives
        };
        let add = || {
            self.bytes.fetch_add(size_of::<Sign>() + size_of_signs(alternatives), Relaxed);
            let alternatives = alternatives.iter().map(|sign| sign.to_buf()).collect();
            let sign = Sign { alternatives, fingerprint, vector: OnceLock::new() };
            (fingerprint, SignId(self.signs.push(sign) as u32))
        };
        let mut part = self.part(fingerprint);
        part.signs.entry(fingerprint, is_same, |it| it.0).or_insert_with(add).get().1
    }

    /// What a step makes of a daughter, unless it fails.
    pub fn apply(
        &self,
        worker: &mut Worker<'_>,
        prepared: &mut Prepared,
        step: Step,
        daughter: SignId,
    ) -> Option<SignId> {
        let answer = self.remembered(worker, step.question(daughter.0), |worker| {
            let signs = signs_of(&self[daughter].alternatives);
            let applies =
                self.prepare(worker, prepared, step) && worker.extend(Some(&signs), step.pass);
            if applies { self.intern(&worker.results()).0 } else { NONE }
        });
        (answer != NONE).then_some(SignId(answer))
    }

    /// The quick-check vector of the daughter that a step needs. `None` if the key daughter does not
    /// fit the rule.
    pub fn demand(
        &self,
        worker: &mut Worker<'_>,
        prepared: &mut Prepared,
        step: Step,
    ) -> Option<&Vector> {
        let answer = self.remembered(worker, step.question(DEMAND), |worker| {
            if !self.prepare(worker, prepared, step) {
                return NONE;
            }
            self.bytes.fetch_add(2 * size_of::<Vector>(), Relaxed);
            self.demands.push(worker.next_daughter_vector()) as u32
        });
        (answer != NONE).then(|| &self.demands[answer as usize])
    }

    /// The slots that a phrase with this top rule and this sign passes the quick check for.
    pub fn slots(&self, worker: &mut Worker<'_>, rule: RuleId, sign: SignId) -> &[SlotId] {
        let answer =
            self.remembered(worker, [rule.0, sign.0, SLOTS], |Worker { grammar, .. }| {
                let vector = self[sign].vector(grammar);
                let slots: Box<[_]> =
                    grammar.passing(&grammar.fed_by(rule).phrasal, vector).collect();
                self.bytes.fetch_add(size_of_val(&*slots), Relaxed);
                self.slots.push(slots) as u32
            });
        &self.slots[answer as usize]
    }

    /// Makes the worker ready for a step, unless it still is. False if the key does not fit the rule.
    fn prepare(&self, worker: &mut Worker<'_>, prepared: &mut Prepared, step: Step) -> bool {
        if let Some((_, fits)) = prepared.0.filter(|&(earlier, _)| earlier == step) {
            return fits;
        }
        let (rule, found) = worker.grammar.filter.slot(step.slot);
        let kind = if found > 1 { ItemKind::Partial(step.slot) } else { ItemKind::Complete };
        let signs = step.before.map(|sign| signs_of(&self[sign].alternatives));
        let fits = worker.prepare(rule, signs.as_deref().map(|signs| (kind, signs)), step.pass);
        prepared.0 = Some((step, fits));
        fits
    }

    /// Two threads may both work one answer out, which is cheaper than making one wait.
    #[inline]
    fn remembered<'g>(
        &self,
        worker: &mut Worker<'g>,
        question: Question,
        work_out: impl FnOnce(&mut Worker<'g>) -> u32,
    ) -> u32 {
        let hash = FxBuildHasher.hash_one(question);
        if let Some(&known) = self.part(hash).answers.get(&question) {
            return known;
        }
        let answer = work_out(worker);
        // What was cut short is not remembered, so that each sentence that meets it says so.
        if !worker.is_cut_short() {
            self.bytes.fetch_add(2 * size_of::<(Question, u32)>(), Relaxed);
            let answers = &mut self.part(hash).answers;
            if answers.len() == MAX_ANSWERS {
                answers.clear();
            }
            answers.insert(question, answer);
        }
        answer
    }

    fn part(&self, hash: u64) -> MutexGuard<'_, Part> {
        // The hash tables use the lowest and the highest bits.
        self.parts[(hash >> 32) as usize % PARTS].lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Index<SignId> for SignTable {
    type Output = Sign;

    #[inline]
    fn index(&self, id: SignId) -> &Sign {
        &self.signs[id.0 as usize]
    }
}
