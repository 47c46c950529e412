//! The `kernel` prefilter: a SIMD search for factors with edits.
//!
//! The classic bit-parallel algorithms have a bit for each *pattern* position, and read one character
//! at a step. The kernel has a bit for each *text* position, and processes up to 512 at a step.
//!
//! - [`factors`] estimates the time of each possible factor, so that the fastest are chosen.
//! - [`program`] compiles each factor to operations on rows of bits.
//! - [`sweep`] runs a program over one-byte codes.
//! - [`searcher`] splits the text into tiles, with one code for each character. An edit is therefore
//!   always one bit wide, in any script.

mod factors;
mod program;
mod searcher;
mod sweep;

use std::sync::Arc;

use self::program::Program;
use super::{Estimate, Prefilter, PrefilterSearcher, factor};
use crate::engine::Declined;
use crate::engine::problem::Problem;
use crate::engine::simd::Isa;

pub(crate) struct Kernel {
    isa: Isa,
    programs: Vec<Program>,
    estimate: Estimate,
    description: String,
}

impl Kernel {
    pub fn new(problems: &[Problem], isa: Isa) -> Result<Self, Declined> {
        let choice = factor::choose(problems, |edits| factors::CostModel::new(edits, isa))?;
        let programs = choice.factors.iter().map(Program::new).collect();
        Ok(Self { isa, programs, estimate: choice.estimate, description: choice.to_string() })
    }
}

impl Prefilter for Kernel {
    fn searcher(self: Arc<Self>) -> Box<dyn PrefilterSearcher> {
        Box::new(searcher::KernelSearcher::new(self))
    }

    fn describe(&self) -> String {
        format!("{}, with {} instructions", self.description, self.isa.name())
    }

    fn estimate(&self) -> Estimate {
        self.estimate
    }

    fn heap_bytes(&self) -> usize {
        self.programs.iter().map(Program::heap_bytes).sum::<usize>() + self.description.len()
    }
}
