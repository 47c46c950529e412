//! The text index: a filter that tells which blocks of text can hold a match. See `docs/index.md`.
//!
//! - [`trigram`] folds characters to symbols, and hashes each three of them to a row.
//! - [`pack`] holds a shard's blocks, and for each row a bit for each block.
//! - [`sieve`] turns a pattern and its budget into a circuit over rows.
//! - [`recall`] remembers where the last keystrokes' patterns matched.
//! - [`budget`] shares the memory out, and [`builder`] keeps the packs in line with it.

mod bits;
mod budget;
mod builder;
mod pack;
mod recall;
mod sieve;
mod trigram;

pub(super) use bits::Bits;
pub(super) use builder::keep_up;
pub(super) use pack::{Pack, Place};
pub(super) use recall::{Recall, Reminder};
pub(super) use sieve::{Lane, Sieve};
