//! The serializable results of text searches and standing queries.

use serde::Serialize;

use crate::pattern::Cost;
use crate::text::Position;
use crate::workspace::hit::Hit;
use crate::workspace::search::Outcome;

/// A list of hits.
pub(crate) struct Hits(pub Vec<Hit>);

impl Serialize for Hits {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(HitJson::new))
    }
}

#[derive(Serialize)]
struct HitJson<'a> {
    uri: &'a str,
    cost: Cost,
    range: Range,
    spans: Vec<Span>,
    preview: Preview<'a>,
}

#[derive(Serialize)]
struct Range {
    start: Position,
    end: Position,
}

#[derive(Serialize)]
struct Span {
    range: Range,
    cost: Cost,
}

#[derive(Serialize)]
struct Preview<'a> {
    text: &'a str,
    highlights: &'a [[usize; 2]],
}

impl<'a> HitJson<'a> {
    fn new(Hit { uri, cost, origin, details }: &'a Hit) -> Self {
        let range = |[start, end]: [Position; 2]| Range { start: origin.then(start), end: origin.then(end) };
        Self {
            uri,
            cost: *cost,
            range: range([Position::default(), details.end]),
            spans: details.spans.iter().map(|&(ends, cost)| Span { range: range(ends), cost }).collect(),
            preview: Preview { text: &details.preview, highlights: &details.highlights },
        }
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct SearchResult {
    hits: Hits,
    max_cost: Cost,
    truncated: bool,
    skipped: Vec<Skipped>,
}

#[derive(Serialize)]
struct Skipped {
    uri: String,
    reason: String,
}

impl SearchResult {
    pub fn new(hits: Vec<Hit>, Outcome { max_cost, truncated, skipped }: Outcome) -> Self {
        let skipped = skipped.into_iter().map(|it| Skipped { uri: it.uri.to_string(), reason: it.reason }).collect();
        Self { hits: Hits(hits), max_cost, truncated, skipped }
    }
}

/// A standing query's first hits, or those of a later version.
#[derive(Serialize)]
pub(crate) struct WatchResult {
    pub id: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub version: Option<i32>,
    pub hits: Hits,
}
