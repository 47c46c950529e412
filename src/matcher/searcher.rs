//! Walks a text's records and judges each by the whole query.

use std::ops::{ControlFlow, Range};

use super::clause::Term;
use super::compiled::Matcher;
use super::records::Records;
use super::subsequence::SubsequenceSearcher;
use crate::cancel::Cancel;
use crate::engine::{Detail, Offers, Plan, Problem, Span, SpanSource, Spans};
use crate::pattern::Cost;
use crate::text::lines::{after_line_end, line_end, line_start};

/// A record that the query wants. Offsets count from the start of the text searched.
#[derive(Debug)]
pub(crate) struct Hit<'a> {
    /// Without its line end.
    pub record: Range<usize>,
    /// 0 for an inverted query.
    pub cost: Cost,
    /// In text order. Empty for an inverted query, or with less than [`Detail::Spans`].
    pub spans: &'a [Span],
}

/// One thread's scratch space for a [`Matcher`]. It leaves the query's `best` to its caller, who
/// alone knows all that is searched.
pub(crate) struct Searcher {
    matcher: Matcher,
    cancel: Cancel,
    wanted: Vec<Term>,
    /// The wanted term that scans the text. The others see only the records that it matches.
    lead: usize,
    unwanted: Option<Term>,
    subsequences: Option<SubsequenceSearcher>,
    chooser: Spans,
    max_spans: usize,
    spans: Vec<Span>,
}

impl Searcher {
    pub(super) fn new(matcher: Matcher, cancel: Cancel) -> Self {
        let (wanted, unwanted) =
            (matcher.0.wanted.iter().map(Term::new).collect(), matcher.0.unwanted.as_ref().map(Term::new));
        let subsequences = matcher.0.subsequences.as_ref().map(|query| SubsequenceSearcher::new(query, &cancel));
        let lead = rarest(&matcher.0.wanted);
        Self {
            matcher,
            cancel,
            wanted,
            lead,
            unwanted,
            subsequences,
            chooser: Spans::default(),
            max_spans: usize::MAX,
            spans: Vec::new(),
        }
    }

    /// Reports only a record's cheapest spans, and then its leftmost. `count` is above 0.
    pub fn with_max_spans(mut self, count: usize) -> Self {
        self.max_spans = count;
        self.subsequences.iter_mut().for_each(|searcher| searcher.max_spans = count);
        self
    }

