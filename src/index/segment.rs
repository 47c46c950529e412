//! The index of one shard.
//!
//! The shard's texts are laid end to end and cut into blocks of whole lines, so small files share
//! a block. Each row of the index has a bit for each block, set if a trigram of that row is in it.

use std::ops::Range;

use super::query::LANE_WORDS;
use super::trigram::{self, ROWS};
use crate::files::decode::next_line_start;
use crate::files::read::whole::{self, NoText};
use crate::text::count_line_ends;
use crate::workspace::snapshot::{Content, Shard};
use crate::workspace::{Settings, next_serial};

/// The memory that 64 more blocks take. Tests get many blocks from little text.
const BYTES_PER_WORD: usize = if cfg!(test) { 256 } else { ROWS * size_of::<u64>() };
/// The size of a block where there are no rows.
const PLAIN_BLOCK: usize = if cfg!(test) { 100 } else { 16 << 10 };
/// A larger file is never packed, so that offsets fit in 32 bits however it decodes.
const MAX_FILE: u64 = 512 << 20;

/// Where a file's text lies in its pack.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub bytes: Range<u32>,
    /// The blocks that it has a part in.
    blocks: Range<u32>,
    /// How many lines of the pack come before it.
    first_line: u32,
    /// The file holds these very bytes.
    pub is_verbatim: bool,
}

impl Place {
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
pub(crate) struct Pack {
    pub serial: u64,
    /// The size that its rows were allowed, as a share of its text.
    pub(crate) share: f64,
    /// With one more for the end of the text.
    blocks: Vec<Block>,
    /// The length of a row; 0 if the text is too small to have any.
    pub(crate) words: usize,
    /// Row after row, and then padding, so that a whole lane can be read from anywhere in a row.
    pub(crate) rows: Vec<u64>,
}

impl Pack {
    /// The shard's pack and text, and each entry's content. It reads what is not in memory.
    pub(crate) fn build(shard: &Shard, settings: &Settings, share: f64) -> (Self, String, Vec<Content>) {
        let (text, mut contents) = gather(shard, settings);
        #[cfg(test)]
        assert!(!text.contains("panic while indexing"), "a test asked for this panic");
        let words = (text.len() as f64 * share) as usize / BYTES_PER_WORD;
        let count = if words > 0 { words * 64 } else { text.len().div_ceil(PLAIN_BLOCK) };
        let mut pack = Self { serial: next_serial(), share, blocks: cut(&text, count), words, rows: Vec::new() };
        if words > 0 {
            pack.fill_rows(&text);
        }
        for content in &mut contents {
            if let Content::Packed(place) = content {
                let first = pack.block_at(place.bytes.start as usize);
                let Block { start, first_line } = pack.blocks[first];
                let before = &text.as_bytes()[start as usize..place.bytes.start as usize];
                place.first_line = first_line + count_line_ends(before) as u32;
                place.blocks = first as u32..pack.blocks.partition_point(|block| block.start < place.bytes.end) as u32;
            }
        }
        (pack, text, contents)
    }

    /// A pack with no text.
    pub(crate) fn empty(share: f64) -> Self {
        Self { serial: next_serial(), share, blocks: cut("", 0), words: 0, rows: Vec::new() }
    }

    /// It fills one word of every row at a time, as those fit in the fastest cache together.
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
    pub fn part(&self, place: &Place, blocks: Range<usize>) -> (Range<usize>, u32) {
        let (first, after) = (self.blocks[blocks.start], self.blocks[blocks.end]);
        let bytes = first.start.max(place.bytes.start) as usize..after.start.min(place.bytes.end) as usize;
        (bytes, first.first_line.saturating_sub(place.first_line))
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&self.rows[..]) + size_of_val(&self.blocks[..])
    }
}

/// The shard's texts, each ended by LF.
fn gather(shard: &Shard, settings: &Settings) -> (String, Vec<Content>) {
    let mut all = String::new();
    let is_alone = shard.totals.text_files == 1;
    if !is_alone {
        all.reserve_exact(whole::capacity_for(shard.totals.bytes as usize + shard.totals.text_files));
    }
    let contents = shard.entries.iter().map(|entry| {
        let start = all.len();
        let is_verbatim = match (&entry.content, shard.resident(entry)) {
            (Content::Binary | Content::TooLarge, _) => return entry.content.clone(),
            (Content::Packed(place), Some(text)) => {
                all.push_str(text);
                place.is_verbatim
            }
            _ if entry.file.stamp.size > MAX_FILE => return Content::Unread,
            _ => match whole::read(&entry.file.path(), settings) {
                Ok(read) if start + read.text.len() >= u32::MAX as usize => return Content::Unread,
                Ok(read) => {
                    if is_alone {
                        all = read.text
                    } else {
                        all.push_str(&read.text)
                    }
                    read.is_verbatim
                }
                Err(NoText::Binary) => return Content::Binary,
                Err(NoText::TooLarge) => return Content::TooLarge,
                // Each search tries again, and reports it.
                Err(NoText::Failed(_)) => return Content::Unread,
            },
        };
        let bytes = start as u32..all.len() as u32;
        if !bytes.is_empty() && !all.ends_with('\n') {
            all.reserve_exact(1);
            all.push('\n');
        }
        Content::Packed(Place { bytes, blocks: 0..0, first_line: 0, is_verbatim })
    });
    let contents = contents.collect();
    all.shrink_to_fit();
    (all, contents)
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
