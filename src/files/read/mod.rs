//! Reads a file or a pipe as chunks of whole records. Memory use grows only with the longest record.

mod blocks;
mod buffer;
mod findings;
pub(crate) mod mapped;
mod outcome;
mod stream;
#[cfg(test)]
mod tests;
pub(crate) mod whole;

use std::fs::File;
use std::io;
use std::ops::ControlFlow;

pub(crate) use self::blocks::BlockFile;

pub(crate) use self::buffer::Chunk;
use self::buffer::RecordBuffer;
pub(crate) use self::findings::Findings;
pub(crate) use self::outcome::Outcome;
use super::decode::{self, Detected, Encoding};
use crate::matcher::RecordSearcher;

/// An open input.
pub(crate) enum Source<'a> {
    /// Read from its start, by position.
    File(&'a File),
    /// Read once, and passed on as soon as it arrives.
    Pipe(Box<dyn io::Read + 'a>),
}

/// The user's decoding options.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Decoding {
    pub encoding: Option<Encoding>,
    pub binary: Binary,
}

/// What is done with a binary input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Binary {
    #[default]
    Skip,
    /// Its strings are read: each NUL ends a line, and no encoding is guessed from the bytes between them.
    Strings,
    /// It is read like any text.
    Text,
}

impl Decoding {
    fn detected(self, head: &[u8], findings: &Findings) -> Detected {
        let known = |encoding| Detected::Known { encoding, bom_len: 0 };
        match (decode::sniff(head, self.encoding), self.binary) {
            (Detected::Binary, Binary::Strings) => {
                let _ = findings.first_nul.set(memchr::memchr(0, head).unwrap_or(0));
                known(self.encoding.unwrap_or(Encoding::UTF_8))
            }
            (Detected::Binary, Binary::Text) => self.encoding.map_or(Detected::Unmarked, known),
            (detected, _) => detected,
        }
    }
}

/// One thread's buffer, kept from file to file.
#[derive(Default)]
pub(crate) struct Reader {
    pub buffer: Vec<u8>,
}

impl Reader {
    /// Passes the chunks of `source` to `receive`, in order. `cutter` says where they may end. If records are lines and the file has at least
    /// `leave_from` bytes, it reads only the first block and leaves the rest for the caller to read in parallel.
    pub fn read<'a>(
        &mut self,
        source: Source<'a>,
        decoding: Decoding,
        findings: &'a Findings,
        cutter: &mut RecordSearcher,
        leave_from: Option<u64>,
        receive: &mut dyn FnMut(Chunk<'_>) -> ControlFlow<()>,
    ) -> io::Result<Outcome<'a>> {
        let (buffer, leave_from) = (&mut self.buffer, leave_from.filter(|_| cutter.matcher().records().are_lines()));
        let mut record_buffer = RecordBuffer::new(cutter, receive);
        let mut read_pipe = |pipe: &mut dyn io::Read, buffer: &mut Vec<u8>| {
            let head = stream::read_head(&mut *pipe)?;
            let detected = decoding.detected(&head, findings);
            let rest = io::Read::chain(&head[detected.bom_len()..], pipe);
            stream::read(rest, detected, findings, buffer, &mut record_buffer)
        };
        let (file, first) = match source {
            Source::Pipe(mut pipe) => return read_pipe(&mut pipe, buffer),
            Source::File(mut file) => match blocks::load(file, 0, buffer) {
                Err(error) if error.kind() == io::ErrorKind::NotSeekable => return read_pipe(&mut file, buffer),
                loaded => (file, loaded?),
            },
        };
        let detected = decoding.detected(&buffer[..first.filled], findings);
        let Some(blocks) = BlockFile::new(file, detected, findings).filter(|_| findings.first_nul.get().is_none())
        else {
            let rest = blocks::At { file, offset: detected.bom_len() as u64 };
            return stream::read(rest, detected, findings, buffer, &mut record_buffer);
        };
        let mut step = blocks.finish(first, buffer, |chunk| record_buffer.push_lines(chunk))?;
        if let (ControlFlow::Continue(()), Some(next)) = step
            && let Some(least) = leave_from
            && let length = file.metadata()?.len()
            && length >= least
        {
            return Ok(Outcome::Left(blocks, next..length.div_ceil(decode::BLOCK as u64)));
        }
        while let (ControlFlow::Continue(()), Some(next)) = step {
            step = blocks.read(next, buffer, |chunk| record_buffer.push_lines(chunk))?;
        }
        Ok(Outcome::Done)
    }
}
