//! Keeps the best `k` matches in a bounded heap. The worst of them gives a ceiling that prunes later names.

use std::collections::BinaryHeap;

use super::penalty::Penalty;

/// A match's sort key. Lower is better, and no two are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank {
    pub(super) penalty: Penalty,
    /// Puts a definition before a declaration, then a near file before a far one, then a shallow path before a deep one.
    pub(super) tie_break: u32,
    /// The caller's number for the file.
    pub file: usize,
    /// The symbol's number in its outline.
    pub symbol: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct TopK {
    limit: usize,
    kept: BinaryHeap<Rank>,
}

impl TopK {
    pub fn new(limit: usize) -> Self {
        Self { limit, kept: BinaryHeap::new() }
    }

    /// A rank that comes later in the order of files and symbols needs a penalty below this to be kept, if its
    /// tie-break is at least `min_tie_break`.
    #[inline]
    pub(super) fn ceiling(&self, min_tie_break: u32) -> Penalty {
        match self.kept.peek() {
            Some(worst) if self.kept.len() == self.limit => worst.penalty + u32::from(worst.tie_break > min_tie_break),
            _ => Penalty::MAX,
        }
    }

    pub fn offer(&mut self, rank: Rank) {
        if self.kept.len() < self.limit || self.kept.peek().is_some_and(|worst| rank < *worst) {
            if self.kept.len() == self.limit {
                self.kept.pop();
            }
            self.kept.push(rank);
        }
    }

    /// Best first.
    pub fn into_ranks(self) -> Vec<Rank> {
        self.kept.into_sorted_vec()
    }
}
