//! Splits the text into tiles of codes, sweeps them, and maps the results back to text offsets.
//!
//! An ASCII byte is its own code, so ASCII text is swept in place. Other text is first *compressed* to
//! the last byte of each character.

use std::ops::Range;
use std::sync::Arc;

use super::compiled::Kernel;
use super::layout::{HISTORY, Steps, Sweep};
use crate::engine::prefilter::{Candidate, PrefilterSearcher};
use crate::engine::simd::{LANE, Simd, WithSimd};

/// The bytes in a tile: few enough that it stays in the L1 cache from one factor to the next.
const TILE: usize = if cfg!(test) { 700 } else { 28 << 10 };
/// The start of a text has no history, so it is copied after some padding. A text up to this long is
/// copied whole. Of a longer one, just enough is copied to be the next tile's history.
const SHORT: usize = if cfg!(test) { 200 } else { 2048 };
/// No class matches it when records are lines, and otherwise it can only add a false candidate.
const PADDING: u8 = b'\n';

pub(super) struct KernelSearcher {
    kernel: Arc<Kernel>,
    compressed: Compressed,
    /// The last tile was not ASCII, so the next is probably not either.
    expect_non_ascii: bool,
    steps: Steps,
    ranges: Vec<Range<usize>>,
}

impl KernelSearcher {
    pub fn new(kernel: Arc<Kernel>) -> Self {
        Self {
            kernel,
            compressed: Compressed::default(),
            expect_non_ascii: false,
            steps: Vec::new(),
            ranges: Vec::new(),
        }
    }
}

impl PrefilterSearcher for KernelSearcher {
    fn scan(&mut self, text: &str, from: usize, found: &mut Vec<Candidate>) -> usize {
        let length = if from == 0 && text.len() > SHORT { HISTORY } else { TILE };
        let to = text.ceil_char_boundary(from + length);
        let ahead = &text.as_bytes()[to..];
        let Self { kernel, compressed, steps, ranges, .. } = self;

        if from >= HISTORY && !self.expect_non_ascii {
            let base = from - HISTORY;
            let codes = &text.as_bytes()[base..to];
            if kernel.sweep(Sweep { codes, ahead, non_ascii: false, steps, found: ranges }).is_ok() {
                found.extend(ranges.iter().map(|range| Candidate::new(base + range.start..base + range.end)));
                return to;
            }
        }

        kernel.isa.run(Compress { text, range: from..to, out: compressed });
        self.expect_non_ascii = compressed.tile.len() < to - from;
        let codes = &compressed.codes[compressed.tile.start - HISTORY..compressed.tile.end];
        let non_ascii = self.expect_non_ascii || !codes[..HISTORY].is_ascii();
        let swept = kernel.sweep(Sweep { codes, ahead, non_ascii, steps, found: ranges });
        debug_assert!(swept.is_ok());
        for range in ranges {
            let [first, last] = [range.start, range.end - 1].map(|code| compressed.offset(text, from, code - HISTORY));
            found.push(Candidate::new(first..last + 1));
        }
        to
    }
}

#[derive(Default)]
struct Compressed {
    /// Padding, the codes of some text before the tile, then the tile's.
    codes: Vec<u8>,
    tile: Range<usize>,
    /// For each 64-byte block of the tile's text, the number of codes before it.
    counts_before: Vec<u32>,
}

impl Compressed {
    /// Compresses `bytes`, which are whole characters, and appends them. They become the new tile.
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

    /// The text offset of code number `index`, in a tile that starts at `from`.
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

struct Compress<'a> {
    text: &'a str,
    range: Range<usize>,
    out: &'a mut Compressed,
}

impl WithSimd for Compress<'_> {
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
