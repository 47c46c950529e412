//! The bit-parallel and tabulated algorithms of the literature, an engine to a file, and their
//! shared parts.

pub(crate) mod bits;
pub(crate) mod extended;
pub(crate) mod glushkov;
pub(crate) mod masks;
pub(crate) mod rows;
pub(crate) mod unit_costs;
