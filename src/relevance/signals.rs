//! What a hit's own text says about its relevance.

use std::hash::Hasher;
use std::ops::Range;

use rustc_hash::FxHasher;

use super::definition::{self, Role};
use super::edges::{Edge, is_word_char, whole_words};
use super::penalty::{self, LONG_LINE_BYTES, Penalty};
use super::typo::Typed;
use crate::engine::Span;
use crate::pattern::Cost;

/// The signals of one record, taken from the cheapest span with the least penalty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Signals {
    /// The sum of the penalties for the span's edges and its role in the line.
    pub(super) penalty: Penalty,
    /// A hash of the span's text in lower case.
    pub(super) spelling: u64,
    /// What the span adds to the likelihood of its spelling.
    pub(super) likelihood: u64,
    /// Whether the line defines a type or a function with this name.
    pub(super) is_definition: bool,
    pub(super) is_long_line: bool,
}

impl Signals {
    /// The most spans of one record that are examined, which bounds the work on a long line.
    pub const MAX_SPANS: usize = 8;

    /// For a record of this `cost`. `spans` are in text order, and count from `origin` bytes before the record.
    pub fn of(record: &str, cost: Cost, spans: &[Span], origin: usize, typed: &Typed) -> Self {
        // Where an empty match is the cheapest, the spans depend on the cost band that found the record. Ignoring
        // both kinds gives the same signals in every band.
        let spans = spans.iter().filter(|span| span.start < span.end && span.cost <= cost);
        let least = spans.clone().map(|span| span.cost).min();
        let cheapest = spans.filter(|span| Some(span.cost) == least).take(Self::MAX_SPANS);
        let each = cheapest.map(|span| {
            Self::of_span(record, span.start - origin..span.end - origin, (span.cost > 0).then_some(typed))
        });
        let is_long_line = record.len() > LONG_LINE_BYTES && !record.contains(['\n', '\r']);
        let without_spans = Self { penalty: penalty::NO_SPAN, ..Self::default() };
        Self { is_long_line, ..each.min_by_key(|signals| signals.penalty).unwrap_or(without_spans) }
    }

    /// `typed` is `None` for an exact match.
    fn of_span(record: &str, span: Range<usize>, typed: Option<&Typed>) -> Self {
        let span = if typed.is_some() { without_punctuation(record, span) } else { span };
        let (edges, mut hasher) = (Edge::around(record, &span), FxHasher::default());
        record[span.clone()].chars().flat_map(char::to_lowercase).for_each(|c| hasher.write_u32(c.into()));
        let role = definition::role(record, &whole_words(record, &span));
        let halvings = typed.map_or(0, |typed| typed.halvings(&record[span]));
        Self {
            penalty: penalty::for_edges(edges) + penalty::for_role(role),
            spelling: hasher.finish(),
            likelihood: penalty::with_typos(penalty::likelihood(edges), halvings),
            is_definition: matches!(role, Role::Type | Role::Function),
            is_long_line: false,
        }
    }
}

/// Without `tight`, an edit can make a span take in the comma or space next to a word.
fn without_punctuation(record: &str, span: Range<usize>) -> Range<usize> {
    let text = &record[span.clone()];
    let Some(first) = text.find(is_word_char) else { return span };
    span.start + first..span.start + text.trim_end_matches(|c| !is_word_char(c)).len()
}
