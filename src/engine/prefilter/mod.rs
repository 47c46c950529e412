//! Prefilters: the engines that quickly find the parts of a text that may contain a match.
//!
//! A prefilter may report false positives, which a verifier then rejects, but it never misses a match.
//! A [`Prefilter`] holds the immutable tables, and is shared between threads. Each thread gets a
//! [`PrefilterSearcher`] from it.

pub(super) mod exact;
pub(super) mod factor;
pub(super) mod kernel;
pub(super) mod on_request;
pub(super) mod qgram;
pub(super) mod samples;
mod tile;

use std::ops::Range;
use std::sync::Arc;

/// The longest record for which a [conclusive](Prefilter::is_conclusive) prefilter makes verification
/// unnecessary.
pub(crate) const CONCLUSIVE_BYTES: usize = if cfg!(test) { 200 } else { 1 << 20 };

/// A non-empty byte range to verify. It may cross line ends, and need not lie on character boundaries.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Candidate {
    pub range: Range<usize>,
    /// The index of the problem that may match here, if the prefilter knows it.
    pub member: Option<u32>,
}

impl Candidate {
    pub fn new(range: Range<usize>) -> Self {
        Self { range, member: None }
    }
}

/// The estimated performance of a prefilter on typical text.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Estimate {
    /// Nanoseconds of scanning for each byte.
    pub scan: f64,
    /// Candidates for each byte.
    pub pass: f64,
}

impl Estimate {
    /// Nanoseconds to find a candidate's record and verify around it.
    const VERIFY: f64 = 100.0;

    /// Nanoseconds for each byte, verification included.
    pub fn total(self) -> f64 {
        self.scan + self.pass * Self::VERIFY
    }
}

impl std::ops::Add for Estimate {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { scan: self.scan + other.scan, pass: self.pass + other.pass }
    }
}

/// The compiled tables that find candidates for a list of problems. Every match must share a byte with
/// a candidate, so a prefilter declines a problem that can match the empty string.
pub(crate) trait Prefilter: Send + Sync {
    fn searcher(self: Arc<Self>) -> Box<dyn PrefilterSearcher>;

    /// A one-line description of what it looks for, for `--explain`.
    fn describe(&self) -> String;

    fn estimate(&self) -> Estimate;

    /// Whether each line or whole text of up to [`CONCLUSIVE_BYTES`] with a candidate is sure to match at cost 0.
    fn is_conclusive(&self) -> bool {
        false
    }

    /// Whether it runs even where most of the text passes, because it is so much faster than its verifier.
    fn stays_enabled(&self) -> bool {
        false
    }

    fn heap_bytes(&self) -> usize;
}

/// A prefilter with one thread's scratch space.
pub(crate) trait PrefilterSearcher: Send {
    /// Scans about a millisecond's worth of `text` at most, from `from` (0, or what the last call
    /// returned), and returns how far it got. It appends candidates in the order of their starts,
    /// none before `from`.
    fn scan(&mut self, text: &str, from: usize, found: &mut Vec<Candidate>) -> usize;
}
