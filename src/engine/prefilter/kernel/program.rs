//! Compiles a factor to straight-line operations on rows of bits.
//!
//! A *plane* is the bit vector of the text positions that belong to one character class. A *run* is a
//! class repeated any number of times.

use crate::engine::prefilter::factor::{Atom, Class, Factor};
use crate::engine::simd::{ClassTable, Codes, LANE};

/// The sweep is compiled once for each number of edits up to this.
pub(super) const MAX_EDITS: usize = 5;
/// The most positions and runs in one program.
pub(super) const MAX_ROWS: usize = 32;
/// The maximum nesting depth of alternations.
pub(super) const MAX_DEPTH: usize = 3;
/// A run's carry comes from the half of a lane that needs no history.
pub(super) const MAX_OVERLAP: usize = LANE / 2;
pub(super) const ROWS_BETWEEN_CHECKS: usize = ClassTable::CLASSES;

#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
    Nothing,
    /// Computes the planes of this table's classes.
    Classify(u8),
    Run {
        plane: u8,
        carry: u8,
    },
    /// Ends the step if no row is alive, nor any carry from this one on.
    Check {
        carry: u8,
    },
    /// Opens an alternation at this depth.
    Split(u8),
    /// Saves the rows, merged with those of any earlier branches, and restores those from the `Split`.
    NextBranch {
        depth: u8,
        merge: bool,
    },
    Join(u8),
}

/// An operation, then a step over each of some positions, given by their planes.
pub(super) struct Instruction {
    pub op: Op,
    pub rows: Vec<u8>,
}

pub(super) struct Program {
    /// The number of leading positions, which use the first table's planes in order. If they fill the
    /// table, a check follows. Most steps end there, without reading `instructions`.
    pub lead: usize,
    pub instructions: Vec<Instruction>,
    pub tables: Vec<ClassTable>,
    pub edits: usize,
    pub swaps: bool,
    pub runs: usize,
    /// The low bits of a lane, which lack history and only repeat the lane before.
    pub overlap: usize,
}

impl Program {
    pub fn new(factor: &Factor) -> Self {
        let plain = factor.atoms.iter().map_while(|atom| if let Atom::One(class) = atom { Some(class) } else { None });
        let classes: Vec<Codes> =
            plain.take(ClassTable::CLASSES).map(|class| Codes::of_ranges(class.set.ranges())).collect();
        let lead = classes.len();
        let mut builder = Builder { instructions: Vec::new(), classes, rows: lead, runs: 0 };
        let mut rows_at_check = if lead == ClassTable::CLASSES { lead } else { 0 };
        for atom in &factor.atoms[lead..] {
            if builder.rows >= rows_at_check + ROWS_BETWEEN_CHECKS {
                builder.push(Op::Check { carry: builder.runs });
                rows_at_check = builder.rows;
            }
            builder.emit(atom, 0);
        }
        let mut extent = Extent::default();
        factor.atoms.iter().for_each(|atom| extent.add(atom));
        Self {
            tables: builder.classes.chunks(ClassTable::CLASSES).map(ClassTable::new).collect(),
            lead,
            instructions: builder.instructions,
            edits: factor.edits,
            swaps: factor.swaps,
            runs: builder.runs.into(),
            overlap: overlap(extent, factor.edits),
        }
    }

    pub fn heap_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.instructions) + size_of_val(&*self.tables)
    }
}

/// How many characters a factor spans between runs, which carry their own history.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    since_run: usize,
    longest: usize,
}

impl Extent {
    pub fn add(&mut self, atom: &Atom) {
        match atom {
            Atom::One(_) => self.since_run += 1,
            // A swap reaches one character into a run, at either end.
            Atom::Run(_) => (self.longest, self.since_run) = (self.longest.max(self.since_run + 1), 1),
            Atom::Alt(branches) => {
                let before = *self;
                for branch in branches {
                    let mut after = before;
                    branch.iter().for_each(|atom| after.add(atom));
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

struct Builder {
    instructions: Vec<Instruction>,
    classes: Vec<Codes>,
    rows: usize,
    runs: u8,
}

impl Builder {
    fn push(&mut self, op: Op) {
        self.instructions.push(Instruction { op, rows: Vec::new() });
    }

    /// Returns the plane for `class`. A later table is applied only when its first class is needed, so
    /// a step that exits early skips it.
    fn plane(&mut self, class: &Class) -> u8 {
        self.rows += 1;
        let codes = Codes::of_ranges(class.set.ranges());
        let plane = self.classes.iter().position(|&known| known == codes).unwrap_or_else(|| {
            let plane = self.classes.len();
            if plane > 0 && plane.is_multiple_of(ClassTable::CLASSES) {
                self.push(Op::Classify((plane / ClassTable::CLASSES) as u8));
            }
            self.classes.push(codes);
            plane
        });
        plane as u8
    }

    fn emit(&mut self, atom: &Atom, depth: u8) {
        match atom {
            Atom::One(class) => {
                let plane = self.plane(class);
                match self.instructions.last_mut() {
                    Some(instruction) => instruction.rows.push(plane),
                    None => self.instructions.push(Instruction { op: Op::Nothing, rows: vec![plane] }),
                }
            }
            Atom::Run(class) => {
                let plane = self.plane(class);
                self.push(Op::Run { plane, carry: self.runs });
                self.runs += 1;
            }
            Atom::Alt(branches) => {
                for (index, branch) in branches.iter().enumerate() {
                    self.push(if index == 0 { Op::Split(depth) } else { Op::NextBranch { depth, merge: index > 1 } });
                    branch.iter().for_each(|atom| self.emit(atom, depth + 1));
                }
                self.push(Op::Join(depth));
            }
        }
    }
}
