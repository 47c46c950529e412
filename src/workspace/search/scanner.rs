//! One thread's share of a pass: running the matcher over texts, and tallying the hits.

use std::borrow::Cow;
use std::ops::ControlFlow::{self, Break, Continue};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::pass::Pass;
use super::top_k::Tally;
use crate::engine::Detail;
use crate::files::read::whole::{self, NoText};
use crate::matcher::Searcher;
use crate::text::{Locator, Position, Unit};
use crate::workspace::documents::{Document, Memos};
use crate::workspace::hit::{Hit, LazyShape, MAX_SPANS, PendingHit, Shape};

/// A job computes the shapes of its hits as it goes, until they take this much memory.
const EAGER_SHAPE_BYTES: usize = if cfg!(test) { 2000 } else { 4 << 20 };

pub(super) struct Scanner<'a> {
    pub pass: &'a Pass<'a>,
    scan: Searcher,
    whole: Searcher,
    tally: Tally,
    bytes_scanned: u64,
    /// The memory that the shapes of the current job take.
    shape_bytes: usize,
}

/// Why a job ends early.
pub(super) enum Stop {
    /// It is cancelled, or has all the hits that are wanted.
    Done,
    /// A file changed between two reads of its parts.
    Changed,
}

/// Whole records of one file, within a text that is scanned.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    /// Where it starts in that text.
    pub start: usize,
    pub uri: &'a Arc<str>,
    /// The line of the file that it starts with.
    pub line: u32,
    /// Where it starts in its pack, if it is from one.
    pub source: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(pass: &'a Pass<'a>) -> Self {
        let [scan, whole] = [&pass.scan, &pass.whole].map(|matcher| matcher.searcher(pass.run.search.cancel.clone()));
        Self {
            pass,
            scan,
            whole: whole.with_max_spans(MAX_SPANS),
            tally: pass.tally(),
            bytes_scanned: 0,
            shape_bytes: 0,
        }
    }

    /// `None` on a cancel.
    pub fn complete(&mut self, hit: PendingHit) -> Option<Hit> {
        hit.complete(&mut self.whole, self.pass.run.search.unit)
    }

    /// The hits of all that `scan` goes through, unless a file changed under it.
    pub fn collect(&mut self, scan: impl FnOnce(&mut Self) -> ControlFlow<Stop>) -> Option<Vec<PendingHit>> {
        (self.tally, self.shape_bytes) = (self.pass.tally(), 0);
        let is_void = matches!(scan(self), Break(Stop::Changed));
        self.pass.run.workspace.bytes_scanned.fetch_add(std::mem::take(&mut self.bytes_scanned), Relaxed);
        (!is_void).then(|| std::mem::replace(&mut self.tally, self.pass.tally()).into_hits().collect())
    }

    pub fn file(&mut self, uri: &Arc<str>, path: &Path) -> ControlFlow<Stop> {
        match whole::read(path, &self.pass.run.catalog.config.settings) {
            Ok(read) => return self.text(uri, &read.text),
            Err(why @ (NoText::TooLarge | NoText::Failed(_))) => self.pass.run.skip(uri, &why),
            Err(NoText::Binary) => {}
        }
        self.unless_done()
    }

    /// Scans all of a file's text.
    pub fn text(&mut self, uri: &Arc<str>, text: &str) -> ControlFlow<Stop> {
        self.parts(text, &[Part { start: 0, uri, line: 0, source: 0 }], |_| ())
    }

    /// Scans a text that is made of `parts`. It tells `on_match` where in the pack each record
    /// that matches starts, be it wanted or not.
    pub fn parts(&mut self, text: &str, parts: &[Part<'_>], mut on_match: impl FnMut(usize)) -> ControlFlow<Stop> {
        let (unit, mut located) = (self.pass.run.search.unit, None);
        self.bytes_scanned += text.len() as u64;
        let flow = self.scan.search(text, Detail::Cost, |hit| {
            let part = parts[parts.partition_point(|part| part.start <= hit.record.start) - 1];
            let offset = hit.record.start - part.start;
            on_match(part.source + offset);
            if self.tally.wanted().contains(&hit.cost)
                && let Some(shape) = lazy_shape(&text[hit.record.clone()], &mut self.whole, unit, &mut self.shape_bytes)
            {
                located.take_if(|(start, _)| *start != part.start);
                let anew = || (part.start, Locator::new(&text[part.start..], Position::line_start(part.line), unit));
                let origin = located.get_or_insert_with(anew).1.position_of(offset);
                self.tally.add(Hit { uri: part.uri.clone(), cost: hit.cost, origin, shape });
            }
            if self.tally.is_full() || self.pass.is_over() { Break(()) } else { Continue(()) }
        });
        flow.map_break(|()| Stop::Done)?;
        self.unless_done()
    }

    pub fn document(&mut self, document: &Document, memos: &Memos) -> ControlFlow<Stop> {
        let (rope, unit) = (&document.rope, self.pass.run.search.unit);
        let memo = memos.get(&self.pass.whole);
        let mut memo = memo.lock();
        if memo.is_past(document) {
            drop(memo);
            return self.document(document, &Memos::default());
        }
        let update = memo.update(document, self.pass.whole.records(), &mut self.whole, &mut self.bytes_scanned);
        update.map_break(|()| Stop::Done)?;
        for kept in &mut memo.hits {
            self.unless_done()?;
            if !self.tally.wanted().contains(&kept.cost) {
                continue;
            }
            let shape = match &kept.shape {
                Some(shape) => {
                    self.shape_bytes += shape.heap_bytes();
                    Some(LazyShape::Ready(shape.clone()))
                }
                None => {
                    let record = Cow::from(rope.byte_slice(kept.record.clone()));
                    lazy_shape(&record, &mut self.whole, unit, &mut self.shape_bytes)
                }
            };
            if let Some(shape) = shape {
                if let LazyShape::Ready(ready) = &shape {
                    kept.shape = Some(ready.clone());
                }
                let origin = Position::in_rope(rope, kept.record.start, unit);
                self.tally.add(Hit { uri: document.uri.clone(), cost: kept.cost, origin, shape });
            }
        }
        Continue(())
    }

    fn unless_done(&self) -> ControlFlow<Stop> {
        if self.tally.is_full() || self.pass.is_over() { Break(Stop::Done) } else { Continue(()) }
    }
}

/// The shape of a hit, or its record if the job's shapes take `used` bytes already. `None` on a cancel.
fn lazy_shape(record: &str, searcher: &mut Searcher, unit: Unit, used: &mut usize) -> Option<LazyShape> {
    if *used > EAGER_SHAPE_BYTES && record.len() < Shape::MAX_BYTES {
        return Some(LazyShape::Record(record.into()));
    }
    let shape = Shape::of(record, searcher, unit)?;
    *used += shape.heap_bytes();
    Some(LazyShape::Ready(shape))
}
