//! Bille and Farach-Colton's subsequence index ("Fast and compact regular expression matching", section
//! 5), which finds the next occurrence of a character in a record.
//!
//! A table of every symbol's next occurrence from every position answers in one step, but takes σ words
//! for each position, where σ is the size of the alphabet. The paper keeps a row only for every σ-th
//! position (the *long jumps*), which makes the space linear, and searches within a block with a van
//! Emde Boas tree. Symbols are bytes here, so a block is 256 bytes, and a few SIMD comparisons replace
//! the tree.

use super::letter::Letter;

const BLOCK: usize = 256;
const NOT_FOUND: u32 = u32::MAX;

pub(super) struct Index {
    /// The column of each byte. Bytes that occur in no pattern share column 0.
    columns: [u8; 256],
    width: usize,
    /// A row for each block and one more: the first offset of each column's byte from that block on.
    jumps: Vec<u32>,
}

impl Index {
    pub const MAX_BYTES: usize = NOT_FOUND as usize;

    pub fn new<'a>(letters: impl Iterator<Item = &'a Letter>) -> Self {
        let (mut columns, mut width) = ([0; 256], 1);
        // At most 192 bytes can end a character, so the columns fit.
        for &byte in letters.flat_map(|letter| &letter.last_bytes) {
            if columns[usize::from(byte)] == 0 {
                (columns[usize::from(byte)], width) = (width, width + 1);
            }
        }
        Self { columns, width: width.into(), jumps: Vec::new() }
    }

    pub fn build(&mut self, text: &[u8]) {
        self.jumps.clear();
        self.jumps.resize((text.len().div_ceil(BLOCK) + 1) * self.width, NOT_FOUND);
        let mut next = [NOT_FOUND; 256];
        for (block, (bytes, row)) in text.chunks(BLOCK).zip(self.jumps.chunks_mut(self.width)).enumerate().rev() {
            for (offset, &byte) in bytes.iter().enumerate().rev() {
                next[usize::from(self.columns[usize::from(byte)])] = (block * BLOCK + offset) as u32;
            }
            row.copy_from_slice(&next[..self.width]);
        }
    }

    /// As [`Letter::scan`] from `from` on, for the text that it was built from.
    #[inline]
    pub fn next(&self, text: &[u8], letter: &Letter, from: usize) -> Option<usize> {
        let jump = |block: usize| {
            let row = &self.jumps[block * self.width..];
            let offsets = letter.last_bytes.iter().map(|&byte| row[usize::from(self.columns[usize::from(byte)])]);
            offsets.min().filter(|&offset| offset != NOT_FOUND).map(|offset| offset as usize)
        };
        let block = from / BLOCK;
        match jump(block)? {
            first if first >= from => Some(first),
            _ => {
                let nearby = letter.scan(&text[from..text.len().min((block + 1) * BLOCK)]);
                nearby.map(|offset| from + offset).or_else(|| jump(block + 1))
            }
        }
    }
}
