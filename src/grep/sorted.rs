//! Collects the hits of all files, to order them by cost or by relevance. With a limit, memory
//! follows the limit and not the number of hits.

use std::cmp::Ordering;
use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use parking_lot::Mutex;

use super::context::{ChunkResult, Context, Record};
use super::place::{Origin, Place};
use crate::engine::Span;
use crate::matcher::{Annotation, Query};
use crate::pattern::Cost;
use crate::relevance::{Distance, FileClass, FileRank, Order, Relevance, Signals, Typed, sort_by_relevance};

/// A hit with its context, copied out of the chunk that it was found in.
pub(crate) struct SortedHit {
    pub path: Arc<Path>,
    /// See [`ChunkResult::first_nul`].
    pub first_nul: Option<usize>,
    /// Its number among the hits of its file.
    index: u64,
    relevance: Relevance,
    /// The hit, with the records around it as context.
    records: Vec<OwnedRecord>,
}

impl SortedHit {
    pub fn records(&self) -> impl Iterator<Item = Record<'_>> {
        self.records.iter().map(|it| {
            let (lead, text) = it.text.split_at(it.lead);
            Record {
                origin: it.origin,
                cost: it.cost,
                follows_gap: false,
                lead,
                text,
                spans: &it.spans,
                annotations: &it.annotations,
            }
        })
    }
}

#[derive(Clone)]
struct OwnedRecord {
    origin: Origin,
    cost: Option<Cost>,
    /// The length of the lead, which `text` starts with.
    lead: usize,
    text: String,
    spans: Box<[Span]>,
    annotations: Box<[Annotation]>,
}

impl OwnedRecord {
    fn context(record: &Record<'_>) -> Self {
        let text = [record.lead, record.text].concat();
        Self {
            origin: record.origin,
            cost: None,
            lead: record.lead.len(),
            text,
            spans: Box::default(),
            annotations: Box::default(),
        }
    }

    fn hit(record: &Record<'_>) -> Self {
        Self {
            cost: record.cost,
            spans: record.spans.into(),
            annotations: record.annotations.into(),
            ..Self::context(record)
        }
    }
}

/// Shared by all threads of a search.
pub(crate) struct Sorter {
    typed: Typed,
    order: Order,
    limit: usize,
    hits: Mutex<Vec<SortedHit>>,
}

impl Sorter {
    pub fn new(query: &Query, order: Order, limit: usize) -> Self {
        Self { typed: Typed::of(query), order, limit, hits: Mutex::default() }
    }

    /// The collector for one file, which takes at most `max_hits` from it.
    pub fn file(&self, path: &Path, class: FileClass, context: Context, max_hits: u64) -> FileCollector<'_> {
        let (path, rank) = (path.into(), FileRank { class, distance: Distance::UNKNOWN });
        let (before, open) = Default::default();
        FileCollector { sorter: self, path, rank, context, max_hits, hits: 0, start: Place::default(), before, open }
    }

    /// The first hits of the order, up to the limit.
    pub fn into_hits(self) -> Vec<SortedHit> {
        let mut hits = std::mem::take(&mut *self.hits.lock());
        hits.sort_unstable_by(|a, b| self.compare(a, b));
        hits.truncate(self.order.hits_to_keep(self.limit));
        if self.order == Order::Relevance {
            sort_by_relevance(&mut hits, |hit| hit.relevance);
        }
        hits.truncate(self.limit);
        hits
    }

    fn add(&self, new: impl Iterator<Item = SortedHit>) {
        let (hits, keep) = (&mut *self.hits.lock(), self.order.hits_to_keep(self.limit));
        hits.extend(new);
        if hits.len() / 2 > keep {
            hits.select_nth_unstable_by(keep, |a, b| self.compare(a, b));
            hits.truncate(keep);
        }
    }

    fn compare(&self, a: &SortedHit, b: &SortedHit) -> Ordering {
        let key = |hit: &SortedHit| self.order.key(hit.relevance.cost, hit.relevance.file);
        let by_path = || if Arc::ptr_eq(&a.path, &b.path) { Ordering::Equal } else { a.path.cmp(&b.path) };
        key(a).cmp(&key(b)).then_with(by_path).then(a.index.cmp(&b.index))
    }
}

/// Takes one file's chunks in order, and hands its hits to the [`Sorter`].
pub(crate) struct FileCollector<'a> {
    sorter: &'a Sorter,
    path: Arc<Path>,
    rank: FileRank,
    context: Context,
    max_hits: u64,
    hits: u64,
    /// Where the next chunk starts.
    start: Place,
    /// The last records, in case a hit follows.
    before: VecDeque<OwnedRecord>,
    /// The hits that are not handed on yet, with how many records of context each still lacks.
    open: VecDeque<(SortedHit, usize)>,
}

impl FileCollector<'_> {
    /// Breaks once it has all the hits that it may take, with their context.
    pub fn add(&mut self, result: &ChunkResult) -> ControlFlow<()> {
        result.records(self.start).for_each(|record| self.add_record(&record, result.first_nul));
        self.start = self.start.then(result.end);
        let complete = self.open.partition_point(|(_, lacking)| *lacking == 0);
        if complete > 0 {
            self.sorter.add(self.open.drain(..complete).map(|(hit, _)| hit));
        }
        if self.hits == self.max_hits && self.open.is_empty() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    pub fn finish(self) {
        self.sorter.add(self.open.into_iter().map(|(hit, _)| hit));
    }

    fn add_record(&mut self, record: &Record<'_>, first_nul: Option<usize>) {
        if record.follows_gap {
            self.before.clear();
        }
        for (hit, lacking) in self.open.iter_mut().rev().take_while(|(_, lacking)| *lacking > 0) {
            hit.records.push(OwnedRecord::context(record));
            *lacking -= 1;
        }
        if let Some(cost) = record.cost.filter(|_| self.hits < self.max_hits) {
            let is_ranked = self.sorter.order == Order::Relevance;
            let signals = if is_ranked {
                Signals::of(record.text, cost, record.spans, 0, &self.sorter.typed)
            } else {
                Signals::default()
            };
            let records = self.before.iter().cloned().chain([OwnedRecord::hit(record)]).collect();
            let relevance = Relevance { cost, file: self.rank, signals };
            self.open.push_back((
                SortedHit { path: self.path.clone(), first_nul, index: self.hits, relevance, records },
                self.context.after,
            ));
            self.hits += 1;
        }
        if self.context.before > 0 {
            if self.before.len() == self.context.before {
                self.before.pop_front();
            }
            self.before.push_back(OwnedRecord::context(record));
        }
    }
}
