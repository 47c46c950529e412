//! Standard output, shared between threads so that the lines of two files never interleave.

use std::io::{self, IsTerminal, StdoutLock, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::cancel::Cancel;
use crate::cli::messages::Failure;
use crate::cli::status::Status;

/// A file's output is buffered until the file ends or reaches this size. After that it holds the output lock, and
/// other threads wait.
const MAX_BUFFERED: usize = 1 << 20;

/// Prints all of a mode's output at once.
pub(in crate::cli) fn print_all(bytes: Vec<u8>) -> Result<Status, Failure> {
    let output = Output::new(b"", Cancel::default());
    output.write(bytes);
    output.close().map(|()| Status::Found)
}

pub(in crate::cli) fn write_failure(error: &io::Error) -> Failure {
    format!("cannot write the output: {error}").as_str().into()
}

pub(in crate::cli) struct Output {
    between_files: Vec<u8>,
    is_used: AtomicBool,
    error: OnceLock<io::Error>,
    /// Raised when nothing more can be written.
    cancel: Cancel,
}

impl Output {
    pub fn new(between_files: &[u8], cancel: Cancel) -> Self {
        Self { between_files: between_files.to_vec(), is_used: AtomicBool::new(false), error: OnceLock::new(), cancel }
    }

    pub fn buffer(&self) -> FileBuffer<'_> {
        FileBuffer { output: self, lock: None, flushed: 0, bytes: Vec::new() }
    }

    pub fn write(&self, bytes: Vec<u8>) {
        FileBuffer { bytes, ..self.buffer() }.flush();
    }

    /// A broken pipe, as `head` causes, is not an error.
    pub fn close(self) -> Result<(), Failure> {
        match self.error.into_inner().filter(|error| error.kind() != io::ErrorKind::BrokenPipe) {
            Some(error) => Err(write_failure(&error)),
            None => Ok(()),
        }
    }
}

/// One file's output buffer. It holds the output lock from its first write until it is dropped.
pub(in crate::cli) struct FileBuffer<'a> {
    output: &'a Output,
    lock: Option<StdoutLock<'static>>,
    /// The number of bytes that have been written.
    pub flushed: u64,
    /// Formatted, but not yet written.
    pub bytes: Vec<u8>,
}

impl FileBuffer<'_> {
    /// Call this after each line to bound the size of the buffer.
    pub fn flush_if_full(&mut self) {
        if self.bytes.len() >= MAX_BUFFERED {
            self.flush();
        }
    }

    pub fn flush(&mut self) {
        let Output { between_files, is_used, error, cancel } = self.output;
        if self.bytes.is_empty() || error.get().is_some() {
            return self.bytes.clear();
        }
        self.flushed += self.bytes.len() as u64;
        let is_first = self.lock.is_none();
        let stdout = self.lock.get_or_insert_with(|| io::stdout().lock());
        let gap = if is_first && is_used.swap(true, Ordering::Relaxed) { &between_files[..] } else { b"" };
        if let Err(cause) =
            write_all(stdout, gap).and_then(|()| write_all(stdout, &self.bytes)).and_then(|()| stdout.flush())
        {
            let _ = error.set(cause);
            cancel.cancel();
        }
        self.bytes.clear();
    }
}

/// A Windows console takes text, and fails on bytes that are not UTF-8, such as those of a separator.
fn write_all(stdout: &mut StdoutLock<'_>, bytes: &[u8]) -> io::Result<()> {
    if cfg!(windows) && str::from_utf8(bytes).is_err() && stdout.is_terminal() {
        return stdout.write_all(String::from_utf8_lossy(bytes).as_bytes());
    }
    stdout.write_all(bytes)
}
