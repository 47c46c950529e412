//! Building blocks shared by the bit-parallel engines, which keep a set of automaton states in the bits
//! of a few words and update them all at once.
//!
//! A *position* is one character or class of the pattern.

pub(super) mod bits;
pub(super) mod extended;
pub(super) mod glushkov;
pub(super) mod masks;
pub(super) mod rows;
pub(super) mod unit_costs;
