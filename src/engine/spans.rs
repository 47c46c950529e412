//! Turns the match ends that a verifier reports into a record's non-overlapping spans.
//!
//! The cheapest match is taken first, with ties going to the leftmost and then the longest. The same
//! rule is then applied to the matches that overlap none of those taken.
//!
//! One backward pass of the dynamic program gives the best match from every start. A left-to-right
//! sweep takes all those that have the lowest cost. Only the *holes* between them are searched again.
//! Holes contain only more expensive matches, so a record needs at most one pass for each cost within
//! the budget.
//!
//! A very large hole may have a match from every start. To bound memory, it is divided into sections.
//! The first pass only summarizes the matches of each section, and the sweep recomputes them one
//! section at a time.

use std::cmp::Reverse;
use std::ops::Range;

use crate::pattern::Cost;

/// One match: byte offsets, and its cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    /// The offset of its first byte.
    pub start: usize,
    /// The offset after its last byte.
    pub end: usize,
    /// The least total cost of the edits that explain it.
    pub cost: u32,
}

/// Supplies the matches of all the patterns that contribute to one record's spans.
pub(crate) trait SpanSource {
    /// Adds to `matches` each pattern's best non-empty match from each start, among those inside `hole`.
    fn best_from_each_start(&mut self, hole: &Range<usize>, matches: &mut BestMatches);

    /// Where a match that was chosen ends. A lazy repeat may end it before the longest one.
    fn end_of(&mut self, longest: Span) -> usize;

    /// What to report for a span that was chosen: a part of it at the same cost, or nothing.
    fn refine(&mut self, span: Span) -> Option<Span>;
}

/// The minimum size of a section. Larger sections take more memory and fewer passes. At this size an
/// ordinary line is a single section, and takes one pass.
const SECTION_BYTES: usize = if cfg!(test) { 8 } else { 256 << 10 };
/// Recomputing a section may read the rest of the hole, so this bounds the number of passes.
const MAX_SECTIONS: usize = 32;

/// Collects the matches of one backward pass, from which the spans are chosen.
#[derive(Default)]
pub(crate) struct BestMatches {
    /// The matches that start before `keep_before`.
    kept: Vec<Span>,
    keep_before: usize,
    /// Used while summarizing a hole: for each section, the smallest span that covers all of its
    /// matches, with their lowest cost.
    sections: Vec<Option<Span>>,
    origin: usize,
    section_bytes: usize,
}

impl BestMatches {
    #[inline]
    pub(super) fn push(&mut self, span: Span) {
        if span.start < self.keep_before {
            self.kept.push(span);
        } else if !self.sections.is_empty() {
            let summary = self.sections[(span.start - self.origin) / self.section_bytes].get_or_insert(span);
            *summary = Span {
                start: summary.start.min(span.start),
                end: summary.end.max(span.end),
                cost: summary.cost.min(span.cost),
            };
        }
    }

    /// The matches inside `hole` that start before `keep_before`, in the order of the sweep.
    fn list(&mut self, source: &mut impl SpanSource, hole: &Range<usize>, keep_before: usize) -> &[Span] {
        self.kept.clear();
        self.keep_before = keep_before;
        source.best_from_each_start(hole, self);
        self.kept.sort_unstable_by_key(|span| (span.start, span.cost, Reverse(span.end)));
        &self.kept
    }

    /// The sections of `hole` that have matches: where each ends, and its summary.
    fn summarize(&mut self, source: &mut impl SpanSource, hole: &Range<usize>) -> Vec<(usize, Span)> {
        (self.keep_before, self.origin) = (0, hole.start);
        self.section_bytes = SECTION_BYTES.max(hole.len().div_ceil(MAX_SECTIONS));
        self.sections = vec![None; MAX_SECTIONS];
        source.best_from_each_start(hole, self);
        let ends = (1..).map(|count| hole.start + count * self.section_bytes);
        ends.zip(std::mem::take(&mut self.sections)).filter_map(|(end, summary)| Some((end, summary?))).collect()
    }
}

