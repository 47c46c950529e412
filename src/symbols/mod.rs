//! Finding the definitions in a text, and ranking names against what a user has typed.
//! `docs/symbols.md` describes both.

mod catalog;
mod extract;
mod interner;
mod kind;
mod outline;
mod paths;
mod prior;
mod query;
mod rank;
mod scopes;
mod search;
mod segment;
mod stored;
mod table;
#[cfg(test)]
mod tests;
pub(crate) mod worker;

pub(crate) use self::catalog::Catalog;
pub(crate) use self::extract::{Language, MAX_SCRIPT_BYTES};
pub(crate) use self::kind::Kind;
pub(crate) use self::outline::Symbol;
pub(crate) use self::paths::{PathHit, PathList, label, rank_paths};
pub(crate) use self::query::ParsedQuery;
pub(crate) use self::search::{SymbolHit, SymbolQuery, rank_symbols};
pub(crate) use self::segment::Segment;
pub(crate) use self::stored::StoredSegment;
pub(crate) use self::table::Table;
