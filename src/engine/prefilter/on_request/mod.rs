//! Prefilters from the papers that the planner never picks, as none measured faster. `--engine` runs them.

pub(crate) mod backward;
pub(crate) mod bndm;
pub(crate) mod pieces;
mod windows;
