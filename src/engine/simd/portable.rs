//! [`Simd`] for any CPU: one lane, in a plain integer.

use super::lanes::Streams;
use super::shared::transpose_bits;
use super::table::ClassTable;
use super::traits::{COLUMNS, LANE, LaneBytes, MAX_LANES, Simd, Vector};

#[derive(Clone, Copy, Debug)]
pub(super) struct Portable;

#[inline(always)]
fn classes_of(code: u8, table: &ClassTable) -> u8 {
    table.by_code.get(usize::from(code)).copied().unwrap_or(0)
}

impl Vector for u64 {
    #[inline(always)]
    fn shift_left(self, bits: u32) -> Self {
        self << bits
    }

    #[inline(always)]
    fn shift_right(self, bits: u32) -> Self {
        self >> bits
    }

    #[inline(always)]
    fn wrapping_add(self, other: Self) -> Self {
        u64::wrapping_add(self, other)
    }

    #[inline(always)]
    fn double_bytes(self) -> Self {
        self << 1 & 0xfefe_fefe_fefe_fefe
    }

    #[inline(always)]
    fn barrier(self) -> Self {
        self
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self == 0
    }

    #[inline(always)]
    fn lanes(self) -> [u64; MAX_LANES] {
        [self, 0, 0, 0, 0, 0, 0, 0]
    }
}

impl Simd for Portable {
    type Vector = u64;
    const LANES: usize = 1;

    #[inline(always)]
    fn splat(self, lane: u64) -> u64 {
        lane
    }

    #[inline(always)]
    fn words(self, words: &[u64; MAX_LANES]) -> u64 {
        words[0]
    }

    #[inline(always)]
    fn load(self, lanes: LaneBytes<'_>) -> [u64; 8] {
        let words = lanes[0].as_chunks().0;
        std::array::from_fn(|word| u64::from_le_bytes(words[word]))
    }

    #[inline(always)]
    fn classify(self, codes: &[u64; 8], table: &ClassTable, _non_ascii: bool) -> [u64; 8] {
        let mut rows = [0; 8];
        for (word, codes) in codes.iter().enumerate() {
            for (row, code) in rows.iter_mut().zip(codes.to_le_bytes()) {
                *row |= u64::from(classes_of(code, table)) << (8 * word);
            }
        }
        transpose_bits(self, rows)
    }

    #[inline(always)]
    fn load_columns(self, text: &[u8], stride: usize) -> [u64; COLUMNS] {
        let streams = Streams::<8>::new(text, stride);
        std::array::from_fn(|column| u64::from_le_bytes(std::array::from_fn(|stream| streams.get(stream)[column])))
    }

    #[inline(always)]
    fn classify_bytes(self, codes: u64, table: &ClassTable, _non_ascii: bool) -> u64 {
        u64::from_le_bytes(codes.to_le_bytes().map(|code| classes_of(code, table)))
    }

    #[inline(always)]
    fn compress(self, block: &[u8; LANE + 1], out: &mut [u8; LANE]) -> usize {
        let mut count = 0;
        for pair in block.windows(2) {
            out[count] = pair[0];
            count += usize::from(pair[1] & 0xc0 != 0x80);
        }
        count
    }
}
