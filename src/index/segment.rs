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
    /// Row after row, and then padding, so that a whole lane can be read from anywhere in a row.
    pub(super) rows: Vec<u64>,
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
        let Block { start, first_line } = self.blocks[first];
        let before = &text.as_bytes()[start as usize..extent.bytes.start as usize];
        extent.first_line = first_line + count_line_ends(before) as u32;
        extent.blocks = first as u32..self.blocks.partition_point(|block| block.start < extent.bytes.end) as u32;
    }

    /// Fills one word of every row at a time, as those fit in the L1 cache together.
    fn fill_rows(&mut self, text: &str) {
        self.rows = vec![0; ROWS * self.words + LANE_WORDS];
        for word in 0..self.words {
            let mut column = [0; ROWS];
            for (bit, block) in self.blocks.windows(2).skip(word * 64).take(64).enumerate() {
                trigram::mark(&text[block[0].start as usize..block[1].start as usize], 1 << bit, &mut column);
            }
            self.rows[word..].iter_mut().step_by(self.words).zip(column).for_each(|(slot, bits)| *slot = bits);
        }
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
        blocks.push(Block { start: start as u32, first_line });
        let end = next_line_start(bytes, goal).unwrap_or(bytes.len());
        first_line += count_line_ends(&bytes[start..end]) as u32;
        start = end;
    }
    blocks.push(Block { start: start as u32, first_line });
    blocks
}
