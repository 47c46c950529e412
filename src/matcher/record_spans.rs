//! Computes the spans of a record that the required clauses have just matched, by combining those of all clauses.

use std::ops::Range;

use super::clause::ClauseSearcher;
use super::subsequence;
use crate::cancel::Cancel;
use crate::engine::{Offers, Span, SpanSource, Spans};

/// One thread's scratch space.
pub(super) struct RecordSpans {
    /// The most spans to keep. The cheapest are preferred, and then the leftmost.
    pub limit: usize,
    /// The result, in text order.
    pub spans: Vec<Span>,
    chooser: Spans,
    /// The characters that subsequences match.
    marks: Vec<Range<usize>>,
}

impl RecordSpans {
    pub fn new() -> Self {
        Self { limit: usize::MAX, spans: Vec::new(), chooser: Spans::default(), marks: Vec::new() }
    }

    /// Each of `clauses` has just matched `record` with [`Detail::Spans`](crate::engine::Detail::Spans).
    pub fn find(&mut self, clauses: &mut [ClauseSearcher], record: &str, cancel: &Cancel) {
        self.chooser.choose(record.len(), self.limit, &mut Source { clauses, record, cancel }, &mut self.spans);
        for clause in &mut *clauses {
            if let ClauseSearcher::Subsequence(searcher) = clause {
                searcher.mark(record, cancel, &mut self.marks);
            }
        }
        subsequence::join(&mut self.marks, &mut self.spans);
        self.spans.truncate(self.limit);
        if self.spans.is_empty() {
            self.spans.extend(first_empty_match(&clauses[0]));
        }
    }
}

/// For a record with only empty matches.
fn first_empty_match(clause: &ClauseSearcher) -> Option<Span> {
    let (cost, at) = match clause {
        ClauseSearcher::Approximate(searcher) => searcher.first_cheapest()?,
        ClauseSearcher::Subsequence(_) => (0, 0),
    };
    Some(Span { start: at, end: at, cost })
}

struct Source<'a> {
    clauses: &'a mut [ClauseSearcher],
    record: &'a str,
    cancel: &'a Cancel,
}

impl SpanSource for Source<'_> {
    fn best_from_each_start(&mut self, hole: &Range<usize>, offers: &mut Offers) {
        for clause in &mut *self.clauses {
            if let ClauseSearcher::Approximate(searcher) = clause {
                searcher.offer_spans(self.record, hole, self.cancel, offers);
            }
        }
    }
}
