//! Keeps the best `k` matches in a bounded heap. The worst of them gives a ceiling that prunes later names.

use std::collections::BinaryHeap;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use parking_lot::Mutex;

use super::needle::Mode;
use super::penalty::{LOOSE_MARGIN, Penalty};

/// A match's sort key. Lower is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Rank {
    pub penalty: Penalty,
    pub tie_break: u32,
    /// The caller's number for the file.
    pub file: u32,
    /// The symbol's number in its outline.
    pub symbol: u32,
    /// How it matched, for its highlights: the mode, and the caller's number for a reading of the query.
    pub mode: Mode,
    pub reading: u8,
}

/// The matches of one pass over the names, in which each is offered once at most. Threads share it.
#[derive(Debug)]
pub(crate) struct TopK {
    limit: usize,
    kept: Mutex<BinaryHeap<Rank>>,
    ceiling: AtomicU32,
}

impl TopK {
    /// A match with a higher penalty than this is not kept.
    #[inline]
    pub fn ceiling(&self) -> Penalty {
        self.ceiling.load(Relaxed)
    }

    pub fn offer(&self, rank: Rank) {
        if rank.penalty > self.ceiling() {
            return;
        }
        let mut kept = self.kept.lock();
        if kept.len() < self.limit {
            kept.push(rank);
        } else if let Some(mut worst) = kept.peek_mut().filter(|worst| rank < **worst) {
            *worst = rank;
        }
        if let Some(worst) = kept.peek().filter(|_| kept.len() == self.limit) {
            self.ceiling.fetch_min(worst.penalty, Relaxed);
        }
        if rank.mode == Mode::Loose {
            self.ceiling.fetch_min(rank.penalty + LOOSE_MARGIN, Relaxed);
        }
    }
}

/// The best matches of several passes, close ones before loose ones. A name counts with its best match.
pub(crate) struct Ranking {
    limit: usize,
    /// Best first.
    close: Vec<Rank>,
    loose: Vec<Rank>,
}

impl Ranking {
    pub fn new(limit: usize) -> Self {
        Self { limit, close: Vec::new(), loose: Vec::new() }
    }

    /// Adds the matches that `search` offers.
    pub fn pass(&mut self, mode: Mode, search: impl FnOnce(&TopK)) {
        let last = self.close.get(self.limit.saturating_sub(1)).map_or(Penalty::MAX, |rank| rank.penalty);
        let ceiling = if mode == Mode::Loose { last.min(self.loose_ceiling()) } else { last };
        let best = TopK { limit: self.limit, kept: Mutex::default(), ceiling: ceiling.into() };
        search(&best);
        let found = best.kept.into_inner().into_vec();
        match mode {
            Mode::Close => self.close = merge(std::mem::take(&mut self.close), found, self.limit),
            Mode::Loose => self.loose.extend(found),
        }
    }

    /// Best first.
    pub fn into_ranks(mut self) -> Vec<Rank> {
        let ceiling = self.loose_ceiling();
        self.loose.retain(|rank| rank.penalty <= ceiling);
        merge(self.close, self.loose, self.limit)
    }

    fn loose_ceiling(&self) -> Penalty {
        let best = self.close.first().into_iter().chain(&self.loose).map(|rank| rank.penalty).min();
        best.map_or(Penalty::MAX, |best| best + LOOSE_MARGIN)
    }
}

fn merge(mut ranks: Vec<Rank>, more: Vec<Rank>, limit: usize) -> Vec<Rank> {
    if !more.is_empty() {
        ranks.extend(more);
        ranks.sort_unstable_by_key(|rank| (rank.file, rank.symbol, *rank));
        ranks.dedup_by_key(|rank| (rank.file, rank.symbol));
        ranks.sort_unstable();
        ranks.truncate(limit);
    }
    ranks
}
