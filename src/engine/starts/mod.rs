//! Finds where one problem's matches start, by running its reversed NFA from where they end.
//!
//! Each cell of the dynamic program is tagged with the end of its best match. With many hits, a lazy DFA caches the
//! columns.

mod dfa;
mod step;

use std::ops::Range;
use std::sync::Arc;

use self::dfa::TaggedDfa;
use self::step::{Step, end_of_tag, tag_of_end};
use super::spans::{BestMatches, Span};
use super::verifier::Ends;
use super::verifier::dp::column::Column;
use super::verifier::dp::weighted_nfa::WeightedNfa;
use crate::cancel::Cancel;

pub(crate) struct Starts {
    nfa: Arc<WeightedNfa>,
    column: Column,
    dfa: TaggedDfa,
}

impl Starts {
    pub(super) fn new(backward: Arc<WeightedNfa>) -> Self {
        Self { column: Column::new(&backward), dfa: TaggedDfa::new(&backward), nfa: backward }
    }

    /// Adds to `matches`, from right to left, the best non-empty match from each start in `hole`: the
    /// cheapest, and of those the longest.
    pub fn find(&mut self, record: &str, hole: &Range<usize>, ends: &Ends, cancel: &Cancel, matches: &mut BestMatches) {
        let (nfa, column, dfa) = (&*self.nfa, &mut self.column, &mut self.dfa);
        let mut end_ranges = &ends.ranges()[..ends.ranges().partition_point(|range| range.start <= hole.end)];
        let side_at = |at: usize| nfa.sides[nfa.symbol_or_edge(record[at..].chars().next())];
        // The state is the DFA's while there is one, and otherwise the column.
        let (mut at, mut state, mut is_dead) = (hole.end, None, true);
        while !cancel.is_cancelled() {
            if let [rest @ .., last] = end_ranges
                && last.start > at
            {
                end_ranges = rest;
            }
            if is_dead {
                match end_ranges.last() {
                    Some(range) if range.end - 1 > hole.start => at = at.min(range.end - 1),
                    _ => return,
                }
                state = Some(dfa.start(nfa, column, side_at(at)));
            }
            let before = record[..at].chars().next_back();
            let is_end = end_ranges.last().is_some_and(|range| range.contains(&at));
            let step = Step { symbol: nfa.symbol_or_edge(before), is_end };
            let accepted;
            (state, accepted, is_dead) = match state.and_then(|state| dfa.step(nfa, column, state, step, at)) {
                Some((next, accepted)) => (Some(next), accepted, dfa.is_dead()),
                None => {
                    let accepted = step.apply(nfa, column, side_at(at), tag_of_end(at));
                    (None, accepted.map(|(cost, tag)| (cost, end_of_tag(tag))), column.is_dead())
                }
            };
            dfa.count_step();
            if let Some((cost, end)) = accepted {
                matches.push(Span { start: at, end, cost });
            }
            let Some(c) = before.filter(|_| at > hole.start) else { return };
            at -= c.len_utf8();
        }
    }

    pub fn heap_bytes(&self) -> usize {
        self.dfa.heap_bytes()
    }
}
