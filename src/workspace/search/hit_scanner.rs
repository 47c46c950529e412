//! The scanner of a search: it runs the matcher over texts, and keeps the best hits.

use std::borrow::Cow;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::goal::Goal;
use super::scanner::{Chunk, FileRef, Scanner, Stop, chunk_at};
use super::top_k::TopK;
use crate::cancel::Cancel;
use crate::engine::Detail;
use crate::matcher::{Hit, Matcher, RecordSearcher};
use crate::relevance::{FileClass, FileRank, Focus, Key, Order, Relevance, Signals, Typed};
use crate::text::{Locator, Position, PositionEncoding};
use crate::workspace::documents::{CachedHit, Document, HitCaches};
use crate::workspace::hit::{HitDetails, LazyDetails, MAX_SPANS, PendingHit};

/// A job computes the details of its hits eagerly until they take this much memory, and defers the rest.
const EAGER_DETAILS_BYTES: usize = if cfg!(test) { 2000 } else { 4 << 20 };

/// What the scanners of one pass share.
pub(super) struct HitPass<'a> {
    /// Finds the records of the goal's band, and cheaper ones.
    pub scan: Matcher,
    /// Finds all the spans of those.
    pub whole: Matcher,
    pub goal: Goal,
    pub focus: &'a Focus,
    pub encoding: PositionEncoding,
    pub cancel: &'a Cancel,
    /// The workspace's count of the text that searches have read.
    pub bytes_scanned: &'a AtomicU64,
}

impl HitPass<'_> {
    pub fn details_searcher(&self) -> RecordSearcher {
        self.whole.record_searcher(self.cancel.clone()).with_max_spans(MAX_SPANS)
    }

    /// A multiline hit cannot be evaluated again without the text around it, so its details are computed at once.
    fn is_multiline(&self) -> bool {
        self.whole.query().is_multiline()
    }

    fn signals(&self, text: &str, hit: &Hit<'_>, typed: &Typed) -> Signals {
        match self.is_by_relevance() {
            true => signals_of(text, hit, typed),
            false => Signals::default(),
        }
    }

    fn is_by_relevance(&self) -> bool {
        self.goal.order == Order::Relevance
    }

    fn rank(&self, file: FileRef<'_>) -> FileRank {
        match self.is_by_relevance() {
            true => FileRank { class: *file.class, distance: self.focus.distance(file.uri) },
            false => FileRank::FIRST,
        }
    }
}

pub(super) struct HitScanner<'a> {
    pass: &'a HitPass<'a>,
    scan: RecordSearcher,
    details: Details,
    typed: Typed,
    top_k: TopK,
    has_focus: bool,
    /// No hit of the current job has a lower key.
    floor: Key,
    bytes_scanned: u64,
}

impl<'a> HitScanner<'a> {
    pub fn new(pass: &'a HitPass<'a>) -> Self {
        let max_spans = if pass.is_multiline() { MAX_SPANS } else { Signals::MAX_SPANS };
        let scan = pass.scan.record_searcher(pass.cancel.clone()).with_max_spans(max_spans);
        // Most hits that are ranked by relevance are never shown.
        let eager_bytes = if pass.is_by_relevance() { 0 } else { EAGER_DETAILS_BYTES };
        let details =
            Details { searcher: pass.details_searcher(), encoding: pass.encoding, eager_bytes, used_bytes: 0 };
        Self {
            pass,
            scan,
            details,
            typed: Typed::of(pass.whole.query()),
            top_k: pass.goal.top_k(),
            has_focus: false,
            floor: 0,
            bytes_scanned: 0,
        }
    }

    fn unless_done(&self) -> ControlFlow<Stop> {
        if is_done(self.pass, &self.top_k, self.floor) { Break(Stop::Done) } else { Continue(()) }
    }

    fn cached_hits(&mut self, document: &Document, file: FileRank, hit_caches: &HitCaches) -> ControlFlow<Stop> {
        let (pass, buffer, cache) = (self.pass, &document.buffer, hit_caches.get(&self.pass.whole));
        let mut cache = cache.lock();
        if cache.is_past(buffer) {
            drop(cache);
            return self.cached_hits(document, file, &HitCaches::default());
        }
        let describe = |text: &str, hit: &Hit<'_>| CachedHit {
            record: hit.record.clone(),
            cost: hit.cost,
            details: pass.is_multiline().then(|| HitDetails::new(text, hit, pass.encoding)),
            signals: pass.is_multiline().then(|| signals_of(text, hit, &self.typed)),
        };
        let update = cache.update(buffer, &mut self.details.searcher, &mut self.bytes_scanned, describe);
        update.map_break(|()| Stop::Done)?;
        for cached in &mut cache.hits {
            self.unless_done()?;
            if self.top_k.accepts(cached.cost, file) {
                let record = cached.record.clone();
                let text = || Cow::from(buffer.rope.byte_slice(record.clone()));
                let signals =
                    if pass.is_by_relevance() { self.cached_signals(cached, text) } else { Signals::default() };
                let Some(details) = self.details.of_cached(cached, text) else { return Break(Stop::Done) };
                let origin = Position::in_rope(&buffer.rope, record.start, pass.encoding);
                let relevance = Relevance { cost: cached.cost, file, signals };
                self.top_k.add(PendingHit { uri: document.uri.clone(), origin, relevance, details });
            }
        }
        Continue(())
    }

    fn cached_signals<'t>(&mut self, cached: &mut CachedHit, text: impl Fn() -> Cow<'t, str>) -> Signals {
        if cached.signals.is_none() {
            let record = text();
            let _ = self.scan.search_record(&record, 0..record.len(), Detail::Spans, |hit| {
                cached.signals = Some(signals_of(&record, hit, &self.typed));
                Continue(())
            });
        }
        cached.signals.unwrap_or_default()
    }
}

