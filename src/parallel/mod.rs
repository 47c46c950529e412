//! Starts the threads that search, index and rank, and runs jobs on them.
//!
//! There is no shared pool: each piece of work gets its own threads, so that a slow search cannot
//! hold up a quick one.

mod affinity;
mod ordered;
mod threads;

use std::sync::LazyLock;
use std::thread;

pub(crate) use self::ordered::{Limits, in_order};
pub(crate) use self::threads::{STACK_BYTES, map, run, spawn};

/// Memory bandwidth is the limit well before this many threads are scanning.
const MAX_THREADS: usize = 12;

/// The number of cores that this process may use.
pub(crate) fn cores() -> usize {
    static CORES: LazyLock<usize> = LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
    *CORES
}

/// How many threads to use for work on text that is in memory.
pub(crate) fn available() -> usize {
    cores().min(MAX_THREADS)
}
