//! Serial numbers, which identify each version of a file or a document.

use std::sync::atomic::{AtomicU64, Ordering};

/// A number that nothing else has had, and that is greater than all before it.
pub(super) fn next_serial() -> u64 {
    static LAST: AtomicU64 = AtomicU64::new(0);
    LAST.fetch_add(1, Ordering::Relaxed) + 1
}
