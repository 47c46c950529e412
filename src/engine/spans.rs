//! Choosing a record's spans: the cheapest, then the leftmost, then the longest, and again among
//! those that overlap none taken.
//!
//! One backward pass gives the best match from every start. A sweep takes all the cheapest of them.
//! Only the holes between those are searched again, and they hold dearer matches alone, so a record
//! takes at most one pass for each cost within the budget.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use super::Ends;
use super::column::{Column, MAX_TAG};
use super::machine::Machine;
use crate::cancel::Cancel;
use crate::pattern::Gap;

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
    machine: Arc<Machine>,
    column: Column,
}

impl Starts {
    pub(super) fn new(backward: Arc<Machine>) -> Self {
        Self { column: Column::new(&backward), machine: backward }
    }

    /// Appends, from right to left, the cheapest and then longest non-empty match from each start in `hole`.
    pub fn find(&mut self, record: &str, hole: &Range<usize>, ends: &Ends, cancel: &Cancel, found: &mut Vec<Span>) {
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
            let gap = Gap::at(record, at);
            column.close(machine, Some(gap));
            if let Some((cost, tag)) = column.accepted().filter(|_| bounds.allow(gap.before)) {
                found.push(Span { start: at, end: (MAX_TAG - tag) as usize, cost });
            }
            let Some(c) = record[hole.start..at].chars().next_back() else { return };
            // Starting only now keeps empty matches out of `found`.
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
    /// Appends each pattern's best non-empty match from each start, among those inside `hole`.
    fn best_from_each_start(&mut self, hole: &Range<usize>, found: &mut Vec<Span>);
}

/// Scratch space for choosing spans.
#[derive(Default)]
pub(crate) struct Spans {
    holes: Vec<Range<usize>>,
    offers: Vec<Span>,
}

impl Spans {
    /// Puts the non-empty spans of a record of `length` bytes into `taken`, in text order.
    pub fn choose(&mut self, length: usize, source: &mut impl SpanSource, taken: &mut Vec<Span>) {
        taken.clear();
        self.holes.push(0..length);
        while let Some(hole) = self.holes.pop() {
            self.offers.clear();
            source.best_from_each_start(&hole, &mut self.offers);
            self.offers.sort_unstable_by_key(|span| (span.start, span.cost, Reverse(span.end)));
            let least = self.offers.iter().map(|span| span.cost).min();
            let (mut free_from, mut first_passed_over) = (hole.start, None);
            for &offer in &self.offers {
                if offer.start < free_from {
                    continue;
                }
                if Some(offer.cost) == least {
                    self.holes.extend(first_passed_over.take().map(|start| start..offer.start));
                    taken.push(offer);
                    free_from = offer.end;
                } else {
                    first_passed_over.get_or_insert(offer.start);
                }
            }
            self.holes.extend(first_passed_over.map(|start| start..hole.end));
        }
        taken.sort_unstable_by_key(|span| span.start);
    }
}
