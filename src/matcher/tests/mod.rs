//! Tests of the search layer, and the tools that other layers' tests share with it.

mod across;
mod alignment;
mod cases;
mod engines;
mod forms;
mod options;
mod papers;
pub(crate) mod random;
mod rules;
mod subsequence;

pub(crate) use super::reference;
use super::{Matcher, Query};

/// Each hit's spans as their text and cost.
pub(crate) fn spans_of(query: &Query, text: &str) -> Vec<Vec<(String, u32)>> {
    let found = Matcher::new(query).unwrap().find(text);
    assert_eq!(found, reference::find(query, text), "the reference matcher disagrees on {query:?}");
    let spans =
        |hit: &super::Match| hit.spans.iter().map(|span| (text[span.start..span.end].to_owned(), span.cost)).collect();
    found.iter().map(spans).collect()
}

/// Each hit's record and cost.
pub(crate) fn records_of<'a>(query: &Query, text: &'a str) -> Vec<(&'a str, u32)> {
    let found = Matcher::new(query).unwrap().find(text);
    found.into_iter().map(|hit| (&text[hit.record], hit.cost)).collect()
}
