//! One step of the backward dynamic program.

use crate::engine::verifier::dp::column::{Column, MAX_TAG};
use crate::engine::verifier::dp::weighted_nfa::WeightedNfa;
use crate::pattern::{Cost, LookContext, Side};

/// The lower tag wins a tie, and so the longer match.
pub(super) fn tag_of_end(end: usize) -> u64 {
    MAX_TAG - end as u64
}

pub(super) fn end_of_tag(tag: u64) -> usize {
    (MAX_TAG - tag) as usize
}

/// What is read at one offset.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// Of the character before the offset, or of the edge.
    pub symbol: usize,
    /// A match may end at the offset.
    pub is_end: bool,
}

impl Step {
    /// Returns the cost and tag of the best match that starts at the offset. Those that end there get `tag`.
    pub fn apply(self, nfa: &WeightedNfa, column: &mut Column, after: Side, tag: u64) -> Option<(Cost, u64)> {
        let (context, bounds) = (LookContext { before: nfa.sides[self.symbol], after }, nfa.problem.bounds);
        column.close(nfa, Some(context));
        let accepted = column.accepted().filter(|_| bounds.allow(context.before));
        if context.before != Side::Edge {
            // A match is started after the check for acceptance, which keeps empty matches out.
            if self.is_end && bounds.allow(after) {
                column.start(tag);
                column.close(nfa, Some(context));
            }
            column.read(nfa, self.symbol);
        }
        accepted
    }
}
