//! The cache on disk: the text index and the symbols of large workspace folders. `docs/cache.md` describes it.
//!
//! Its files are immutable, and there is no list of them to keep consistent. Each says which versions of which source
//! files it covers, by their [keys](key). So any set of them is a valid cache, whatever other processes do.

mod folder;
mod key;
mod location;
mod origin;
mod removal;
mod symbols;
mod text;

pub(crate) use self::folder::{Folder, Kind, Name};
pub(crate) use self::key::FileKey;
pub(crate) use self::location::{Cache, LIMIT_VARIABLE, Usage, disable};
pub(crate) use self::origin::BlockOrigin;
pub(crate) use self::symbols::{SymbolFile, SymbolStore, Symbols, if_intact};
pub(crate) use self::text::{StoredText, TextStore};

/// A workspace with less text is indexed in a moment, and writes nothing.
pub(crate) const MIN_BYTES: u64 = if cfg!(test) { 10_000 } else { 32 << 20 };
