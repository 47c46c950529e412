//! The text-parallel kernel: a filter with a bit for each *text* position, hundreds at a step.
//!
//! - [`factors`] prices the stretches of a pattern, so that the cheapest are looked for.
//! - [`program`] lays each out as operations on rows of bits.
//! - [`sweep`] runs those over one-byte codes.
//! - [`tile`] cuts the text into tiles, with one code for each character. So an edit is always one
//!   bit wide, whatever the script.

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
    form: Isa,
    programs: Vec<Program>,
    estimate: Estimate,
    description: String,
}

impl Kernel {
    pub fn new(problems: &[Problem], form: Isa) -> Result<Self, Declined> {
        let choice = factor::choose(problems, |edits| factors::CostModel::new(edits, form))?;
        let programs = choice.factors.iter().map(Program::new).collect();
        Ok(Self { form, programs, estimate: choice.estimate, description: choice.to_string() })
    }
}

impl Prefilter for Kernel {
    fn searcher(self: Arc<Self>) -> Box<dyn PrefilterSearcher> {
        Box::new(searcher::KernelSearcher::new(self))
    }

    fn describe(&self) -> String {
        format!("{}, in the {} form", self.description, self.form.name())
    }

    fn estimate(&self) -> Estimate {
        self.estimate
    }

    fn heap_bytes(&self) -> usize {
        self.programs.iter().map(Program::heap_bytes).sum::<usize>() + self.description.len()
    }
}
