//! The latest snapshot, and the state that coordinates the searches and background threads that share it.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use parking_lot::{Condvar, Mutex};

use super::snapshot::Snapshot;

#[derive(Default)]
pub(super) struct State {
    pub snapshot: Mutex<Arc<Snapshot>>,
    /// Notified when the snapshot changes.
    pub changed: Condvar,
    /// How many searches and index builds are running.
    busy: AtomicUsize,
    is_closed: AtomicBool,
    cache_failure: Mutex<CacheFailure>,
}

/// The first failure ends this process's writing, so it is reported once.
#[derive(Default)]
struct CacheFailure {
    message: Option<String>,
    report: Option<Report>,
}

type Report = Box<dyn FnOnce(&str) + Send>;

impl State {
    /// Wakes all waiting threads, so that they can exit.
    pub fn close(&self) {
        self.is_closed.store(true, Relaxed);
        self.change(|_| ());
    }

    pub fn is_closed(&self) -> bool {
        self.is_closed.load(Relaxed)
    }

    /// The latest snapshot, at no cost. It trails the disk by a moment.
    pub fn latest_snapshot(&self) -> Arc<Snapshot> {
        self.snapshot.lock().clone()
    }

    /// Sleeps until the snapshot's generation is past `seen` or the workspace is closed, and gives
    /// the snapshot then.
    pub fn wait_for_change(&self, seen: u64) -> Arc<Snapshot> {
        let mut snapshot = self.snapshot.lock();
        self.changed.wait_while(&mut snapshot, |snapshot| snapshot.generation <= seen && !self.is_closed());
        snapshot.clone()
    }

    /// It ends early if the workspace is closed.
    pub fn sleep_until(&self, time: Instant) {
        self.changed.wait_while_until(&mut self.snapshot.lock(), |_| !self.is_closed(), time);
    }

    /// Whether a text search or the index build is running, which other work should yield to.
    pub fn is_busy(&self) -> bool {
        self.busy.load(Relaxed) > 0
    }

    /// For a caller that holds a busy guard: whether another is held too.
    pub fn is_shared(&self) -> bool {
        self.busy.load(Relaxed) > 1
    }

    /// Makes [`is_busy`](Self::is_busy) hold until the result is dropped.
    pub fn busy_guard(&self) -> impl Drop {
        struct Guard<'a>(&'a AtomicUsize);
        impl Drop for Guard<'_> {
            fn drop(&mut self) {
                self.0.fetch_sub(1, Relaxed);
            }
        }
        self.busy.fetch_add(1, Relaxed);
        Guard(&self.busy)
    }

    /// Reserves this much of the memory budget, at the expense of cached text.
    pub fn reserve(&self, bytes: usize) {
        self.change(|snapshot| snapshot.reserved_bytes = bytes as u64);
    }

    /// Why the cache is no longer written.
    pub fn cache_failure(&self) -> Option<String> {
        self.cache_failure.lock().message.clone()
    }

    pub fn fail_cache(&self, folder: &Path, cause: impl Display) {
        let CacheFailure { message: message @ None, report } = &mut *self.cache_failure.lock() else { return };
        let message = message.insert(format!("cannot write the cache in {}: {cause}", folder.display()));
        log::warn!("{message}");
        report.take().into_iter().for_each(|report| report(message));
    }

    /// Calls `report` when writing the cache fails, or now if it has failed.
    pub fn on_cache_failure(&self, report: impl FnOnce(&str) + Send + 'static) {
        let mut failure = self.cache_failure.lock();
        match &failure.message {
            Some(message) => report(message),
            None => failure.report = Some(Box::new(report)),
        }
    }

    pub fn change(&self, change: impl FnOnce(&mut Snapshot)) {
        change(Arc::make_mut(&mut self.snapshot.lock()));
        self.changed.notify_all();
    }
}
