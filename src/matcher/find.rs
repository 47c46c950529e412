//! The library's public search methods, and the reusable [`Searcher`].

use std::collections::{BTreeMap, VecDeque};
use std::fmt;
use std::iter::FusedIterator;
use std::ops::{ControlFlow, Range};

use super::bands;
use super::compiled::Matcher;
use super::hit::Hit;
use super::records::Records;
use super::searcher::RecordSearcher;
use crate::cancel::Cancel;
use crate::engine::{Detail, Edit, Span};
use crate::pattern::Cost;
use crate::text::lines::next_line_start;

/// An iterator searches about this much text at a time.
const STRIDE: usize = if cfg!(test) { 100 } else { 64 << 10 };
/// In a shorter text, one search without a budget is faster than compiling a matcher for each cost band.
const MIN_BANDED_BYTES: usize = if cfg!(test) { 100 } else { 16 << 10 };

/// A record that matches.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Match {
    /// Where the record lies in the text, in bytes, without its line end.
    pub record: Range<usize>,
    /// The cost of its cheapest match.
    pub cost: u32,
    /// Its matches in text order, as offsets into the whole text.
    pub spans: Vec<Span>,
    /// With [`Query::edits`](crate::Query::edits): for each span, its edits in text order.
    pub edits: Vec<Vec<Edit>>,
    /// With a [`Query::replacement`](crate::Query::replacement): for each span, the text to put in its place.
    pub replacements: Vec<String>,
    /// With [`Query::pattern_index`](crate::Query::pattern_index): for each span, the first of `patterns` and then `and`
    /// that matches it at its cost, from 0.
    pub patterns: Vec<usize>,
}

impl Match {
    fn new(hit: &Hit<'_>) -> Self {
        let mut found = Self::of_spans(hit.record.clone(), hit.cost, hit.spans.to_vec());
        for (annotation, span) in hit.annotations().into_iter().zip(hit.spans) {
            let in_text = |edit: Edit| Edit { start: span.start + edit.start, end: span.start + edit.end, ..edit };
            found.edits.extend(annotation.edits.map(|edits| edits.into_iter().map(in_text).collect()));
            found.replacements.extend(annotation.replacement);
            found.patterns.extend(annotation.pattern);
        }
        found
    }

    pub(super) fn of_spans(record: Range<usize>, cost: u32, spans: Vec<Span>) -> Self {
        Self { record, cost, spans, edits: Vec::new(), replacements: Vec::new(), patterns: Vec::new() }
    }

    fn map_offsets(mut self, map: impl Fn(usize) -> usize) -> Self {
        self.record = map(self.record.start)..map(self.record.end);
        self.spans.iter_mut().for_each(|span| (span.start, span.end) = (map(span.start), map(span.end)));
        self.edits.iter_mut().flatten().for_each(|edit| (edit.start, edit.end) = (map(edit.start), map(edit.end)));
        self
    }
}

impl Matcher {
    /// The matching records of `text`, in order.
    ///
    /// ```
    /// use nearmiss::{Matcher, Query, Span};
    ///
    /// let found = Matcher::new(&Query::new("recieve"))?.find("send\nto receive\n");
    /// assert_eq!(found[0].record, 5..15);
    /// assert_eq!(found[0].spans, [Span { start: 8, end: 15, cost: 1 }]);
    /// # Ok::<(), nearmiss::QueryError>(())
    /// ```
    pub fn find(&self, text: &str) -> Vec<Match> {
        self.searcher().find(text)
    }

    /// Whether any record of `text` matches. It stops at the first, and finds no spans.
    ///
    /// ```
    /// use nearmiss::{Matcher, Query};
    ///
    /// let matcher = Matcher::new(&Query::new("recieve"))?;
    /// assert!(matcher.is_match("to receive") && !matcher.is_match("to send"));
    /// # Ok::<(), nearmiss::QueryError>(())
    /// ```
    pub fn is_match(&self, text: &str) -> bool {
        self.searcher().is_match(text)
    }

    /// The records of [`find`](Self::find), found as they are asked for. A `best` or `closest` query first reads
    /// the whole text for its least cost, and a multiline one searches it all at once.
    ///
    /// ```
    /// use nearmiss::{Matcher, Query};
    ///
    /// let matcher = Matcher::new(&Query::new("colour"))?;
    /// let exact = matcher.find_iter("color\ncolour\ncolours\n").find(|found| found.cost == 0);
    /// assert_eq!(exact.map(|found| found.record), Some(6..12));
    /// # Ok::<(), nearmiss::QueryError>(())
    /// ```
    pub fn find_iter<'a>(&'a self, text: &'a str) -> impl FusedIterator<Item = Match> + 'a {
        let mut searcher = self.searcher();
        let least = searcher.least_cost(text);
        let (mut delimited, mut from, mut found) = (self.records().split(text), 0, VecDeque::new());
        let next = move || {
            while found.is_empty() {
                let searcher = searcher.for_results(least);
                let mut keep = |origin: usize, hit: &Hit<'_>| {
                    found.push_back(Match::new(hit).map_offsets(|offset| origin + offset));
                    ControlFlow::Continue(())
                };
                let _ = match self.records() {
                    Records::Lines | Records::Multiline if from == text.len() => return None,
                    records @ (Records::Lines | Records::Multiline) => {
                        let end = next_line_start(text.as_bytes(), from + STRIDE).filter(|_| records.are_lines());
                        let end = end.unwrap_or(text.len());
                        let start = std::mem::replace(&mut from, end);
                        searcher.search(&text[start..end], Detail::Spans, |hit| keep(start, hit))
                    }
                    _ => searcher.search_record(text, delimited.next()?, Detail::Spans, |hit| keep(0, hit)),
                };
            }
            found.pop_front()
        };
        std::iter::from_fn(next).fuse()
    }

    /// [`find`](Self::find) for bytes that are mostly UTF-8. Each invalid sequence reads as one
    /// U+FFFD, as in [`String::from_utf8_lossy`], and the offsets are those of `bytes`.
    ///
    /// ```
    /// use nearmiss::{Matcher, Query, Span};
    ///
    /// let found = Matcher::new(&Query::new("receive"))?.find_bytes(b"\xff rec\xe9ive");
    /// assert_eq!(found[0].spans, [Span { start: 2, end: 9, cost: 1 }]);
    /// # Ok::<(), nearmiss::QueryError>(())
    /// ```
    pub fn find_bytes(&self, bytes: &[u8]) -> Vec<Match> {
        self.searcher().find_bytes(bytes)
    }

    /// Scratch space for searching many texts on one thread. See [`Searcher`] for an example.
    pub fn searcher(&self) -> Searcher {
        Searcher { whole: self.record_searcher(Cancel::default()), capped: BTreeMap::new(), best: BTreeMap::new() }
    }
}

