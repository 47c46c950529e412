//! The kernel's cost model: estimates its time to search for a factor.

use super::program::{Extent, MAX_DEPTH, MAX_EDITS, MAX_OVERLAP, MAX_ROWS, ROWS_BETWEEN_CHECKS, overlap};
use super::short;
use crate::engine::prefilter::Estimate;
use crate::engine::prefilter::factor::{self, Atom, MatchProbability};
use crate::engine::simd::{ClassTable, Isa, LANE};

/// Estimated nanoseconds for the parts of one step of a sweep, with eight lanes. They affect only which
/// factors and which prefilter are chosen.
mod time {
    pub const LOAD: f64 = 5.0;
    pub const TABLE: f64 = 6.0;
    /// For each number of edits, as are `RUN` and `BRANCH`.
    pub const ROW: f64 = 0.6;
    pub const RUN: f64 = 1.5;
    pub const BRANCH: f64 = 1.0;
    pub const MISPREDICTION: f64 = 10.0;
    /// For one vector of a short string's sweep, and for each number of edits in it.
    pub const SHORT_LOAD: f64 = 0.9;
    pub const SHORT_LEVEL: f64 = 0.4;
}

/// A short string is taken to be this many times as common as its letters suggest. Some, such as `tion`, are far more
/// so, and their candidates would cost much more than the faster sweep saves.
const SHORT_MARGIN: f64 = 4.0;

pub(super) struct CostModel {
    edits: usize,
    isa: Isa,
    probability: MatchProbability,
    rows: usize,
    rows_at_check: usize,
    /// The fraction of steps that reach the current row without exiting early.
    reached: f64,
    step_time: f64,
    extent: Extent,
    is_string: bool,
}

impl CostModel {
    pub fn new(edits: usize, isa: Isa) -> Self {
        let (probability, extent) = (MatchProbability::START, Extent::default());
        let step_time = time::LOAD;
        Self { edits, isa, probability, rows: 0, rows_at_check: 0, reached: 1.0, step_time, extent, is_string: true }
    }

    /// Adds the time of an atom's rows. Returns `None` if they exceed the limits of a program.
    fn add_time(&mut self, atom: &Atom, depth: usize) -> Option<()> {
        let levels = (self.edits + 1) as f64;
        let level_time = match atom {
            Atom::One(_) => time::ROW,
            Atom::Run(_) => time::RUN,
            Atom::Alt(_) if depth == MAX_DEPTH => return None,
            Atom::Alt(branches) => {
                self.step_time += self.reached * time::BRANCH * levels * branches.len() as f64;
                return branches.iter().flatten().try_for_each(|atom| self.add_time(atom, depth + 1));
            }
        };
        let table_time = if self.rows.is_multiple_of(ClassTable::CLASSES) { time::TABLE } else { 0.0 };
        self.step_time += self.reached * (table_time + level_time * levels);
        self.rows += 1;
        (self.rows <= MAX_ROWS).then_some(())
    }
}

impl factor::CostModel for CostModel {
    const MAX_EDITS: usize = MAX_EDITS;
    const LONGER_IS_SLOWER: bool = true;

    fn extend(&mut self, atom: &Atom) -> Option<Estimate> {
        let lanes = self.isa.lanes();
        if self.rows >= self.rows_at_check + ROWS_BETWEEN_CHECKS {
            let alive = (self.probability.0[self.edits] * (lanes * LANE) as f64).min(self.reached);
            self.step_time += alive.min(self.reached - alive) * time::MISPREDICTION;
            (self.reached, self.rows_at_check) = (alive, self.rows);
        }
        self.add_time(atom, 0)?;
        self.probability = self.probability.after(atom);
        self.extent.add(atom);
        self.is_string &= matches!(atom, Atom::One(_));
        let pass = self.probability.0[self.edits];
        if self.is_string && self.rows <= short::MAX_POSITIONS && self.edits <= short::MAX_EDITS {
            let vector_time = time::SHORT_LOAD + time::SHORT_LEVEL * (self.edits + 1) as f64;
            return Some(Estimate { scan: vector_time / (lanes * 8) as f64, pass: pass * SHORT_MARGIN });
        }
        let overlap = overlap(self.extent, self.edits);
        // The narrower instruction sets cannot classify a whole vector in one instruction.
        let slowdown = if lanes == 8 { 1.0 } else { 1.3 };
        let scan = || slowdown * self.step_time / (lanes * (LANE - overlap)) as f64;
        (overlap <= MAX_OVERLAP).then(|| Estimate { scan: scan(), pass })
    }
}
