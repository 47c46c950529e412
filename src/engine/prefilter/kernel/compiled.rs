//! The programs of the chosen factors, which all searchers share.

use super::factors;
use super::program::Program;
use crate::engine::Declined;
use crate::engine::prefilter::{Estimate, factor};
use crate::engine::problem::Problem;
use crate::engine::simd::Isa;

pub(crate) struct Kernel {
    pub(super) isa: Isa,
    pub(super) programs: Vec<Program>,
    pub(super) estimate: Estimate,
    pub(super) description: String,
}

impl Kernel {
    pub fn new(problems: &[Problem], isa: Isa) -> Result<Self, Declined> {
        let choice = factor::choose(problems, |edits| factors::CostModel::new(edits, isa))?;
        let programs = choice.factors.iter().map(Program::new).collect();
        Ok(Self { isa, programs, estimate: choice.estimate, description: choice.to_string() })
    }
}
