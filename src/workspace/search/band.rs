//! The cost band and the matchers of one pass. Its threads share them, so that all stop once enough hits are found.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use super::top_k::TopK;
use crate::cancel::Cancel;
use crate::matcher::Matcher;
use crate::pattern::Cost;
use crate::text::PositionEncoding;

/// A search for the first `goal.count` hits in a range of costs.
pub(super) struct Band<'a> {
    /// Finds the records of the band, and cheaper ones.
    pub scan: Matcher,
    /// Finds all the spans of those.
    pub whole: Matcher,
    pub encoding: PositionEncoding,
    pub cancel: &'a Cancel,
    /// The workspace's count of the text that searches have read.
    pub bytes_scanned: &'a AtomicU64,
    pub goal: Goal,
}

pub(super) struct Goal {
    floor: Cost,
    /// No hit of this cost or more is needed any longer.
    ceiling: AtomicU32,
    pub count: usize,
}

impl Goal {
    pub fn new(costs: RangeInclusive<Cost>, count: usize) -> Self {
        Self { floor: *costs.start(), ceiling: (costs.end() + 1).into(), count }
    }

    /// An empty top-k for what is still needed.
    pub fn top_k(&self) -> TopK {
        TopK::new(self.floor..self.ceiling.load(Relaxed), self.count)
    }

    /// Lowers the ceiling for all threads, given the hits found so far.
    pub fn narrow(&self, found: &TopK) {
        self.ceiling.store(found.accepted_costs().end, Relaxed);
    }
}

impl Band<'_> {
    pub fn is_over(&self) -> bool {
        self.goal.ceiling.load(Relaxed) <= self.goal.floor || self.cancel.is_cancelled()
    }
}
