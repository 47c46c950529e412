//! Walks a text's records and evaluates the whole query on each.

use std::ops::{ControlFlow, Range};

use super::clause::ClauseSearcher;
use super::compiled::Matcher;
use super::record_spans::RecordSpans;
use super::records::Records;
use crate::cancel::Cancel;
use crate::engine::{Detail, Span};
use crate::pattern::Cost;
use crate::text::lines::{after_line_end, line_around};

/// A record that the query selects. Offsets count from the start of the text searched.
#[derive(Debug)]
pub(crate) struct Hit<'a> {
    /// Without its line end.
    pub record: Range<usize>,
    /// 0 for an inverted query.
    pub cost: Cost,
    /// In text order. Empty for an inverted query, and may be with less than [`Detail::Spans`].
    pub spans: &'a [Span],
}

type Report<'a> = &'a mut dyn FnMut(&Hit<'_>) -> ControlFlow<()>;

/// One thread's scratch space for a [`Matcher`]. It leaves the query's `best` to its caller, who
/// alone knows all the texts that are searched.
pub(crate) struct RecordSearcher {
    matcher: Matcher,
    cancel: Cancel,
    required: Vec<ClauseSearcher>,
    /// The required clause that scans the text. The others see only the records that it matches.
    lead: usize,
    excluded: Option<ClauseSearcher>,
    spans: RecordSpans,
    /// The least detail at which a record can be evaluated.
    min_detail: Detail,
    /// The records that matched at a cost over the matcher's cap.
    over_cap: u64,
}

impl Matcher {
    /// Keep the result from text to text, as its lazy DFAs get faster with use.
    pub(crate) fn record_searcher(&self, cancel: Cancel) -> RecordSearcher {
        let clauses = &self.0.required;
        let most_selective = || (0..clauses.len()).rev().max_by_key(|&at| clauses[at].selectivity());
        RecordSearcher {
            matcher: self.clone(),
            cancel,
            required: clauses.iter().map(|clause| clause.searcher()).collect(),
            lead: if clauses.len() == 1 { 0 } else { most_selective().unwrap_or(0) },
            excluded: self.0.excluded.as_ref().map(|clause| clause.searcher()),
            spans: RecordSpans::new(self.query().tight || !self.query().spellings.is_empty()),
            over_cap: 0,
            min_detail: match self.0.span_filter {
                Some(_) => Detail::Spans,
                // The first match found may be within its budget and still over the cap, so the least cost decides.
                None if self.0.cap < self.total_budget() => Detail::Cost,
                None => Detail::Exists,
            },
        }
    }
}

impl RecordSearcher {
    /// Reports only a record's cheapest spans, and then its leftmost. `count` is above 0.
    pub fn with_max_spans(mut self, count: usize) -> Self {
        self.spans.limit = count;
        self
    }

    /// How many records it has left out only for the matcher's cap since the last call.
    pub fn take_over_cap(&mut self) -> u64 {
        std::mem::take(&mut self.over_cap)
    }

    pub fn matcher(&self) -> &Matcher {
        &self.matcher
    }

    /// Reports the hits of `text` in order. It breaks when `report` does, or on a cancel, after
    /// which it reports nothing more.
    pub fn search(
        &mut self,
        text: &str,
        detail: Detail,
        mut report: impl FnMut(&Hit<'_>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (matcher, detail) = (self.matcher.clone(), self.detail_needed(detail));
        match matcher.records() {
            Records::Lines => self.search_lines(text, detail, &mut report)?,
            records => {
                for record in records.split(text) {
                    let cost = self.evaluate_alone(text, &record, detail);
                    self.conclude(record, cost, &mut report)?;
                }
            }
        }
        self.unless_cancelled()
    }

    /// Reports one record of `text` if it is a hit. This fills in what a search with less detail,
    /// or with a capped matcher, left out.
    pub fn search_record(
        &mut self,
        text: &str,
        record: Range<usize>,
        detail: Detail,
        mut report: impl FnMut(&Hit<'_>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let cost = self.evaluate_alone(text, &record, self.detail_needed(detail));
        self.conclude(record, cost, &mut report)
    }

    fn detail_needed(&self, asked: Detail) -> Detail {
        self.min_detail.max(if self.matcher.query().invert { Detail::Exists } else { asked })
    }

    fn search_lines(&mut self, text: &str, detail: Detail, report: Report<'_>) -> ControlFlow<()> {
        self.required[self.lead].rewind();
        let mut from = 0;
        while from < text.len() {
            let candidate = self.required[self.lead].next_candidate(text, from, &self.cancel);
            let line = candidate.map_or(text.len()..text.len(), |at| line_around(text.as_bytes(), from, at));
            if self.matcher.query().invert {
                for skipped in Records::Lines.split(&text[from..line.start]) {
                    self.conclude(from + skipped.start..from + skipped.end, None, report)?;
                }
            }
            if candidate.is_none() {
                break;
            }
            from = after_line_end(text.as_bytes(), line.end);
            let lead = self.required[self.lead].cost_within(text, line.clone(), detail, &self.cancel);
            let cost = lead.and_then(|lead| self.evaluate_rest(&text[line.clone()], lead, detail));
            self.move_spans(|offset| line.start + offset);
            self.conclude(line, cost, report)?;
        }
        ControlFlow::Continue(())
    }

    /// Inside a record every line end reads as LF, so that costs do not depend on how it was saved.
    fn evaluate_alone(&mut self, text: &str, at: &Range<usize>, detail: Detail) -> Option<Cost> {
        let saved = &text[at.clone()];
        let plain = saved.contains('\r').then(|| saved.replace("\r\n", "\n").replace('\r', "\n"));
        let record = plain.as_deref().unwrap_or(saved);
        let lead = self.required[self.lead].cost_alone(record, detail, &self.cancel)?;
        let cost = self.evaluate_rest(record, lead, detail);
        let mut shortened: Vec<usize> = Vec::new();
        if record.len() < saved.len() {
            shortened.extend(saved.match_indices("\r\n").enumerate().map(|(earlier, (offset, _))| offset - earlier));
        }
        self.move_spans(|offset| at.start + offset + shortened.partition_point(|&crlf| crlf < offset));
        cost
    }

    /// The cost of a record that the lead clause matches at the cost `lead`. It also finds the spans.
    #[inline]
    fn evaluate_rest(&mut self, record: &str, lead: Cost, detail: Detail) -> Option<Cost> {
        let mut cost = lead;
        for (_, clause) in self.required.iter_mut().enumerate().filter(|&(index, _)| index != self.lead) {
            cost = cost.saturating_add(clause.cost_alone(record, detail, &self.cancel)?);
        }
        let is_excluded =
            |clause: &mut ClauseSearcher| clause.cost_alone(record, Detail::Exists, &self.cancel).is_some();
        if self.excluded.as_mut().is_some_and(is_excluded) {
            return None;
        }
        let (filter, cap) = (self.matcher.0.span_filter.as_ref(), self.matcher.0.cap);
        if filter.is_some() || (detail == Detail::Spans && cost <= cap) {
            self.spans.find(&mut self.required, record, filter, &self.cancel);
        }
        if filter.is_some() {
            cost = self.spans.spans.iter().map(|span| span.cost).min()?;
        }
        self.over_cap += u64::from(cost > cap);
        (cost <= cap).then_some(cost)
    }

    fn move_spans(&mut self, to_text: impl Fn(usize) -> usize) {
        for span in &mut self.spans.spans {
            (span.start, span.end) = (to_text(span.start), to_text(span.end));
        }
    }

    /// Reports the record if the query selects it. `cost` is `None` if it does not match.
    #[inline]
    fn conclude(&mut self, record: Range<usize>, cost: Option<Cost>, report: Report<'_>) -> ControlFlow<()> {
        let mut flow = self.unless_cancelled();
        if flow.is_continue() && cost.is_some() != self.matcher.query().invert {
            flow = report(&Hit { record, cost: cost.unwrap_or(0), spans: &self.spans.spans });
        }
        self.spans.spans.clear();
        flow
    }

    fn unless_cancelled(&self) -> ControlFlow<()> {
        if self.cancel.is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
