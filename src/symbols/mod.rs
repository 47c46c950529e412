//! Finding the definitions in a text, and ranking names against what a user has typed.
//! `docs/symbols.md` describes both.

mod extract;
mod kind;
mod outline;
mod rank;
pub(crate) mod worker;

pub(crate) use extract::Language;
pub(crate) use kind::Kind;
pub(crate) use outline::{Outline, Symbol};
pub(crate) use rank::{Best, PathRanker, Signatures, SymbolRanker};
