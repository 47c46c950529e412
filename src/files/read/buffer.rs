//! Buffering shared by the block reader and the stream reader, which makes every chunk end with a whole record.

use std::io;
use std::ops::ControlFlow;

use crate::files::decode;
use crate::matcher::RecordSearcher;

/// Whole records of a text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chunk<'a> {
    pub text: &'a str,
    /// Nothing follows. For a pipe, this may be false even on the last chunk.
    pub is_last: bool,
}

/// Buffers text until it ends with a whole record.
pub(super) struct RecordBuffer<'a> {
    cutter: &'a mut RecordSearcher,
    receive: &'a mut dyn FnMut(Chunk<'_>) -> ControlFlow<()>,
    pub(super) held: String,
    /// No record boundary is searched for until this much is buffered, so that a huge record takes linear time.
    retry_at: usize,
}

impl<'a> RecordBuffer<'a> {
    pub(super) fn new(
        cutter: &'a mut RecordSearcher,
        receive: &'a mut dyn FnMut(Chunk<'_>) -> ControlFlow<()>,
    ) -> Self {
        Self { cutter, receive, held: String::new(), retry_at: 0 }
    }

    /// Takes text that ends with a whole line.
    pub(super) fn push_lines(&mut self, chunk: Chunk<'_>) -> ControlFlow<()> {
        if self.held.is_empty() && (chunk.is_last || self.cutter.matcher().records().are_lines()) {
            return (self.receive)(chunk);
        }
        self.held.push_str(chunk.text);
        self.release(chunk.is_last)
    }

    pub(super) fn release(&mut self, is_last: bool) -> ControlFlow<()> {
        if is_last {
            return (self.receive)(Chunk { text: &self.held, is_last });
        }
        if self.held.len() < self.retry_at {
            return ControlFlow::Continue(());
        }
        if let Some(cut) = self.cutter.last_cut(&self.held) {
            (self.receive)(Chunk { text: &self.held[..cut], is_last })?;
            self.held.drain(..cut);
        }
        self.retry_at = if self.held.len() > decode::BLOCK { 2 * self.held.len() } else { 0 };
        ControlFlow::Continue(())
    }
}

/// Makes `buffer` at least this long. A new buffer is allocated zeroed, so its pages are not touched.
pub(super) fn grow(buffer: &mut Vec<u8>, length: usize) {
    if buffer.is_empty() {
        *buffer = vec![0; length];
    } else if buffer.len() < length {
        buffer.resize(length, 0);
    }
}

pub(super) fn read_some(mut source: impl io::Read, into: &mut [u8]) -> io::Result<usize> {
    loop {
        match source.read(into) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}
