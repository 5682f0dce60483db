//! Threads for one piece of work.

/// As large as the stacks of the other commands, so that the library never needs a new one.
const STACK_SIZE: usize = 64 << 20;

/// Runs `work` in a thread pool of its own. In a shared pool, a slow sentence would take every
/// thread, and all else would wait for it.
pub fn in_own_pool<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    match rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_SIZE).build() {
        Ok(pool) => pool.install(work),
        Err(_) => work(),
    }
}