    /// Reports the hits of `text` in order. It breaks when `report` does, or on a cancel, after
    /// which it reports nothing more.
    pub fn search(
        &mut self,
        text: &str,
        detail: Detail,
        mut report: impl FnMut(&Hit<'_>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        if let Some(searcher) = &mut self.subsequences {
            searcher.search(text, self.matcher.records(), detail, &mut report)?;
            return self.unless_cancelled();
        }
        let matcher = self.matcher.clone();
        let detail = self.detail_needed(detail);
        match matcher.records() {
            Records::Lines => self.search_lines(text, detail, &mut report)?,
            records => {
                for record in records.split(text) {
                    let cost = self.judge_alone(text, &record, detail);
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
        if let Some(searcher) = &mut self.subsequences {
            return searcher.search_record(text, record, detail, &mut report);
        }
        let cost = self.judge_alone(text, &record, self.detail_needed(detail));
        self.conclude(record, cost, &mut report)
    }

    fn detail_needed(&self, asked: Detail) -> Detail {
        match (self.matcher.query().invert, self.matcher.0.cap < self.matcher.total_budget()) {
            (true, _) => Detail::Exists,
            // The first match found may be within its budget and still over the cap, so the least cost decides.
            (false, true) => asked.max(Detail::Cost),
            (false, false) => asked,
        }
    }

    fn search_lines(
        &mut self,
        text: &str,
        detail: Detail,
        report: &mut dyn FnMut(&Hit<'_>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.wanted[self.lead].rewind();
        let mut from = 0;
        while from < text.len() {
            let candidate = self.wanted[self.lead].next_candidate(text, from, &self.cancel);
            let line = candidate.map_or(text.len()..text.len(), |at| line_around(text, from, at));
            if self.matcher.query().invert {
                for passed in Records::Lines.split(&text[from..line.start]) {
                    self.conclude(from + passed.start..from + passed.end, None, report)?;
                }
            }
            if candidate.is_none() {
                break;
            }
            from = after_line_end(text.as_bytes(), line.end);
            let lead = self.wanted[self.lead].cost_within(
                &self.matcher.0.wanted[self.lead],
                text,
                line.clone(),
                detail,
                &self.cancel,
            );
            let cost = lead.and_then(|lead| self.judge_rest(&text[line.clone()], lead, detail));
            self.move_spans(|offset| line.start + offset);
            self.conclude(line, cost, report)?;
        }
        ControlFlow::Continue(())
    }

    /// Inside a record every line end reads as LF, so that costs do not depend on how it was saved.
    fn judge_alone(&mut self, text: &str, at: &Range<usize>, detail: Detail) -> Option<Cost> {
        let saved = &text[at.clone()];
        let plain = saved.contains('\r').then(|| saved.replace("\r\n", "\n").replace('\r', "\n"));
        let record = plain.as_deref().unwrap_or(saved);
        let lead =
            self.wanted[self.lead].cost_alone(&self.matcher.0.wanted[self.lead], record, detail, &self.cancel)?;
        let cost = self.judge_rest(record, lead, detail);
        let mut shortened: Vec<usize> = Vec::new();
        if record.len() < saved.len() {
            shortened.extend(saved.match_indices("\r\n").enumerate().map(|(earlier, (offset, _))| offset - earlier));
        }
        self.move_spans(|offset| at.start + offset + shortened.partition_point(|&crlf| crlf < offset));
        cost
    }

    /// The cost of a record that the lead term matches at the cost `lead`. It also chooses the spans.
    #[inline]
    fn judge_rest(&mut self, record: &str, lead: Cost, detail: Detail) -> Option<Cost> {
        let compiled = &*self.matcher.0;
        let mut cost = lead;
        let terms = self.wanted.iter_mut().zip(&compiled.wanted).enumerate();
        for (_, (term, plan)) in terms.filter(|&(index, _)| index != self.lead) {
            cost = cost.saturating_add(term.cost_alone(plan, record, detail, &self.cancel)?);
        }
        let mut unwanted = self.unwanted.iter_mut().zip(&compiled.unwanted);
        if cost > compiled.cap
            || unwanted.any(|(term, plan)| term.cost_alone(plan, record, Detail::Exists, &self.cancel).is_some())
        {
            return None;
        }
        if detail == Detail::Spans {
            let mut source = Source { terms: &mut self.wanted, plans: &compiled.wanted, record, cancel: &self.cancel };
            self.chooser.choose(record.len(), self.max_spans, &mut source, &mut self.spans);
            if self.spans.is_empty() {
                self.spans.extend(self.wanted[0].first_cheapest().map(|(cost, end)| Span { start: end, end, cost }));
            }
        }
        Some(cost)
    }

    fn move_spans(&mut self, to_text: impl Fn(usize) -> usize) {
        for span in &mut self.spans {
            (span.start, span.end) = (to_text(span.start), to_text(span.end));
        }
    }

    #[inline]
    fn conclude(
        &mut self,
        record: Range<usize>,
        cost: Option<Cost>,
        report: &mut dyn FnMut(&Hit<'_>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut flow = self.unless_cancelled();
        if flow.is_continue() && cost.is_some() != self.matcher.query().invert {
            flow = report(&Hit { record, cost: cost.unwrap_or(0), spans: &self.spans });
        }
        self.spans.clear();
        flow
    }

    fn unless_cancelled(&self) -> ControlFlow<()> {
        if self.cancel.is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// The plan that is likely to match least: its loosest pattern leaves the most characters unedited.
fn rarest(plans: &[Plan]) -> usize {
    let unedited = |problem: &Problem| problem.tree.shortest().saturating_sub(problem.budget.into());
    let rarity = |plan: &Plan| plan.members.iter().map(|member| unedited(&member.problem)).min();
    if plans.len() == 1 { 0 } else { (0..plans.len()).rev().max_by_key(|&at| rarity(&plans[at])).unwrap_or(0) }
}

/// The line whose text or line end holds the byte `at`. Some line starts at `from`.
#[inline]
pub(super) fn line_around(text: &str, from: usize, at: usize) -> Range<usize> {
    let bytes = text.as_bytes();
    let at = at - usize::from(at > from && bytes[at - 1..].starts_with(b"\r\n"));
    let start = if at == from { from } else { line_start(bytes, from, at) };
    start..line_end(bytes, at)
}

struct Source<'a> {
    terms: &'a mut [Term],
    plans: &'a [Plan],
    record: &'a str,
    cancel: &'a Cancel,
}

impl SpanSource for Source<'_> {
    fn best_from_each_start(&mut self, hole: &Range<usize>, offers: &mut Offers) {
        for (term, plan) in self.terms.iter_mut().zip(self.plans) {
            term.offer_spans(plan, self.record, hole, self.cancel, offers);
        }
    }
}
