//! From a query to a compiled matcher, and from a text to its matching records and their spans.
//!
//! This layer does no I/O: it searches a `&str` that somebody else has read and decoded.

mod cache;
mod candidates;
mod clause;
mod compiled;
mod query;
mod records;
#[cfg(any(test, fuzzing, feature = "reference"))]
pub mod reference;
mod searcher;
mod subsequence;
#[cfg(test)]
pub(crate) mod tests;

pub(crate) use self::cache::Cache;
pub use self::compiled::{Match, Matcher};
pub use self::query::Query;
pub(crate) use self::records::Records;
pub(crate) use self::searcher::Searcher;

pub use crate::engine::Span;
pub(crate) use crate::engine::{Detail, names as engine_names};
