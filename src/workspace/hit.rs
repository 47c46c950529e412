//! A hit as an editor shows it.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use crate::engine::{Detail, Span};
use crate::matcher::Searcher;
use crate::pattern::Cost;
use crate::text::{Locator, Position, Unit};

pub(crate) const MAX_SPANS: usize = 1000;
/// A longer record is clipped to this many bytes, of which `PREVIEW_LEAD` come before its cheapest span.
const PREVIEW_BYTES: usize = 500;
const PREVIEW_LEAD: usize = 60;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Hit<S = Arc<Shape>> {
    pub uri: Arc<str>,
    pub cost: Cost,
    /// Where the record starts.
    pub origin: Position,
    pub shape: S,
}

/// A hit that is not delivered yet.
pub(crate) type PendingHit = Hit<LazyShape>;

/// A shape can take forty times the memory of its record, so a hit that waits may keep the record instead.
pub(crate) enum LazyShape {
    Ready(Arc<Shape>),
    Record(Box<str>),
}

impl PendingHit {
    /// `None` on a cancel.
    pub(crate) fn complete(self, searcher: &mut Searcher, unit: Unit) -> Option<Hit> {
        let shape = match self.shape {
            LazyShape::Ready(shape) => shape,
            LazyShape::Record(record) => Shape::of(&record, searcher, unit)?,
        };
        Some(Hit { uri: self.uri, cost: self.cost, origin: self.origin, shape })
    }
}

/// All of a hit that stays the same when its record moves. Positions count from the record's start.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub end: Position,
    pub spans: Vec<([Position; 2], Cost)>,
    pub preview: String,
    /// Offsets into `preview`.
    pub highlights: Vec<[usize; 2]>,
}

impl Shape {
    /// The most that [`heap_bytes`](Self::heap_bytes) can be, roughly.
    pub(crate) const MAX_BYTES: usize = 32 * MAX_SPANS;

    pub(crate) fn heap_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.spans) + self.preview.len() + size_of_val(&*self.highlights)
    }

    /// The shape of a record that is known to be a hit, or `None` on a cancel.
    pub(crate) fn of(record: &str, searcher: &mut Searcher, unit: Unit) -> Option<Arc<Self>> {
        let mut shape = None;
        let _ = searcher.search_record(record, 0..record.len(), Detail::Spans, |hit| {
            shape = Some(Self::new(record, hit.spans, unit).into());
            ControlFlow::Continue(())
        });
        shape
    }

    fn new(record: &str, spans: &[Span], unit: Unit) -> Self {
        let mut locator = Locator::new(record, Position::default(), unit);
        let located = spans.iter().map(|span| ([span.start, span.end].map(|at| locator.position_of(at)), span.cost));
        let located = located.collect();

        let shown = clip(record, spans.iter().min_by_key(|span| span.cost).map_or(0, |span| span.start));
        let is_shown = |span: &&Span| shown.len() == record.len() || (span.start < shown.end && span.end > shown.start);
        let offset = |at: usize| unit.length(&record[shown.start..at.clamp(shown.start, shown.end)]);
        let highlights = spans.iter().filter(is_shown).map(|span| [span.start, span.end].map(offset)).collect();
        Self { end: locator.position_of(record.len()), spans: located, preview: record[shown].to_owned(), highlights }
    }
}

fn clip(record: &str, focus: usize) -> Range<usize> {
    let start = if record.len() <= PREVIEW_BYTES { 0 } else { focus.saturating_sub(PREVIEW_LEAD) };
    record.ceil_char_boundary(start)..record.floor_char_boundary(start + PREVIEW_BYTES)
}
