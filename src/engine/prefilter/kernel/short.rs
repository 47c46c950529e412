//! The kernel's sweep for a string of up to eight positions with up to two edits.
//!
//! It is Wu and Manber's algorithm, with a byte for each row of bits, so that a vector runs up to 64 copies of it. The
//! tile is cut into as many *streams*. As in Shift-Or, a bit is 0 where the string so far matches.

use super::layout::{HISTORY, NotAscii, Sweep, check_ascii};
use crate::engine::prefilter::factor::{Atom, Factor};
use crate::engine::simd::{COLUMNS, ClassTable, Codes, Isa, LANE, Simd, Vector, WithSimd};

pub(super) const MAX_POSITIONS: usize = ClassTable::CLASSES;
/// With more, so few positions would match nearly everywhere.
pub(super) const MAX_EDITS: usize = 2;

const LOW_BITS: u64 = 0x0101_0101_0101_0101;

pub(super) struct ShortProgram {
    table: ClassTable,
    positions: usize,
    edits: usize,
    swaps: bool,
}

impl ShortProgram {
    /// `None` if the factor is not such a string.
    pub fn new(Factor { atoms, edits, swaps }: &Factor) -> Option<Self> {
        (atoms.len() <= MAX_POSITIONS && *edits <= MAX_EDITS).then_some(())?;
        let codes =
            |atom: &Atom| if let Atom::One(class) = atom { Some(Codes::of_ranges(class.set.ranges())) } else { None };
        let classes = atoms.iter().map(codes).collect::<Option<Vec<_>>>()?;
        Some(Self { table: ClassTable::new(&classes), positions: classes.len(), edits: *edits, swaps: *swaps })
    }

    pub fn run(&self, sweep: Sweep<'_>, isa: Isa) -> Result<(), NotAscii> {
        if sweep.non_ascii { self.run_as::<true>(sweep, isa) } else { self.run_as::<false>(sweep, isa) }
    }

    fn run_as<const NON_ASCII: bool>(&self, sweep: Sweep<'_>, isa: Isa) -> Result<(), NotAscii> {
        const _: () = assert!(MAX_EDITS == 2 && MAX_POSITIONS + MAX_EDITS <= COLUMNS);
        match (self.edits, self.swaps) {
            (0, _) => isa.run(Fixed::<1, false, NON_ASCII>(self, sweep)),
            (1, false) => isa.run(Fixed::<2, false, NON_ASCII>(self, sweep)),
            (1, true) => isa.run(Fixed::<2, true, NON_ASCII>(self, sweep)),
            (_, false) => isa.run(Fixed::<3, false, NON_ASCII>(self, sweep)),
            (_, true) => isa.run(Fixed::<3, true, NON_ASCII>(self, sweep)),
        }
    }
}

/// `N` is the number of rows.
struct Fixed<'a, const N: usize, const SWAPS: bool, const NON_ASCII: bool>(&'a ShortProgram, Sweep<'a>);

impl<const N: usize, const SWAPS: bool, const NON_ASCII: bool> WithSimd for Fixed<'_, N, SWAPS, NON_ASCII> {
    type Output = Result<(), NotAscii>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let Self(program, Sweep { codes, ahead, found, .. }) = self;
        // Each stream begins with a block that only warms it up. They are moved back so that the last ends with the codes.
        let stride = (codes.len() - HISTORY).div_ceil(S::BYTES);
        let blocks = 1 + stride.div_ceil(COLUMNS);
        let first = codes.len() - (S::BYTES - 1) * stride - blocks * COLUMNS;
        let (zero, ones, last_bit) = (simd.splat(0), simd.splat(u64::MAX), program.positions as u32 - 1);
        let (mut rows, mut shifted, mut swapping) = ([zero; N], [zero; N], [ones; N]);
        let (mut all_bytes, known) = (zero, found.len());
        // The compiler can keep a copy in registers.
        let table = &program.table.clone();

        for block in 0..blocks {
            if let Some(lines) = ahead.get(block * COLUMNS * S::BYTES..(block + 1) * COLUMNS * S::BYTES) {
                for line in 0..COLUMNS * S::BYTES / LANE {
                    simd.prefetch(&lines[line * LANE]);
                }
            }
            let offset = first + block * COLUMNS;
            let (mut columns, mut in_any_column) = (simd.load_columns(&codes[offset..], stride), ones);
            // The steps are written out, so that the columns need not be stored.
            macro_rules! steps {
                ($($column:literal)+) => {$(
                    if !NON_ASCII {
                        all_bytes = (all_bytes | columns[$column]).barrier();
                    }
                    let rejected = (simd.classify_bytes(columns[$column], table, NON_ASCII) ^ ones).barrier();
                    let (rows_before, shifted_before) = (rows, shifted);
                    for level in 0..N {
                        rows[level] = shifted_before[level] | rejected;
                        if level > 0 {
                            let mut edited = rows_before[level - 1] & shifted_before[level - 1] & shifted[level - 1];
                            if SWAPS {
                                edited = edited & (swapping[level] | rejected.double_bytes());
                                swapping[level] = shifted_before[level - 1].double_bytes() | rejected;
                            }
                            rows[level] = rows[level] & edited.barrier();
                        }
                        shifted[level] = rows[level].double_bytes();
                    }
                    (columns[$column], in_any_column) = (rows[N - 1], (in_any_column & rows[N - 1]).barrier());
                )+};
            }
            steps!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
            let matching = ((in_any_column ^ ones) & simd.splat(LOW_BITS << last_bit)).barrier();
            if !matching.is_zero() && block > 0 {
                let mut halves = [zero; 2];
                for (column, &row) in columns.iter().enumerate() {
                    let is_end = (row ^ ones).shift_right(last_bit) & simd.splat(LOW_BITS);
                    halves[column / 8] = halves[column / 8] | is_end.shift_left(column as u32 % 8);
                }
                let [low, high] = [halves[0].lanes(), halves[1].lanes()];
                let mut streams = low_bits(&matching.barrier().shift_right(last_bit).lanes()[..S::LANES]);
                while streams != 0 {
                    let stream = streams.trailing_zeros() as usize;
                    let ends =
                        u16::from_le_bytes([&low, &high].map(|half| (half[stream / 8] >> (stream % 8 * 8)) as u8));
                    let start = offset + stream * stride;
                    let end = start + COLUMNS - ends.leading_zeros() as usize;
                    if end > HISTORY {
                        found.push(HISTORY.max(start + ends.trailing_zeros() as usize)..end);
                    }
                    streams &= streams - 1;
                }
            }
        }
        found[known..].sort_unstable_by_key(|range| range.start);
        check_ascii(simd, all_bytes)
    }
}

/// A bit for each byte of the words, which are 0 or 1.
#[inline(always)]
fn low_bits(words: &[u64]) -> u64 {
    words.iter().rev().fold(0, |bits, word| bits << 8 | word.wrapping_mul(0x0102_0408_1020_4080) >> 56)
}
