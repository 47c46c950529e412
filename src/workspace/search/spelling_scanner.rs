//! The scanner that counts the spellings of every hit.

use std::ops::ControlFlow::{self, Continue};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::scanner::{Chunk, Scanner, Stop, chunk_at};
use crate::engine::Detail;
use crate::matcher::RecordSearcher;
use crate::relevance::SpellingCounts;

pub(super) struct SpellingScanner<'a> {
    searcher: RecordSearcher,
    counts: SpellingCounts,
    /// The workspace's count of the text that searches have read.
    bytes_scanned: &'a AtomicU64,
}

impl<'a> SpellingScanner<'a> {
    pub fn new(searcher: RecordSearcher, bytes_scanned: &'a AtomicU64) -> Self {
        Self { searcher, counts: SpellingCounts::default(), bytes_scanned }
    }
}

impl Scanner for SpellingScanner<'_> {
    type Found = SpellingCounts;

    fn chunks(&mut self, text: &str, chunks: &[Chunk<'_>], mut on_match: impl FnMut(usize)) -> ControlFlow<Stop> {
        self.bytes_scanned.fetch_add(text.len() as u64, Relaxed);
        let flow = self.searcher.search(text, Detail::Spans, |hit| {
            let chunk = chunk_at(chunks, hit.record.start);
            on_match(chunk.source + hit.record.start - chunk.start);
            self.counts.add(&text[hit.record.clone()], hit.spans, hit.record.start);
            Continue(())
        });
        flow.map_break(|()| Stop::Done)
    }

    fn take(&mut self) -> SpellingCounts {
        std::mem::take(&mut self.counts)
    }

    fn join(mut files: SpellingCounts, documents: SpellingCounts) -> SpellingCounts {
        files.merge(documents);
        files
    }
}
