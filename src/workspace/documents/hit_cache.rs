//! A query's hits in a document, kept from edit to edit.
//!
//! An edit drops the hits that it touches, shifts those after it, and leaves a stale range. The
//! next search widens each stale range to whole records and scans only those.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use parking_lot::Mutex;
use ropey::Rope;

use super::buffer::{Buffer, Edit};
use crate::engine::Detail;
use crate::matcher::{Hit, Matcher, Query, RecordSearcher, Records};
use crate::pattern::Cost;
use crate::relevance::Signals;
use crate::workspace::hit::HitDetails;

const MAX_CACHES: usize = 8;
/// Older caches are evicted once the newer ones hold this many hits.
const MAX_HITS: usize = 500_000;
/// Lines are copied out of the rope and scanned about this many bytes at a time.
const LINES_STRIDE: usize = if cfg!(test) { 200 } else { 64 << 10 };
/// Unless records are lines, the text is cut about this far apart, and an edit rescans from cut to cut.
const CUT_STRIDE: usize = if cfg!(test) { 4500 } else { 12 << 10 };

/// The query, with the caps that tell its matchers apart.
type Key = (Arc<Query>, [Cost; 2]);

/// A document's hit caches, the most recently used first.
#[derive(Default)]
pub(crate) struct HitCaches(Mutex<VecDeque<(Key, Arc<Mutex<HitCache>>)>>);

impl HitCaches {
    pub(in crate::workspace) fn get(&self, matcher: &Matcher) -> Arc<Mutex<HitCache>> {
        let key = (matcher.query().clone(), matcher.caps());
        let mut hit_caches = self.0.lock();
        let known = hit_caches.iter().position(|(known, _)| *known == key).and_then(|at| hit_caches.remove(at));
        // The newer key replaces an equal one, so that all documents share one copy of the query.
        let cache = known.map_or_else(Arc::default, |(_, cache)| cache);
        let mut hits = 0;
        hit_caches.truncate(MAX_CACHES - 1);
        hit_caches.retain(|(_, cache)| {
            hits += cache.try_lock().map_or(0, |cache| cache.hits.len());
            hits <= MAX_HITS
        });
        hit_caches.push_front((key, cache.clone()));
        cache
    }
}

/// A record that matches.
pub(in crate::workspace) struct CachedHit {
    pub record: Range<usize>,
    pub cost: Cost,
    /// Computed when the hit is first shown.
    pub details: Option<Arc<HitDetails>>,
    /// Computed when the hit is first ranked by relevance.
    pub signals: Option<Signals>,
}

/// An offset where the text can be cut without changing its hits.
#[derive(Clone, Copy, Debug)]
struct Cut {
    at: usize,
    /// The cut does not depend on any text from this offset on.
    horizon: usize,
}

#[derive(Default)]
pub(in crate::workspace) struct HitCache {
    /// The document's revision that the offsets are of; `None` before the first search.
    revision: Option<usize>,
    /// In text order.
    pub hits: Vec<CachedHit>,
    cuts: Vec<Cut>,
    /// Ranges whose records must be rescanned. Both ends are inclusive.
    stale: Vec<Range<usize>>,
}

impl HitCache {
    /// Whether it has moved on to a later state than `buffer`.
    pub fn is_past(&self, buffer: &Buffer) -> bool {
        self.revision.is_some_and(|revision| revision > buffer.revision)
    }

