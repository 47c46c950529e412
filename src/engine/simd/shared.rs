//! Code that the implementations of [`Simd`] have in common.

use super::traits::{LANE, Simd, Vector};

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
pub(super) use bitwise_operators;

#[inline(always)]
pub(super) fn lane_of(text: &[u8], start: usize) -> &[u8; LANE] {
    text[start..start + LANE].try_into().expect("the slice is one lane long")
}

/// In each byte position, turns eight rows of eight bits into columns: bit `r` of `rows[b]`
/// becomes bit `b` of `rows[r]`.
#[inline(always)]
pub(super) fn transpose_bits<S: Simd>(simd: S, mut rows: [S::Vector; 8]) -> [S::Vector; 8] {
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

/// Transposes 16 by 16 bytes in each 128 bits of the vectors. Their method `interleave` gives the alternating bytes
/// of two: from the low halves of those 128 bits, and from the high ones. Four perfect shuffles make a transposition.
#[allow(unused_macros, reason = "as above")]
macro_rules! transpose_bytes {
    ($rows:ident) => {{
        for _ in 0..4 {
            let before = $rows;
            for row in 0..8 {
                [$rows[2 * row], $rows[2 * row + 1]] = before[row].interleave(before[row + 8]);
            }
        }
        $rows
    }};
}
#[allow(unused_imports, reason = "as above")]
pub(super) use transpose_bytes;
