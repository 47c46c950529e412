//! What a factor costs the kernel.

use super::program::{Extent, MAX_DEPTH, MAX_EDITS, MAX_OVERLAP, MAX_ROWS, ROWS_BETWEEN_CHECKS, overlap};
use crate::engine::prefilter::Estimate;
use crate::engine::prefilter::factor::{self, Atom, MatchProbability};
use crate::engine::simd::{ClassTable, Isa, LANE};

/// Nanoseconds for one step of a sweep, with eight lanes.
mod time {
    pub const LOAD: f64 = 5.0;
    pub const TABLE: f64 = 6.0;
    /// For each level.
    pub const ROW: f64 = 0.6;
    pub const RUN: f64 = 1.5;
    pub const BRANCH: f64 = 1.0;
    pub const MISPREDICTION: f64 = 10.0;
}

pub(super) struct CostModel {
    edits: usize,
    form: Isa,
    chances: MatchProbability,
    rows: usize,
    rows_at_check: usize,
    /// The share of steps that get as far as the current row.
    reached: f64,
    step_time: f64,
    extent: Extent,
}

impl CostModel {
    pub fn new(edits: usize, form: Isa) -> Self {
        let (chances, extent) = (MatchProbability::START, Extent::default());
        Self { edits, form, chances, rows: 0, rows_at_check: 0, reached: 1.0, step_time: time::LOAD, extent }
    }

    /// Adds the time of a part's rows, if a program can hold them.
    fn pay_for(&mut self, part: &Atom, depth: usize) -> Option<()> {
        let levels = (self.edits + 1) as f64;
        let level_time = match part {
            Atom::One(_) => time::ROW,
            Atom::Run(_) => time::RUN,
            Atom::Alt(_) if depth == MAX_DEPTH => return None,
            Atom::Alt(branches) => {
                self.step_time += self.reached * time::BRANCH * levels * branches.len() as f64;
                return branches.iter().flatten().try_for_each(|part| self.pay_for(part, depth + 1));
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

    fn extend(&mut self, part: &Atom) -> Option<Estimate> {
        let lanes = self.form.lanes();
        if self.rows >= self.rows_at_check + ROWS_BETWEEN_CHECKS {
            let alive = (self.chances.0[self.edits] * (lanes * LANE) as f64).min(self.reached);
            self.step_time += alive.min(self.reached - alive) * time::MISPREDICTION;
            (self.reached, self.rows_at_check) = (alive, self.rows);
        }
        self.pay_for(part, 0)?;
        self.chances = self.chances.after(part);
        self.extent.add(part);
        let overlap = overlap(self.extent, self.edits);
        // The narrower forms lack the instructions that classify a vector at once.
        let handicap = if lanes == 8 { 1.0 } else { 1.3 };
        let scan = || handicap * self.step_time / (lanes * (LANE - overlap)) as f64;
        (overlap <= MAX_OVERLAP).then(|| Estimate { scan: scan(), pass: self.chances.0[self.edits] })
    }
}
