//! The text-parallel kernel: a filter with a bit for each *text* position, hundreds at a step.
//!
//! - [`part`] flattens a pattern to positions, runs and alternatives.
//! - [`factors`] picks the stretches of it that are cheapest to look for.
//! - [`program`] lays each out as operations on rows of bits.
//! - [`sweep`] runs those over one-byte codes.
//! - [`tile`] cuts the text into tiles, with one code for each character. So an edit is always one
//!   bit wide, whatever the script.

mod factors;
mod part;
mod program;
mod sweep;
mod tile;

use std::sync::Arc;

use self::program::Program;
use super::filter::Estimate;
use super::simd::Form;
use super::{Declined, Filter, FilterScan, Problem};

/// Each factor is a pass over the text. With more, even the DFA alone is faster.
const MAX_FACTORS: usize = 128;

pub(super) struct Kernel {
    form: Form,
    programs: Vec<Program>,
    estimate: Estimate,
    description: String,
}

impl Kernel {
    pub fn new(problems: &[Problem], form: Form) -> Result<Self, Declined> {
        let too_many = || format!("it would have to look for more than {MAX_FACTORS} factors");
        if problems.len() > MAX_FACTORS {
            return Err(too_many());
        }
        let mut choice = factors::Choice::default();
        for problem in problems {
            choice.join(factors::choose(problem, form)?);
        }
        if choice.factors.len() > MAX_FACTORS {
            return Err(too_many());
        }
        let programs = choice.factors.iter().map(Program::new).collect();
        Ok(Self { form, programs, estimate: choice.estimate, description: choice.to_string() })
    }
}

impl Filter for Kernel {
    fn scanner(self: Arc<Self>) -> Box<dyn FilterScan> {
        Box::new(tile::Scan::new(self))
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
