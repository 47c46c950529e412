//! The text index: a filter that tells which blocks of text can hold a match. See `docs/index.md`.
//!
//! - [`trigram`] folds characters to symbols, and hashes each three of them to a row.
//! - [`pack`] holds a shard's blocks, and for each row a bit for each block.
//! - [`sieve`] turns a pattern and its budget into a circuit over rows.
//! - [`recall`] remembers where the last keystrokes' patterns matched.
//! - [`budget`] shares the memory out, and [`builder`] keeps the packs in line with it.

mod blocks;
mod query;
mod refinement;
mod segment;
mod trigram;

pub(crate) use self::blocks::Bits;
pub(crate) use self::query::{Lane, Sieve};
pub(crate) use self::refinement::{Recall, Reminder};
pub(crate) use self::segment::{Pack, Place};
