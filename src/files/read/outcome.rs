//! The result of reading one input.

use super::blocks::BlockFile;

/// How a read ended.
pub(crate) enum Outcome<'a> {
    /// The text ended, or the receiver stopped the read.
    Done,
    Binary,
    /// The caller must read the blocks in this range, as it requested.
    Left(BlockFile<'a>, std::ops::Range<u64>),
}
