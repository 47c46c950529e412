//! Hits in the form that editors need: with line and column positions and a preview.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use crate::engine::{Detail, Edit, Span};
use crate::matcher::{self, RecordSearcher};
use crate::pattern::Cost;
use crate::relevance::Relevance;
use crate::text::{Locator, Position, PositionEncoding, Preview};

pub(crate) const MAX_SPANS: usize = 1000;
const PREVIEW: Preview = Preview { longest: 500, length: 500, lead: 60, keeps_length: false };

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Hit {
    pub uri: Arc<str>,
    pub cost: Cost,
    /// Where the record starts.
    pub origin: Position,
    pub details: Arc<HitDetails>,
}

/// A hit that is not delivered yet.
pub(crate) struct PendingHit {
    pub uri: Arc<str>,
    pub origin: Position,
    /// Only its cost is known, unless the order is by relevance.
    pub relevance: Relevance,
    pub details: LazyDetails,
}

/// The details can take forty times the memory of the record, so a pending hit may store the record and compute
/// them later.
pub(crate) enum LazyDetails {
    Ready(Arc<HitDetails>),
    Record(Box<str>),
}

impl PendingHit {
    /// `None` on a cancel.
    pub(crate) fn complete(self, searcher: &mut RecordSearcher, encoding: PositionEncoding) -> Option<Hit> {
        let details = match self.details {
            LazyDetails::Ready(details) => details,
            LazyDetails::Record(record) => HitDetails::of(&record, searcher, encoding)?,
        };
        Some(Hit { uri: self.uri, cost: self.relevance.cost, origin: self.origin, details })
    }
}

/// All of a hit that stays the same when its record moves. Positions count from the record's start.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct HitDetails {
    pub end: Position,
    pub spans: Vec<([Position; 2], Cost)>,
    pub preview: String,
    /// Offsets into `preview`.
    pub highlights: Vec<[usize; 2]>,
    /// The index of the span that the first highlight shows. The others follow.
    pub first_highlighted: usize,
    /// For each span, if the query asks for them.
    pub edits: Vec<Vec<([Position; 2], Edit)>>,
    pub replacements: Vec<String>,
    pub patterns: Vec<usize>,
    /// The edits that lie in `preview`, as offsets into it.
    pub edit_highlights: Vec<[usize; 2]>,
}

impl HitDetails {
    /// The most that [`heap_bytes`](Self::heap_bytes) can be, roughly.
    pub(crate) const MAX_BYTES: usize = 32 * MAX_SPANS;

    pub(crate) fn heap_bytes(&self) -> usize {
        let edits = self.edits.iter().map(|edits| size_of::<Vec<Edit>>() + size_of_val(&**edits));
        let replacements = self.replacements.iter().map(|text| size_of::<String>() + text.len());
        let lists = [
            size_of_val(&*self.spans),
            size_of_val(&*self.highlights),
            size_of_val(&*self.edit_highlights),
            size_of_val(&*self.patterns),
        ];
        size_of::<Self>() + self.preview.len() + edits.chain(replacements).chain(lists).sum::<usize>()
    }

    /// The details of a record that is known to be a hit, or `None` on a cancel.
    pub(crate) fn of(record: &str, searcher: &mut RecordSearcher, encoding: PositionEncoding) -> Option<Arc<Self>> {
        let mut details = None;
        let _ = searcher.search_record(record, 0..record.len(), Detail::Spans, |hit| {
            details = Some(Self::new(record, hit, encoding));
            ControlFlow::Continue(())
        });
        details
    }

    /// For a hit in `text` that was found with its spans.
    pub(crate) fn new(text: &str, hit: &matcher::Hit<'_>, encoding: PositionEncoding) -> Arc<Self> {
        let (record, origin) = (&text[hit.record.clone()], hit.record.start);
        let spans =
            Vec::from_iter(hit.spans.iter().map(|it| Span { start: it.start - origin, end: it.end - origin, ..*it }));
        let mut locator = Locator::new(record, Position::default(), encoding);
        let located = spans.iter().map(|span| ([span.start, span.end].map(|at| locator.position_of(at)), span.cost));
        let located = located.collect();

        let shown = PREVIEW.clip(record, spans.iter().min_by_key(|span| span.cost).map_or(0, |span| span.start));
        let is_shown = |span: &&Span| shown.len() == record.len() || (span.start < shown.end && span.end > shown.start);
        let offset = |at: usize| encoding.length(&record[shown.start..at.clamp(shown.start, shown.end)]);
        let highlights = spans.iter().filter(is_shown).map(|span| [span.start, span.end].map(offset)).collect();
        let first_highlighted = spans.iter().position(|span| is_shown(&span)).unwrap_or(0);
        let mut details = Self {
            first_highlighted,
            end: locator.position_of(record.len()),
            spans: located,
            preview: record[shown.clone()].to_owned(),
            highlights,
            edits: Vec::new(),
            replacements: Vec::new(),
            patterns: Vec::new(),
            edit_highlights: Vec::new(),
        };
        details.annotate(record, &spans, hit, shown, encoding);
        details.into()
    }

    fn annotate(
        &mut self,
        record: &str,
        spans: &[Span],
        hit: &matcher::Hit<'_>,
        shown: Range<usize>,
        encoding: PositionEncoding,
    ) {
        let mut locator = Locator::new(record, Position::default(), encoding);
        for (span, annotation) in spans.iter().zip(hit.annotations()) {
            let locate = |edit: Edit| {
                let ends = [span.start + edit.start, span.start + edit.end];
                if shown.start <= ends[0] && ends[1] <= shown.end {
                    self.edit_highlights.push(ends.map(|at| encoding.length(&record[shown.start..at])));
                }
                (ends.map(|at| locator.position_of(at)), edit)
            };
            self.edits.extend(annotation.edits.map(|edits| edits.into_iter().map(locate).collect()));
            self.replacements.extend(annotation.replacement);
            self.patterns.extend(annotation.pattern);
        }
    }
}
