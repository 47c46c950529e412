//! From a query to a compiled matcher, and from a text to its matching records and their spans.
//!
//! This layer does no I/O: it searches a `&str` that somebody else has read and decoded.

mod cache;
mod feed;
mod matcher;
mod query;
mod records;
#[cfg(any(test, fuzzing, feature = "reference"))]
pub mod reference;
mod searcher;
mod subsequence;
mod term;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use cache::Cache;
pub use matcher::{Match, Matcher};
pub use query::Query;
pub(crate) use records::Records;
pub(crate) use searcher::Searcher;

pub use crate::engine::Span;
pub(crate) use crate::engine::{Detail, names as engine_names};