    /// Makes `hits` those of `buffer`. After a cancel it breaks, and goes on from there next time.
    /// `describe` makes the entry of a hit in a part of the text.
    pub fn update(
        &mut self,
        buffer: &Buffer,
        searcher: &mut RecordSearcher,
        scanned: &mut u64,
        describe: impl Fn(&str, &Hit<'_>) -> CachedHit,
    ) -> ControlFlow<()> {
        let rope = &buffer.rope;
        // With very many hits and edits, scanning is faster than shifting.
        let shifts_allowed = (rope.len_bytes() / self.hits.len().max(1)).max(64);
        match self.revision.and_then(|revision| buffer.edits_since(revision)) {
            Some(edits) if edits.len() <= shifts_allowed => edits.for_each(|edit| self.shift(edit)),
            _ => *self = Self { stale: Vec::from([Range { start: 0, end: rope.len_bytes() }]), ..Self::default() },
        }
        self.revision = Some(buffer.revision);
        self.stale.sort_unstable_by_key(|stale| std::cmp::Reverse(stale.start));
        while let Some(stale) = self.stale.last() {
            let (range, cut) = match searcher.matcher().records() {
                Records::Lines => (lines_around(rope, stale), None),
                _ => self.records_around(rope, searcher, stale.start),
            };
            let mut found = Vec::new();
            *scanned += range.len() as u64;
            let text = Cow::from(rope.byte_slice(range.clone()));
            searcher.search(&text, Detail::Cost, |hit| {
                let record = range.start + hit.record.start..range.start + hit.record.end;
                found.push(CachedHit { record, ..describe(&text, hit) });
                ControlFlow::Continue(())
            })?;
            // A blank last record can start at the very end.
            let end = if range.end == rope.len_bytes() { usize::MAX } else { range.end };
            self.replace(range.start..end, found, cut);
        }
        ControlFlow::Continue(())
    }

    fn shift(&mut self, edit: &Edit) {
        let Range { start, end } = edit.old;
        let moved = |offset: usize| offset - end + edit.new_end;
        let first = self.hits.partition_point(|hit| hit.record.end < start);
        let after = self.hits.partition_point(|hit| hit.record.start <= end);
        self.hits.drain(first..after);
        for hit in &mut self.hits[first..] {
            hit.record = moved(hit.record.start)..moved(hit.record.end);
        }
        self.cuts.retain(|cut| cut.horizon < start || cut.at > end);
        for cut in self.cuts.iter_mut().filter(|cut| cut.at > end) {
            *cut = Cut { at: moved(cut.at), horizon: moved(cut.horizon) };
        }
        let mut touched = start..edit.new_end;
        self.stale.retain_mut(|stale| {
            let is_apart = stale.end < start || stale.start > end;
            if stale.start > end {
                *stale = moved(stale.start)..moved(stale.end);
            } else if !is_apart {
                touched = touched.start.min(stale.start)..touched.end.max(moved(stale.end.max(end)));
            }
            is_apart
        });
        self.stale.push(touched);
    }

    /// The text from the last cut before `offset` to the next cut there now is, with that cut.
    fn records_around(&self, rope: &Rope, searcher: &mut RecordSearcher, offset: usize) -> (Range<usize>, Option<Cut>) {
        let (before, after) = self.cuts.split_at(self.cuts.partition_point(|cut| cut.at <= offset));
        let start = before.last().map_or(0, |cut| cut.at);
        let cut = horizons(rope, start, after.first()).find_map(|horizon| {
            let at = start + searcher.last_cut(&Cow::from(rope.byte_slice(start..horizon)))?;
            Some(Cut { at, horizon })
        });
        (start..cut.map_or(rope.len_bytes(), |cut| cut.at), cut)
    }

    /// Replaces the hits in `range` with those of a new scan. Unless records are lines, `cut` is where the range ends.
    fn replace(&mut self, range: Range<usize>, found: Vec<CachedHit>, cut: Option<Cut>) {
        let [first, after] = [range.start, range.end].map(|at| self.hits.partition_point(|hit| hit.record.start < at));
        self.hits.splice(first..after, found);
        let [first, after] = [range.start, range.end].map(|at| self.cuts.partition_point(|cut| cut.at <= at));
        let is_back_in_step = self.cuts[first..after].last().is_some_and(|old| old.at == range.end);
        self.cuts.splice(first..after, cut);
        self.stale.retain(|stale| stale.end >= range.end);
        self.stale.iter_mut().for_each(|stale| stale.start = stale.start.max(range.end));
        // What follows a new cut was scanned as part of other records.
        if cut.is_some() && !is_back_in_step {
            self.stale.push(range.end..range.end);
        }
    }
}

/// The lines that hold a stale range, or about a stride of the first of them.
fn lines_around(rope: &Rope, stale: &Range<usize>) -> Range<usize> {
    let last = rope.byte_to_line(stale.end.min(stale.start + LINES_STRIDE));
    rope.line_to_byte(rope.byte_to_line(stale.start))..rope.line_to_byte(last + 1)
}

/// How far to read from `start` in each attempt to find a cut. The distance doubles, so a huge record takes linear time.
fn horizons(rope: &Rope, start: usize, old_cut: Option<&Cut>) -> impl Iterator<Item = usize> {
    // Reading as far as the old cut did finds that cut again, and then nothing after it needs a rescan.
    let old = old_cut.map(|cut| cut.horizon).filter(|&horizon| horizon <= start + 2 * CUT_STRIDE);
    let further = move |horizon: &usize| Some(horizon + CUT_STRIDE.max(horizon - start));
    let horizons = std::iter::successors(Some(old.unwrap_or(start + CUT_STRIDE)), further);
    horizons.take_while(|&horizon| horizon < rope.len_bytes()).map(|at| rope.char_to_byte(rope.byte_to_char(at)))
}
