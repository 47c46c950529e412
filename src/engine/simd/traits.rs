//! The operations that every instruction set implements, and the sizes of its vectors.

use std::ops::{BitAnd, BitOr, BitXor};

use super::table::{ClassTable, DroppedBytes};

/// The bytes of text in one lane: a bit for each.
pub(crate) const LANE: usize = 64;
/// The most lanes that a vector has.
pub(crate) const MAX_LANES: usize = 8;

/// Independent lanes of 64 bits.
pub(crate) trait Vector: Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> {
    fn shift_left(self, bits: u32) -> Self;
    fn shift_right(self, bits: u32) -> Self;
    fn wrapping_add(self, other: Self) -> Self;
    fn is_zero(self) -> bool;
    /// The lanes, then zeros.
    fn lanes(self) -> [u64; MAX_LANES];
}

pub(crate) trait Simd: Copy {
    type Vector: Vector;
    const LANES: usize;

    fn splat(self, lane: u64) -> Self::Vector;

    /// Loads the first [`Self::LANES`] words, one into each lane.
    fn words(self, words: &[u64; MAX_LANES]) -> Self::Vector;

    /// Prefetches the cache line of this byte, on CPUs where that is known to help.
    #[inline(always)]
    fn prefetch(self, _byte: &u8) {}

    /// Loads, for each lane, the 64 bytes of `text` at its start, in the layout that `classify`
    /// expects.
    fn load(self, text: &[u8], starts: &[usize; MAX_LANES]) -> [Self::Vector; 8];

    /// For each of the table's classes, a bit for each loaded code that is in it. An implementation may
    /// set more bits than that, never fewer. Unless `non_ascii` is set, the result for non-ASCII codes
    /// is unspecified.
    fn classify(self, codes: &[Self::Vector; 8], table: &ClassTable, non_ascii: bool) -> [Self::Vector; 8];

    /// Copies the bytes of `block` that end a character to the start of `out`, and counts them.
    /// The last byte of `block` is only looked at. The rest of `out` may be overwritten.
    fn compress(self, block: &[u8; LANE + 1], out: &mut [u8; LANE]) -> usize;

    /// As [`compress`](Self::compress), for the bytes that are not among `dropped`.
    #[inline(always)]
    fn drop_bytes(self, block: &[u8; LANE], dropped: &DroppedBytes, out: &mut [u8; LANE]) -> usize {
        let mut count = 0;
        for &byte in block {
            out[count] = byte;
            count += usize::from(!dropped.contains(byte));
        }
        count
    }
}

/// An operation that is generic over the instruction set. `run` must be `#[inline(always)]`.
pub(crate) trait WithSimd {
    type Output;

    fn run<S: Simd>(self, simd: S) -> Self::Output;
}
