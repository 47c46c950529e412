//! One character of a subsequence pattern, and how to scan for it.

use std::ops::Range;

use crate::pattern::CharSet;

/// One character of a pattern, in each of the cases that it accepts.
#[derive(Clone, Debug)]
pub(crate) struct Letter {
    pub(super) set: CharSet,
    /// The last UTF-8 byte of each case. Unlike the first byte, it distinguishes the letters of one
    /// script.
    pub(super) last_bytes: Vec<u8>,
}

impl Letter {
    pub(super) fn new(set: &CharSet) -> Self {
        let mut last_bytes = Vec::from_iter(set.chars().filter_map(|c| c.encode_utf8(&mut [0; 4]).bytes().last()));
        last_bytes.sort_unstable();
        last_bytes.dedup();
        Self { set: set.clone(), last_bytes }
    }

    /// The offset of the first byte that may be the last byte of this letter.
    #[inline]
    pub fn scan(&self, bytes: &[u8]) -> Option<usize> {
        match self.last_bytes[..] {
            [a] => memchr::memchr(a, bytes),
            [a, b] => memchr::memchr2(a, b, bytes),
            [a, b, c] => memchr::memchr3(a, b, c, bytes),
            _ => bytes.iter().position(|byte| self.last_bytes.contains(byte)),
        }
    }

    /// The range of this letter, if it ends at `end`. The byte before `end` must be one of
    /// `last_bytes`.
    #[inline]
    pub(super) fn ending_at(&self, text: &str, end: usize) -> Option<Range<usize>> {
        if text.as_bytes()[end - 1].is_ascii() {
            return Some(end - 1..end);
        }
        let c = text.get(..end)?.chars().next_back().filter(|&c| self.set.contains(c))?;
        Some(end - c.len_utf8()..end)
    }
}
