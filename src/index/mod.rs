//! The trigram index as plain data: a prefilter that tells which blocks of text can hold a match.
//! It knows no workspace, thread or URI. See `docs/text-index.md`.
//!
//! - [`trigram`] folds characters to symbols, and hashes each three of them to a row.
//! - [`segment`] holds a text's blocks, and for each row a bit for each block.
//! - [`query`] turns a pattern and its budget into a Boolean circuit over rows.
//! - [`refinement`] keeps the blocks where the previous keystrokes' patterns matched.

mod blocks;
mod query;
mod refinement;
mod segment;
mod trigram;

pub(crate) use self::blocks::BlockSet;
pub(crate) use self::query::{Lane, TrigramQuery};
pub(crate) use self::refinement::{Refinement, RefinementCache};
pub(crate) use self::segment::{FileExtent, Segment};
