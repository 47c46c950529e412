//! One pass over all that is searched, for one band of costs.
//!
//! Threads take shards in URI order, and their hits are put back in that order. So once enough
//! hits of the band's lowest cost are in, no later shard can change the answer.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

use parking_lot::Mutex;

use super::batcher::Gatherer;
use super::scanner::Scanner;
use super::top_k::Tally;
use super::{Files, Run};
use crate::index::{Reminder, Sieve};
use crate::matcher::Matcher;
use crate::parallel;
use crate::pattern::Cost;
use crate::workspace::documents::Document;
use crate::workspace::hit::{Hit, PendingHit};

pub(super) struct Pass<'a> {
    pub run: &'a Run<'a>,
    /// Finds the records of the band, and cheaper ones.
    pub scan: Matcher,
    /// Finds all the spans of those.
    pub whole: Matcher,
    pub sieve: Option<Sieve>,
    pub reminder: Reminder,
    floor: Cost,
    /// No hit of this cost or more is wanted any longer.
    ceiling: AtomicU32,
    count: usize,
}

/// A piece of work for one thread.
struct Job<'a> {
    shard: Option<usize>,
    /// Those whose URIs fall among the shard's.
    documents: &'a [&'a Document],
}

/// The jobs' hits on their way back into order.
struct Merge {
    tally: Tally,
    next: usize,
    early: BTreeMap<usize, Vec<PendingHit>>,
}

impl<'a> Pass<'a> {
    /// For the first `count` hits that cost as much as `band`.
    pub fn new(
        run: &'a Run<'a>,
        scan: Matcher,
        whole: Matcher,
        sieve: Option<Sieve>,
        band: Range<Cost>,
        count: usize,
    ) -> Self {
        let recalls = run.uses_index() && !run.catalog.shards.is_empty();
        let reminder = if recalls { run.workspace.recall.remind(&scan) } else { Reminder::default() };
        Self { run, scan, whole, sieve, reminder, floor: band.start, ceiling: band.end.into(), count }
    }

    /// Hands over the hits in their order. The last pass takes nearly all of a search's time, so it
    /// alone reports progress.
    pub fn run(&self, is_last: bool, deliver: &(dyn Fn(Hit) + Sync)) {
        let (jobs, next) = (self.jobs(), AtomicUsize::new(0));
        let merge = Mutex::new(Merge { tally: self.tally(), next: 0, early: BTreeMap::new() });
        parallel::run(parallel::available().min(jobs.len()), || {
            let (mut scanner, mut gatherer) = (Scanner::new(self), Gatherer::default());
            loop {
                let at = next.fetch_add(1, Relaxed);
                let Some(job) = jobs.get(at).filter(|_| !self.is_over()) else { return };
                let hits = self.work(job, &mut scanner, &mut gatherer);
                let mut merge = merge.lock();
                // A cancelled job's hits have gaps.
                if self.run.search.cancel.is_cancelled() {
                    return;
                }
                merge.add(at, hits);
                self.ceiling.store(merge.tally.wanted().end, Relaxed);
                merge.tally.take_settled().into_iter().map_while(|hit| scanner.complete(hit)).for_each(deliver);
                if is_last {
                    self.run.search.progress.percent.store((merge.next * 100 / jobs.len()) as u32, Relaxed);
                }
            }
        });
        if !self.run.search.cancel.is_cancelled() {
            let mut scanner = Scanner::new(self);
            merge.into_inner().tally.into_hits().map_while(|hit| scanner.complete(hit)).for_each(deliver);
        }
    }

    /// An empty tally of what is still wanted.
    pub fn tally(&self) -> Tally {
        Tally::new(self.floor..self.ceiling.load(Relaxed), self.count)
    }

    pub fn is_over(&self) -> bool {
        self.ceiling.load(Relaxed) <= self.floor || self.run.search.cancel.is_cancelled()
    }

    fn jobs(&self) -> Vec<Job<'a>> {
        let (catalog, mut rest) = (self.run.catalog, &self.run.documents[..]);
        match (&self.run.search.files, catalog.shards.len()) {
            (Files::One { .. }, _) => vec![Job { shard: None, documents: rest }],
            (_, 0) => rest.chunks(1).map(|documents| Job { shard: None, documents }).collect(),
            (_, shards) => Vec::from_iter((0..shards).map(|shard| {
                let count = rest.iter().take_while(|document| catalog.shard_for(&document.uri) == shard).count();
                Job { shard: Some(shard), documents: rest.split_off(..count).unwrap_or_default() }
            })),
        }
    }

    /// A job's hits. Those of one cost are in the order of their places.
    fn work<'s>(&self, job: &Job<'_>, scanner: &mut Scanner<'s>, gatherer: &mut Gatherer<'s>) -> Vec<PendingHit> {
        let mut hits = match (job.shard, &self.run.search.files) {
            (Some(shard), _) => gatherer.hits_of(shard, scanner),
            (None, Files::One { uri, path }) => scanner.collect(|scanner| scanner.file(uri, path)).unwrap_or_default(),
            (None, _) => Vec::new(),
        };
        if !job.documents.is_empty() {
            let scan =
                |scanner: &mut Scanner<'_>| job.documents.iter().try_for_each(|it| scanner.document(it, &it.memos));
            hits.extend(scanner.collect(scan).unwrap_or_default());
            hits.sort_by(|a, b| a.uri.cmp(&b.uri));
        }
        hits
    }
}

impl Merge {
    fn add(&mut self, job: usize, hits: Vec<PendingHit>) {
        self.early.insert(job, hits);
        while let Some(hits) = self.early.remove(&self.next) {
            hits.into_iter().for_each(|hit| self.tally.add(hit));
            self.next += 1;
        }
    }
}
