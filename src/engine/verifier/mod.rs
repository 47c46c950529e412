//! Verifiers: the engines that compute the true cost of each match.
//!
//! A [`Verifier`] holds the immutable tables for one problem, and is shared between threads. Each
//! thread gets a [`VerifierSearcher`] from it, which scans a [`Window`] of a record and reports to
//! [`Ends`] where matches end. Their starts are found later, and only if spans are needed.

pub(super) mod dfa;
pub(super) mod dp;
pub(super) mod myers;
pub(super) mod on_request;
pub(super) mod shift_and;
pub(super) mod wu_manber;

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use crate::cancel::Cancel;
use crate::pattern::Cost;

/// The compiled tables that compute one problem's true costs.
pub(crate) trait Verifier: Send + Sync {
    fn searcher(self: Arc<Self>) -> Box<dyn VerifierSearcher>;

    /// The estimated time for each character, which the planner compares.
    fn ns_per_byte(&self) -> f64;

    /// Whether it switches to the lazy DFA when that is faster.
    fn is_adaptive(&self) -> bool {
        false
    }

    fn heap_bytes(&self) -> usize;
}

/// A verifier with one thread's scratch space.
pub(crate) trait VerifierSearcher: Send {
    /// Reports, in text order, each offset where a match inside `window` ends, with the lowest cost of
    /// the matches that end there. Empty matches count. It stops early when `ends` returns `Break`.
    fn scan(&mut self, window: &Window<'_>, ends: &mut Ends) -> ControlFlow<()>;

    /// The number of transitions computed so far, if it has a cache of them.
    fn cache_misses(&self) -> usize {
        0
    }

    /// The heap usage of its cache.
    fn heap_bytes(&self) -> usize {
        0
    }
}

/// The part of a record to search. Assertions and bounds see the whole record.
pub(crate) struct Window<'a> {
    pub record: &'a str,
    pub range: Range<usize>,
    pub cancel: &'a Cancel,
}

impl Window<'_> {
    /// The characters with their offsets in the record. The iterator ends early if the search is
    /// cancelled.
    #[inline]
    pub fn chars(&self) -> impl Iterator<Item = (usize, char)> {
        let chars = self.record[self.range.clone()].char_indices();
        chars.map(|(offset, c)| (self.range.start + offset, c)).take_while(|_| !self.cancel.is_cancelled())
    }

    pub fn char_before(&self) -> Option<char> {
        self.record[..self.range.start].chars().next_back()
    }

    pub fn char_after(&self) -> Option<char> {
        self.record[self.range.end..].chars().next()
    }
}

/// How much a search computes about each record. Less is faster.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Detail {
    /// Only that it matches. The cost reported is within the budget, but may not be the least.
    Exists,
    /// Its cost.
    Cost,
    /// Its cost and its spans.
    #[default]
    Spans,
}

/// How far apart two ranges of one record may be and still be merged, once there are `count` of them.
///
/// Merging only adds text to verify. As the distance grows with the count, the count grows with the
/// square root of the record's length, so a huge line with matches all along it takes little memory.
#[inline]
pub(crate) fn merge_distance(count: usize) -> usize {
    if cfg!(test) { count.saturating_sub(3) } else { count.saturating_sub(1 << 18) >> 10 }
}

/// Collects where matches end in one record.
#[derive(Default)]
pub(crate) struct Ends {
    detail: Detail,
    cheapest: Option<(Cost, usize)>,
    /// Adjacent ends share a range, so that a line that matches everywhere takes little memory.
    ranges: Vec<Range<usize>>,
}

impl Ends {
    pub fn reset(&mut self, detail: Detail) {
        self.detail = detail;
        self.cheapest = None;
        self.ranges.clear();
    }

    /// Records a match, and returns `Break` once further matches could not change the result. Scanning
    /// the same window again is harmless.
    #[inline]
    pub fn report(&mut self, end: usize, cost: Cost) -> ControlFlow<()> {
        if self.cheapest.is_none_or(|(least, _)| cost < least) {
            self.cheapest = Some((cost, end));
        }
        let gap = char::MAX_LEN_UTF8 + merge_distance(self.ranges.len());
        match (self.detail, self.ranges.last_mut()) {
            (Detail::Exists, _) => return ControlFlow::Break(()),
            (Detail::Cost, _) if cost == 0 => return ControlFlow::Break(()),
            (Detail::Cost, _) => {}
            (Detail::Spans, Some(last)) if end < last.end + gap => last.end = last.end.max(end + 1),
            (Detail::Spans, _) => self.ranges.push(end..end + 1),
        }
        ControlFlow::Continue(())
    }

    /// The least cost, and the first offset where a match of that cost ends.
    pub fn cheapest(&self) -> Option<(Cost, usize)> {
        self.cheapest
    }

    /// How many bytes of `window` a scan read before it stopped early.
    pub fn bytes_read(&self, window: &Window<'_>) -> usize {
        self.cheapest.map_or(0, |(_, end)| end.saturating_sub(window.range.start))
    }

    /// Sorted ranges that contain every match end. The first and last offset of each is a match end.
    pub fn ranges(&self) -> &[Range<usize>] {
        &self.ranges
    }
}
