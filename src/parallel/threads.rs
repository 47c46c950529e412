//! Starts scoped and detached threads, all with a stack large enough for any pattern.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{io, thread};

use parking_lot::Mutex;

/// Enough to recurse through the most deeply nested pattern. tree-sitter also recurses as deep as its tree.
pub(crate) const STACK_BYTES: usize = 16 << 20;

/// Starts a thread that may outlive the caller.
pub(crate) fn spawn<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> io::Result<thread::JoinHandle<T>> {
    thread::Builder::new().stack_size(STACK_BYTES).spawn(work)
}

/// Runs `work` on up to `count` threads at once, of which one is the caller's.
pub(crate) fn run(count: usize, work: impl Fn() + Sync) {
    with_helpers(count.saturating_sub(1), &work, &work);
}

/// The result for each item, in order, computed on up to `threads` threads.
pub(crate) fn map<'a, T: Sync, U: Send>(items: &'a [T], threads: usize, make: impl Fn(&'a T) -> U + Sync) -> Vec<U> {
    let (made, next) = (Vec::from_iter(items.iter().map(|_| Mutex::new(None))), AtomicUsize::new(0));
    run(threads.min(items.len()), || {
        for index in std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&index| index < items.len()) {
            *made[index].lock() = Some(make(&items[index]));
        }
    });
    made.into_iter().filter_map(Mutex::into_inner).collect()
}

/// Runs `own` on this thread and `help` on up to `helpers` more, and waits for all of them.
pub(super) fn with_helpers(helpers: usize, help: &(impl Fn() + Sync), own: impl FnOnce()) {
    thread::scope(|scope| {
        for _ in 0..helpers {
            // If the system refuses a thread, the others do its share.
            let _ = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, help);
        }
        own();
    });
}
