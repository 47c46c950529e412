//! The [`Scanner`] trait. Each thread of a pass has a scanner, which searches the text that the pass reads.

use std::ops::ControlFlow;
use std::sync::Arc;

use crate::relevance::FileClass;
use crate::workspace::documents::Document;

/// Why a job ends early.
pub(super) enum Stop {
    /// It is cancelled, or has all the hits that are needed.
    Done,
    /// A file changed between reads of two of its chunks, or its copy in the cache is damaged.
    Changed,
}

/// A file or a document. It holds references, so that one with no hit costs no cache miss.
#[derive(Clone, Copy)]
pub(super) struct FileRef<'a> {
    pub uri: &'a Arc<str>,
    pub class: &'a FileClass,
}

/// Whole records of one file, within a text that is scanned.
#[derive(Clone, Copy)]
pub(super) struct Chunk<'a> {
    /// Where it starts in that text.
    pub start: usize,
    pub file: FileRef<'a>,
    /// The line of the file that it starts with.
    pub line: u32,
    /// Where it starts in its segment, if it is from one.
    pub source: usize,
}

pub(super) trait Scanner {
    /// The result of one job.
    type Found: Send;

    /// Starts a job, and tells whether it can still add anything. `has_focus` says that the user's
    /// current or recent files may be in it.
    fn begin(&mut self, _has_focus: bool) -> bool {
        true
    }

    /// Whether the file can still add anything.
    fn needs(&self, _file: FileRef<'_>) -> bool {
        true
    }

    /// Whether these lines of a file may hold a match, for records that can be found only in the whole file.
    fn may_match_in(&mut self, _lines: &str) -> bool {
        true
    }

    /// Scans a text that is made of `chunks`. Calls `on_match` with the segment offset of every matching record,
    /// even one that is not kept.
    fn chunks(&mut self, text: &str, chunks: &[Chunk<'_>], on_match: impl FnMut(usize)) -> ControlFlow<Stop>;

    fn document(&mut self, document: &Document, class: FileClass) -> ControlFlow<Stop> {
        self.text(FileRef { uri: &document.uri, class: &class }, &String::from(&document.buffer.rope))
    }

    /// Takes what it has found since the last call.
    fn take(&mut self) -> Self::Found;

    /// Joins the findings in a job's files with those in its documents, whose URIs lie among them.
    fn join(files: Self::Found, documents: Self::Found) -> Self::Found;

    /// Scans all of a file's text.
    fn text(&mut self, file: FileRef<'_>, text: &str) -> ControlFlow<Stop> {
        self.chunks(text, &[Chunk { start: 0, file, line: 0, source: 0 }], |_| ())
    }
}

/// The chunk that holds an offset.
pub(super) fn chunk_at<'a>(chunks: &[Chunk<'a>], offset: usize) -> Chunk<'a> {
    chunks[chunks.partition_point(|chunk| chunk.start <= offset) - 1]
}
