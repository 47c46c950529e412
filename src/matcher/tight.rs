//! Implements `--tight`: trims punctuation and white space from the ends of a span, if that does not raise its cost.

use super::clause::ClauseSearcher;
use crate::cancel::Cancel;
use crate::engine::{End, Span};
use crate::pattern::{Bounds, Side};

/// Drops first characters and then last ones, again and again, while each is not a word character and
/// the rest is a non-empty match of no greater cost. `clauses` have just matched `record`.
pub(super) fn tighten(clauses: &mut [ClauseSearcher], record: &str, mut span: Span, cancel: &Cancel) -> Span {
    loop {
        span.start += droppable(clauses, record, span, End::First, cancel);
        match droppable(clauses, record, span, End::Last, cancel) {
            0 => return span,
            bytes => span.end -= bytes,
        }
    }
}

/// How many bytes the span can lose at one end, a character at a time.
fn droppable(clauses: &mut [ClauseSearcher], record: &str, span: Span, end: End, cancel: &Cancel) -> usize {
    let text = &record[span.start..span.end];
    // The bytes dropped after each non-word character from that end. One character always stays.
    let steps = || {
        let (mut chars, mut dropped) = (text.chars(), 0);
        std::iter::from_fn(move || {
            let c = if end == End::First { chars.next() } else { chars.next_back() }?;
            dropped += c.len_utf8();
            (Bounds::Word.allow(Side::of(Some(c))) && dropped < text.len()).then_some(dropped)
        })
    };
    let Some(most) = steps().last() else { return 0 };
    let mut is_match = vec![false; most + 1];
    for clause in clauses {
        if let ClauseSearcher::Approximate(searcher) = clause {
            searcher.mark_shorter(record, span, end, cancel, &mut is_match);
        }
    }
    steps().take_while(|&dropped| is_match[dropped]).last().unwrap_or(0)
}
