//! Finds the next occurrence of a letter in a record, by scanning or with an index built on demand.

use std::ops::Range;

use super::index::Index;
use super::letter::Letter;

/// Indexing a byte takes about as long as scanning it this many times.
const SCANS_PER_BUILD: usize = if cfg!(test) { 2 } else { 24 };
/// In a shorter record a scan is as quick as a long jump.
const MIN_INDEXED_BYTES: usize = if cfg!(test) { 300 } else { 1024 };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strategy {
    /// Scans a record until that has taken as long as building its index would, and then builds the
    /// index. This takes at most about twice as long as the better of the other two strategies.
    Auto,
    Scan,
    Index,
}

impl Strategy {
    pub const NAMES: [(&str, Self); 3] =
        [("auto", Self::Auto), ("subsequence-scan", Self::Scan), ("subsequence-index", Self::Index)];
}

/// One thread's scratch space.
pub(crate) struct Successors {
    strategy: Strategy,
    index: Index,
}

impl Successors {
    /// `letters` must include every letter that will be searched for.
    pub fn new<'a>(strategy: Strategy, letters: impl Iterator<Item = &'a Letter>) -> Self {
        Self { strategy, index: Index::new(letters) }
    }

    #[inline]
    pub fn record<'a>(&'a mut self, text: &'a str) -> Record<'a> {
        let scans_left = match self.strategy {
            _ if text.len() >= Index::MAX_BYTES => usize::MAX,
            Strategy::Auto if text.len() >= MIN_INDEXED_BYTES => text.len().saturating_mul(SCANS_PER_BUILD),
            Strategy::Auto | Strategy::Scan => usize::MAX,
            Strategy::Index => 0,
        };
        Record { text, index: &mut self.index, scans_left, is_indexed: false }
    }
}

pub(crate) struct Record<'a> {
    pub(super) text: &'a str,
    index: &'a mut Index,
    /// The bytes that may yet be scanned before the index is built.
    scans_left: usize,
    is_indexed: bool,
}

impl Record<'_> {
    /// The first occurrence of `letter` at or after `from`.
    #[inline]
    pub(super) fn next(&mut self, letter: &Letter, mut from: usize) -> Option<Range<usize>> {
        loop {
            from = self.next_last_byte(letter, from)? + 1;
            if let found @ Some(_) = letter.ending_at(self.text, from) {
                return found;
            }
        }
    }

    #[inline]
    fn next_last_byte(&mut self, letter: &Letter, from: usize) -> Option<usize> {
        let bytes = self.text.as_bytes();
        if self.scans_left > 0 {
            let offset = letter.scan(&bytes[from..]);
            self.scans_left = self.scans_left.saturating_sub(offset.unwrap_or(bytes.len() - from));
            return Some(from + offset?);
        }
        if !std::mem::replace(&mut self.is_indexed, true) {
            self.index.build(bytes);
        }
        self.index.next(bytes, letter, from)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::pattern::CharSet;

    #[test]
    fn only_a_long_record_that_is_searched_often_gets_an_index() {
        let letter = Letter::new(&CharSet::single('z'));
        let mut successors = Successors::new(Strategy::Auto, [&letter].into_iter());
        for (length, times, is_indexed) in [(5000, 1, false), (5000, 50, true), (100, 50, false)] {
            let text = "a".repeat(length) + "z";
            let mut record = successors.record(&text);
            (0..times).for_each(|_| assert_eq!(record.next(&letter, 0), Some(length..length + 1)));
            assert_eq!(record.is_indexed, is_indexed);
        }
    }
}
