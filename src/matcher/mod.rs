//! Compiles a query into a matcher, and finds the matching records of a text and their spans.
//!
//! This layer does no I/O: it searches a `&str` that the caller has read and decoded.

mod aligners;
mod approximate;
pub(crate) mod bands;
mod builder;
#[cfg(feature = "lsp")]
mod cache;
mod candidates;
mod clause;
mod compile;
mod compiled;
mod delimiter;
mod evaluator;
mod find;
mod hit;
mod multiline;
mod parse;
mod query;
mod record_spans;
mod records;
#[cfg(any(test, fuzzing, feature = "reference"))]
pub mod reference;
#[cfg(feature = "lsp")]
mod replace;
mod searcher;
mod span_filter;
mod subsequence;
#[cfg(test)]
pub(crate) mod tests;
mod tight;
mod view;

pub(crate) use self::aligners::Annotation;
#[cfg(feature = "lsp")]
pub(crate) use self::cache::Cache;
pub use self::compiled::Matcher;
pub use self::find::{Match, Searcher};
pub(crate) use self::hit::Hit;
pub use self::query::Query;
#[cfg(feature = "lsp")]
pub(crate) use self::query::{MAX_BUDGET, parse_percent};
pub(crate) use self::records::Records;
#[cfg(feature = "lsp")]
pub(crate) use self::replace::Replacement;
pub(crate) use self::searcher::RecordSearcher;
