//! Walks a text's records, and reports those that the query selects.

use std::ops::{ControlFlow, Range};

use super::compiled::Matcher;
use super::evaluator::Evaluator;
use super::hit::Hit;
use super::multiline;
use super::records::Records;
use super::view::View;
use crate::cancel::Cancel;
use crate::engine::{Detail, Problem, Space, Span, WithoutSpace};
use crate::pattern::Cost;
use crate::text::lines::{after_line_end, line_around, line_end, line_start, without_last_line_end};

type Report<'a> = &'a mut dyn FnMut(&Hit<'_>) -> ControlFlow<()>;

/// One thread's scratch space for a [`Matcher`]. It leaves the query's `best` to its caller, who
/// alone knows all the texts that are searched.
pub(crate) struct RecordSearcher {
    evaluator: Evaluator,
    reporter: Reporter,
    /// The least detail at which a record can be evaluated.
    min_detail: Detail,
    /// The searcher for texts with combining marks, once there has been one.
    for_marks: Option<Box<Self>>,
}

/// Decides whether a record is selected, and maps its spans to the text.
struct Reporter {
    max_spans: usize,
    /// The records that matched at a cost over the matcher's cap.
    over_cap: u64,
    spans: Vec<Span>,
}

/// A record with the result of evaluating it.
struct Evaluated<'a> {
    record: Range<usize>,
    /// `None` if it does not match.
    cost: Option<Cost>,
    view: &'a View<'a>,
    /// Where the view starts in the text.
    origin: usize,
    spans: &'a [Span],
}

impl Matcher {
    /// Keep the result from text to text, as its lazy DFAs get faster with use.
    pub(crate) fn record_searcher(&self, cancel: Cancel) -> RecordSearcher {
        RecordSearcher {
            evaluator: Evaluator::new(self, cancel),
            reporter: Reporter { max_spans: usize::MAX, over_cap: 0, spans: Vec::new() },
            min_detail: match self.0.span_filter {
                Some(_) => Detail::Spans,
                // The first match found may be within its budget and still over the cap, so the least cost decides.
                None if self.0.variant.cap < self.total_budget() => Detail::Cost,
                None => Detail::Exists,
            },
            for_marks: None,
        }
    }
}

impl RecordSearcher {
    /// Reports only a record's cheapest spans, and then its leftmost. `count` is above 0.
    pub fn with_max_spans(mut self, count: usize) -> Self {
        self.reporter.max_spans = count;
        self
    }

    /// How many records it has left out only for the matcher's cap since the last call.
    pub fn take_over_cap(&mut self) -> u64 {
        std::mem::take(&mut self.reporter.over_cap) + self.for_marks.as_mut().map_or(0, |it| it.take_over_cap())
    }

    /// Whether an exact match has lost characters by being made tight, since the last call.
    pub fn take_shortened_exact(&mut self) -> bool {
        self.evaluator.take_shortened_exact() | self.for_marks.as_mut().is_some_and(|it| it.take_shortened_exact())
    }

    pub fn matcher(&self) -> &Matcher {
        &self.evaluator.matcher
    }

