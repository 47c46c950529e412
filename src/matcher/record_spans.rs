//! Computes the spans of a record that the required clauses have just matched, by combining those of all clauses.

use std::ops::Range;

use super::clause::ClauseSearcher;
use super::span_filter::SpanFilter;
use super::subsequence;
use super::tight::tighten;
use crate::cancel::Cancel;
use crate::engine::{BestMatches, Span, SpanSource, Spans};

/// One thread's scratch space.
pub(super) struct RecordSpans {
    /// The most spans to keep. The cheapest are preferred, and then the leftmost.
    pub limit: usize,
    /// The result, in text order.
    pub spans: Vec<Span>,
    is_tight: bool,
    chooser: Spans,
    /// The characters that subsequences match.
    marks: Vec<Range<usize>>,
}

impl RecordSpans {
    pub fn new(is_tight: bool) -> Self {
        Self { limit: usize::MAX, spans: Vec::new(), is_tight, chooser: Spans::default(), marks: Vec::new() }
    }

    /// Each of `clauses` has just matched `record` with [`Detail::Spans`](crate::engine::Detail::Spans).
    pub fn find(&mut self, clauses: &mut [ClauseSearcher], record: &str, filter: Option<&SpanFilter>, cancel: &Cancel) {
        let mut source = Source { clauses, record, cancel, is_tight: self.is_tight, filter, has_chosen: false };
        self.chooser.choose(record.len(), self.limit, &mut source, &mut self.spans);
        if source.has_chosen {
            return;
        }
        for clause in &mut *clauses {
            if let ClauseSearcher::Subsequence(searcher) = clause {
                searcher.mark(record, cancel, &mut self.marks);
            }
        }
        subsequence::join(&mut self.marks, &mut self.spans);
        if self.spans.is_empty() {
            self.spans.extend(first_empty_match(&clauses[0]));
        }
        self.spans.retain(|&span| filter.is_none_or(|filter| filter.accepts(record, span)));
        self.spans.truncate(self.limit);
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
    is_tight: bool,
    filter: Option<&'a SpanFilter>,
    /// The record has a non-empty span, whether or not it passes the filter.
    has_chosen: bool,
}

impl SpanSource for Source<'_> {
    #[inline]
    fn refine(&mut self, span: Span) -> Option<Span> {
        self.has_chosen = true;
        let span = if self.is_tight { tighten(self.clauses, self.record, span, self.cancel) } else { span };
        self.filter.is_none_or(|filter| filter.accepts(self.record, span)).then_some(span)
    }

    fn best_from_each_start(&mut self, hole: &Range<usize>, matches: &mut BestMatches) {
        for clause in &mut *self.clauses {
            if let ClauseSearcher::Approximate(searcher) = clause {
                searcher.best_from_each_start(self.record, hole, self.cancel, matches);
            }
        }
    }
}
