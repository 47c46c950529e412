//! The programs of the chosen factors, which all searchers share.

use super::factors;
use super::layout::{NotAscii, Sweep};
use super::myers::MyersProgram;
use super::program::Program;
use super::short::ShortProgram;
use crate::engine::Declined;
use crate::engine::prefilter::Estimate;
use crate::engine::prefilter::factor::{self, Factor};
use crate::engine::problem::Problem;
use crate::engine::simd::Isa;

pub(crate) struct Kernel {
    pub(super) isa: Isa,
    programs: Vec<AnyProgram>,
    pub(super) estimate: Estimate,
    pub(super) description: String,
}

enum AnyProgram {
    Short(Box<ShortProgram>),
    General(Program),
    Myers(MyersProgram),
}

impl AnyProgram {
    fn new(factor: &Factor) -> Self {
        ShortProgram::new(factor).map_or_else(|| Self::General(Program::new(factor)), |short| Self::Short(short.into()))
    }
}

impl Kernel {
    pub fn new(problems: &[Problem], isa: Isa) -> Result<Self, Declined> {
        let choice = factor::choose(problems, |edits| factors::CostModel::new(edits, isa));
        let myers = if let [problem] = problems { MyersProgram::new(problem, isa) } else { None };
        let to_beat = choice.as_ref().map_or(f64::INFINITY, |choice| choice.estimate.total());
        if let Some(myers) = myers.filter(|myers| myers.estimate.total() < to_beat) {
            let (estimate, description) = (myers.estimate, myers.to_string());
            return Ok(Self { isa, programs: vec![AnyProgram::Myers(myers)], estimate, description });
        }
        let choice = choice?;
        let programs = choice.factors.iter().map(AnyProgram::new).collect();
        Ok(Self { isa, programs, estimate: choice.estimate, description: choice.to_string() })
    }

    /// Runs every program, and leaves their ranges in the order of their starts.
    pub(super) fn sweep(&self, Sweep { codes, mut ahead, non_ascii, steps, found }: Sweep<'_>) -> Result<(), NotAscii> {
        found.clear();
        for program in &self.programs {
            let sweep = Sweep { codes, ahead: std::mem::take(&mut ahead), non_ascii, steps, found };
            match program {
                AnyProgram::Short(program) => program.run(sweep, self.isa),
                AnyProgram::General(program) => super::sweep::run(program, sweep, self.isa),
                AnyProgram::Myers(program) => program.run(sweep, self.isa),
            }?;
        }
        if self.programs.len() > 1 {
            found.sort_by_key(|range| range.start);
        }
        Ok(())
    }

    pub(super) fn program_bytes(&self) -> usize {
        let bytes = |program: &AnyProgram| match program {
            AnyProgram::Short(program) => size_of_val(&**program),
            AnyProgram::General(program) => program.heap_bytes(),
            AnyProgram::Myers(program) => program.heap_bytes(),
        };
        self.programs.iter().map(bytes).sum()
    }
}
