//! The serializable results of text searches and standing queries.

use std::collections::BTreeSet;

use serde::Serialize;

use crate::engine::Edit;
use crate::pattern::{Cost, EditKind};
use crate::relevance::Spelling;
use crate::text::Position;
use crate::workspace::hit::Hit;
use crate::workspace::search::Outcome;
use crate::workspace::snapshot::Skipped;

/// A list of hits.
pub(crate) struct Hits {
    pub hits: Vec<Hit>,
    /// With `closest`, a client needs the cost of each highlight to show only the closest.
    pub has_highlight_costs: bool,
}

impl Serialize for Hits {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.hits.iter().map(|hit| HitJson::new(hit, self.has_highlight_costs)))
    }
}

#[derive(Serialize)]
struct HitJson<'a> {
    uri: &'a str,
    cost: Cost,
    range: Range,
    spans: Vec<Span<'a>>,
    preview: Preview<'a>,
}

#[derive(Serialize)]
pub(super) struct Range {
    pub start: Position,
    pub end: Position,
}

#[derive(Serialize)]
struct Span<'a> {
    range: Range,
    cost: Cost,
    #[serde(skip_serializing_if = "Option::is_none")]
    edits: Option<Vec<EditJson>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    replacement: Option<&'a String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pattern: Option<usize>,
}

#[derive(Serialize)]
struct EditJson {
    kind: EditKind,
    cost: Cost,
    range: Range,
    #[serde(skip_serializing_if = "Option::is_none")]
    expected: Option<char>,
}

#[derive(Serialize)]
struct Preview<'a> {
    text: &'a str,
    highlights: &'a [[usize; 2]],
    #[serde(skip_serializing_if = "Option::is_none")]
    costs: Option<Vec<Cost>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    edits: Option<&'a [[usize; 2]]>,
    /// The index of the span of the first highlight.
    #[serde(rename = "firstSpan", skip_serializing_if = "Option::is_none")]
    first_span: Option<usize>,
}

impl<'a> HitJson<'a> {
    fn new(Hit { uri, cost, origin, details }: &'a Hit, has_highlight_costs: bool) -> Self {
        let highlighted = details.spans[details.first_highlighted..].iter().take(details.highlights.len());
        let costs = has_highlight_costs.then(|| highlighted.map(|&(_, cost)| cost).collect());
        let range = |[start, end]: [Position; 2]| Range { start: origin.then(start), end: origin.then(end) };
        let edit =
            |&(ends, Edit { kind, cost, expected, .. }): &_| EditJson { kind, cost, range: range(ends), expected };
        let span = |(index, &(ends, cost)): (usize, _)| Span {
            range: range(ends),
            cost,
            edits: details.edits.get(index).map(|edits| edits.iter().map(edit).collect()),
            replacement: details.replacements.get(index),
            pattern: details.patterns.get(index).copied(),
        };
        let edits = (!details.edits.is_empty()).then_some(&details.edit_highlights[..]);
        let first_span = (edits.is_some() || !details.replacements.is_empty()).then_some(details.first_highlighted);
        Self {
            uri,
            cost: *cost,
            range: range([Position::default(), details.end]),
            spans: details.spans.iter().enumerate().map(span).collect(),
            preview: Preview { text: &details.preview, highlights: &details.highlights, costs, edits, first_span },
        }
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct SearchResult {
    hits: Hits,
    max_cost: Cost,
    truncated: bool,
    skipped: BTreeSet<Skipped>,
}

impl SearchResult {
    pub fn new(hits: Hits, Outcome { max_cost, truncated, skipped }: Outcome) -> Self {
        Self { hits, max_cost, truncated, skipped }
    }
}

#[derive(Serialize)]
pub(crate) struct SpellingsResult {
    pub spellings: Vec<Spelling>,
    pub truncated: bool,
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub skipped: BTreeSet<Skipped>,
}

/// A standing query's first hits, or those of a later version.
#[derive(Serialize)]
pub(crate) struct WatchResult {
    pub id: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub version: Option<i32>,
    pub hits: Hits,
}
