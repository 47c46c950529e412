//! The kernel's inner loop: runs a program over one-byte codes.
//!
//! Bit `j` of `R[d]` says that the factor so far matches, with at most `d` edits, a text that ends
//! with code `j`. With `E` the bits of the codes that the next position accepts:
//!
//! ```text
//! R'[d] = R[d] << 1 & E        match
//!       | R[d-1] << 1          substitution
//!       | R[d-1]               deletion
//!       | R'[d-1] << 1         insertion
//!       | S[d] & E << 1        the second half of a swap
//! S'[d] = R[d-1] << 2 & E      the first half
//! ```
//!
//! Each lane scans its own range of the codes, 64 at a time. Consecutive loads overlap by as much
//! history as a match needs, so that shifts need no carries. Only runs carry over.

use std::ops::Range;

use super::program::{Instruction, MAX_DEPTH, MAX_EDITS, MAX_ROWS, Op, Program};
use crate::engine::simd::{ClassTable, Isa, LANE, MAX_LANES, Simd, Vector, WithSimd};

/// The codes that a sweep may read before those it searches: the overlap, one step to warm up, and room
/// for a lane's range to be moved back.
pub(super) const HISTORY: usize = 2 * LANE;

/// The steps of one sweep that found a match: the step's offset in each lane's range, and its result
/// bits.
pub(super) type Steps = Vec<(usize, [u64; MAX_LANES])>;

pub(super) struct Sweep<'a> {
    pub program: &'a Program,
    /// [`HISTORY`], then at least one code to search.
    pub codes: &'a [u8],
    /// The text to be swept next, for prefetching. The lanes' ranges are too short for the hardware
    /// prefetcher.
    pub ahead: &'a [u8],
    /// Whether codes beyond ASCII are expected.
    pub non_ascii: bool,
    pub steps: &'a mut Steps,
    /// Receives ranges of `codes` that hold the last code of each match, in order.
    pub found: &'a mut Vec<Range<usize>>,
}

/// The sweep found a non-ASCII byte where none was expected, so its results are invalid.
pub(super) struct NotAscii;

impl Sweep<'_> {
    pub fn run(self, isa: Isa) -> Result<(), NotAscii> {
        if self.non_ascii { self.run_as::<true>(isa) } else { self.run_as::<false>(isa) }
    }

    fn run_as<const NON_ASCII: bool>(self, isa: Isa) -> Result<(), NotAscii> {
        const _: () = assert!(MAX_EDITS == 5);
        match self.program.edits {
            0 => isa.run(Fixed::<1, NON_ASCII>(self)),
            1 => isa.run(Fixed::<2, NON_ASCII>(self)),
            2 => isa.run(Fixed::<3, NON_ASCII>(self)),
            3 => isa.run(Fixed::<4, NON_ASCII>(self)),
            4 => isa.run(Fixed::<5, NON_ASCII>(self)),
            _ => isa.run(Fixed::<6, NON_ASCII>(self)),
        }
    }
}

/// With the number of levels fixed, the rows live in registers.
struct Fixed<'a, const N: usize, const NON_ASCII: bool>(Sweep<'a>);

impl<const N: usize, const NON_ASCII: bool> WithSimd for Fixed<'_, N, NON_ASCII> {
    type Output = Result<(), NotAscii>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let Sweep { program, codes, ahead, steps, found, .. } = self.0;
        let layout = LaneLayout::new(program, codes.len(), S::LANES);
        let (zero, ones) = (simd.splat(0), simd.splat(u64::MAX));
        let valid = simd.splat(u64::MAX << program.overlap);
        let swaps = if program.swaps { ones } else { zero };
        let start = Rows { reached: [ones; N], swapping: [zero; N] };
        let mut saved = [start; 2 * MAX_DEPTH];
        let mut planes = [zero; MAX_ROWS];
        // A run may have begun anywhere before a lane's range.
        let mut carries = vec![[valid ^ ones; N]; program.runs];
        let (first_table, mut all_bytes) = (&program.tables[0], zero);
        steps.clear();

        'steps: for step in 0..layout.steps {
            let offset = step * layout.stride;
            if let Some(lines) = ahead.get(offset * S::LANES..offset * S::LANES + S::LANES * LANE) {
                for line in 0..S::LANES {
                    simd.prefetch(&lines[line * LANE]);
                }
            }
            let text = simd.load(&codes[offset..], &layout.starts);
            if !NON_ASCII {
                all_bytes = all_bytes | text[0] | text[1] | text[2] | text[3] | text[4] | text[5] | text[6] | text[7];
            }
            let first_planes = simd.classify(&text, first_table, NON_ASCII);
            let mut rows = start;
            rows.lead(&first_planes, program.lead, swaps);
            if !program.instructions.is_empty() {
                if program.lead == ClassTable::CLASSES && rows.is_dead(&carries) {
                    continue;
                }
                planes[..ClassTable::CLASSES].copy_from_slice(&first_planes);
            }
            for Instruction { op, rows: positions } in &program.instructions {
                match *op {
                    Op::Nothing => {}
                    Op::Classify(table) => {
                        let (table, text) = (usize::from(table), simd.load(&codes[offset..], &layout.starts));
                        planes.as_chunks_mut().0[table] = simd.classify(&text, &program.tables[table], NON_ASCII);
                    }
                    Op::Run { plane, carry } => {
                        let accepted = planes[usize::from(plane) % MAX_ROWS];
                        rows.run(accepted, swaps, &mut carries[usize::from(carry)], layout.stride as u32);
                    }
                    Op::Check { carry } if rows.is_dead(&carries[usize::from(carry)..]) => continue 'steps,
                    Op::Check { .. } => {}
                    Op::Split(depth) => saved[2 * usize::from(depth)] = rows,
                    Op::NextBranch { depth, merge } => {
                        let (entry, exit) = (2 * usize::from(depth), 2 * usize::from(depth) + 1);
                        if merge {
                            rows.merge(&saved[exit]);
                        }
                        (saved[exit], rows) = (rows, saved[entry]);
                    }
                    Op::Join(depth) => rows.merge(&saved[2 * usize::from(depth) + 1]),
                }
                for &plane in positions {
                    rows.step(planes[usize::from(plane) % MAX_ROWS], swaps);
                }
            }
            let ends = rows.reached[N - 1] & valid;
            if !ends.is_zero() && step >= layout.warm_up {
                steps.push((offset, ends.lanes()));
            }
        }
        if !(all_bytes & simd.splat(0x8080_8080_8080_8080)).is_zero() {
            return Err(NotAscii);
        }
        layout.collect(steps, S::LANES, found);
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Rows<V, const N: usize> {
    /// `R`.
    reached: [V; N],
    /// `S`. Level 0 is not used.
    swapping: [V; N],
}

