//! One pass over all that is searched, for one band of costs.
//!
//! Threads take shards in URI order, and their hits are put back in that order. So once enough
//! hits of the band's lowest cost are in, no later shard can change the answer.

use std::ops::ControlFlow;

use super::band::Band;
use super::batcher::{BlockBatcher, BlockFilter};
use super::scanner::Scanner;
use super::selection::{Job, Selection, Source};
use crate::parallel::{self, Limits};
use crate::workspace::hit::{Hit, PendingHit};

/// With more hits than this to keep, the results of jobs that run ahead could take much memory.
const MANY_HITS: usize = 10_000;

pub(super) struct Pass<'a> {
    pub band: Band<'a>,
    pub selection: &'a Selection<'a>,
    pub filter: BlockFilter,
}

impl Pass<'_> {
    /// Hands over the hits in their order, and tells `progress` the percentage that is done.
    pub fn run(&self, mut progress: impl FnMut(u32), mut deliver: impl FnMut(Hit)) {
        let (jobs, band) = (self.selection.jobs(), &self.band);
        let (mut found, mut done, mut finisher) = (band.goal.top_k(), 0, Scanner::new(band));
        let mut finish =
            |hits: Vec<PendingHit>| hits.into_iter().map_while(|hit| finisher.complete(hit)).for_each(&mut deliver);
        let new_worker = || {
            let (mut worker, jobs) = (Worker::new(self), &jobs);
            move |job: u64| worker.run(&jobs[job as usize])
        };
        parallel::in_order(0..jobs.len() as u64, self.limits(jobs.len()), new_worker(), new_worker, |hits| {
            // A cancelled job's hits have gaps.
            if band.cancel.is_cancelled() {
                return ControlFlow::Break(());
            }
            hits.into_iter().for_each(|hit| found.add(hit));
            band.goal.narrow(&found);
            finish(found.take_settled());
            done += 1;
            progress((done * 100 / jobs.len()) as u32);
            if band.is_over() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if !band.cancel.is_cancelled() {
            finish(found.into_hits().collect());
        }
    }

    fn limits(&self, jobs: usize) -> Limits {
        let limits = Limits::new(parallel::available().min(jobs).saturating_sub(1));
        if self.band.goal.count > MANY_HITS { Limits { look_ahead: 2, ..limits } } else { limits }
    }
}

/// One thread's scratch space.
struct Worker<'a> {
    selection: &'a Selection<'a>,
    scanner: Scanner<'a>,
    batcher: BlockBatcher<'a>,
}

impl<'a> Worker<'a> {
    fn new(Pass { band, selection, filter }: &'a Pass<'a>) -> Self {
        Self { selection, scanner: Scanner::new(band), batcher: BlockBatcher::new(selection, filter) }
    }

    /// A job's hits. Those of equal cost are ordered by URI and position.
    fn run(&mut self, job: &Job<'_>) -> Vec<PendingHit> {
        let mut hits = match job.source {
            _ if self.scanner.band.is_over() => return Vec::new(),
            Source::Shard(shard) => self.batcher.hits_of(shard, &mut self.scanner),
            Source::File(uri, path) => {
                let text = self.selection.read(uri, path).unwrap_or_default();
                self.scanner.collect(|scanner| scanner.text(uri, &text)).unwrap_or_default()
            }
            Source::None => Vec::new(),
        };
        if !job.documents.is_empty() {
            let scan = |scanner: &mut Scanner<'_>| {
                job.documents.iter().try_for_each(|it| scanner.document(it, &it.hit_caches))
            };
            hits.extend(self.scanner.collect(scan).unwrap_or_default());
            hits.sort_by(|a, b| a.uri.cmp(&b.uri));
        }
        hits
    }
}
