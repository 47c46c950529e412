//! Arrays of plain data that are either in memory or in a mapped file, and the checksummed format of such files.

mod array;
mod format;
mod mapping;

pub(crate) use self::array::Array;
pub(crate) use self::format::{Reader, StoredFile, Writer, checksum};
pub(crate) use self::mapping::Mapping;