impl<V: Vector, const N: usize> Rows<V, N> {
    /// Steps over the first `count` planes. The loop is unrolled so that they stay in registers.
    #[inline(always)]
    fn lead(&mut self, planes: &[V; ClassTable::CLASSES], count: usize, swaps: V) {
        macro_rules! steps {
            ($($plane:literal)+) => {$(
                if count == $plane {
                    return;
                }
                self.step(planes[$plane], swaps);
            )+};
        }
        steps!(0 1 2 3 4 5 6 7);
    }

    /// Whether no match is possible. It tests only the top level, which is a superset of the others.
    #[inline(always)]
    fn is_dead(&self, later_carries: &[[V; N]]) -> bool {
        let mut alive = self.reached[N - 1];
        for carry in later_carries {
            alive = alive | carry[N - 1];
        }
        alive.is_zero()
    }

    #[inline(always)]
    fn step(&mut self, accepted: V, swaps: V) {
        let (before, swapped) = (self.reached, accepted.shift_left(1) & swaps);
        self.reached[0] = before[0].shift_left(1) & accepted;
        for level in 1..N {
            let edited = before[level - 1] | (before[level - 1] | self.reached[level - 1]).shift_left(1);
            self.reached[level] = before[level].shift_left(1) & accepted | edited | self.swapping[level] & swapped;
            self.swapping[level] = before[level - 1].shift_left(2) & accepted;
        }
    }

    /// Matches any number of accepted codes. Adding a bit to a block of ones carries to the end of the
    /// block.
    #[inline(always)]
    fn run(&mut self, accepted: V, swaps: V, carry: &mut [V; N], stride: u32) {
        for (level, carry) in carry.iter_mut().enumerate() {
            let mut entered = self.reached[level] | *carry;
            if level > 0 {
                let fewer_edits = self.reached[level - 1];
                entered = entered
                    | fewer_edits
                    | fewer_edits.shift_left(1)
                    | self.swapping[level] & accepted.shift_left(1) & swaps;
                self.swapping[level] = self.swapping[level] | fewer_edits.shift_left(2) & accepted;
            }
            let first = entered.shift_left(1) & accepted;
            self.reached[level] = entered | (first.wrapping_add(accepted) ^ accepted | first) & accepted;
            *carry = self.reached[level].shift_right(stride);
        }
    }

    #[inline(always)]
    fn merge(&mut self, other: &Self) {
        for level in 0..N {
            self.reached[level] = self.reached[level] | other.reached[level];
            self.swapping[level] = self.swapping[level] | other.swapping[level];
        }
    }
}

/// How the codes are divided among the lanes. The last ranges are moved back so as not to pass the end.
struct LaneLayout {
    starts: [usize; MAX_LANES],
    stride: usize,
    steps: usize,
    /// Leading steps that report nothing, and only let the assumed initial carries expire.
    warm_up: usize,
}

impl LaneLayout {
    fn new(program: &Program, length: usize, lanes: usize) -> Self {
        let (stride, warm_up) = (LANE - program.overlap, usize::from(program.runs > 0));
        let reporting = (length - HISTORY).div_ceil(lanes * stride);
        let steps = warm_up + reporting;
        let (first, last) = (HISTORY - program.overlap - warm_up * stride, length - (LANE + (steps - 1) * stride));
        let starts = std::array::from_fn(|lane| last.min(first + lane * reporting * stride));
        Self { starts, stride, steps, warm_up }
    }

    fn collect(&self, steps: &Steps, lanes: usize, found: &mut Vec<Range<usize>>) {
        let mut done = HISTORY;
        for (lane, start) in self.starts[..lanes].iter().enumerate() {
            for (offset, bits) in steps.iter().map(|(offset, lanes)| (start + offset, lanes[lane])) {
                let end = offset + LANE - bits.leading_zeros() as usize;
                if bits != 0 && end > done {
                    found.push(done.max(offset + bits.trailing_zeros() as usize)..end);
                    done = end;
                }
            }
        }
    }
}
