//! The bit-parallel and tabulated algorithms of the literature, an engine to a file, and their
//! shared parts.

mod bits;
mod extended;
mod glushkov;
mod masks;
mod rows;
mod terms;
mod windows;

pub(super) mod backward;
pub(super) mod bndm;
pub(super) mod four_russians;
pub(super) mod myers;
pub(super) mod pieces;
pub(super) mod shift_and;
pub(super) mod subautomata;
pub(super) mod weighted;
pub(super) mod wu_manber;
