//! The scanner that lists the files and documents with a hit.

use std::ops::ControlFlow::{self, Continue};
use std::sync::Arc;

use super::scanner::{Chunk, Scanner, Stop, chunk_at};
use crate::engine::Detail;
use crate::matcher::RecordSearcher;

pub(super) struct FileScanner {
    searcher: RecordSearcher,
    uris: Vec<Arc<str>>,
}

impl FileScanner {
    pub fn new(searcher: RecordSearcher) -> Self {
        Self { searcher, uris: Vec::new() }
    }
}

impl Scanner for FileScanner {
    type Found = Vec<Arc<str>>;

    fn chunks(&mut self, text: &str, chunks: &[Chunk<'_>], mut on_match: impl FnMut(usize)) -> ControlFlow<Stop> {
        let flow = self.searcher.search(text, Detail::Exists, |hit| {
            let chunk = chunk_at(chunks, hit.record.start);
            on_match(chunk.source + hit.record.start - chunk.start);
            if self.uris.last() != Some(chunk.file.uri) {
                self.uris.push(chunk.file.uri.clone());
            }
            Continue(())
        });
        flow.map_break(|()| Stop::Done)
    }

    fn take(&mut self) -> Self::Found {
        std::mem::take(&mut self.uris)
    }

    fn join(files: Self::Found, documents: Self::Found) -> Self::Found {
        [files, documents].concat()
    }
}
