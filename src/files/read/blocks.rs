//! Random access to the blocks of a file, so that several threads can search one large file.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::OnceLock;

use super::buffer::{Chunk, grow, read_some};
use super::findings::Findings;
use crate::files::decode::{self, BLOCK, Detected, Detector, Encoding, Legacy};
use crate::text::lines::next_line_start;

/// Bytes read before a block, to see whether it starts at a line start. A full cache line keeps the copy
/// aligned.
const BEFORE: usize = 64;
/// Bytes read after a block, so that its last line usually needs no second read.
const AFTER: usize = 1024;

/// A file in UTF-8 or without a BOM. Any number of threads may read it at once.
pub(crate) struct BlockFile<'a> {
    file: &'a File,
    detected: Detected,
    findings: &'a Findings,
    legacy: OnceLock<Legacy>,
}

impl<'a> BlockFile<'a> {
    /// `None` if its bytes cannot be cut at line ends before they are decoded.
    pub(super) fn new(file: &'a File, detected: Detected, findings: &'a Findings) -> Option<Self> {
        let can_be_cut = match detected {
            Detected::Binary => false,
            Detected::Known { encoding, .. } => encoding == Encoding::UTF_8,
            Detected::Unmarked => true,
        };
        can_be_cut.then(|| Self { file, detected, findings, legacy: OnceLock::new() })
    }

    /// Passes a block to `receive`. Returns its result, and the number of the next block in which a line starts.
    pub fn read<T>(
        &self,
        block: u64,
        buffer: &mut Vec<u8>,
        receive: impl FnOnce(Chunk<'_>) -> T,
    ) -> io::Result<(T, Option<u64>)> {
        self.finish(load(self.file, block, buffer)?, buffer, receive)
    }

    pub(super) fn finish<T>(
        &self,
        loaded: Loaded,
        buffer: &mut Vec<u8>,
        receive: impl FnOnce(Chunk<'_>) -> T,
    ) -> io::Result<(T, Option<u64>)> {
        let bom_len = if loaded.block == 0 { self.detected.bom_len() } else { 0 };
        let (lines, next) = loaded.lines(self.file, buffer)?;
        let bytes = &buffer[lines][bom_len..];
        let text = match self.detected {
            Detected::Unmarked => decode::decode_block(bytes, || *self.legacy.get_or_init(|| self.guess())),
            _ => decode::lossy(bytes),
        };
        Ok((receive(Chunk { text: &text, is_last: next.is_none() }), next))
    }

    /// Guesses the legacy encoding. A read error ends detection, and is reported when the search reaches it.
    fn guess(&self) -> Legacy {
        self.findings.note_guess();
        let (mut detector, mut buffer, mut next) = (Detector::new(), Vec::new(), Some(0));
        while let Some(block) = next
            && let Ok(loaded) = load(self.file, block, &mut buffer)
            && let Ok((lines, following)) = loaded.lines(self.file, &mut buffer)
            && detector.feed(&buffer[lines]).is_continue()
        {
            next = following;
        }
        detector.guess()
    }
}

/// What a buffer holds of a block.
pub(super) struct Loaded {
    block: u64,
    /// The offset in the buffer at which the block's byte range starts.
    before: usize,
    pub filled: usize,
    at_end: bool,
}

pub(super) fn load(file: &File, block: u64, buffer: &mut Vec<u8>) -> io::Result<Loaded> {
    let mut loaded = Loaded { block, before: if block == 0 { 0 } else { BEFORE }, filled: 0, at_end: false };
    loaded.fill(file, buffer, BEFORE + BLOCK + AFTER)?;
    Ok(loaded)
}

impl Loaded {
    fn offset_of(&self, in_buffer: usize) -> u64 {
        self.block * BLOCK as u64 + in_buffer as u64 - self.before as u64
    }

    fn fill(&mut self, file: &File, buffer: &mut Vec<u8>, length: usize) -> io::Result<()> {
        grow(buffer, length);
        while self.filled < length && !self.at_end {
            let read = read_some(At { file, offset: self.offset_of(self.filled) }, &mut buffer[self.filled..length])?;
            self.filled += read;
            self.at_end = read == 0;
        }
        Ok(())
    }

    /// Reads on to the end of the block's last line. Returns the range of its lines, and the next block that has
    /// any.
    fn lines(mut self, file: &File, buffer: &mut Vec<u8>) -> io::Result<(Range<usize>, Option<u64>)> {
        let range_end = self.before + BLOCK;
        let first = if self.block == 0 { Some(0) } else { next_line_start(&buffer[..self.filled], self.before) };
        let Some(start) = first.filter(|&start| start < range_end) else {
            return Ok((0..0, (self.filled > range_end).then_some(self.block + 1)));
        };
        let mut from = range_end;
        loop {
            match next_line_start(&buffer[..self.filled], from) {
                Some(end) => return Ok((start..end, Some(self.offset_of(end) / BLOCK as u64))),
                None if self.at_end => return Ok((start..self.filled, None)),
                None => from = self.filled,
            }
            let step = (self.filled - range_end).saturating_mul(4).min(BLOCK);
            self.fill(file, buffer, self.filled + step)?;
        }
    }
}

/// Reads from an offset of its own, so threads can share the file.
pub(super) struct At<'a> {
    pub file: &'a File,
    pub offset: u64,
}

impl io::Read for At<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        #[cfg(unix)]
        let read = std::os::unix::fs::FileExt::read_at(self.file, into, self.offset)?;
        #[cfg(windows)]
        let read = std::os::windows::fs::FileExt::seek_read(self.file, into, self.offset)?;
        self.offset += read as u64;
        Ok(read)
    }
}
