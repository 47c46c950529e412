//! One pass over all that is searched.
//!
//! Threads take shards in URI order, and their findings are put back in that order. So once enough
//! hits with the lowest key are in, no later shard can change the answer.

use std::ops::ControlFlow;

use super::batcher::{BlockBatcher, BlockFilter};
use super::scanner::{FileRef, Scanner};
use super::selection::{Job, Selection, Source};
use crate::cancel::Cancel;
use crate::parallel::{self, Limits};
use crate::relevance::FileClass;

pub(super) struct Pass<'a> {
    pub selection: &'a Selection<'a>,
    pub filter: BlockFilter,
    pub cancel: &'a Cancel,
    /// A job's findings can take much memory, so few jobs may run ahead.
    pub has_large_results: bool,
}

impl Pass<'_> {
    /// Gives `receive` each job's findings in order, with the percentage of the jobs that are done, until it breaks.
    pub fn run<S: Scanner>(
        &self,
        new_scanner: impl Fn() -> S + Sync,
        mut receive: impl FnMut(S::Found, u32) -> ControlFlow<()>,
    ) {
        let (jobs, mut done) = (self.selection.jobs(), 0);
        let new_worker = || {
            let (mut scanner, mut batcher, jobs) =
                (new_scanner(), BlockBatcher::new(self.selection, &self.filter), &jobs);
            move |job: u64| self.work(&jobs[job as usize], &mut scanner, &mut batcher)
        };
        let limits = Limits::new(parallel::available().min(jobs.len()).saturating_sub(1));
        let limits = if self.has_large_results { Limits { look_ahead: 2, ..limits } } else { limits };
        parallel::in_order(0..jobs.len() as u64, limits, new_worker(), new_worker, |found| {
            done += 1;
            // A cancelled job's findings have gaps.
            if self.cancel.is_cancelled() {
                ControlFlow::Break(())
            } else {
                receive(found, (done * 100 / jobs.len()) as u32)
            }
        });
    }

    fn work<S: Scanner>(&self, job: &Job<'_>, scanner: &mut S, batcher: &mut BlockBatcher<'_>) -> S::Found {
        let is_needed = scanner.begin(job.has_focus);
        match job.source {
            Source::Shard(shard) if is_needed => batcher.scan(shard, scanner),
            Source::File(uri, path) => {
                let text = self.selection.read(uri, path).unwrap_or_default();
                let _ = scanner.text(FileRef { uri, class: &FileClass::Source }, &text);
            }
            _ => {}
        }
        let files = scanner.take();
        if job.documents.is_empty() || !is_needed {
            return files;
        }
        let _ = job.documents.iter().try_for_each(|&(document, class)| scanner.document(document, class));
        S::join(files, scanner.take())
    }
}
