//! Collects the results for one chunk of a file: its hits and their context records. They are copied out of the
//! read buffer, so that chunks can be searched in parallel and printed in order.

use std::ops::{ControlFlow, Range};

use super::place::{Origin, Place};
use crate::engine::{Detail, Span};
use crate::files::read::Chunk;
use crate::matcher::{Annotation, RecordSearcher, Records};
use crate::pattern::Cost;
use crate::text::lines::{after_line_end, count_line_ends_in, start_of_last_lines};

/// How many records are wanted on each side of a hit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Context {
    pub before: usize,
    pub after: usize,
}

/// What a [`ChunkResult`] must contain. Anything else is not computed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutputNeeds {
    pub detail: Detail,
    /// The records themselves, and not only their number.
    pub records: bool,
    pub line_numbers: bool,
    /// In a file that has an LF, a CR does not start a new line number.
    pub lf_lines: bool,
    /// The records have the query's replacement made, and their spans are the new texts.
    pub replaces: bool,
    pub context: Context,
    /// The search of a chunk stops after this many hits.
    pub max_hits: u64,
}

impl OutputNeeds {
    /// Only the number of hits, and their least cost if `detail` gives it.
    pub fn counts(detail: Detail) -> Self {
        Self {
            detail,
            records: false,
            line_numbers: false,
            lf_lines: false,
            replaces: false,
            context: Context::default(),
            max_hits: u64::MAX,
        }
    }
}

/// The results for one chunk. Chunks are searched independently, so it also keeps the records at its edges, which
/// may be context for a hit in an adjacent chunk.
#[derive(Debug, Default)]
pub(crate) struct ChunkResult {
    pub hits: u64,
    pub least_cost: Option<Cost>,
    /// The records that match within the budget, but cost more than the closest ones.
    pub left_out: u64,
    /// Some exact match has lost characters by being made tight.
    pub has_shortened_exact: bool,
    /// The end of the chunk. Its line ends are counted only if another chunk may follow.
    pub end: Place,
    /// The offset of the first NUL byte, if the input is binary and is not to be printed as text.
    pub first_nul: Option<usize>,
    text: String,
    spans: Vec<Span>,
    /// One for each span, or none.
    annotations: Vec<Annotation>,
    entries: Vec<Entry>,
}

#[derive(Debug)]
struct Entry {
    place: Place,
    cost: Option<Cost>,
    follows_gap: bool,
    /// The length of the record's lead, which lies just before its text.
    lead: usize,
    text: Range<usize>,
    spans: Range<usize>,
}

/// One record of a [`ChunkResult`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Record<'a> {
    pub origin: Origin,
    /// `None` for a context record.
    pub cost: Option<Cost>,
    /// Records just before it were left out. This is known only if context is wanted.
    pub follows_gap: bool,
    /// See [`Records::lead`].
    pub lead: &'a str,
    pub text: &'a str,
    /// As offsets into `text`.
    pub spans: &'a [Span],
    /// One for each span, or none.
    pub annotations: &'a [Annotation],
}

impl<'a> Record<'a> {
    pub fn context(origin: Origin, text: &'a str) -> Self {
        Self { origin, cost: None, follows_gap: false, lead: "", text, spans: &[], annotations: &[] }
    }
}

impl ChunkResult {
    pub fn of(chunk: Chunk<'_>, searcher: &mut RecordSearcher, records: &Records, needs: OutputNeeds) -> Self {
        let mut builder = Builder::new(chunk.text, records, needs);
        let _ = searcher.search(chunk.text, needs.detail, |hit| {
            let result = &mut builder.result;
            result.hits += 1;
            result.least_cost = Some(result.least_cost.map_or(hit.cost, |least| least.min(hit.cost)));
            let is_enough = result.hits >= needs.max_hits;
            if needs.records {
                builder.keep_context(Some(&hit.record));
                builder.keep(hit.record.clone(), Some(hit.cost), hit.spans);
                builder.annotate(hit.annotations());
            }
            if is_enough { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        builder.result.left_out = searcher.take_over_cap();
        builder.result.has_shortened_exact = searcher.take_shortened_exact();
        builder.keep_context(None);
        if !chunk.is_last {
            builder.count_lines_to(chunk.text.len());
        }
        builder.advance_to(chunk.text.len());
        builder.result
    }

    /// For a whole text of this size that is known to have no hit.
    pub fn without_hits(size: u64) -> Self {
        Self { end: Place { offset: size, ..Place::default() }, ..Self::default() }
    }

    /// Its records in order, given where the chunk starts in its file.
    pub fn records(&self, start: Place) -> impl Iterator<Item = Record<'_>> {
        let by_lf = start.lfs + self.end.lfs > 0;
        self.entries.iter().map(move |entry| Record {
            origin: Origin::at(start.then(entry.place), by_lf),
            cost: entry.cost,
            follows_gap: entry.follows_gap,
            lead: &self.text[entry.text.start - entry.lead..entry.text.start],
            text: &self.text[entry.text.clone()],
            spans: &self.spans[entry.spans.clone()],
            annotations: self.annotations.get(entry.spans.clone()).unwrap_or_default(),
        })
    }
}

struct Builder<'a> {
    text: &'a str,
    needs: OutputNeeds,
    result: ChunkResult,
    records: &'a Records,
    /// The records not yet passed, if they are not lines: only lines can be found from any offset.
    delimited: Option<Box<dyn Iterator<Item = Range<usize>> + 'a>>,
    /// Where the line after the last hit starts.
    passed: usize,
    is_in_gap: bool,
    /// `result.end.line_ends` counts the line ends before this offset.
    counted: usize,
    has_cr: Option<bool>,
}

impl<'a> Builder<'a> {
    fn new(text: &'a str, records: &'a Records, needs: OutputNeeds) -> Self {
        let needs_all = records.are_delimited() && needs.context != Context::default();
        let delimited = needs_all.then(|| Box::new(records.split(text)) as Box<_>);
        let result = ChunkResult::default();
        Self { text, needs, result, records, delimited, passed: 0, is_in_gap: false, counted: 0, has_cr: None }
    }

