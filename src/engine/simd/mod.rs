//! A safe abstraction over SIMD instruction sets, for the prefilters. It has the only `unsafe` code in
//! the crate.
//!
//! A value of a [`Simd`] type proves that the CPU supports its instructions: the only way to get one is
//! from [`Isa::run`], after feature detection. Vectors come only from such a value, so their operators
//! are safe.
//!
//! Code that uses vectors must be `#[inline(always)]` and free of closures. Only then is it compiled
//! inside the `#[target_feature]` function that calls it, where the intrinsics are inlined.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
mod portable;
mod table;
#[cfg(test)]
mod tests;

use std::ops::{BitAnd, BitOr, BitXor};

pub(crate) use table::{ClassTable, Codes};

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
}

/// An operation that is generic over the instruction set. `run` must be `#[inline(always)]`.
pub(crate) trait WithSimd {
    type Output;

    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

/// An instruction set that this CPU has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Isa(Kind);

#[derive(Clone, Copy, Debug)]
enum Kind {
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    Neon(neon::Neon),
    Portable,
}

impl Isa {
    /// The instruction sets that this CPU supports, the fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        let kinds = [
            #[cfg(target_arch = "x86_64")]
            avx512::Avx512::detect().map(Kind::Avx512),
            #[cfg(target_arch = "x86_64")]
            avx2::Avx2::detect().map(Kind::Avx2),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Some(Kind::Neon(neon::Neon)),
            Some(Kind::Portable),
        ];
        kinds.into_iter().flatten().map(Self)
    }

    pub fn fastest() -> Self {
        Self::available().next().unwrap_or(Self(Kind::Portable))
    }

    pub fn name(self) -> &'static str {
        self.name_and_lanes().0
    }

    pub fn lanes(self) -> usize {
        self.name_and_lanes().1
    }

    fn name_and_lanes(self) -> (&'static str, usize) {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512(_) => ("avx512", avx512::Avx512::LANES),
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2(_) => ("avx2", avx2::Avx2::LANES),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Kind::Neon(_) => ("neon", neon::Neon::LANES),
            Kind::Portable => ("portable", portable::Portable::LANES),
        }
    }

    pub fn run<Op: WithSimd>(self, op: Op) -> Op::Output {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512(simd) => simd.run(op),
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2(simd) => simd.run(op),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Kind::Neon(simd) => op.run(simd),
            Kind::Portable => op.run(portable::Portable),
        }
    }
}

/// Implements the bitwise operators of a vector type by its intrinsics.
#[allow(unused_macros, reason = "a target with only the portable implementation has no intrinsics")]
macro_rules! bitwise_operators {
    ($vector:ident: $($operator:ident $method:ident $intrinsic:ident),+) => {$(
        impl std::ops::$operator for $vector {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                // SAFETY: a vector exists only where its instructions do.
                Self(unsafe { $intrinsic(self.0, other.0) })
            }
        }
    )+};
}
#[allow(unused_imports, reason = "as above")]
use bitwise_operators;

#[inline(always)]
fn lane_of(text: &[u8], start: usize) -> &[u8; LANE] {
    text[start..start + LANE].try_into().expect("the slice is one lane long")
}

/// In each byte position, turns eight rows of eight bits into columns: bit `r` of `rows[b]`
/// becomes bit `b` of `rows[r]`.
#[inline(always)]
fn transpose_bits<S: Simd>(simd: S, mut rows: [S::Vector; 8]) -> [S::Vector; 8] {
    macro_rules! exchange {
        ($distance:literal, $mask:literal, $($row:literal)+) => {$(
            let differing = (rows[$row].shift_right($distance) ^ rows[$row + $distance]) & simd.splat($mask);
            rows[$row + $distance] = rows[$row + $distance] ^ differing;
            rows[$row] = rows[$row] ^ differing.shift_left($distance);
        )+};
    }
    exchange!(1, 0x5555_5555_5555_5555, 0 2 4 6);
    exchange!(2, 0x3333_3333_3333_3333, 0 1 4 5);
    exchange!(4, 0x0f0f_0f0f_0f0f_0f0f, 0 1 2 3);
    rows
}
