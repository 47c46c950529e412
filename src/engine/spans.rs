//! Choosing a record's spans: the cheapest, then the leftmost, then the longest, and again among
//! those that overlap none taken.
//!
//! One backward pass gives the best match from every start. A sweep takes all the cheapest of them.
//! Only the holes between those are searched again, and they hold dearer matches alone, so a record
//! takes at most one pass for each cost within the budget.
//!
//! A huge hole may have a match from every start. To bound memory, its first pass only summarizes
//! the matches of each section, and the sweep recomputes one section at a time.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use super::verifier::Ends;
use super::verifier::dp::column::{Column, MAX_TAG};
use super::verifier::dp::weighted_nfa::WeightedNfa;
use crate::cancel::Cancel;
use crate::pattern::{Cost, LookContext};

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

/// Runs one problem's automaton backwards, from where its matches end.
pub(crate) struct Starts {
    machine: Arc<WeightedNfa>,
    column: Column,
}

impl Starts {
    pub(super) fn new(backward: Arc<WeightedNfa>) -> Self {
        Self { column: Column::new(&backward), machine: backward }
    }

    /// Offers, from right to left, the cheapest and then longest non-empty match from each start in `hole`.
    pub fn find(&mut self, record: &str, hole: &Range<usize>, ends: &Ends, cancel: &Cancel, offers: &mut Offers) {
        let (machine, column) = (&*self.machine, &mut self.column);
        let bounds = machine.problem.bounds;
        let mut ahead = &ends.stretches()[..ends.stretches().partition_point(|stretch| stretch.start <= hole.end)];
        let mut at = hole.end;
        column.clear();
        while !cancel.is_cancelled() {
            if let [rest @ .., last] = ahead
                && last.start > at
            {
                ahead = rest;
            }
            if column.is_dead() {
                match ahead.last() {
                    Some(stretch) if stretch.end - 1 > hole.start => at = at.min(stretch.end - 1),
                    _ => return,
                }
            }
            let gap = LookContext::at(record, at);
            column.close(machine, Some(gap));
            if let Some((cost, tag)) = column.accepted().filter(|_| bounds.allow(gap.before)) {
                offers.push(Span { start: at, end: (MAX_TAG - tag) as usize, cost });
            }
            let Some(c) = record[hole.start..at].chars().next_back() else { return };
            // Starting only now keeps empty matches out of `offers`.
            if ahead.last().is_some_and(|stretch| stretch.contains(&at)) && bounds.allow(gap.after) {
                column.start(MAX_TAG - at as u64);
                column.close(machine, Some(gap));
            }
            column.read(machine, machine.alphabet.symbol(c));
            at -= c.len_utf8();
        }
    }
}

/// The matches of every pattern that counts towards one record's spans.
pub(crate) trait SpanSource {
    /// Offers each pattern's best non-empty match from each start, among those inside `hole`.
    fn best_from_each_start(&mut self, hole: &Range<usize>, offers: &mut Offers);
}

/// A section has at least this many starts, so an ordinary line is one section and takes one pass.
const SECTION_BYTES: usize = if cfg!(test) { 8 } else { 256 << 10 };
/// Recomputing a section may read the rest of the hole, so this bounds the number of passes.
const MAX_SECTIONS: usize = 32;

/// Collects the matches of one backward pass.
#[derive(Default)]
pub(crate) struct Offers {
    /// The matches that start before `keep_before`.
    kept: Vec<Span>,
    keep_before: usize,
    /// While a hole is summarized: for each section, what holds all of its matches, at their least cost.
    sections: Vec<Option<Span>>,
    origin: usize,
    section_bytes: usize,
}

impl Offers {
    #[inline]
    fn push(&mut self, span: Span) {
        if span.start < self.keep_before {
            self.kept.push(span);
        } else if !self.sections.is_empty() {
            let all = self.sections[(span.start - self.origin) / self.section_bytes].get_or_insert(span);
            *all = Span { start: all.start.min(span.start), end: all.end.max(span.end), cost: all.cost.min(span.cost) };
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
        ends.zip(std::mem::take(&mut self.sections)).filter_map(|(end, all)| Some((end, all?))).collect()
    }
}

/// A part of a record that no span overlaps yet.
struct Hole {
    range: Range<usize>,
    /// None of its matches is cheaper.
    min_cost: Cost,
}

/// Takes the matches of one cost in a hole, from left to right.
struct Sweep<'a> {
    cost: Cost,
    free_from: usize,
    /// The first start since the last span taken that has only more expensive matches.
    first_passed_over: Option<usize>,
    /// How many more spans may be taken.
    room: usize,
    taken: &'a mut Vec<Span>,
    holes: &'a mut Vec<Hole>,
}

impl Sweep<'_> {
    fn run(&mut self, offers: &[Span]) {
        for &offer in offers {
            if offer.start < self.free_from || self.room == 0 {
                continue;
            }
            if offer.cost == self.cost {
                self.leave_hole(offer.start);
                self.taken.push(offer);
                (self.free_from, self.room) = (offer.end, self.room - 1);
            } else {
                self.first_passed_over.get_or_insert(offer.start);
            }
        }
    }

    fn leave_hole(&mut self, end: usize) {
        let min_cost = self.cost + 1;
        self.holes.extend(self.first_passed_over.take().map(|start| Hole { range: start..end, min_cost }));
    }
}

/// Scratch space for choosing spans.
#[derive(Default)]
pub(crate) struct Spans {
    holes: Vec<Hole>,
    offers: Offers,
}

impl Spans {
    /// Puts the non-empty spans of a record of `length` bytes into `taken`, in text order. Of more
    /// than `limit`, it keeps the cheapest and then leftmost, in memory that follows `limit`.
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
        let Self { holes, offers } = self;
        let mut sweep = Sweep { cost: 0, free_from: hole.start, first_passed_over: None, room: limit, taken, holes };
        // Without a limit the spans themselves take that much memory, so a second pass would save little.
        if hole.len() <= SECTION_BYTES || limit == usize::MAX {
            let offers = offers.list(source, &hole, usize::MAX);
            sweep.cost = offers.iter().map(|span| span.cost).min().unwrap_or(0);
            sweep.run(offers);
        } else {
            let sections = offers.summarize(source, &hole);
            sweep.cost = sections.iter().map(|(_, all)| all.cost).min().unwrap_or(0);
            for (end, all) in sections {
                let start = all.start.max(sweep.free_from);
                if start >= end.min(all.end) || sweep.room == 0 {
                    continue;
                }
                if all.cost > sweep.cost {
                    sweep.first_passed_over.get_or_insert(start);
                } else {
                    sweep.run(offers.list(source, &(start..all.end), end));
                }
            }
        }
        // Once `limit` spans of one cost are taken, nothing more expensive can be kept.
        if sweep.room > 0 {
            sweep.leave_hole(hole.end);
        }
    }
}
