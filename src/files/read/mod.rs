//! Reads a file or a pipe as pieces of text that each hold whole records, in memory that grows
//! only with the longest record.

mod blocks;
mod stream;
#[cfg(test)]
mod tests;
pub(crate) mod whole;

use std::fs::File;
use std::io;
use std::ops::ControlFlow;

pub(crate) use self::blocks::BlockFile;

use super::decode::{self, Detected, Encoding};
use crate::matcher::Records;

/// Something open to be read.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Source<'a> {
    /// Read from its start, by position.
    File(&'a File),
    /// Read once, and passed on as soon as it arrives.
    Pipe(&'a File),
}

/// What the user says about the bytes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Decoding {
    pub encoding: Option<Encoding>,
    /// Takes binary files for text.
    pub binary_too: bool,
}

impl Decoding {
    fn detected(self, head: &[u8]) -> Detected {
        match decode::sniff(head, self.encoding) {
            Detected::Binary if self.binary_too => {
                self.encoding.map_or(Detected::Unmarked, |encoding| Detected::Known { encoding, bom_len: 0 })
            }
            detected => detected,
        }
    }
}

/// Whole records of a text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chunk<'a> {
    pub text: &'a str,
    /// Nothing follows. The last piece of a pipe does not always know that it is.
    pub is_last: bool,
}

/// How a reading ended.
pub(crate) enum Outcome<'a> {
    /// At the end of the text, or where the receiver broke.
    Done,
    Binary,
    /// The blocks of this range are left to the caller, as it asked.
    Left(BlockFile<'a>, std::ops::Range<u64>),
}

/// One thread's buffer, kept from file to file.
#[derive(Default)]
pub(crate) struct Reader {
    pub buffer: Vec<u8>,
}

impl Reader {
    /// Passes the pieces of `source` to `receive`, in order. Of a file of lines that has
    /// `leave_from` bytes or more it reads one block, and leaves the rest to be shared among threads.
    pub fn read<'a>(
        &mut self,
        source: Source<'a>,
        decoding: Decoding,
        records: &Records,
        leave_from: Option<u64>,
        receive: &mut dyn FnMut(Chunk<'_>) -> ControlFlow<()>,
    ) -> io::Result<Outcome<'a>> {
        let buffer = &mut self.buffer;
        let (Source::File(file) | Source::Pipe(file)) = source;
        let first = match source {
            Source::Pipe(_) => None,
            Source::File(_) => match blocks::load(file, 0, buffer) {
                Err(error) if error.kind() == io::ErrorKind::NotSeekable => None,
                loaded => Some(loaded?),
            },
        };
        let Some(first) = first else {
            let head = stream::read_head(file)?;
            let detected = decoding.detected(&head);
            let rest = io::Read::chain(&head[detected.bom_len()..], file);
            return stream::read(rest, detected, buffer, &mut RecordBuffer::new(records, receive));
        };
        let detected = decoding.detected(&buffer[..first.filled]);
        let Some(blocks) = BlockFile::new(file, detected) else {
            let rest = blocks::At { file, offset: detected.bom_len() as u64 };
            return stream::read(rest, detected, buffer, &mut RecordBuffer::new(records, receive));
        };
        let mut records_buffer = RecordBuffer::new(records, receive);
        let mut step = blocks.finish(first, buffer, |chunk| records_buffer.push_lines(chunk))?;
        if let (ControlFlow::Continue(()), Some(next)) = step
            && let Some(least) = leave_from.filter(|_| records.are_lines())
            && let length = file.metadata()?.len()
            && length >= least
        {
            return Ok(Outcome::Left(blocks, next..length.div_ceil(decode::BLOCK as u64)));
        }
        while let (ControlFlow::Continue(()), Some(next)) = step {
            step = blocks.read(next, buffer, |chunk| records_buffer.push_lines(chunk))?;
        }
        Ok(Outcome::Done)
    }
}

/// Holds text back until it ends with a whole record.
struct RecordBuffer<'a> {
    records: &'a Records,
    receive: &'a mut dyn FnMut(Chunk<'_>) -> ControlFlow<()>,
    held: String,
    /// No cut is looked for until this much is held, so that a huge record takes linear time.
    retry_at: usize,
}

impl<'a> RecordBuffer<'a> {
    fn new(records: &'a Records, receive: &'a mut dyn FnMut(Chunk<'_>) -> ControlFlow<()>) -> Self {
        Self { records, receive, held: String::new(), retry_at: 0 }
    }

    /// Takes text that ends with a whole line.
    fn push_lines(&mut self, chunk: Chunk<'_>) -> ControlFlow<()> {
        if self.held.is_empty() && (chunk.is_last || self.records.are_lines()) {
            return (self.receive)(chunk);
        }
        self.held.push_str(chunk.text);
        self.release(chunk.is_last)
    }

    fn release(&mut self, is_last: bool) -> ControlFlow<()> {
        if is_last {
            return (self.receive)(Chunk { text: &self.held, is_last });
        }
        if self.held.len() < self.retry_at {
            return ControlFlow::Continue(());
        }
        if let Some(cut) = self.records.last_cut(&self.held) {
            (self.receive)(Chunk { text: &self.held[..cut], is_last })?;
            self.held.drain(..cut);
        }
        self.retry_at = if self.held.len() > decode::BLOCK { 2 * self.held.len() } else { 0 };
        ControlFlow::Continue(())
    }
}

/// Makes `buffer` at least this long. Fresh zeros come from the system untouched.
fn grow(buffer: &mut Vec<u8>, length: usize) {
    if buffer.is_empty() {
        *buffer = vec![0; length];
    } else if buffer.len() < length {
        buffer.resize(length, 0);
    }
}

fn read_some(mut source: impl io::Read, into: &mut [u8]) -> io::Result<usize> {
    loop {
        match source.read(into) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}
