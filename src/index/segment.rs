//! The immutable, bit-sliced trigram index of one shard.
//!
//! The shard's texts are concatenated and split into blocks of whole lines, so small files share a block. Each
//! row of the index has a bit for each block, set if the block contains a trigram that hashes to that row.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::trigram::{self, ROWS};
use crate::text::lines::{count_line_ends, next_line_start};

/// How many words of a row a query reads at a time.
pub(super) const LANE_WORDS: usize = 16;
/// A bit for each of the blocks that are evaluated together.
pub(crate) type Lane = [u64; LANE_WORDS];
/// The memory that 64 more blocks take. Tests get many blocks from little text.
const BYTES_PER_WORD: usize = if cfg!(test) { 256 } else { ROWS * size_of::<u64>() };
/// The size of a block where there are no rows.
const PLAIN_BLOCK: usize = if cfg!(test) { 100 } else { 16 << 10 };

/// Where a file's text lies in its segment.
#[derive(Clone, Debug)]
pub(crate) struct FileExtent {
    pub bytes: Range<u32>,
    /// The blocks that it overlaps.
    blocks: Range<u32>,
    /// How many lines of the segment come before it.
    first_line: u32,
    /// The text is identical to the file's bytes on disk.
    pub is_verbatim: bool,
}

impl FileExtent {
    /// Its block range is empty until [`Segment::locate`] fills it in.
    pub fn new(bytes: Range<u32>, is_verbatim: bool) -> Self {
        Self { bytes, blocks: 0..0, first_line: 0, is_verbatim }
    }

    pub fn range(&self) -> Range<usize> {
        self.bytes.start as usize..self.bytes.end as usize
    }

    pub fn blocks(&self) -> Range<usize> {
        self.blocks.start as usize..self.blocks.end as usize
    }
}

#[derive(Clone, Copy, Debug)]
struct Block {
    start: u32,
    first_line: u32,
    /// The characters before it that are not white space. It is 0 where there are no rows.
    symbols_before: u32,
}

#[derive(Debug)]
pub(crate) struct Segment {
    pub serial: u64,
    /// The size that its rows were allowed, as a share of its text.
    pub share: f64,
    /// With one more for the end of the text.
    blocks: Vec<Block>,
    /// The length of a row; 0 if the text is too small to have any.
    pub(super) words: usize,
    /// Row after row, and then padding, so that a whole lane and one more word can be read from anywhere in a row.
    rows: Vec<u64>,
}

impl Segment {
    /// Indexes a text of under 4 GiB, with rows that take `share` of its size.
    pub fn build(text: &str, share: f64) -> Self {
        static LAST_SERIAL: AtomicU64 = AtomicU64::new(0);
        let words = (text.len() as f64 * share) as usize / BYTES_PER_WORD;
        let count = if words > 0 { words * 64 } else { text.len().div_ceil(PLAIN_BLOCK) };
        let serial = LAST_SERIAL.fetch_add(1, Relaxed);
        let mut segment = Self { serial, share, blocks: cut(text, count), words, rows: Vec::new() };
        if words > 0 {
            segment.fill_rows(text);
        }
        segment
    }

    /// Fills in the blocks and the first line of a file in `text`, which this segment was built from.
    pub fn locate(&self, text: &str, extent: &mut FileExtent) {
        let first = self.block_at(extent.bytes.start as usize);
        let Block { start, first_line, .. } = self.blocks[first];
        let before = &text.as_bytes()[start as usize..extent.bytes.start as usize];
        extent.first_line = first_line + count_line_ends(before) as u32;
        extent.blocks = first as u32..self.blocks.partition_point(|block| block.start < extent.bytes.end) as u32;
    }

    /// Fills one word of every row at a time, as those fit in the L1 cache together.
    fn fill_rows(&mut self, text: &str) {
        self.rows = vec![0; ROWS * self.words + LANE_WORDS + 1];
        let mut window = 0;
        for word in 0..self.words {
            let mut column = [0; ROWS];
            for at in (0..self.block_count()).skip(word * 64).take(64) {
                let (block, end) = (self.blocks[at], self.block_start(at + 1));
                let symbols = trigram::mark(&text[block.start as usize..end], &mut window, 1 << (at % 64), &mut column);
                self.blocks[at + 1].symbols_before = block.symbols_before + symbols;
            }
            self.rows[word..].iter_mut().step_by(self.words).zip(column).for_each(|(slot, bits)| *slot = bits);
        }
    }

    /// For each block of a lane: whether it or one of the `reach` blocks after it has a trigram of the row. Past the
    /// last block, the answer may be a wrong yes.
    #[inline]
    pub(super) fn lane(&self, row: usize, step: usize, reach: u32) -> Lane {
        let words: &[u64; LANE_WORDS + 1] =
            self.rows[row * self.words + step * LANE_WORDS..].first_chunk().expect("padded");
        let mut lane: Lane = std::array::from_fn(|word| words[word]);
        for shift in 1..=reach {
            lane = std::array::from_fn(|word| lane[word] | words[word] >> shift | words[word + 1] << (64 - shift));
        }
        lane
    }

    pub(super) fn symbols_before(&self, block: usize) -> usize {
        self.blocks[block].symbols_before as usize
    }

    pub fn block_count(&self) -> usize {
        self.blocks.len() - 1
    }

    pub fn block_start(&self, block: usize) -> usize {
        self.blocks[block].start as usize
    }

    pub fn block_at(&self, offset: usize) -> usize {
        self.blocks.partition_point(|block| block.start as usize <= offset) - 1
    }

    /// The part of a file that lies in some of its blocks, and the line of the file where it starts.
    pub fn part(&self, extent: &FileExtent, blocks: Range<usize>) -> (Range<usize>, u32) {
        let (first, after) = (self.blocks[blocks.start], self.blocks[blocks.end]);
        let bytes = first.start.max(extent.bytes.start) as usize..after.start.min(extent.bytes.end) as usize;
        (bytes, first.first_line.saturating_sub(extent.first_line))
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&self.rows[..]) + size_of_val(&self.blocks[..])
    }
}

/// At most `count` blocks of about one size, and the end.
fn cut(text: &str, count: usize) -> Vec<Block> {
    let (bytes, mut blocks) = (text.as_bytes(), Vec::with_capacity(count + 1));
    let (mut start, mut first_line) = (0, 0);
    while start < bytes.len() {
        let goal = start + (bytes.len() - start).div_ceil(count - blocks.len());
        blocks.push(Block { start: start as u32, first_line, symbols_before: 0 });
        let end = next_line_start(bytes, goal).unwrap_or(bytes.len());
        first_line += count_line_ends(&bytes[start..end]) as u32;
        start = end;
    }
    blocks.push(Block { start: start as u32, first_line, symbols_before: 0 });
    blocks
}
