//! One thread's work in a pass: runs the matcher over texts, and keeps the best hits.

use std::borrow::Cow;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::band::Band;
use super::top_k::TopK;
use crate::engine::Detail;
use crate::matcher::RecordSearcher;
use crate::text::{Locator, Position, PositionEncoding};
use crate::workspace::documents::{Document, HitCaches};
use crate::workspace::hit::{Hit, HitDetails, LazyDetails, MAX_SPANS, PendingHit};

/// A job computes the details of its hits eagerly until they take this much memory, and defers the rest.
const EAGER_DETAILS_BYTES: usize = if cfg!(test) { 2000 } else { 4 << 20 };

pub(super) struct Scanner<'a> {
    pub band: &'a Band<'a>,
    scan: RecordSearcher,
    whole: RecordSearcher,
    top_k: TopK,
    bytes_scanned: u64,
    /// The memory taken by the details of the current job's hits.
    details_bytes: usize,
}

/// Why a job ends early.
pub(super) enum Stop {
    /// It is cancelled, or has all the hits that are wanted.
    Done,
    /// A file changed between reads of two of its chunks.
    Changed,
}

/// Whole records of one file, within a text that is scanned.
#[derive(Clone, Copy)]
pub(super) struct Chunk<'a> {
    /// Where it starts in that text.
    pub start: usize,
    pub uri: &'a Arc<str>,
    /// The line of the file that it starts with.
    pub line: u32,
    /// Where it starts in its segment, if it is from one.
    pub source: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(band: &'a Band<'a>) -> Self {
        let [scan, whole] = [&band.scan, &band.whole].map(|matcher| matcher.record_searcher(band.cancel.clone()));
        Self {
            band,
            scan,
            whole: whole.with_max_spans(MAX_SPANS),
            top_k: band.goal.top_k(),
            bytes_scanned: 0,
            details_bytes: 0,
        }
    }

    /// `None` on a cancel.
    pub fn complete(&mut self, hit: PendingHit) -> Option<Hit> {
        hit.complete(&mut self.whole, self.band.encoding)
    }

    /// The hits of all that `scan` goes through, unless a file changed under it.
    pub fn collect(&mut self, scan: impl FnOnce(&mut Self) -> ControlFlow<Stop>) -> Option<Vec<PendingHit>> {
        (self.top_k, self.details_bytes) = (self.band.goal.top_k(), 0);
        let has_changed = matches!(scan(self), Break(Stop::Changed));
        self.band.bytes_scanned.fetch_add(std::mem::take(&mut self.bytes_scanned), Relaxed);
        (!has_changed).then(|| std::mem::replace(&mut self.top_k, self.band.goal.top_k()).into_hits().collect())
    }

    /// Scans all of a file's text.
    pub fn text(&mut self, uri: &Arc<str>, text: &str) -> ControlFlow<Stop> {
        self.chunks(text, &[Chunk { start: 0, uri, line: 0, source: 0 }], |_| ())
    }

    /// Scans a text that is made of `chunks`. Calls `on_match` with the segment offset of every matching record,
    /// even one that is not kept.
    pub fn chunks(&mut self, text: &str, chunks: &[Chunk<'_>], mut on_match: impl FnMut(usize)) -> ControlFlow<Stop> {
        let (encoding, mut located) = (self.band.encoding, None);
        self.bytes_scanned += text.len() as u64;
        let flow = self.scan.search(text, Detail::Cost, |hit| {
            let chunk = chunks[chunks.partition_point(|chunk| chunk.start <= hit.record.start) - 1];
            let offset = hit.record.start - chunk.start;
            on_match(chunk.source + offset);
            if self.top_k.accepted_costs().contains(&hit.cost)
                && let Some(details) =
                    lazy_details(&text[hit.record.clone()], &mut self.whole, encoding, &mut self.details_bytes)
            {
                located.take_if(|(start, _)| *start != chunk.start);
                let anew =
                    || (chunk.start, Locator::new(&text[chunk.start..], Position::line_start(chunk.line), encoding));
                let origin = located.get_or_insert_with(anew).1.position_of(offset);
                self.top_k.add(Hit { uri: chunk.uri.clone(), cost: hit.cost, origin, details });
            }
            if self.top_k.is_full() || self.band.is_over() { Break(()) } else { Continue(()) }
        });
        flow.map_break(|()| Stop::Done)?;
        self.unless_done()
    }

    pub fn document(&mut self, document: &Document, hit_caches: &HitCaches) -> ControlFlow<Stop> {
        let (rope, encoding) = (&document.buffer.rope, self.band.encoding);
        let cache = hit_caches.get(&self.band.whole);
        let mut cache = cache.lock();
        if cache.is_past(&document.buffer) {
            drop(cache);
            return self.document(document, &HitCaches::default());
        }
        let update =
            cache.update(&document.buffer, self.band.whole.records(), &mut self.whole, &mut self.bytes_scanned);
        update.map_break(|()| Stop::Done)?;
        for cached in &mut cache.hits {
            self.unless_done()?;
            if !self.top_k.accepted_costs().contains(&cached.cost) {
                continue;
            }
            let details = match &cached.details {
                Some(details) => {
                    self.details_bytes += details.heap_bytes();
                    Some(LazyDetails::Ready(details.clone()))
                }
                None => {
                    let record = Cow::from(rope.byte_slice(cached.record.clone()));
                    lazy_details(&record, &mut self.whole, encoding, &mut self.details_bytes)
                }
            };
            if let Some(details) = details {
                if let LazyDetails::Ready(ready) = &details {
                    cached.details = Some(ready.clone());
                }
                let origin = Position::in_rope(rope, cached.record.start, encoding);
                self.top_k.add(Hit { uri: document.uri.clone(), cost: cached.cost, origin, details });
            }
        }
        Continue(())
    }

    fn unless_done(&self) -> ControlFlow<Stop> {
        if self.top_k.is_full() || self.band.is_over() { Break(Stop::Done) } else { Continue(()) }
    }
}

/// The details of a hit, or just its record if the `used` bytes of details are over the limit. `None` on a cancel.
fn lazy_details(
    record: &str,
    searcher: &mut RecordSearcher,
    encoding: PositionEncoding,
    used: &mut usize,
) -> Option<LazyDetails> {
    if *used > EAGER_DETAILS_BYTES && record.len() < HitDetails::MAX_BYTES {
        return Some(LazyDetails::Record(record.into()));
    }
    let details = HitDetails::of(record, searcher, encoding)?;
    *used += details.heap_bytes();
    Some(LazyDetails::Ready(details))
}
