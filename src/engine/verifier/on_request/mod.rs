//! Verifiers from the papers that run only when `--engine` names them. The planner never chooses them,
//! because they are rarely or never the fastest: see the measurements in `docs/engines.md`.

pub(crate) mod four_russians;
pub(crate) mod subautomata;
pub(crate) mod weighted;
