//! Evaluates the whole query on one record: whether it matches, its cost, and its spans.

use super::clause::{Clause, ClauseSearcher};
use super::compiled::Matcher;
use super::record_spans::{RecordSpans, SpanRules};
use super::view::View;
use crate::cancel::Cancel;
use crate::engine::{Detail, Span};
use crate::pattern::Cost;

/// One thread's scratch space for the clauses of a [`Matcher`].
pub(super) struct Evaluator {
    pub matcher: Matcher,
    pub cancel: Cancel,
    required: Vec<ClauseSearcher>,
    /// The required clause that scans the text. The others see only the records that it matches.
    lead: usize,
    excluded: Option<ClauseSearcher>,
    spans: RecordSpans,
}

impl Evaluator {
    pub fn new(matcher: &Matcher, cancel: Cancel) -> Self {
        let clauses = &matcher.0.clauses.required;
        let most_selective = || (0..clauses.len()).rev().max_by_key(|&at| clauses[at].selectivity());
        Self {
            matcher: matcher.clone(),
            cancel,
            required: clauses.iter().map(Clause::searcher).collect(),
            lead: if clauses.len() == 1 { 0 } else { most_selective().unwrap_or(0) },
            excluded: matcher.0.clauses.excluded.as_ref().map(Clause::searcher),
            spans: RecordSpans::default(),
        }
    }

    #[inline]
    pub fn lead(&mut self) -> (&mut ClauseSearcher, &Cancel) {
        (&mut self.required[self.lead], &self.cancel)
    }

    /// The spans of the last record that matched, as offsets into its view.
    #[inline]
    pub fn spans(&self) -> &[Span] {
        &self.spans.spans
    }

    pub fn take_shortened_exact(&mut self) -> bool {
        std::mem::take(&mut self.spans.has_shortened_exact)
    }

    /// Whether the prefilter of the query's `patterns` has a candidate in a text.
    pub fn has_candidate(&mut self, view: &View<'_>) -> bool {
        self.required[0].rewind();
        self.required[0].next_candidate(view.text(), 0, &self.cancel).is_some()
    }

    /// The cost of a record that is not part of a text being scanned.
    pub fn evaluate(&mut self, view: &View<'_>, detail: Detail, max_spans: usize) -> Option<Cost> {
        let lead = self.required[self.lead].cost_alone(view.text(), detail, &self.cancel)?;
        self.evaluate_rest(view, lead, detail, max_spans)
    }

    /// The cost of a record that the lead clause has just matched at the cost `lead`.
    #[inline]
    pub fn evaluate_rest(&mut self, view: &View<'_>, lead: Cost, detail: Detail, max_spans: usize) -> Option<Cost> {
        let (record, compiled, mut cost) = (view.text(), &*self.matcher.0, lead);
        self.spans.spans.clear();
        for (_, clause) in self.required.iter_mut().enumerate().filter(|&(index, _)| index != self.lead) {
            cost = cost.saturating_add(clause.cost_alone(record, detail, &self.cancel)?);
        }
        let is_excluded =
            |clause: &mut ClauseSearcher| clause.cost_alone(record, Detail::Exists, &self.cancel).is_some();
        if self.excluded.as_mut().is_some_and(is_excluded) {
            return None;
        }
        let filter = compiled.span_filter.as_ref();
        if filter.is_some() || (detail == Detail::Spans && cost <= compiled.variant.cap) {
            let (query, aligners) = (self.matcher.query(), &compiled.clauses.aligners);
            let tight_from = query.is_tight().then_some(query.keep_exact.into());
            let rules = SpanRules { limit: max_spans, tight_from, filter, aligners };
            self.spans.find(&mut self.required, view, rules, &self.cancel);
        }
        if filter.is_some() { self.spans().iter().map(|span| span.cost).min() } else { Some(cost) }
    }

    /// For a query of one clause: all the spans that are chosen, before any is made tight or filtered out.
    pub fn chosen_spans(&mut self, view: &View<'_>) -> &[Span] {
        if self.required[0].cost_alone(view.text(), Detail::Spans, &self.cancel).is_none() {
            return &[];
        }
        let rules =
            SpanRules { limit: usize::MAX, tight_from: None, filter: None, aligners: &self.matcher.0.clauses.aligners };
        self.spans.find(&mut self.required, view, rules, &self.cancel);
        self.spans()
    }
}
