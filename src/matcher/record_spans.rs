//! Computes the spans of a record that the required clauses have just matched, by combining those of all clauses.

use std::ops::Range;

use super::aligners::Aligners;
use super::clause::ClauseSearcher;
use super::span_filter::SpanFilter;
use super::subsequence;
use super::tight::tighten;
use super::view::View;
use crate::cancel::Cancel;
use crate::engine::{BestMatches, Span, SpanSource, Spans};
use crate::pattern::Cost;

/// How the spans of a record are chosen and reported.
#[derive(Clone, Copy)]
pub(super) struct SpanRules<'a> {
    /// The most spans to keep. The cheapest are preferred, and then the leftmost.
    pub limit: usize,
    /// The spans that cost at least this much are made tight.
    pub tight_from: Option<Cost>,
    pub filter: Option<&'a SpanFilter>,
    pub aligners: &'a Aligners,
}

/// One thread's scratch space.
#[derive(Default)]
pub(super) struct RecordSpans {
    /// The result, in text order, as offsets into the view's text.
    pub spans: Vec<Span>,
    /// Some exact match has lost characters by being made tight. It is reset by its reader.
    pub has_shortened_exact: bool,
    chooser: Spans,
    /// The characters that subsequences match.
    marks: Vec<Range<usize>>,
}

impl RecordSpans {
    /// Each of `clauses` has just matched the view's text with [`Detail::Spans`](crate::engine::Detail::Spans).
    pub fn find(&mut self, clauses: &mut [ClauseSearcher], view: &View<'_>, rules: SpanRules<'_>, cancel: &Cancel) {
        let record = view.text();
        let mut source = Source { clauses, view, cancel, rules, has_chosen: false, has_shortened_exact: false };
        self.chooser.choose(record.len(), rules.limit, &mut source, &mut self.spans);
        self.has_shortened_exact |= source.has_shortened_exact;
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
        self.spans.retain(|&span| rules.filter.is_none_or(|filter| filter.accepts(view, span)));
        self.spans.truncate(rules.limit);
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
    view: &'a View<'a>,
    cancel: &'a Cancel,
    rules: SpanRules<'a>,
    /// The record has a non-empty span, whether or not it passes the filter.
    has_chosen: bool,
    has_shortened_exact: bool,
}

impl SpanSource for Source<'_> {
    #[inline]
    fn end_of(&mut self, longest: Span) -> usize {
        self.rules.aligners.end_of(self.view.text(), longest, self.cancel)
    }

    #[inline]
    fn refine(&mut self, chosen: Span) -> Option<Span> {
        self.has_chosen = true;
        let is_tight = self.rules.tight_from.is_some_and(|least| chosen.cost >= least);
        let span = if is_tight { tighten(self.clauses, self.view.text(), chosen, self.cancel) } else { chosen };
        let is_kept = self.rules.filter.is_none_or(|filter| filter.accepts(self.view, span));
        self.has_shortened_exact |= is_kept && span.cost == 0 && span != chosen;
        is_kept.then_some(span)
    }

    fn best_from_each_start(&mut self, hole: &Range<usize>, matches: &mut BestMatches) {
        for clause in &mut *self.clauses {
            if let ClauseSearcher::Approximate(searcher) = clause {
                searcher.best_from_each_start(self.view.text(), hole, self.cancel, matches);
            }
        }
    }
}
