//! Facts about a string: its lines, positions in it, and the part of it to show. No I/O.

pub(crate) mod lines;
#[cfg(feature = "symbols")]
mod position;
#[cfg(feature = "lsp")]
mod preview;

#[cfg(feature = "symbols")]
pub(crate) use self::position::{Locator, Position, PositionEncoding};
#[cfg(feature = "lsp")]
pub(crate) use self::preview::Preview;