/// A [`Matcher`] with scratch space that it keeps from text to text.
///
/// The methods of `Matcher` allocate their buffers and build their lazy DFA anew on every call. For
/// many short texts a searcher is much faster, and gives the same results.
///
/// ```
/// use nearmiss::{Matcher, Query};
///
/// let mut searcher = Matcher::new(&Query::new("recieve"))?.searcher();
/// let names = ["send", "receive", "receiver"];
/// assert_eq!(names.iter().filter(|name| searcher.is_match(name)).count(), 2);
/// assert_eq!(searcher.find("receive")[0].cost, 1);
/// assert_eq!(searcher.find_bytes(b"receive\xff")[0].record, 0..8);
/// # Ok::<(), nearmiss::QueryError>(())
/// ```
pub struct Searcher {
    whole: RecordSearcher,
    /// For a `best` or `closest` query: by the highest cost of a band, and by the least cost of a text.
    capped: BTreeMap<Cost, RecordSearcher>,
    best: BTreeMap<Cost, RecordSearcher>,
}

impl Searcher {
    /// See [`Matcher::find`].
    pub fn find(&mut self, text: &str) -> Vec<Match> {
        let (least, mut matches) = (self.least_cost(text), Vec::new());
        let _ = self.for_results(least).search(text, Detail::Spans, |hit| {
            matches.push(Match::new(hit));
            ControlFlow::Continue(())
        });
        matches
    }

    /// See [`Matcher::is_match`].
    pub fn is_match(&mut self, text: &str) -> bool {
        self.whole.search(text, Detail::Exists, |_| ControlFlow::Break(())).is_break()
    }

    /// See [`Matcher::find_bytes`].
    pub fn find_bytes(&mut self, bytes: &[u8]) -> Vec<Match> {
        if let Ok(text) = str::from_utf8(bytes) {
            return self.find(text);
        }
        // The offsets in `text` and in `bytes` of the start, and of the end of each invalid sequence.
        let (mut text, mut anchors, mut read) = (String::new(), vec![(0, 0)], 0);
        for chunk in bytes.utf8_chunks() {
            text.push_str(chunk.valid());
            text.extend((!chunk.invalid().is_empty()).then_some(char::REPLACEMENT_CHARACTER));
            read += chunk.valid().len() + chunk.invalid().len();
            anchors.push((text.len(), read));
        }
        let to_bytes = |offset: usize| {
            let (in_text, in_bytes) = anchors[anchors.partition_point(|&(at, _)| at <= offset) - 1];
            in_bytes + (offset - in_text)
        };
        self.find(&text).into_iter().map(|found| found.map_offsets(to_bytes)).collect()
    }

    /// The cost of a `best` or `closest` query's hits. `None` for other queries, and if nothing matches.
    fn least_cost(&mut self, text: &str) -> Option<Cost> {
        let matcher = Some(self.whole.matcher()).filter(|matcher| matcher.query().selects_least())?.clone();
        if text.len() < MIN_BANDED_BYTES {
            return least_cost(&mut self.whole, text, 0);
        }
        bands::up_to(matcher.max_record_cost()).find_map(|band| {
            let new = || matcher.capped(*band.end(), &Cancel::default()).record_searcher(Cancel::default());
            least_cost(self.capped.entry(*band.end()).or_insert_with(new), text, *band.start())
        })
    }

    fn for_results(&mut self, least: Option<Cost>) -> &mut RecordSearcher {
        let Self { whole, best, .. } = self;
        let Some(least) = least else { return whole };
        let new = || whole.matcher().for_best(least, &Cancel::default()).record_searcher(Cancel::default());
        best.entry(least).or_insert_with(new)
    }
}

/// Stops at the first hit that costs `floor`, as the caller knows that none is cheaper.
fn least_cost(searcher: &mut RecordSearcher, text: &str, floor: Cost) -> Option<Cost> {
    let mut least = None;
    let _ = searcher.search(text, Detail::Cost, |hit| {
        least = Some(hit.cost.min(least.unwrap_or(Cost::MAX)));
        if hit.cost <= floor { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    least
}

impl fmt::Debug for Searcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Searcher").field(self.whole.matcher().query()).finish()
    }
}
