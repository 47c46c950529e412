//! A fixed-size bit vector of several words, with a bit for each pattern position.

use std::ops::{Add, BitAnd, BitOr, BitOrAssign, BitXor, Not, Sub};

/// An unsigned integer of `N` words, the least significant first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bits<const N: usize>(pub [u64; N]);

impl<const N: usize> Bits<N> {
    pub const ZERO: Self = Self([0; N]);
    pub const ONES: Self = Self([u64::MAX; N]);

    pub fn of(indexes: impl IntoIterator<Item = usize>) -> Self {
        let mut bits = Self::ZERO;
        indexes.into_iter().for_each(|index| bits.set(index));
        bits
    }

    pub fn set(&mut self, index: usize) {
        self.0[index / 64] |= 1 << (index % 64);
    }

    #[inline(always)]
    pub fn has(&self, index: usize) -> bool {
        self.0[index / 64 % N] >> (index % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn is_zero(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    /// With the lowest bit set if `on`.
    #[inline(always)]
    pub fn or_lowest(mut self, on: bool) -> Self {
        self.0[0] |= u64::from(on);
        self
    }

    /// Every bit moved to the next position.
    #[inline(always)]
    pub fn shifted(self) -> Self {
        Self(std::array::from_fn(|word| self.0[word] << 1 | if word > 0 { self.0[word - 1] >> 63 } else { 0 }))
    }

    #[inline(always)]
    pub fn zip(self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        Self(std::array::from_fn(|word| combine(self.0[word], other.0[word])))
    }

    #[inline(always)]
    fn zip_with_carry(mut self, other: Self, step: impl Fn(u64, u64, bool) -> (u64, bool)) -> Self {
        let mut carry = false;
        for (word, other) in self.0.iter_mut().zip(other.0) {
            (*word, carry) = step(*word, other, carry);
        }
        self
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $combine_words:ident $step:path),+) => {$(
        impl<const N: usize> $operator for Bits<N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.$combine_words(other, $step)
            }
        }
    )+};
}
operators!(
    BitAnd bitand zip u64::bitand,
    BitOr bitor zip u64::bitor,
    BitXor bitxor zip u64::bitxor,
    Add add zip_with_carry u64::carrying_add,
    Sub sub zip_with_carry u64::borrowing_sub
);

impl<const N: usize> BitOrAssign for Bits<N> {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl<const N: usize> Not for Bits<N> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self::ONES
    }
}

/// Evaluates `$verifier` with the constant `N` set to the first listed size that is at least `$words`.
/// Declines if there is none.
macro_rules! in_words {
    ($words:expr, [$($size:literal),+], $verifier:expr) => {
        match $words {
            $(words if words <= $size => {
                const N: usize = $size;
                Ok(std::sync::Arc::new($verifier) as std::sync::Arc<dyn $crate::engine::Verifier>)
            })+
            words => Err(format!("its state would take {words} words, and the limit is {}", 0usize$(.max($size))+)),
        }
    };
}
pub(crate) use in_words;
