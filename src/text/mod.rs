//! Text utilities: line ends, line and column positions, previews of long lines, and composing marks. No I/O.

pub(crate) mod composed;
pub(crate) mod lines;
pub(crate) mod marks;
#[cfg(feature = "symbols")]
mod position;
#[cfg(feature = "lsp")]
mod preview;

#[cfg(feature = "symbols")]
pub(crate) use self::position::{Locator, Position, PositionEncoding};
#[cfg(feature = "lsp")]
pub(crate) use self::preview::Preview;
