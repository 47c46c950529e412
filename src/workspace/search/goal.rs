//! Which hits one pass looks for, shared by its threads.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::top_k::TopK;
use crate::pattern::Cost;
use crate::relevance::{FileRank, Key, Order};

/// The first `count` hits in `order`, within a band of costs.
pub(super) struct Goal {
    pub order: Order,
    is_closest: bool,
    floor: Cost,
    /// No hit with this key or a higher one is needed any longer.
    ceiling: AtomicU64,
    pub count: usize,
}

impl Goal {
    /// With `is_closest`, only the hits of the least cost in the band.
    pub fn new(order: Order, is_closest: bool, costs: RangeInclusive<Cost>, count: usize) -> Self {
        let ceiling = order.key(*costs.end(), FileRank::LAST) + 1;
        Self { order, is_closest, floor: *costs.start(), ceiling: ceiling.into(), count }
    }

    /// The lowest key that a hit in such a file can have.
    pub fn floor(&self, file: FileRank) -> Key {
        self.order.key(self.floor, file)
    }

    pub fn ceiling(&self) -> Key {
        self.ceiling.load(Relaxed)
    }

    /// An empty top-k for what is still needed.
    pub fn top_k(&self) -> TopK {
        TopK::new(self.order, self.is_closest, self.floor(FileRank::FIRST)..self.ceiling(), self.count)
    }

    /// Lowers the shared ceiling to that of `found`, so that the threads skip hits that cannot enter the top-k.
    pub fn narrow(&self, found: &TopK) {
        self.ceiling.store(found.ceiling(), Relaxed);
    }
}
