//! Finding the definitions in a text, and ranking names against what a user has typed.
//! `docs/symbols.md` describes both.

mod extract;
mod kind;
mod outline;
mod paths;
mod rank;
mod table;
pub(crate) mod worker;

pub(crate) use self::extract::Language;
pub(crate) use self::kind::Kind;
pub(crate) use self::outline::Symbol;
pub(crate) use self::paths::{PathHit, PathList, label, rank_paths};
pub(crate) use self::rank::SymbolRanker;
pub(crate) use self::table::{SymbolHit, SymbolQuery, Table, rank_symbols};
