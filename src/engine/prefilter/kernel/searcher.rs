//! Cuts the text into tiles of codes for the sweeps, and takes what they find back to the text.
//!
//! ASCII is its own codes and is swept in place. Other text is first *squeezed* to the last byte
//! of each character.

use std::ops::Range;
use std::sync::Arc;

use super::Kernel;
use super::sweep::{HISTORY, NotAscii, Steps, Sweep};
use crate::engine::prefilter::{Candidate, PrefilterSearcher};
use crate::engine::simd::{LANE, Simd, WithSimd};

/// With several factors, a tile is still in the first-level cache for the later ones.
const TILE: usize = if cfg!(test) { 700 } else { 28 << 10 };
/// The start of a text has no history, so it is copied behind padding: all of a text this short,
/// or just enough of a longer one to be the next tile's history.
const SHORT: usize = if cfg!(test) { 200 } else { 2048 };
/// No class reads it in a line, and elsewhere it can only add a candidate.
const PADDING: u8 = b'\n';

pub(super) struct KernelSearcher {
    kernel: Arc<Kernel>,
    squeezed: Squeezed,
    /// The last tile was not ASCII, so the next is probably not either.
    expect_wide: bool,
    steps: Steps,
    ranges: Vec<Range<usize>>,
}

impl KernelSearcher {
    pub fn new(kernel: Arc<Kernel>) -> Self {
        Self { kernel, squeezed: Squeezed::default(), expect_wide: false, steps: Vec::new(), ranges: Vec::new() }
    }
}

fn sweep_all(
    kernel: &Kernel,
    codes: &[u8],
    mut ahead: &[u8],
    wide: bool,
    steps: &mut Steps,
    found: &mut Vec<Range<usize>>,
) -> Result<(), NotAscii> {
    found.clear();
    for program in &kernel.programs {
        Sweep { program, codes, ahead: std::mem::take(&mut ahead), wide, steps, found }.run(kernel.form)?;
    }
    if kernel.programs.len() > 1 {
        found.sort_by_key(|range| range.start);
    }
    Ok(())
}

impl PrefilterSearcher for KernelSearcher {
    fn scan(&mut self, text: &str, from: usize, found: &mut Vec<Candidate>) -> usize {
        let length = if from == 0 && text.len() > SHORT { HISTORY } else { TILE };
        let to = text.ceil_char_boundary(from + length);
        let ahead = &text.as_bytes()[to..];
        let Self { kernel, squeezed, steps, ranges, .. } = self;

        if from >= HISTORY && !self.expect_wide {
            let base = from - HISTORY;
            if sweep_all(kernel, &text.as_bytes()[base..to], ahead, false, steps, ranges).is_ok() {
                found.extend(ranges.iter().map(|range| Candidate::new(base + range.start..base + range.end)));
                return to;
            }
        }

        kernel.form.run(Squeeze { text, range: from..to, out: squeezed });
        self.expect_wide = squeezed.tile.len() < to - from;
        let codes = &squeezed.codes[squeezed.tile.start - HISTORY..squeezed.tile.end];
        let swept = sweep_all(kernel, codes, ahead, self.expect_wide || !codes[..HISTORY].is_ascii(), steps, ranges);
        debug_assert!(swept.is_ok());
        for range in ranges {
            let [first, last] = [range.start, range.end - 1].map(|code| squeezed.offset(text, from, code - HISTORY));
            found.push(Candidate::new(first..last + 1));
        }
        to
    }
}

#[derive(Default)]
struct Squeezed {
    /// Padding, the codes of some text before the tile, then the tile's.
    codes: Vec<u8>,
    tile: Range<usize>,
    /// The tile's codes before each of its blocks of 64 bytes.
    counts_before: Vec<u32>,
}

impl Squeezed {
    /// Squeezes whole characters in behind the tile, and makes them the tile.
    #[inline(always)]
    fn append<S: Simd>(&mut self, simd: S, bytes: &[u8]) {
        let codes = &mut self.codes[self.tile.end..];
        self.counts_before.clear();
        let (mut at, mut count) = (0, 0);
        let mut last_block = [PADDING; LANE + 1];
        while at < bytes.len() {
            let block = match bytes[at..].first_chunk() {
                Some(block) => block,
                None => {
                    last_block[..bytes.len() - at].copy_from_slice(&bytes[at..]);
                    &last_block
                }
            };
            self.counts_before.push(count as u32);
            count += simd.compress(block, codes[count..].first_chunk_mut().expect("there is room for every block"));
            at += LANE;
        }
        self.tile = self.tile.end..self.tile.end + count - (at - bytes.len());
    }

    /// Where code number `index` lies in the text, of which the tile starts at `from`.
    fn offset(&self, text: &str, from: usize, index: usize) -> usize {
        let block = self.counts_before.partition_point(|&before| before as usize <= index) - 1;
        let mut offset = from + block * LANE;
        let mut left = index - self.counts_before[block] as usize;
        // Eight bytes at a time, while they do not hold the code.
        while let Some(next) = text.as_bytes().get(offset + 1..).and_then(<[u8]>::first_chunk) {
            let next = u64::from_le_bytes(*next);
            let continuing = (next & !(next << 1) & 0x8080_8080_8080_8080) >> 7;
            let ended = 8 - (continuing.wrapping_mul(0x0101_0101_0101_0101) >> 56) as usize;
            let Some(rest) = left.checked_sub(ended) else { break };
            (offset, left) = (offset + 8, rest);
        }
        (offset..text.len()).filter(|&at| text.is_char_boundary(at + 1)).nth(left).unwrap_or(offset)
    }
}

struct Squeeze<'a> {
    text: &'a str,
    range: Range<usize>,
    out: &'a mut Squeezed,
}

impl WithSimd for Squeeze<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { text, range, out } = self;
        let earlier = text.floor_char_boundary(range.start.saturating_sub(HISTORY * char::MAX_LEN_UTF8));
        let room = HISTORY + (range.end - earlier) + LANE;
        if out.codes.len() < room {
            out.codes.resize(room, PADDING);
        }
        out.tile = HISTORY..HISTORY;
        out.append(simd, &text.as_bytes()[earlier..range.start]);
        out.append(simd, &text.as_bytes()[range]);
    }
}
