//! The threads that do the work, while the caller waits without the GIL and watches for signals.
//!
//! Python runs signal handlers only on its main thread, and only when asked. So the work cannot run on
//! the calling thread. Nor can it use rayon's global pool, which has no threads left after a `fork`.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{process, thread};

use gainsay::Canceller;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors;

/// On a stack of this size the library never needs a new one. Only the part that is used takes memory.
const STACK_SIZE: usize = 64 << 20;
/// How long the caller polls before it sleeps. Waking it would take as long as a short parse.
const POLLING_TIME: Duration = Duration::from_micros(200);
/// How often a sleeping caller looks for a signal.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// The pool, with the process that started it. It is locked only while the GIL is held, so a `fork`
/// never finds it locked.
static POOL: Mutex<Option<(u32, &ThreadPool)>> = Mutex::new(None);

/// With 0, as many threads as `RAYON_NUM_THREADS` says, or else one for each core.
fn new_pool(threads: usize) -> PyResult<ThreadPool> {
    let builder = ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_SIZE);
    let pool = builder.thread_name(|number| format!("gainsay-{number}")).build();
    pool.map_err(|error| PyOSError::new_err(format!("cannot start a thread: {error}")))
}

fn shared_pool(_holds_gil: Python<'_>) -> PyResult<&'static ThreadPool> {
    let mut current = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    match *current {
        Some((owner, pool)) if owner == process::id() => Ok(pool),
        _ => {
            // Leaked, because a child process must not try to stop its parent's threads.
            let pool = &*Box::leak(Box::new(new_pool(0)?));
            *current = Some((process::id(), pool));
            Ok(pool)
        }
    }
}

/// Runs work that cannot be cancelled. If the caller is interrupted, the work ends unobserved.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    run_cancellable(py, &Canceller::new(), work)
}

/// Runs work that watches `canceller`, which is set if a signal handler raises an exception.
pub fn run_cancellable<T: Send + 'static>(
    py: Python<'_>,
    canceller: &Canceller,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let result = start(shared_pool(py)?, work);
    wait(py, result).inspect_err(|_| canceller.cancel())
}

/// Works on many items side by side, and returns the results in their order.
///
/// Each thread has a pool to itself. The library then keeps a sentence on one thread, which is the
/// faster way when there are many, and no sentence's time limit runs while its thread does another.
pub fn map<I: Send + Sync + 'static, T: Send + 'static>(
    py: Python<'_>,
    canceller: &Canceller,
    threads: Option<usize>,
    items: Vec<I>,
    work: impl Fn(&I) -> T + Send + Sync + 'static,
) -> PyResult<Vec<T>> {
    let threads = threads.unwrap_or(shared_pool(py)?.current_num_threads());
    let pools = (0..threads.max(1).min(items.len())).map(|_| new_pool(1));
    let pools = pools.collect::<PyResult<Vec<_>>>()?;
    let shared = Arc::new((items, work, AtomicUsize::new(0), canceller.clone()));
    let start_on = |pool| {
        let shared = shared.clone();
        start(pool, move || {
            let (items, work, next, canceller) = &*shared;
            let positions = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let wanted = positions.take_while(|&it| it < items.len() && !canceller.is_cancelled());
            Vec::from_iter(wanted.map(|position| (position, work(&items[position]))))
        })
    };
    let mut results = Vec::new();
    for part in Vec::from_iter(pools.iter().map(start_on)) {
        results.extend(wait(py, part).inspect_err(|_| canceller.cancel())?);
    }
    results.sort_unstable_by_key(|&(position, _)| position);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}

fn start<T: Send + 'static>(
    pool: &ThreadPool,
    work: impl FnOnce() -> T + Send + 'static,
) -> Receiver<thread::Result<T>> {
    let (sender, receiver) = sync_channel(1);
    // Sending fails only if the caller was interrupted, and no longer wants the result.
    pool.spawn(move || _ = sender.send(catch_unwind(AssertUnwindSafe(work))));
    receiver
}

fn wait<T: Send>(py: Python<'_>, mut receiver: Receiver<thread::Result<T>>) -> PyResult<T> {
    let started = Instant::now();
    loop {
        let receiver = &mut receiver;
        let outcome = py.detach(move || {
            while started.elapsed() < POLLING_TIME {
                match receiver.try_recv() {
                    Ok(result) => return Ok(result),
                    Err(_) => thread::yield_now(),
                }
            }
            receiver.recv_timeout(SIGNAL_INTERVAL)
        });
        match outcome {
            Ok(result) => return result.map_err(|panic| errors::internal(message_of(&*panic))),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            Err(RecvTimeoutError::Disconnected) => return Err(errors::internal("a thread died")),
        }
    }
}

fn message_of(panic: &(dyn Any + Send)) -> &str {
    let owned = panic.downcast_ref::<String>().map(String::as_str);
    owned.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic")
}
