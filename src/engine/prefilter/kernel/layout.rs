//! How a sweep divides a tile's codes among the lanes, and what it reads and reports.

use std::ops::Range;

use crate::engine::simd::{LANE, LaneStarts, MAX_LANES, Simd, Vector};

/// The codes that a sweep may read before those it searches: two steps of overlap or of warming up, and room for a
/// lane's range to be moved back.
pub(super) const HISTORY: usize = 3 * LANE;

/// The steps of one sweep that found a match: the step's offset in each lane's range, and its result bits.
pub(super) type Steps = Vec<(usize, [u64; MAX_LANES])>;

/// One pass of a program over a tile.
pub(super) struct Sweep<'a> {
    /// [`HISTORY`], then at least one code to search.
    pub codes: &'a [u8],
    /// The text to be swept next, for prefetching. The lanes' ranges are too short for the hardware prefetcher.
    pub ahead: &'a [u8],
    /// Whether codes beyond ASCII are expected.
    pub non_ascii: bool,
    pub steps: &'a mut Steps,
    /// Receives ranges of `codes` that hold the last code of each match, in the order of their starts.
    pub found: &'a mut Vec<Range<usize>>,
}

/// The sweep found a non-ASCII byte where none was expected, so its results are invalid.
pub(super) struct NotAscii;

/// Each lane scans its own range of the codes. The last ranges are moved back so as not to pass the end.
pub(super) struct LaneLayout {
    starts: LaneStarts,
    pub stride: usize,
    pub steps: usize,
    /// Leading steps that report nothing, and only let the assumed initial carries expire.
    pub warm_up: usize,
}

impl Sweep<'_> {
    /// Consecutive loads of a lane share `overlap` codes.
    #[inline(always)]
    pub fn begin<S: Simd>(&mut self, overlap: usize, warm_up: usize) -> LaneLayout {
        self.steps.clear();
        let (length, stride) = (self.codes.len(), LANE - overlap);
        let reporting = (length - HISTORY).div_ceil(S::LANES * stride);
        let steps = warm_up + reporting;
        let (first, last) = (HISTORY - overlap - warm_up * stride, length - (LANE + (steps - 1) * stride));
        let starts = LaneStarts::new(std::array::from_fn(|lane| last.min(first + lane * reporting * stride)));
        LaneLayout { starts, stride, steps, warm_up }
    }

    /// See [`check_ascii`].
    #[inline(always)]
    pub fn finish<S: Simd>(self, simd: S, layout: &LaneLayout, all_bytes: S::Vector) -> Result<(), NotAscii> {
        check_ascii(simd, all_bytes)?;
        collect(self.steps, &layout.starts.all()[..S::LANES], self.found);
        Ok(())
    }
}

impl LaneLayout {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, codes: &[u8], offset: usize) -> [S::Vector; 8] {
        simd.load(self.starts.bytes_of(&codes[offset..]))
    }
}

/// `all_bytes` is the OR of the codes that were taken to be ASCII.
#[inline(always)]
pub(super) fn check_ascii<S: Simd>(simd: S, all_bytes: S::Vector) -> Result<(), NotAscii> {
    if (all_bytes & simd.splat(0x8080_8080_8080_8080)).is_zero() { Ok(()) } else { Err(NotAscii) }
}

/// Prefetches as much of `ahead` as the step at `offset` sweeps.
#[inline(always)]
pub(super) fn prefetch<S: Simd>(simd: S, ahead: &[u8], offset: usize) {
    if let Some(lines) = ahead.get(offset * S::LANES..offset * S::LANES + S::LANES * LANE) {
        for line in 0..S::LANES {
            simd.prefetch(&lines[line * LANE]);
        }
    }
}

#[inline(always)]
pub(super) fn union<V: Vector>([a, b, c, d, e, f, g, h]: [V; 8]) -> V {
    a | b | c | d | e | f | g | h
}

fn collect(steps: &Steps, starts: &[usize], found: &mut Vec<Range<usize>>) {
    let mut done = HISTORY;
    for (lane, start) in starts.iter().enumerate() {
        // A branch for each step would be mispredicted, so the steps with a bit in this lane are listed first.
        for group in steps.chunks(u64::BITS as usize) {
            let mut with_bits = group.iter().rev().fold(0, |all, (_, lanes)| all << 1 | u64::from(lanes[lane] != 0));
            while with_bits != 0 {
                let (offset, lanes) = &group[with_bits.trailing_zeros() as usize];
                let (offset, bits) = (start + offset, lanes[lane]);
                let end = offset + LANE - bits.leading_zeros() as usize;
                if end > done {
                    found.push(done.max(offset + bits.trailing_zeros() as usize)..end);
                    done = end;
                }
                with_bits &= with_bits - 1;
            }
        }
    }
}
