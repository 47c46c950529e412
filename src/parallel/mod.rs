//! Threads for one piece of work. With a shared pool, a slow search would hold up a quick one.

mod affinity;
pub(crate) mod ordered;

use std::sync::LazyLock;
use std::thread;

/// Memory is the limit well before this many are scanning it.
const MAX_THREADS: usize = 12;

/// Enough to recurse through the most deeply nested pattern.
pub(crate) const STACK_BYTES: usize = 16 << 20;

pub(crate) fn available() -> usize {
    static CORES: LazyLock<usize> = LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
    CORES.min(MAX_THREADS)
}

/// Runs `work` on up to `count` threads at once, of which one is the caller's.
pub(crate) fn run(count: usize, work: impl Fn() + Sync) {
    thread::scope(|scope| {
        for _ in 1..count {
            // If the system has no more threads, fewer do the work.
            let _ = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, &work);
        }
        work();
    });
}
