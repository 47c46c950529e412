//! Computes how far one end of a match can move inwards without raising its cost, for tight spans.
//!
//! One run of the dynamic program, starting at the fixed end, gives the cost for every position of the moving end.

use std::sync::Arc;

use super::spans::Span;
use super::verifier::dp::column::Column;
use super::verifier::dp::weighted_nfa::WeightedNfa;
use crate::cancel::Cancel;
use crate::pattern::LookContext;

/// The end of a span that moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    First,
    Last,
}

/// One problem's NFA, which reads towards the end that moves.
pub(crate) struct Shortener {
    end: End,
    nfa: Arc<WeightedNfa>,
    column: Column,
}

impl Shortener {
    pub(super) fn new(end: End, nfa: Arc<WeightedNfa>) -> Self {
        Self { end, column: Column::new(&nfa), nfa }
    }

    /// Sets `is_match[n]` if the span without `n` bytes at that end is a match of no greater cost.
    pub fn mark(&mut self, record: &str, span: Span, cancel: &Cancel, is_match: &mut [bool]) {
        let Self { end, nfa, column } = self;
        let mut unread = record[span.start..span.end].chars();
        column.clear();
        column.start(0);
        while !column.is_dead() && !cancel.is_cancelled() {
            let dropped = unread.as_str().len();
            let context =
                LookContext::at(record, if *end == End::First { span.start + dropped } else { span.end - dropped });
            column.close(nfa, Some(context));
            if let Some(slot) = is_match.get_mut(dropped) {
                let outside = if *end == End::First { context.before } else { context.after };
                *slot |=
                    column.accepted().is_some_and(|(cost, _)| cost <= span.cost) && nfa.problem.bounds.allow(outside);
            }
            let Some(c) = (if *end == End::First { unread.next_back() } else { unread.next() }) else { return };
            column.read(nfa, nfa.classes.symbol(c));
        }
    }
}
