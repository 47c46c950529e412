//! Verifiers from the papers that the planner never picks, as none measured faster. `--engine` runs them.

pub(crate) mod four_russians;
pub(crate) mod subautomata;
pub(crate) mod weighted;
