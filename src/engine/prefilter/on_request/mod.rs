//! Prefilters from the papers that run only when `--engine` names them. The planner never chooses them,
//! because they are rarely or never the fastest: see the measurements in `docs/engines.md`.

pub(crate) mod backward;
pub(crate) mod bndm;
pub(crate) mod pieces;
mod windows;
