//! Fuzzy ranking of names, for symbols and paths.
//!
//! A [`needle`] scores one name in two [modes](Mode): close to what was typed, or [`loose`]. A [`name_list`] finds the
//! few names that are worth scoring, with the [`signature`] and [`bitap`] prefilters. Matches compete for a place in
//! [`top_k`], whose worst member then rules out more names.

mod arrange;
mod bitap;
mod folded_name;
mod loose;
mod name_list;
mod needle;
mod path;
pub(super) mod penalty;
mod place;
mod signature;
mod style;
#[cfg(test)]
pub(super) mod tests;
mod top_k;

pub(super) use self::name_list::{NameList, NameSearch, NameSet};
pub(super) use self::needle::{Mode, Needle, Scratch};
pub(super) use self::path::{PathRanker, PathSignatures};
pub(super) use self::top_k::{Rank, Ranking, TopK};
