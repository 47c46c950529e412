//! The options that decide which of a record's spans are reported.

use rustc_hash::FxHashSet;

use super::query::Query;
use crate::engine::Span;
use crate::pattern::Cost;

/// With a filter, a record matches only if one of its spans passes. Its cost is that of the cheapest such span.
pub(super) struct SpanFilter {
    costs: std::ops::RangeInclusive<Cost>,
    /// Empty for any text.
    spellings: FxHashSet<String>,
}

impl SpanFilter {
    /// `None` if the query keeps every span. No span over `max_cost` passes.
    pub fn new(query: &Query, max_cost: Cost) -> Option<Self> {
        let new = || Self { costs: query.min_cost..=max_cost, spellings: query.spellings.iter().cloned().collect() };
        query.filters_spans().then(new)
    }

    pub fn accepts(&self, record: &str, span: Span) -> bool {
        self.costs.contains(&span.cost)
            && (self.spellings.is_empty() || self.spellings.contains(&record[span.start..span.end]))
    }
}
