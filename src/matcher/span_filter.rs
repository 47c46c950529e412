//! The options that decide which of a record's spans are reported.

use rustc_hash::FxHashSet;

use super::query::Query;
use super::view::View;
use crate::engine::Span;
use crate::pattern::Cost;
use crate::text::lines::with_line_feeds;
use crate::text::marks::is_inside_letter;

/// With a filter, a record matches only if one of its spans passes. Its cost is that of the cheapest such span.
pub(super) struct SpanFilter {
    costs: std::ops::RangeInclusive<Cost>,
    /// Empty for any text.
    spellings: FxHashSet<String>,
    /// Replacing the start of a decomposed letter would leave its marks on the replacement.
    needs_whole_letters: bool,
}

impl SpanFilter {
    /// `None` if the query keeps every span. No span over `max_cost` passes.
    pub fn new(query: &Query, max_cost: Cost) -> Option<Self> {
        let spellings = || query.spellings.iter().map(|text| with_line_feeds(text).into_owned()).collect();
        let new = || Self {
            costs: query.min_cost..=max_cost,
            spellings: spellings(),
            needs_whole_letters: query.replacement.is_some(),
        };
        (query.filters_spans() || query.is_multiline()).then(new)
    }

    pub fn accepts(&self, view: &View<'_>, span: Span) -> bool {
        let spelling = || with_line_feeds(&view.saved[view.to_saved(span.start..span.end)]);
        let cuts_letter =
            self.needs_whole_letters && is_inside_letter(view.saved, view.to_saved(span.start..span.end).end);
        !cuts_letter
            && self.costs.contains(&span.cost)
            && (self.spellings.is_empty() || self.spellings.contains(&*spelling()))
    }
}
