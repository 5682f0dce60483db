//! Shares one allowance of memory among the sentences that are parsed side by side.
//!
//! Each starts with an equal share. One that outgrows it waits until the others are done, and is
//! parsed again with the whole limit. So its result is the same for any number of threads.

use std::cell::Cell;
use std::sync::{PoisonError, RwLock};

use super::{Options, memory};

thread_local! {
    /// Whether this thread already holds the lock. While it waits, a rayon thread may start a
    /// second sentence, and locking again would deadlock.
    static HAS_TURN: Cell<bool> = const { Cell::new(false) };
}

pub struct SharedMemory {
    /// The limit of one sentence.
    whole: usize,
    share: usize,
    turns: RwLock<()>,
}

impl SharedMemory {
    pub fn new(options: &Options) -> Self {
        let for_a_sentence = options.max_memory;
        let for_all = options.max_total_memory.unwrap_or_else(memory::for_all_sentences);
        let share = for_a_sentence.min(for_all / rayon::current_num_threads());
        Self { whole: for_a_sentence, share, turns: RwLock::default() }
    }

    /// Calls `parse` with the bytes that it may take, and again if its result `needs_more`.
    /// A sentence that is `likely_alone` tries for the whole limit at once.
    pub fn run<T>(
        &self,
        likely_alone: bool,
        parse: impl Fn(usize) -> T,
        needs_more: impl FnOnce(&T) -> bool,
    ) -> T {
        if self.share == self.whole || HAS_TURN.get() {
            return parse(self.whole);
        }
        let _turn = Turn::take();
        if likely_alone && let Ok(_alone) = self.turns.try_write() {
            return parse(self.whole);
        }
        {
            let _with_others = self.turns.read().unwrap_or_else(PoisonError::into_inner);
            let result = parse(self.share);
            if !needs_more(&result) {
                return result;
            }
        }
        let _alone = self.turns.write().unwrap_or_else(PoisonError::into_inner);
        parse(self.whole)
    }
}

struct Turn;

impl Turn {
    fn take() -> Self {
        HAS_TURN.set(true);
        Self
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        HAS_TURN.set(false);
    }
}
