//! The role of a filter.

pub(crate) mod exact;
pub(crate) mod factor;
pub(crate) mod kernel;
pub(crate) mod on_request;
pub(crate) mod qgram;
mod tile;

use std::ops::Range;
use std::sync::Arc;

/// The longest record for which a filter's word can be final.
pub(crate) const CONCLUSIVE_BYTES: usize = if cfg!(test) { 200 } else { 1 << 20 };

/// A non-empty stretch of text worth verifying. It may cross line ends and split characters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Candidate {
    pub range: Range<usize>,
    /// Which of the problems may match here, where the filter can tell.
    pub member: Option<u32>,
}

impl Candidate {
    pub fn new(range: Range<usize>) -> Self {
        Self { range, member: None }
    }
}

/// What a filter is expected to do on ordinary text.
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

/// Compiled tables that find candidates for a list of problems. Every match shares a byte with
/// a candidate, so a filter declines a problem that an empty match could solve.
pub(crate) trait Prefilter: Send + Sync {
    fn searcher(self: Arc<Self>) -> Box<dyn PrefilterSearcher>;

    /// What it looks for, in a line.
    fn describe(&self) -> String;

    fn estimate(&self) -> Estimate;

    /// Whether each record of up to [`CONCLUSIVE_BYTES`] with a candidate is sure to match at cost 0.
    fn is_conclusive(&self) -> bool {
        false
    }

    fn heap_bytes(&self) -> usize;
}

/// A filter with one thread's scratch space.
pub(crate) trait PrefilterSearcher: Send {
    /// Scans about a millisecond's worth of `text` at most, from `from` (0, or what the last call
    /// returned), and returns how far it got. It appends candidates in the order of their starts,
    /// none before `from`.
    fn scan(&mut self, text: &str, from: usize, found: &mut Vec<Candidate>) -> usize;
}
