//! A record that a query selects, as a search reports it.

use std::ops::Range;

use super::aligners::Annotation;
use super::compiled::Matcher;
use super::view::View;
use crate::cancel::Cancel;
use crate::engine::Span;
use crate::pattern::Cost;

/// Offsets count from the start of the text searched.
pub(crate) struct Hit<'a> {
    /// Without its line end.
    pub record: Range<usize>,
    /// 0 for an inverted query.
    pub cost: Cost,
    /// In text order. Empty for an inverted query, and may be with less than [`Detail::Spans`](crate::engine::Detail).
    pub spans: &'a [Span],
    pub(super) view: &'a View<'a>,
    pub(super) spans_in_view: &'a [Span],
    pub(super) matcher: &'a Matcher,
    pub(super) cancel: &'a Cancel,
}

impl Hit<'_> {
    /// One for each span, or none if the query asks for nothing that they hold.
    pub fn annotations(&self) -> Vec<Annotation> {
        let (query, aligners) = (self.matcher.query(), &self.matcher.0.clauses.aligners);
        let spans = self.spans_in_view.iter().take_while(|_| query.annotates_spans());
        spans.map(|&span| aligners.annotate(query, self.view, span, self.cancel)).collect()
    }
}