    fn keep(&mut self, record: Range<usize>, cost: Option<Cost>, found: &[Span]) {
        self.count_lines_to(record.start);
        self.advance_to(record.start);
        let ChunkResult { text, spans, entries, end, .. } = &mut self.result;
        let lead = self.records.lead(self.text, record.start);
        text.push_str(lead);
        entries.push(Entry {
            lead: lead.len(),
            place: *end,
            cost,
            follows_gap: std::mem::take(&mut self.is_in_gap),
            text: text.len()..text.len() + record.len(),
            spans: spans.len()..spans.len() + found.len(),
        });
        let shift = record.start;
        spans.extend(found.iter().map(|span| Span { start: span.start - shift, end: span.end - shift, ..*span }));
        text.push_str(&self.text[record.clone()]);
        // Where most lines are kept, this leaves nothing to count.
        if self.needs.line_numbers && self.records.are_lines() && record.end < self.text.len() {
            (end.line_ends, self.counted) = (end.line_ends + 1, after_line_end(self.text.as_bytes(), record.end));
        }
    }

    /// For the spans of the record that was kept last.
    fn annotate(&mut self, annotations: Vec<Annotation>) {
        let ChunkResult { text, spans, entries, .. } = &mut self.result;
        let Some(entry) = entries.last_mut().filter(|_| self.needs.replaces) else {
            return self.result.annotations.extend(annotations);
        };
        let (old, mut done) = (text.split_off(entry.text.start), 0);
        for (span, annotation) in spans[entry.spans.clone()].iter_mut().zip(annotations) {
            text.push_str(&old[done..span.start]);
            (done, span.start) = (span.end, text.len() - entry.text.start);
            text.extend(annotation.replacement);
            span.end = text.len() - entry.text.start;
        }
        text.push_str(&old[done..]);
        entry.text.end = text.len();
    }

    /// Keeps the records that may be needed as context, between the last hit and the next hit or the end.
    fn keep_context(&mut self, next_hit: Option<&Range<usize>>) {
        let Context { before, after } = self.needs.context;
        if (before, after) == (0, 0) {
            return;
        }
        if let Some(mut records) = self.delimited.take() {
            for record in records.by_ref().take_while(|record| Some(record) != next_hit) {
                self.keep(record, None, &[]);
            }
            self.delimited = Some(records);
            return;
        }
        let (bytes, end) = (self.text.as_bytes(), next_hit.map_or(self.text.len(), |hit| hit.start));
        let head_end = self.keep_lines(self.passed..end, after);
        // Keep at least one line, because a gap is recorded as a flag on the record after it.
        let tail_start = head_end + start_of_last_lines(&bytes[head_end..end], before.max(1));
        self.is_in_gap = tail_start > head_end;
        self.keep_lines(tail_start..end, usize::MAX);
        self.passed = next_hit.map_or(end, |hit| after_line_end(self.text.as_bytes(), hit.end));
    }

    /// Keeps the first `most` lines of a range, and returns where the rest starts.
    fn keep_lines(&mut self, within: Range<usize>, most: usize) -> usize {
        let (text, mut rest) = (self.text, within.start);
        for line in Records::Lines.split(&text[within.clone()]).take(most) {
            self.keep(within.start + line.start..within.start + line.end, None, &[]);
            rest = after_line_end(text.as_bytes(), within.start + line.end);
        }
        rest
    }

    /// Moves `result.end` to `offset`, in all units but its line ends.
    fn advance_to(&mut self, offset: usize) {
        let end = &mut self.result.end;
        if self.needs.lf_lines {
            let passed = &self.text.as_bytes()[end.offset as usize..offset];
            end.lfs += bytecount::count(passed, b'\n') as u64;
            end.after_lf = memchr::memrchr(b'\n', passed).map_or(end.after_lf, |at| end.offset + at as u64 + 1);
        }
        end.offset = offset as u64;
    }

    fn count_lines_to(&mut self, end: usize) {
        if !self.needs.line_numbers || end == self.counted {
            return;
        }
        let bytes = self.text.as_bytes();
        let has_cr = *self.has_cr.get_or_insert_with(|| memchr::memchr(b'\r', bytes).is_some());
        self.result.end.line_ends += count_line_ends_in(bytes, self.counted..end, has_cr) as u64;
        self.counted = end;
    }
}
