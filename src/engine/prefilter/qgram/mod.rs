//! The `grams` prefilter, for long lists of patterns. It keeps pieces of every pattern in hash tables,
//! so its time barely grows with the list, and each candidate identifies its pattern.
//!
//! Each pattern is split into `k + 1` pieces. In a match with `k` edits, some piece number `i` is
//! unchanged and also has `i` edits before it, and so at most `k - i` after it. A swap across the
//! boundary of two pieces counts against the later one, so the earlier one is also stored with its last
//! character swapped.
//!
//! - [`pattern`] expands the patterns to plain strings, and splits those into pieces.
//! - [`table`] finds a few consecutive characters of a piece, called a *gram* (q-gram), in the text.
//! - [`entry`] checks the text before and after a gram.
//! - [`compiled`] fills the tables from a list of patterns.
//! - [`searcher`] runs the look-ups and checks over a text.

mod compiled;
mod entry;
mod pattern;
mod searcher;
mod table;

use std::sync::Arc;

use self::compiled::FoldedPattern;
pub(crate) use self::compiled::QGrams;
pub(super) use self::compiled::letter_frequency;
pub(super) use self::pattern::{Folding, WILDCARD};
use self::table::GramTable;
use super::{Estimate, Prefilter, PrefilterSearcher};

impl Prefilter for QGrams {
    fn searcher(self: Arc<Self>) -> Box<dyn PrefilterSearcher> {
        Box::new(searcher::QGramSearcher::new(self))
    }

    fn describe(&self) -> String {
        let pieces: usize = self.patterns.iter().map(|pattern| pattern.pieces.len()).sum();
        let sampling =
            |GramTable { sampling, .. }: &GramTable| format!("{} characters every {}", sampling.gram, sampling.stride);
        format!("{pieces} pieces, by hashing {}", self.tables.iter().map(sampling).collect::<Vec<_>>().join(" and "))
    }

    fn estimate(&self) -> Estimate {
        self.estimate
    }

    fn heap_bytes(&self) -> usize {
        let pattern =
            |pattern: &FoldedPattern| size_of::<FoldedPattern>() + pattern.codes.len() + size_of_val(&*pattern.pieces);
        let tables = self.tables.iter().map(GramTable::heap_bytes);
        self.folding.heap_bytes() + self.patterns.iter().map(pattern).chain(tables).sum::<usize>()
    }
}