impl Scanner for HitScanner<'_> {
    type Found = Vec<PendingHit>;

    fn begin(&mut self, has_focus: bool) -> bool {
        self.floor = self.pass.goal.floor(if has_focus { FileRank::FIRST } else { FileRank::FIRST_UNFOCUSED });
        (self.top_k, self.has_focus) = (self.pass.goal.top_k(), has_focus);
        self.unless_done().is_continue()
    }

    fn needs(&self, file: FileRef<'_>) -> bool {
        let (goal, ceiling) = (&self.pass.goal, self.top_k.ceiling());
        let rank = || match self.has_focus {
            true => self.pass.rank(file),
            false => FileRank { class: *file.class, ..FileRank::FIRST_UNFOCUSED },
        };
        goal.floor(FileRank::LAST) < ceiling || goal.floor(rank()) < ceiling
    }

    fn may_match_in(&mut self, lines: &str) -> bool {
        self.bytes_scanned += lines.len() as u64;
        self.scan.may_match_in(lines)
    }

    fn chunks(&mut self, text: &str, chunks: &[Chunk<'_>], mut on_match: impl FnMut(usize)) -> ControlFlow<Stop> {
        let pass = self.pass;
        let mut current: Option<(usize, FileRank, Locator<'_>)> = None;
        let detail = if pass.is_by_relevance() { Detail::Spans } else { Detail::Cost };
        self.bytes_scanned += text.len() as u64;
        let flow = self.scan.search(text, detail, |hit| {
            let chunk = chunk_at(chunks, hit.record.start);
            on_match(chunk.source + hit.record.start - chunk.start);
            current.take_if(|(start, ..)| *start != chunk.start);
            let (_, file, locator) = current.get_or_insert_with(|| {
                let locator = Locator::new(&text[chunk.start..], Position::line_start(chunk.line), pass.encoding);
                (chunk.start, pass.rank(chunk.file), locator)
            });
            if self.top_k.accepts(hit.cost, *file)
                && let Some(details) = match pass.is_multiline() {
                    true => Some(LazyDetails::Ready(HitDetails::new(text, hit, pass.encoding))),
                    false => self.details.of(&text[hit.record.clone()]),
                }
            {
                let signals = pass.signals(text, hit, &self.typed);
                let (origin, relevance) = (
                    locator.position_of(hit.record.start - chunk.start),
                    Relevance { cost: hit.cost, file: *file, signals },
                );
                self.top_k.add(PendingHit { uri: chunk.file.uri.clone(), origin, relevance, details });
            }
            if is_done(pass, &self.top_k, self.floor) { Break(()) } else { Continue(()) }
        });
        flow.map_break(|()| Stop::Done)?;
        self.unless_done()
    }

    fn document(&mut self, document: &Document, class: FileClass) -> ControlFlow<Stop> {
        let file = self.pass.rank(FileRef { uri: &document.uri, class: &class });
        self.cached_hits(document, file, &document.hit_caches)
    }

    fn take(&mut self) -> Vec<PendingHit> {
        self.pass.bytes_scanned.fetch_add(std::mem::take(&mut self.bytes_scanned), Relaxed);
        self.details.used_bytes = 0;
        std::mem::replace(&mut self.top_k, self.pass.goal.top_k()).into_hits()
    }

    /// The hits of one key stay in the order of their places.
    fn join(mut hits: Vec<PendingHit>, documents: Vec<PendingHit>) -> Vec<PendingHit> {
        hits.extend(documents);
        hits.sort_by(|a, b| a.uri.cmp(&b.uri));
        hits
    }
}

fn signals_of(text: &str, hit: &Hit<'_>, typed: &Typed) -> Signals {
    Signals::of(&text[hit.record.clone()], hit.cost, hit.spans, hit.record.start, typed)
}

/// Whether a job whose keys start at `floor` can add nothing more.
fn is_done(pass: &HitPass<'_>, top_k: &TopK, floor: Key) -> bool {
    top_k.ceiling().min(pass.goal.ceiling()) <= floor || pass.cancel.is_cancelled()
}

/// Computes the details of a job's hits, or defers that.
struct Details {
    searcher: RecordSearcher,
    encoding: PositionEncoding,
    eager_bytes: usize,
    /// The memory taken by the details of the current job's hits.
    used_bytes: usize,
}

impl Details {
    /// `None` on a cancel.
    fn of(&mut self, record: &str) -> Option<LazyDetails> {
        if self.used_bytes >= self.eager_bytes && record.len() < HitDetails::MAX_BYTES {
            return Some(LazyDetails::Record(record.into()));
        }
        let details = HitDetails::of(record, &mut self.searcher, self.encoding)?;
        self.used_bytes += details.heap_bytes();
        Some(LazyDetails::Ready(details))
    }

    fn of_cached<'t>(&mut self, cached: &mut CachedHit, text: impl Fn() -> Cow<'t, str>) -> Option<LazyDetails> {
        if let Some(details) = &cached.details {
            self.used_bytes += details.heap_bytes();
            return Some(LazyDetails::Ready(details.clone()));
        }
        let details = self.of(&text())?;
        if let LazyDetails::Ready(ready) = &details {
            cached.details = Some(ready.clone());
        }
        Some(details)
    }
}
