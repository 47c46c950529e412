//! The trigram index: a prefilter that finds the blocks of text that can contain a match. It is plain data,
//! independent of workspaces, threads and URIs. See `docs/text-index.md`.
//!
//! - [`trigram`] folds characters to symbols, and hashes each trigram to a row.
//! - [`segment`] holds a text's blocks, and for each row a bit for each block.
//! - [`query`] selects the blocks of a query. For each pattern it uses a [`circuit`] over rows, or a [`cover`].
//! - [`refinement`] keeps the blocks where the previous keystrokes' patterns matched.

mod blocks;
mod circuit;
mod cover;
mod query;
mod refinement;
mod segment;
mod trigram;

pub(crate) use self::blocks::BlockSet;
pub(crate) use self::query::TrigramQuery;
pub(crate) use self::refinement::{Refinement, RefinementCache};
pub(crate) use self::segment::{FileExtent, Lane, Segment};
