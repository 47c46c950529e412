//! Facts about a string: its lines, positions in it, and the part of it to show. No I/O.

pub(crate) mod lines;
mod position;

pub(crate) use self::position::{Locator, Position, Unit, count_line_ends};
