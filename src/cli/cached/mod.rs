//! The command's use of the cache. A search only reads it; [`manage`] has the modes that change it.

mod lookup;
pub(super) mod manage;
mod symbols;
mod text;

pub(super) use self::symbols::CachedSymbols;
pub(super) use self::text::CachedText;
