//! The immutable, bit-sliced trigram index of one shard.
//!
//! The shard's texts are concatenated and split into blocks of whole lines, so small files share a block. Each
//! row of the index has a bit for each block, set if the block contains a trigram that hashes to that row.
//!
//! A stored segment is too large to verify when it is opened. So each row and each block of text has a checksum,
//! which is verified at each use.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use bytemuck::{Pod, Zeroable};

use super::trigram::{self, ROWS};
use crate::engine::prefetch;
use crate::storage::{Array, Reader, Writer, checksum};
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

    pub fn to_stored(&self) -> [u32; 6] {
        let Self { bytes, blocks, first_line, is_verbatim } = self;
        [bytes.start, bytes.end, blocks.start, blocks.end, *first_line, u32::from(*is_verbatim)]
    }

    pub fn from_stored([start, end, first_block, end_block, first_line, is_verbatim]: [u32; 6]) -> Self {
        Self { bytes: start..end, blocks: first_block..end_block, first_line, is_verbatim: is_verbatim != 0 }
    }
}

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
struct Block {
    start: u32,
    first_line: u32,
    /// The characters before it that are not white space. It is 0 where there are no rows.
    symbols_before: u32,
    /// Of its text. Only a stored segment has it.
    checksum: u32,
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
    /// Row after row, each followed by its checksum. Then padding, so that a whole lane and one more word can be read
    /// from anywhere in a row.
    rows: Array<u64>,
    /// Differs between segments, so that no row passes for one of another.
    seed: u64,
    is_damaged: AtomicBool,
}

/// Only the number of words and the share, which the blocks and the rows do not tell.
type StoredSizes = [u64; 2];

impl Clone for Segment {
    /// The copy has its own serial, as it may serve other files.
    fn clone(&self) -> Self {
        Self::new(self.share, self.blocks.clone(), self.words, self.rows.clone(), self.seed)
    }
}

impl Segment {
    fn new(share: f64, blocks: Vec<Block>, words: usize, rows: Array<u64>, seed: u64) -> Self {
        static LAST_SERIAL: AtomicU64 = AtomicU64::new(0);
        Self { serial: LAST_SERIAL.fetch_add(1, Relaxed), share, blocks, words, rows, seed, is_damaged: false.into() }
    }

    /// Indexes a text of under 4 GiB, with rows that take `share` of its size.
    pub fn build(text: &str, share: f64) -> Self {
        let words = (text.len() as f64 * share) as usize / BYTES_PER_WORD;
        let count = if words > 0 { words * 64 } else { text.len().div_ceil(PLAIN_BLOCK) };
        let mut blocks = cut(text, count);
        let rows = if words > 0 { rows_of(text, &mut blocks, words) } else { Vec::new() };
        Self::new(share, blocks, words, rows.into(), 0)
    }

    /// Adds the sections of a segment that was built from `text`.
    pub fn write(&self, text: &str, writer: &mut Writer<'_>) {
        let (mut blocks, mut rows) = (self.blocks.clone(), self.rows.to_vec());
        for (at, block) in blocks.iter_mut().enumerate().take(self.block_count()) {
            block.checksum = checksum(0, &text.as_bytes()[self.block_start(at)..self.block_start(at + 1)]) as u32;
        }
        let seed = checksum(0, bytemuck::cast_slice(&blocks));
        for (row, words) in rows.chunks_exact_mut(self.words + 1).take(ROWS).enumerate() {
            words[self.words] = checksum(seed ^ row as u64, bytemuck::cast_slice(&words[..self.words]));
        }
        writer.push_copy::<StoredSizes>(&[[self.words as u64, self.share.to_bits()]]);
        writer.push_copy(&blocks);
        writer.push_copy(&rows);
    }

    /// `None` if it is damaged.
    pub fn read(reader: &mut Reader<'_>) -> Option<Self> {
        let [words, share] = *reader.copied::<StoredSizes>()?.first()?;
        let (seed, blocks) = (reader.next_checksum()?, reader.copied()?);
        Some(Self::new(f64::from_bits(share), blocks, words as usize, reader.unverified()?, seed))
    }

    pub fn is_stored(&self) -> bool {
        self.rows.is_mapped()
    }

    /// Whether a row, or a block of its stored text, has failed its checksum.
    pub fn is_damaged(&self) -> bool {
        self.is_damaged.load(Relaxed)
    }

