//! The search without an index. It streams a file or pipe of any size chunk by chunk, and reports the results in
//! file order. A large file is split among threads.

pub(crate) mod best;
pub(crate) mod context;
pub(crate) mod place;
pub(crate) mod sorted;

use std::io;
use std::ops::{ControlFlow, Range};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use self::context::{ChunkResult, OutputNeeds};
use crate::cancel::Cancel;
use crate::files::read::{Binary, BlockFile, Chunk, Decoding, Findings, Outcome, Reader, Source};
use crate::matcher::{Matcher, RecordSearcher};
use crate::parallel::{Limits, in_order};

/// What all threads of one search share.
pub(crate) struct Scan {
    pub matcher: Matcher,
    pub needs: OutputNeeds,
    pub decoding: Decoding,
    pub cancel: Cancel,
    pub threads: usize,
    /// Held while a file is split among threads. Splitting one file at a time bounds the number of threads.
    pub sharing: Mutex<()>,
    /// Set once the encoding of some input has been guessed.
    pub has_guessed: AtomicBool,
}

/// Whether a source was searched, or skipped as binary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content {
    Text,
    Binary,
}

/// One thread's buffers for a [`Scan`], reused from file to file.
pub(crate) struct Scanner<'a> {
    scan: &'a Scan,
    reader: Reader,
    searcher: RecordSearcher,
    /// Finds where the chunks may end, while `searcher` is lent to their receiver.
    cutter: RecordSearcher,
}

impl Scan {
    pub fn scanner(&self) -> Scanner<'_> {
        let [searcher, cutter] = [(); 2].map(|()| self.matcher.record_searcher(self.cancel.clone()));
        Scanner { scan: self, reader: Reader::default(), searcher, cutter }
    }

    fn result(&self, chunk: Chunk<'_>, searcher: &mut RecordSearcher) -> ChunkResult {
        ChunkResult::of(chunk, searcher, self.matcher.records(), self.needs)
    }
}

impl Scanner<'_> {
    /// Passes the result of each chunk of `source` to `receive` in order, until it breaks. A file of `share_from`
    /// bytes or more is searched by all threads. With `marks_binary`, a binary source is searched too, and its
    /// results say so.
    pub fn search(
        &mut self,
        source: Source<'_>,
        share_from: u64,
        marks_binary: bool,
        mut receive: impl FnMut(&ChunkResult) -> ControlFlow<()>,
    ) -> io::Result<Content> {
        let Self { scan, reader, searcher, cutter } = self;
        let (findings, mut decoding) = (Findings::default(), scan.decoding);
        if marks_binary && decoding.binary == Binary::Skip {
            decoding.binary = Binary::Strings;
        }
        let mut receive = |mut result: ChunkResult| {
            result.first_nul = findings.first_nul.get().copied();
            if scan.cancel.is_cancelled() { ControlFlow::Break(()) } else { receive(&result) }
        };
        let leave_from = (scan.threads > 1).then_some(share_from);
        let mut search = |chunk: Chunk<'_>| receive(scan.result(chunk, searcher));
        match reader.read(source, decoding, &findings, cutter, leave_from, &mut search)? {
            Outcome::Binary => return Ok(Content::Binary),
            Outcome::Left(file, blocks) => self.share(&file, blocks, receive)?,
            Outcome::Done => {}
        }
        if findings.has_guessed() {
            self.scan.has_guessed.store(true, Relaxed);
        }
        Ok(Content::Text)
    }

    fn share(
        &mut self,
        file: &BlockFile<'_>,
        blocks: Range<u64>,
        mut receive: impl FnMut(ChunkResult) -> ControlFlow<()>,
    ) -> io::Result<()> {
        let (scan, mut outcome) = (self.scan, Ok(()));
        let permit = scan.sharing.try_lock();
        let new_worker = || {
            let mut scanner = scan.scanner();
            move |block| scanner.search_block(file, block)
        };
        let helpers = if permit.is_ok() { scan.threads - 1 } else { 0 };
        let own = |block| self.search_block(file, block);
        in_order(blocks, Limits::new(helpers), own, new_worker, |result| match result {
            Ok(result) => receive(result),
            Err(error) => {
                outcome = Err(error);
                ControlFlow::Break(())
            }
        });
        outcome
    }

    fn search_block(&mut self, file: &BlockFile<'_>, block: u64) -> io::Result<ChunkResult> {
        let search = |chunk: Chunk<'_>| self.scan.result(chunk, &mut self.searcher);
        Ok(file.read(block, &mut self.reader.buffer, search)?.0)
    }
}
