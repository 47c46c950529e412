//! Which hit the user most likely meant, among hits of one cost. It does no I/O, so both fronts share it.
//!
//! - [`signals`] reads a hit's line: [`edges`] of words, the spelling and its [`typo`], and whether it is a [`definition`].
//! - [`file_class`] tells source from tests, docs and the like, and [`focus`] knows the files in use.
//! - [`penalty`] holds every weight, and [`order`] sorts by their sum.
//! - [`spellings`] counts the distinct texts of the spans.

mod definition;
mod edges;
mod file_class;
mod focus;
mod order;
mod penalty;
mod signals;
mod spellings;
#[cfg(test)]
mod tests;
mod typo;
mod typo_kind;

pub(crate) use self::file_class::FileClass;
pub(crate) use self::focus::{Distance, Focus};
pub(crate) use self::order::{FileRank, Key, Order, Relevance, sort_by_relevance};
pub(crate) use self::signals::Signals;
pub(crate) use self::spellings::{Spelling, SpellingCounts};
pub(crate) use self::typo::Typed;