/// A range of a record that no chosen span overlaps yet.
struct Hole {
    range: Range<usize>,
    /// A lower bound on the cost of its matches.
    min_cost: Cost,
}

/// Takes the matches of one cost in a hole, from left to right.
struct Sweep<'a> {
    cost: Cost,
    free_from: usize,
    /// The first start since the last span taken that has only more expensive matches.
    first_skipped: Option<usize>,
    /// How many more spans may be taken.
    remaining: usize,
    taken: &'a mut Vec<Span>,
    holes: &'a mut Vec<Hole>,
}

impl Sweep<'_> {
    fn run(&mut self, matches: &[Span], source: &mut impl SpanSource) {
        for &found in matches {
            if found.start < self.free_from || self.remaining == 0 {
                continue;
            }
            if found.cost == self.cost {
                self.push_hole(found.start);
                self.free_from = source.end_of(found);
                if let Some(span) = source.refine(Span { end: self.free_from, ..found }) {
                    self.taken.push(span);
                    self.remaining -= 1;
                }
            } else {
                self.first_skipped.get_or_insert(found.start);
            }
        }
    }

    fn push_hole(&mut self, end: usize) {
        let min_cost = self.cost + 1;
        self.holes.extend(self.first_skipped.take().map(|start| Hole { range: start..end, min_cost }));
    }
}

/// Scratch space for choosing spans.
#[derive(Default)]
pub(crate) struct Spans {
    holes: Vec<Hole>,
    matches: BestMatches,
}

impl Spans {
    /// Puts the non-empty spans of a record of `length` bytes into `taken`, in text order. If there are
    /// more than `limit`, it keeps the cheapest and then the leftmost, using memory proportional to
    /// `limit`.
    pub fn choose(&mut self, length: usize, limit: usize, source: &mut impl SpanSource, taken: &mut Vec<Span>) {
        taken.clear();
        self.holes.push(Hole { range: 0..length, min_cost: 0 });
        // The cost and start of the best span that was dropped. Nothing after it can be kept.
        let mut cutoff = (Cost::MAX, usize::MAX);
        while let Some(hole) = self.holes.pop() {
            if (hole.min_cost, hole.range.start) < cutoff {
                self.sweep(hole.range, limit, source, taken);
            }
            if taken.len() > limit && (taken.len() / 2 > limit || self.holes.is_empty()) {
                let (_, dropped, _) = taken.select_nth_unstable_by_key(limit, |span| (span.cost, span.start));
                cutoff = (dropped.cost, dropped.start);
                taken.truncate(limit);
            }
        }
        taken.sort_unstable_by_key(|span| span.start);
    }

    fn sweep(&mut self, hole: Range<usize>, limit: usize, source: &mut impl SpanSource, taken: &mut Vec<Span>) {
        let Self { holes, matches } = self;
        let mut sweep = Sweep { cost: 0, free_from: hole.start, first_skipped: None, remaining: limit, taken, holes };
        // Without a limit the spans themselves take that much memory, so a second pass would save little.
        if hole.len() <= SECTION_BYTES || limit == usize::MAX {
            let matches = matches.list(source, &hole, usize::MAX);
            sweep.cost = matches.iter().map(|span| span.cost).min().unwrap_or(0);
            sweep.run(matches, source);
        } else {
            let sections = matches.summarize(source, &hole);
            sweep.cost = sections.iter().map(|(_, summary)| summary.cost).min().unwrap_or(0);
            for (end, summary) in sections {
                let start = summary.start.max(sweep.free_from);
                if start >= end.min(summary.end) || sweep.remaining == 0 {
                    continue;
                }
                if summary.cost > sweep.cost {
                    sweep.first_skipped.get_or_insert(start);
                } else {
                    sweep.run(matches.list(source, &(start..summary.end), end), source);
                }
            }
        }
        // Once `limit` spans of one cost are taken, nothing more expensive can be kept.
        if sweep.remaining > 0 {
            sweep.push_hole(hole.end);
        }
    }
}