    /// Reports the hits of `text` in order. It breaks when `report` does, or on a cancel, after
    /// which it reports nothing more.
    pub fn search(
        &mut self,
        text: &str,
        detail: Detail,
        mut report: impl FnMut(&Hit<'_>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let this = if self.matcher().needs_forms_for(text) { self.with_forms() } else { self };
        let (matcher, detail) = (this.matcher().clone(), this.detail_needed(detail));
        match matcher.records() {
            Records::Lines if !matcher.query().ignores_space() => this.search_lines(text, detail, &mut report),
            Records::Lines if can_scan_without_space(&matcher) => this.search_without_space(text, detail, &mut report),
            Records::Multiline => this.search_across_lines(text, &mut report),
            records if !matcher.query().ignores_space() => this.search_delimited(text, records, detail, &mut report),
            records => records.split(text).try_for_each(|record| this.search_alone(text, record, detail, &mut report)),
        }?;
        unless_cancelled(&this.evaluator.cancel)
    }

    /// Reports one record of `text` if it is a hit. This fills in what a search with less detail,
    /// or with a capped matcher, left out. A multiline query has no such records.
    pub fn search_record(
        &mut self,
        text: &str,
        record: Range<usize>,
        detail: Detail,
        mut report: impl FnMut(&Hit<'_>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        debug_assert!(!self.matcher().query().is_multiline());
        let this = if self.matcher().needs_forms_for(&text[record.clone()]) { self.with_forms() } else { self };
        this.search_alone(text, record, this.detail_needed(detail), &mut report)
    }

    /// Whether a match of the query's `patterns` may lie within `part`, which is some lines of a text.
    pub fn may_match_in(&mut self, part: &str) -> bool {
        let this = if self.matcher().needs_forms_for(part) { self.with_forms() } else { self };
        this.evaluator.has_candidate(&View::new(part, this.matcher().query().ignores_space()))
    }

    /// For a text of which more is to come: an offset near its end, if there is one, where it can be cut so that
    /// the two parts have the same hits as the whole.
    pub fn last_cut(&mut self, text: &str) -> Option<usize> {
        match self.matcher().records() {
            Records::Multiline => multiline::last_cut(&mut self.with_forms().evaluator, text),
            records => records.last_cut(text),
        }
    }

    fn with_forms(&mut self) -> &mut Self {
        let Evaluator { matcher, cancel, .. } = &self.evaluator;
        let Some(matcher) = matcher.with_forms(cancel) else { return self };
        let searcher =
            || Box::new(matcher.record_searcher(self.evaluator.cancel.clone()).with_max_spans(self.reporter.max_spans));
        let searcher = self.for_marks.take().unwrap_or_else(searcher);
        self.for_marks.insert(searcher)
    }

    fn detail_needed(&self, asked: Detail) -> Detail {
        self.min_detail.max(if self.matcher().query().invert { Detail::Exists } else { asked })
    }

    fn search_lines(&mut self, text: &str, detail: Detail, report: Report<'_>) -> ControlFlow<()> {
        self.evaluator.lead().0.rewind();
        let mut from = 0;
        while from < text.len() {
            let (lead, cancel) = self.evaluator.lead();
            let candidate = lead.next_candidate(text, from, cancel);
            let line = candidate.map_or(text.len()..text.len(), |at| line_around(text.as_bytes(), from, at));
            self.skip_lines(text, from..line.start, report)?;
            if candidate.is_none() {
                break;
            }
            from = after_line_end(text.as_bytes(), line.end);
            let (lead, cancel) = self.evaluator.lead();
            let (lead, view) =
                (lead.cost_within(text, line.clone(), detail, cancel), &View::of_line(&text[line.clone()]));
            let cost = lead.and_then(|lead| self.evaluator.evaluate_rest(view, lead, detail, self.reporter.max_spans));
            let evaluated = Evaluated { origin: line.start, record: line, cost, view, spans: self.evaluator.spans() };
            self.reporter.conclude(&self.evaluator, evaluated, report)?;
        }
        ControlFlow::Continue(())
    }

    /// Runs the prefilter on the whole text, and looks for delimiters only around its candidates.
    fn search_delimited(
        &mut self,
        text: &str,
        records: &Records,
        detail: Detail,
        report: Report<'_>,
    ) -> ControlFlow<()> {
        let (whole, mut records, needs_all) =
            (View::new(text, false), records.split(text), self.matcher().query().invert);
        self.evaluator.lead().0.rewind();
        loop {
            let (lead, cancel) = self.evaluator.lead();
            let candidate = lead.next_candidate(whole.text(), whole.offset_of(records.next_start()), cancel);
            let Some(at) = candidate.map(|at| whole.to_saved(at..at).start).or(needs_all.then_some(text.len())) else {
                return ControlFlow::Continue(());
            };
            if !needs_all {
                records.skip_towards(at);
            }
            loop {
                let Some(record) = records.next() else { return ControlFlow::Continue(()) };
                let (in_view, (lead, cancel)) =
                    (whole.offset_of(record.start)..whole.offset_of(record.end), self.evaluator.lead());
                let lead = lead.cost_within(whole.text(), in_view, detail, cancel);
                let view = &View::new(if lead.is_some() { &text[record.clone()] } else { "" }, false);
                let cost = lead.and_then(|it| self.evaluator.evaluate_rest(view, it, detail, self.reporter.max_spans));
                let evaluated = Evaluated { origin: record.start, record, cost, view, spans: self.evaluator.spans() };
                self.reporter.conclude(&self.evaluator, evaluated, report)?;
                if records.next_start() > at {
                    break;
                }
            }
        }
    }

    /// Scans a copy without white space for the lines that the lead clause matches, and evaluates only those.
    fn search_without_space(&mut self, text: &str, detail: Detail, report: Report<'_>) -> ControlFlow<()> {
        let (copy, (lead, cancel)) = (WithoutSpace::new(text, Space::WithinLines), self.evaluator.lead());
        let (mut starts, mut from) = (Vec::new(), 0);
        lead.rewind();
        while let Some(at) = (from < copy.text.len()).then(|| lead.next_candidate(&copy.text, from, cancel)).flatten() {
            unless_cancelled(cancel)?;
            let line = line_around(copy.text.as_bytes(), from, at);
            from = after_line_end(copy.text.as_bytes(), line.end);
            starts.extend(lead.cost_within(&copy.text, line.clone(), Detail::Exists, cancel).map(|_| line.start));
        }
        let mut from = 0;
        for at in starts.into_iter().map(|start| copy.start_in_original(start)) {
            let line = line_start(text.as_bytes(), from, at)..line_end(text.as_bytes(), at);
            self.skip_lines(text, from..line.start, report)?;
            from = after_line_end(text.as_bytes(), line.end);
            self.search_alone(text, line, detail, report)?;
        }
        self.skip_lines(text, from..text.len(), report)
    }

    fn search_across_lines(&mut self, text: &str, report: Report<'_>) -> ControlFlow<()> {
        let view = &View::new(without_last_line_end(text), self.matcher().query().ignores_space());
        let is_match = !text.is_empty() && self.evaluator.evaluate(view, Detail::Spans, usize::MAX).is_some();
        let (spans, mut from) = (if is_match { self.evaluator.spans().to_vec() } else { Vec::new() }, 0);
        for (record, spans) in multiline::hits(view, &spans) {
            self.skip_lines(text, from..record.start, report)?;
            from = after_line_end(text.as_bytes(), record.end);
            let (cost, spans) = (spans.iter().map(|span| span.cost).min(), &cheapest(spans, self.reporter.max_spans));
            self.reporter.conclude(&self.evaluator, Evaluated { record, cost, view, origin: 0, spans }, report)?;
        }
        self.skip_lines(text, from..text.len(), report)
    }

    fn search_alone(
        &mut self,
        text: &str,
        record: Range<usize>,
        detail: Detail,
        report: Report<'_>,
    ) -> ControlFlow<()> {
        let view = &View::new(&text[record.clone()], self.matcher().query().ignores_space());
        let cost = self.evaluator.evaluate(view, detail, self.reporter.max_spans);
        let evaluated = Evaluated { origin: record.start, record, cost, view, spans: self.evaluator.spans() };
        self.reporter.conclude(&self.evaluator, evaluated, report)
    }

    /// For lines that are known not to match, which an inverted query selects.
    #[inline]
    fn skip_lines(&mut self, text: &str, lines: Range<usize>, report: Report<'_>) -> ControlFlow<()> {
        if !self.matcher().query().invert {
            return ControlFlow::Continue(());
        }
        Records::Lines.split(&text[lines.clone()]).try_for_each(|line| {
            let record = lines.start + line.start..lines.start + line.end;
            let evaluated = Evaluated { record, cost: None, view: &View::of_line(""), origin: 0, spans: &[] };
            self.reporter.conclude(&self.evaluator, evaluated, report)
        })
    }
}

impl Reporter {
    /// Reports the record if the query selects it.
    #[inline]
    fn conclude(&mut self, evaluator: &Evaluator, evaluated: Evaluated<'_>, report: Report<'_>) -> ControlFlow<()> {
        let (Evaluator { matcher, cancel, .. }, Evaluated { record, cost, view, origin, spans }) =
            (evaluator, evaluated);
        unless_cancelled(cancel)?;
        self.over_cap += u64::from(cost.is_some_and(|cost| cost > matcher.0.variant.cap));
        let cost = cost.filter(|&cost| cost <= matcher.0.variant.cap);
        if cost.is_some() == matcher.query().invert {
            return ControlFlow::Continue(());
        }
        let spans_in_view = if cost.is_some() { spans } else { &[] };
        self.spans.clear();
        for span in spans_in_view {
            let saved = view.to_saved(span.start..span.end);
            self.spans.push(Span { start: origin + saved.start, end: origin + saved.end, cost: span.cost });
        }
        report(&Hit { record, cost: cost.unwrap_or(0), spans: &self.spans, view, spans_in_view, matcher, cancel })
    }
}

/// A line of only white space is not always a line of the copy, so it must be certain not to match.
fn can_scan_without_space(matcher: &Matcher) -> bool {
    !matcher.requirements().flatten().any(Problem::may_match_empty)
}

/// At most `count` spans, in text order: the cheapest, and then the leftmost.
fn cheapest(spans: &[Span], count: usize) -> Vec<Span> {
    let mut spans = spans.to_vec();
    if spans.len() > count {
        spans.sort_by_key(|span| span.cost);
        spans.truncate(count);
        spans.sort_by_key(|span| span.start);
    }
    spans
}

fn unless_cancelled(cancel: &Cancel) -> ControlFlow<()> {
    if cancel.is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}
