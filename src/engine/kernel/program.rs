//! A factor laid out as straight-line operations on rows of bits.

use super::factors::Factor;
use super::part::{Class, Part};
use crate::engine::simd::{ClassTable, Codes, LANE};

pub(super) const MAX_EDITS: usize = 5;
/// Positions and runs in one program.
pub(super) const MAX_ROWS: usize = 32;
/// Alternations inside one another.
pub(super) const MAX_DEPTH: usize = 3;
/// A run's carry comes from the half of a lane that needs no history.
pub(super) const MAX_OVERLAP: usize = LANE / 2;
pub(super) const ROWS_BETWEEN_CHECKS: usize = ClassTable::CLASSES;

#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
    /// Computes the planes of this table's classes.
    Classify(u8),
    /// Steps over one position, given by its plane.
    Row(u8),
    Run {
        plane: u8,
        carry: u8,
    },
    /// Ends the step if no row is alive, nor any carry from this one on.
    Check {
        carry: u8,
    },
    Save(u8),
    Restore(u8),
    Merge(u8),
}

pub(super) struct Program {
    pub ops: Vec<Op>,
    pub tables: Vec<ClassTable>,
    pub edits: usize,
    pub swaps: bool,
    pub runs: usize,
    /// The low bits of a lane, which lack history and only repeat the lane before.
    pub overlap: usize,
}

impl Program {
    pub fn new(factor: &Factor) -> Self {
        let (mut builder, mut extent, mut rows_at_check) = (Builder::default(), Extent::default(), 0);
        for part in &factor.parts {
            if builder.rows >= rows_at_check + ROWS_BETWEEN_CHECKS {
                builder.ops.push(Op::Check { carry: builder.runs });
                rows_at_check = builder.rows;
            }
            builder.emit(part, 0);
            extent.add(part);
        }
        Self {
            tables: builder.classes.chunks(ClassTable::CLASSES).map(ClassTable::new).collect(),
            ops: builder.ops,
            edits: factor.edits,
            swaps: factor.swaps,
            runs: builder.runs.into(),
            overlap: overlap(extent, factor.edits),
        }
    }

    pub fn heap_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.ops) + size_of_val(&*self.tables)
    }
}

/// How many characters a factor spans between runs, which carry their own history.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    since_run: usize,
    longest: usize,
}

impl Extent {
    pub fn add(&mut self, part: &Part) {
        match part {
            Part::One(_) => self.since_run += 1,
            // A swap reaches one character into a run, at either end.
            Part::Run(_) => (self.longest, self.since_run) = (self.longest.max(self.since_run + 1), 1),
            Part::Alt(branches) => {
                let before = *self;
                for branch in branches {
                    let mut after = before;
                    branch.iter().for_each(|part| after.add(part));
                    (self.since_run, self.longest) =
                        (self.since_run.max(after.since_run), self.longest.max(after.longest));
                }
            }
        }
        self.longest = self.longest.max(self.since_run);
    }
}

pub(super) fn overlap(extent: Extent, edits: usize) -> usize {
    extent.longest + edits
}

#[derive(Default)]
struct Builder {
    ops: Vec<Op>,
    classes: Vec<Codes>,
    rows: usize,
    runs: u8,
}

impl Builder {
    /// A table is looked up when its first class is needed, so a step that dies early skips it.
    fn plane(&mut self, class: &Class) -> u8 {
        self.rows += 1;
        let codes = Codes::of_ranges(class.set.ranges());
        let plane = self.classes.iter().position(|&known| known == codes).unwrap_or_else(|| {
            if self.classes.len().is_multiple_of(ClassTable::CLASSES) {
                self.ops.push(Op::Classify((self.classes.len() / ClassTable::CLASSES) as u8));
            }
            self.classes.push(codes);
            self.classes.len() - 1
        });
        plane as u8
    }

    fn emit(&mut self, part: &Part, depth: u8) {
        match part {
            Part::One(class) => {
                let plane = self.plane(class);
                self.ops.push(Op::Row(plane));
            }
            Part::Run(class) => {
                let plane = self.plane(class);
                self.ops.push(Op::Run { plane, carry: self.runs });
                self.runs += 1;
            }
            Part::Alt(branches) => {
                let (entry, exit) = (2 * depth, 2 * depth + 1);
                self.ops.push(Op::Save(entry));
                for (index, branch) in branches.iter().filter(|branch| !branch.is_empty()).enumerate() {
                    if index > 0 {
                        self.ops.extend([Op::Save(exit), Op::Restore(entry)]);
                    }
                    branch.iter().for_each(|part| self.emit(part, depth + 1));
                    self.ops.extend((index > 0).then_some(Op::Merge(exit)));
                }
                self.ops.extend(branches.iter().any(Vec::is_empty).then_some(Op::Merge(entry)));
            }
        }
    }
}
