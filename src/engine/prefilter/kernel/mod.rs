//! The `kernel` prefilter: a SIMD search for factors with edits.
//!
//! The classic bit-parallel algorithms have a bit for each *pattern* position, and read one character
//! at a step. The kernel has a bit for each *text* position, and processes up to 512 at a step.
//!
//! - [`factors`] estimates the time of each possible factor, so that the fastest are chosen.
//! - [`program`] compiles each factor to operations on rows of bits.
//! - [`compiled`] holds the programs of the chosen factors.
//! - [`sweep`] runs a program over one-byte codes, which [`layout`] divides among the lanes.
//! - [`short`] is faster for a short string with few edits, and [`myers`] for any string with many.
//! - [`searcher`] splits the text into tiles, with one code for each character. An edit is therefore
//!   always one bit wide, in any script.

mod compiled;
mod factors;
mod layout;
mod myers;
mod program;
mod searcher;
mod short;
mod sweep;

use std::sync::Arc;

pub(crate) use self::compiled::Kernel;
use super::{Estimate, Prefilter, PrefilterSearcher};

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
        self.program_bytes() + self.description.len()
    }
}
