//! Standard output, shared by threads so that no two files mix their lines.

use std::io::{self, StdoutLock, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::cancel::Cancel;
use crate::cli::Status;
use crate::cli::messages::Failure;

/// A file's output waits for the file's end, or for this many bytes: then the other threads wait instead.
const MOST_HELD: usize = 1 << 20;

/// Prints all of a mode's output at once.
pub(crate) fn print_all(bytes: Vec<u8>) -> Result<Status, Failure> {
    let output = Output::new(b"", Cancel::default());
    FileBuffer { held: bytes, ..output.buffer() }.flush();
    output.close().map(|()| Status::Found)
}

pub(crate) struct Output {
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
        FileBuffer { output: self, lock: None, held: Vec::new() }
    }

    /// A reader that has gone away, as `head` does, is no failure.
    pub fn close(self) -> Result<(), Failure> {
        match self.error.into_inner().filter(|error| error.kind() != io::ErrorKind::BrokenPipe) {
            Some(error) => Err(format!("cannot write the output: {error}").as_str().into()),
            None => Ok(()),
        }
    }
}

/// One file's use of the output, which it has to itself from its first write until it is dropped.
pub(crate) struct FileBuffer<'a> {
    output: &'a Output,
    lock: Option<StdoutLock<'static>>,
    /// Printed, and not yet written.
    pub held: Vec<u8>,
}

impl FileBuffer<'_> {
    /// To be called after each line, which keeps what is held small.
    pub fn flush_if_full(&mut self) {
        if self.held.len() >= MOST_HELD {
            self.flush();
        }
    }

    pub fn flush(&mut self) {
        let Output { between_files, is_used, error, cancel } = self.output;
        if self.held.is_empty() || error.get().is_some() {
            return self.held.clear();
        }
        let is_first = self.lock.is_none();
        let stdout = self.lock.get_or_insert_with(|| io::stdout().lock());
        let gap = if is_first && is_used.swap(true, Ordering::Relaxed) { &between_files[..] } else { b"" };
        if let Err(cause) =
            stdout.write_all(gap).and_then(|()| stdout.write_all(&self.held)).and_then(|()| stdout.flush())
        {
            let _ = error.set(cause);
            cancel.cancel();
        }
        self.held.clear();
    }
}