    /// Whether a row of a stored segment is as it was written.
    pub(super) fn verify_row(&self, row: usize) -> bool {
        let words = &self.rows[row * (self.words + 1)..][..=self.words];
        let found = checksum(self.seed ^ row as u64, bytemuck::cast_slice(&words[..self.words]));
        self.note(found == words[self.words])
    }

    /// The part of the segment's stored `text` that lies in `bytes`, which are within `blocks`. `None` if it is
    /// damaged. It is copied to `buffer` before it is verified, since the mapped file could change afterwards.
    pub fn read_text<'a>(
        &self,
        text: &[u8],
        blocks: Range<usize>,
        bytes: Range<usize>,
        buffer: &'a mut Vec<u8>,
    ) -> Option<&'a str> {
        let start = self.block_start(blocks.start);
        buffer.clear();
        let is_whole = blocks.into_iter().all(|block| {
            buffer
                .extend_from_slice(text.get(self.block_start(block)..self.block_start(block + 1)).unwrap_or_default());
            checksum(0, &buffer[(self.block_start(block) - start).min(buffer.len())..]) as u32
                == self.blocks[block].checksum
        });
        self.note(is_whole).then_some(())?;
        simdutf8::basic::from_utf8(buffer.get(bytes.start - start..bytes.end - start)?).ok()
    }

    fn note(&self, is_whole: bool) -> bool {
        if !is_whole {
            self.is_damaged.store(true, Relaxed);
        }
        is_whole
    }

    /// Fills in the blocks and the first line of a file in `text`, which this segment was built from.
    pub fn locate(&self, text: &str, extent: &mut FileExtent) {
        let first = self.block_at(extent.bytes.start as usize);
        let Block { start, first_line, .. } = self.blocks[first];
        let before = &text.as_bytes()[start as usize..extent.bytes.start as usize];
        extent.first_line = first_line + count_line_ends(before) as u32;
        extent.blocks = first as u32..self.blocks.partition_point(|block| block.start < extent.bytes.end) as u32;
    }

    /// Starts loading rows, which a circuit would wait for one at a time.
    pub(super) fn prefetch(&self, rows: impl Iterator<Item = usize>) {
        let (all, words) = (&*self.rows, (self.words + 1).min(2 * LANE_WORDS) + 7);
        rows.for_each(|row| prefetch(bytemuck::cast_slice(&all[row * (self.words + 1)..][..words])));
    }

    /// For each block of a lane: whether it or one of the `reach` blocks after it has a trigram of the row. Past the
    /// last block, the answer may be a wrong yes.
    #[inline(always)]
    pub(super) fn lane(&self, row: usize, step: usize, reach: u32) -> Lane {
        let words: &[u64; LANE_WORDS + 1] =
            self.rows[row * (self.words + 1) + step * LANE_WORDS..].first_chunk().expect("padded");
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

    pub fn text_len(&self) -> usize {
        self.block_start(self.block_count())
    }

    /// In memory or mapped.
    pub fn size(&self) -> usize {
        size_of_val(&self.rows[..]) + size_of_val(&self.blocks[..])
    }
}

/// Also counts the symbols of the blocks. It fills one word of every row at a time, as those fit in the L1 cache.
fn rows_of(text: &str, blocks: &mut [Block], words: usize) -> Vec<u64> {
    let (mut rows, mut window) = (vec![0; ROWS * (words + 1) + LANE_WORDS], 0);
    for word in 0..words {
        let mut column = [0; ROWS];
        for at in (0..blocks.len() - 1).skip(word * 64).take(64) {
            let block = &text[blocks[at].start as usize..blocks[at + 1].start as usize];
            let symbols = trigram::mark(block, &mut window, 1 << (at % 64), &mut column);
            blocks[at + 1].symbols_before = blocks[at].symbols_before + symbols;
        }
        rows[word..].iter_mut().step_by(words + 1).zip(column).for_each(|(slot, bits)| *slot = bits);
    }
    rows
}

/// At most `count` blocks of about one size, and the end.
fn cut(text: &str, count: usize) -> Vec<Block> {
    let (bytes, mut blocks) = (text.as_bytes(), Vec::with_capacity(count + 1));
    let (mut start, mut first_line) = (0, 0);
    while start < bytes.len() {
        let goal = start + (bytes.len() - start).div_ceil(count - blocks.len());
        blocks.push(Block { start: start as u32, first_line, ..Block::default() });
        let end = next_line_start(bytes, goal).unwrap_or(bytes.len());
        first_line += count_line_ends(&bytes[start..end]) as u32;
        start = end;
    }
    blocks.push(Block { start: start as u32, first_line, ..Block::default() });
    blocks
}
