//! How much one sentence may cost.

use std::ops::AddAssign;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::grammar::Limit;

/// Only the REPL sets it, on Ctrl-C.
static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// While this is on, all work on sentences gives up. Gives what it was before.
pub fn set_interrupted(is_on: bool) -> bool {
    IS_INTERRUPTED.swap(is_on, Ordering::Relaxed)
}

pub fn is_interrupted() -> bool {
    IS_INTERRUPTED.load(Ordering::Relaxed)
}

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub edges: usize,
    pub bytes: usize,
    pub time: Duration,
}

/// What some work has cost.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub edges: usize,
    pub bytes: usize,
}

impl AddAssign for Cost {
    fn add_assign(&mut self, other: Self) {
        self.edges += other.edges;
        self.bytes += other.bytes;
    }
}

/// The limits, and what has been spent.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    limits: Limits,
    start: Instant,
    pub spent: Cost,
}

impl Budget {
    pub fn new(limits: Limits) -> Self {
        Self { limits, start: Instant::now(), spent: Cost::default() }
    }

    /// Whether this much more can be spent. It looks at the clock only now and then.
    #[inline]
    pub fn allows(&self, more: Cost) -> Result<(), Limit> {
        if self.spent.edges + more.edges > self.limits.edges {
            return Err(Limit::Edges(self.limits.edges));
        }
        if self.spent.bytes + more.bytes > self.limits.bytes {
            return Err(Limit::Memory(self.limits.bytes));
        }
        if more.edges.is_multiple_of(64) { self.check_time() } else { Ok(()) }
    }

    pub fn spend(&mut self, cost: Cost) -> Result<(), Limit> {
        self.allows(cost)?;
        self.spent += cost;
        Ok(())
    }

    pub fn check_time(&self) -> Result<(), Limit> {
        if is_interrupted() {
            Err(Limit::Interrupted)
        } else if self.start.elapsed() > self.limits.time {
            Err(Limit::Time(self.limits.time))
        } else {
            Ok(())
        }
    }
}
