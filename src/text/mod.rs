//! Text utilities: letters and their marks, line ends, line and column positions, and previews of long lines. No I/O.

#[cfg(feature = "symbols")]
pub(crate) mod letters;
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
