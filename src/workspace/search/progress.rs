//! The hits and the progress of a running search, buffered for the thread that sends them to the client.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::Duration;

use parking_lot::Mutex;

use crate::cancel::Cancel;
use crate::workspace::hit::Hit;

/// A streamed search waits while the hits that are not sent yet take this much memory.
const MAX_UNTAKEN_BYTES: usize = 2 << 20;

/// The output of a running search so far.
#[derive(Default)]
pub(crate) struct Progress {
    /// The hits are taken as they arrive, and the search waits while too many are untaken.
    pub is_streamed: bool,
    /// With the memory that they take.
    hits: Mutex<(Vec<Hit>, usize)>,
    percent: AtomicU32,
}

impl Progress {
    pub fn new(is_streamed: bool) -> Self {
        Self { is_streamed, ..Self::default() }
    }

    /// The hits since the last call. They are in their final order.
    pub fn take_hits(&self) -> Vec<Hit> {
        std::mem::take(&mut *self.hits.lock()).0
    }

    pub fn percent(&self) -> u32 {
        self.percent.load(Relaxed)
    }

    pub(super) fn set_percent(&self, percent: u32) {
        self.percent.store(percent, Relaxed);
    }

    pub(super) fn push(&self, hit: Hit, cancel: &Cancel) {
        while self.is_streamed && self.hits.lock().1 > MAX_UNTAKEN_BYTES && !cancel.is_cancelled() {
            std::thread::sleep(Duration::from_millis(1));
        }
        let (hits, bytes) = &mut *self.hits.lock();
        *bytes += hit.details.heap_bytes();
        hits.push(hit);
    }
}
