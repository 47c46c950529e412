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

use super::layout::{NotAscii, Sweep, prefetch, union};
use super::program::{Instruction, MAX_DEPTH, MAX_EDITS, MAX_ROWS, Op, Program};
use crate::engine::simd::{ClassTable, Isa, Simd, Vector, WithSimd};

pub(super) fn run(program: &Program, sweep: Sweep<'_>, isa: Isa) -> Result<(), NotAscii> {
    if sweep.non_ascii { run_as::<true>(program, sweep, isa) } else { run_as::<false>(program, sweep, isa) }
}

fn run_as<const NON_ASCII: bool>(program: &Program, sweep: Sweep<'_>, isa: Isa) -> Result<(), NotAscii> {
    const _: () = assert!(MAX_EDITS == 5);
    macro_rules! with_levels {
        ($levels:literal) => {
            match program.swaps {
                true => isa.run(Fixed::<$levels, true, NON_ASCII>(program, sweep)),
                false => isa.run(Fixed::<$levels, false, NON_ASCII>(program, sweep)),
            }
        };
    }
    match program.edits {
        0 => isa.run(Fixed::<1, false, NON_ASCII>(program, sweep)),
        1 => with_levels!(2),
        2 => with_levels!(3),
        3 => with_levels!(4),
        4 => with_levels!(5),
        _ => with_levels!(6),
    }
}

/// With the number of levels fixed, the rows live in registers.
struct Fixed<'a, const N: usize, const SWAPS: bool, const NON_ASCII: bool>(&'a Program, Sweep<'a>);

impl<const N: usize, const SWAPS: bool, const NON_ASCII: bool> WithSimd for Fixed<'_, N, SWAPS, NON_ASCII> {
    type Output = Result<(), NotAscii>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let Self(program, mut sweep) = self;
        let layout = sweep.begin::<S>(program.overlap, usize::from(program.runs > 0));
        let (codes, ahead) = (sweep.codes, sweep.ahead);
        let (zero, ones) = (simd.splat(0), simd.splat(u64::MAX));
        let valid = simd.splat(u64::MAX << program.overlap);
        let start = Rows::<_, N, SWAPS> { reached: [ones; N], shifted: [ones; N], swapping: [zero; N] };
        let mut saved = [start; 2 * MAX_DEPTH];
        let mut planes = [zero; MAX_ROWS];
        // A run may have begun anywhere before a lane's range.
        let mut carries = vec![[valid ^ ones; N]; program.runs];
        let (first_table, mut all_bytes) = (&program.tables[0], zero);

        'steps: for step in 0..layout.steps {
            let offset = step * layout.stride;
            prefetch(simd, ahead, offset);
            let text = layout.load(simd, codes, offset);
            if !NON_ASCII {
                all_bytes = (all_bytes | union(text)).barrier();
            }
            let first_planes = simd.classify(&text, first_table, NON_ASCII);
            let mut rows = start;
            rows.lead(&first_planes, program.lead);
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
                        let (table, text) = (usize::from(table), layout.load(simd, codes, offset));
                        planes.as_chunks_mut().0[table] = simd.classify(&text, &program.tables[table], NON_ASCII);
                    }
                    Op::Run { plane, carry } => {
                        let accepted = planes[usize::from(plane) % MAX_ROWS];
                        rows.run(accepted, &mut carries[usize::from(carry)], layout.stride as u32);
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
                    rows.step(planes[usize::from(plane) % MAX_ROWS]);
                }
            }
            let ends = rows.reached[N - 1] & valid;
            if !ends.is_zero() && step >= layout.warm_up {
                sweep.steps.push((offset, ends.lanes()));
            }
        }
        sweep.finish(simd, &layout, all_bytes)
    }
}

#[derive(Clone, Copy)]
struct Rows<V, const N: usize, const SWAPS: bool> {
    /// `R`.
    reached: [V; N],
    /// `R << 1`, which both this step and the next need.
    shifted: [V; N],
    /// `S`. Level 0 is not used.
    swapping: [V; N],
}

impl<V: Vector, const N: usize, const SWAPS: bool> Rows<V, N, SWAPS> {
    /// Steps over the first `count` planes. The loop is unrolled so that they stay in registers.
    #[inline(always)]
    fn lead(&mut self, planes: &[V; ClassTable::CLASSES], count: usize) {
        macro_rules! steps {
            ($($plane:literal)+) => {$(
                if count == $plane {
                    return;
                }
                self.step(planes[$plane]);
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
    fn step(&mut self, accepted: V) {
        let before = *self;
        for level in 0..N {
            let mut reached = before.shifted[level] & accepted;
            if level > 0 {
                let mut edited = before.shifted[level - 1] | before.reached[level - 1] | self.shifted[level - 1];
                if SWAPS {
                    edited = edited | before.swapping[level] & accepted.shift_left(1);
                    self.swapping[level] = before.shifted[level - 1].shift_left(1) & accepted;
                }
                reached = reached | edited.barrier();
            }
            (self.reached[level], self.shifted[level]) = (reached, reached.shift_left(1));
        }
    }

    /// Matches any number of accepted codes. Adding a bit to a block of ones carries to the end of the
    /// block.
    #[inline(always)]
    fn run(&mut self, accepted: V, carry: &mut [V; N], stride: u32) {
        for (level, carry) in carry.iter_mut().enumerate() {
            let mut entered = self.reached[level] | *carry;
            if level > 0 {
                entered = entered | self.reached[level - 1] | self.shifted[level - 1];
            }
            if level > 0 && SWAPS {
                entered = entered | self.swapping[level] & accepted.shift_left(1);
                self.swapping[level] = self.swapping[level] | self.shifted[level - 1].shift_left(1) & accepted;
            }
            let first = entered.shift_left(1) & accepted;
            self.reached[level] = entered | (first.wrapping_add(accepted) ^ accepted | first) & accepted;
            self.shifted[level] = self.reached[level].shift_left(1);
            *carry = self.reached[level].shift_right(stride);
        }
    }

    #[inline(always)]
    fn merge(&mut self, other: &Self) {
        for level in 0..N {
            self.reached[level] = self.reached[level] | other.reached[level];
            self.shifted[level] = self.reached[level].shift_left(1);
            if level > 0 && SWAPS {
                self.swapping[level] = self.swapping[level] | other.swapping[level];
            }
        }
    }
}
