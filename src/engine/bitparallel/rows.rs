//! Wu and Manber's recurrence for approximate matching, with nrgrep's transpositions. Row `d` holds
//! the states that can be reached with at most `d` errors.
//!
//! ```text
//! R'[d] = follow(R[d]) & B[c]                                  match
//!       | R[d-ins]                                             insertion
//!       | follow(R[d-sub])                                     substitution
//!       | follow(R'[d-del])                                    deletion
//!       | follow(follow(earlier R[d-swap]) & B[c]) & B[last c] swap
//! ```
//!
//! Masks keep the edits out of exact regions.

use super::bits::Bits;
use super::glushkov::{Follow, Glushkov};
use super::unit_costs::UnitCosts;

/// One row, with `follow` of its states now and one character earlier.
#[derive(Clone, Copy)]
pub(crate) struct Row<const N: usize> {
    pub reached: Bits<N>,
    ahead: Bits<N>,
    earlier_ahead: Bits<N>,
}

impl<const N: usize> Row<N> {
    pub const EMPTY: Self = Self { reached: Bits::ZERO, ahead: Bits::ZERO, earlier_ahead: Bits::ZERO };
}

pub(crate) struct Recurrence<const N: usize> {
    pub follow: Follow<N>,
    pub costs: UnitCosts,
    pub last: Bits<N>,
    editable: Bits<N>,
    /// The states after which a character may be inserted.
    insertable: Bits<N>,
}

impl<const N: usize> Recurrence<N> {
    /// A deletion must not be free.
    pub fn new(automaton: &Glushkov, costs: UnitCosts) -> Self {
        Self {
            follow: Follow::new(automaton),
            costs,
            last: Bits::of(automaton.last.iter().copied()),
            editable: automaton.mask(|state| !state.in_exact),
            insertable: automaton.mask(|state| !state.no_insertion),
        }
    }

    /// A row with these states, and no swap in progress.
    #[inline(always)]
    pub fn row(&self, reached: Bits<N>) -> Row<N> {
        Row { reached, ahead: self.follow.of(reached), earlier_ahead: Bits::ZERO }
    }

    /// Advances the rows by one character. `accepting` is its mask, and `accepting_last` that of the
    /// one before.
    #[inline(always)]
    pub fn step(&self, rows: &mut [Row<N>], accepting: Bits<N>, accepting_last: Bits<N>, may_start: bool) {
        let UnitCosts { ins, del, sub, swap, .. } = self.costs;
        // Downwards, so that the rows below are still the old ones.
        for level in (0..rows.len()).rev() {
            let below = |cost: usize| rows.get(level.wrapping_sub(cost));
            let mut reached = rows[level].ahead & accepting;
            if let Some(row) = below(ins) {
                reached |= row.reached & self.insertable;
            }
            if let Some(row) = below(sub) {
                reached |= row.ahead & self.editable;
            }
            if let Some(row) = below(swap) {
                reached |=
                    self.follow.of(row.earlier_ahead & accepting & self.editable) & accepting_last & self.editable;
            }
            rows[level].reached = reached.or_lowest(may_start);
        }
        for level in 0..rows.len() {
            let deleted = rows.get(level.wrapping_sub(del)).map_or(Bits::ZERO, |row| row.ahead & self.editable);
            rows[level] = Row { earlier_ahead: rows[level].ahead, ..self.row(rows[level].reached | deleted) };
        }
    }
}
