//! The operations that every instruction set implements, and the sizes of its vectors.

use std::ops::{BitAnd, BitOr, BitXor};

use super::table::{ClassTable, DroppedBytes};

/// The bytes of text in one lane: a bit for each.
pub(crate) const LANE: usize = 64;
/// The most lanes that a vector has.
pub(crate) const MAX_LANES: usize = 8;

/// The bytes that are loaded from each stream at a time.
pub(crate) const COLUMNS: usize = 16;

/// The bytes of each lane.
pub(crate) type LaneBytes<'a> = [&'a [u8; LANE]; MAX_LANES];

/// Independent lanes of 64 bits.
pub(crate) trait Vector: Copy + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self> {
    fn shift_left(self, bits: u32) -> Self;
    fn shift_right(self, bits: u32) -> Self;
    fn wrapping_add(self, other: Self) -> Self;
    /// Shifts each byte left by one bit.
    fn double_bytes(self) -> Self;
    /// The same value, which the compiler must compute here and as it is written. Otherwise it regroups a chain of
    /// ANDs or ORs so that more of them wait for the previous step.
    fn barrier(self) -> Self;
    fn is_zero(self) -> bool;
    /// The lanes, then zeros.
    fn lanes(self) -> [u64; MAX_LANES];
}

pub(crate) trait Simd: Copy {
    type Vector: Vector;
    const LANES: usize;
    /// The bytes in a vector.
    const BYTES: usize = Self::LANES * 8;

    fn splat(self, lane: u64) -> Self::Vector;

    /// Loads the first [`Self::LANES`] words, one into each lane.
    fn words(self, words: &[u64; MAX_LANES]) -> Self::Vector;

    /// Prefetches the cache line of this byte, on CPUs where that is known to help.
    #[inline(always)]
    fn prefetch(self, _byte: &u8) {}

    /// Loads the first [`Self::LANES`] arrays, in the layout that `classify` expects.
    fn load(self, lanes: LaneBytes<'_>) -> [Self::Vector; 8];

    /// For each of the table's classes, a bit for each loaded code that is in it. An implementation may
    /// set more bits than that, never fewer. Unless `non_ascii` is set, the result for non-ASCII codes
    /// is unspecified.
    fn classify(self, codes: &[Self::Vector; 8], table: &ClassTable, non_ascii: bool) -> [Self::Vector; 8];

    /// Reads a *stream* of `text` for each byte of a vector: byte `s` of result `c` is `text[s * stride + c]`.
    fn load_columns(self, text: &[u8], stride: usize) -> [Self::Vector; COLUMNS];

    /// For each code, a byte with a bit for each of the table's classes. It is as exact as `classify`.
    fn classify_bytes(self, codes: Self::Vector, table: &ClassTable, non_ascii: bool) -> Self::Vector;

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
