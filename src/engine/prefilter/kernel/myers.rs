//! The kernel's sweep for a string with many edits. Its time does not depend on their number.
//!
//! It is Myers' algorithm, with Hyyrö's swaps, and with the text in the place of the pattern: two bits for each text
//! position hold the difference between neighbouring cells in a row of the dynamic program. A step also gives the
//! differences from the row above, which a bit-sliced counter sums to the edit distance at each position.

use std::fmt;

use super::layout::{NotAscii, Sweep, prefetch, union};
use crate::engine::prefilter::Estimate;
use crate::engine::prefilter::factor::frequency::Frequencies;
use crate::engine::prefilter::factor::{Atom, Class, Factor};
use crate::engine::problem::Problem;
use crate::engine::relax::Relaxation;
use crate::engine::simd::{ClassTable, Codes, Isa, LANE, Simd, Vector, WithSimd};
use crate::pattern::Node;

/// With fewer edits, the sweep with a row for each number of edits is faster.
const MIN_EDITS: usize = 4;
/// A match is then shorter than the two steps that warm a lane up.
const MAX_ROWS: usize = LANE;
/// The counter holds the distance less the edits allowed less one, in two's complement.
const DIGITS: usize = 7;
/// The estimated nanoseconds of one row, for one step of all lanes.
const ROW_NS: f64 = 4.0;
/// Each edit below the typical distance is estimated to make a chance match this many times as rare.
const RARITY_PER_EDIT: f64 = 8.0;

pub(super) struct MyersProgram {
    factor: Factor,
    tables: Vec<ClassTable>,
    /// The plane of each position.
    rows: Vec<u8>,
    pub estimate: Estimate,
}

impl MyersProgram {
    /// For the start of the problem's longest string of positions. `None` if that is too short for the edits.
    pub fn new(problem: &Problem, isa: Isa) -> Option<Self> {
        let Relaxation { tree, edits, swaps, skippable } = Relaxation::new(problem).ok()?;
        let edits = Some(edits as usize).filter(|&edits| edits >= MIN_EDITS && skippable.is_none())?;
        let frequencies = Frequencies::guess_from(&problem.tree);
        let string =
            tree.sequence().split(|node| !matches!(node, Node::Char { .. })).max_by_key(|nodes| nodes.len())?;
        let mut classes = Vec::new();
        for node in string.iter().take(MAX_ROWS) {
            node.for_each_set(&mut |set| classes.push(Class { set: set.clone(), frequency: frequencies.of(set) }));
        }
        let estimates = (edits + 1..=classes.len()).map(|length| (length, estimate(&classes[..length], edits, isa)));
        let (length, estimate) = estimates.min_by(|a, b| a.1.total().total_cmp(&b.1.total()))?;
        classes.truncate(length);

        let mut planes = Vec::new();
        let rows = Vec::from_iter(classes.iter().map(|class| {
            let codes = Codes::of_ranges(class.set.ranges());
            let plane = planes.iter().position(|&known| known == codes).unwrap_or(planes.len());
            planes.extend((plane == planes.len()).then_some(codes));
            plane as u8
        }));
        let tables = planes.chunks(ClassTable::CLASSES).map(ClassTable::new).collect();
        let factor = Factor { atoms: classes.into_iter().map(Atom::One).collect(), edits, swaps };
        Some(Self { factor, tables, rows, estimate })
    }

    pub fn run(&self, sweep: Sweep<'_>, isa: Isa) -> Result<(), NotAscii> {
        isa.run(MyersSweep(self, sweep))
    }

    pub fn heap_bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.tables) + size_of_val(&*self.factor.atoms) + self.rows.len()
    }
}

impl fmt::Display for MyersProgram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, by Myers' algorithm", self.factor)
    }
}

fn estimate(classes: &[Class], edits: usize, isa: Isa) -> Estimate {
    // In random text over n letters, about 1 - 1.09 / √n of a string's positions need an edit (Baeza-Yates and Navarro).
    let typical: f64 = classes.iter().map(|class| (1.0 - 1.09 * class.frequency.sqrt()).max(0.0)).sum();
    let scan = ROW_NS * classes.len() as f64 / (isa.lanes() * LANE) as f64;
    Estimate { scan, pass: RARITY_PER_EDIT.powf(edits as f64 - typical).min(1.0) }
}

/// What a row passes from the last position of one step to the first of the next, in the lowest bit.
#[derive(Clone, Copy)]
struct Carry<V> {
    more_than_above: V,
    less_than_above: V,
    swapping: V,
}

struct MyersSweep<'a>(&'a MyersProgram, Sweep<'a>);

impl WithSimd for MyersSweep<'_> {
    type Output = Result<(), NotAscii>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let Self(MyersProgram { factor, tables, rows, .. }, mut sweep) = self;
        let layout = sweep.begin::<S>(0, (rows.len() + factor.edits).div_ceil(LANE));
        let (zero, ones) = (simd.splat(0), simd.splat(u64::MAX));
        let swaps = if factor.swaps { ones } else { zero };
        let mut first_count = [zero; DIGITS];
        for (digit, bits) in first_count.iter_mut().enumerate() {
            *bits = if !factor.edits >> digit & 1 == 1 { ones } else { zero };
        }
        let mut planes = [zero; MAX_ROWS];
        let mut carries = [Carry { more_than_above: simd.splat(1), less_than_above: zero, swapping: zero }; MAX_ROWS];
        let mut all_bytes = zero;

        for step in 0..layout.steps {
            let offset = step * layout.stride;
            prefetch(simd, sweep.ahead, offset);
            let text = layout.load(simd, sweep.codes, offset);
            if !sweep.non_ascii {
                all_bytes = all_bytes | union(text);
            }
            for (planes, table) in planes.as_chunks_mut().0.iter_mut().zip(tables) {
                *planes = simd.classify(&text, table, sweep.non_ascii);
            }
            let (mut more_than_left, mut less_than_left, mut same_as_diagonal) = (zero, zero, ones);
            let (mut accepted_above, mut count) = (zero, first_count);
            for (&plane, carry) in rows.iter().zip(&mut carries) {
                let accepted = planes[usize::from(plane) % MAX_ROWS];
                let swapping = (same_as_diagonal ^ ones) & accepted;
                let swapped = (swapping.shift_left(1) | carry.swapping) & accepted_above;
                let equal = accepted | carry.less_than_above;
                let spread = (equal & more_than_left).wrapping_add(more_than_left) ^ more_than_left;
                same_as_diagonal = spread | equal | less_than_left | swapped;
                let more_than_above = less_than_left | (same_as_diagonal | more_than_left) ^ ones;
                let less_than_above = more_than_left & same_as_diagonal;

                let left_is_more = more_than_above.shift_left(1) | carry.more_than_above;
                let left_is_less = less_than_above.shift_left(1) | carry.less_than_above;
                more_than_left = left_is_less | (same_as_diagonal | left_is_more) ^ ones;
                less_than_left = left_is_more & same_as_diagonal;
                accepted_above = accepted & swaps;
                *carry = Carry {
                    more_than_above: more_than_above.shift_right(63),
                    less_than_above: less_than_above.shift_right(63),
                    swapping: swapping.shift_right(63),
                };

                let mut changing = more_than_above | less_than_above;
                for digit in &mut count {
                    (*digit, changing) = (*digit ^ changing, changing & (*digit ^ less_than_above));
                }
            }
            let is_negative = count[DIGITS - 1];
            if !is_negative.is_zero() && step >= layout.warm_up {
                sweep.steps.push((offset, is_negative.lanes()));
            }
        }
        sweep.finish(simd, &layout, all_bytes)
    }
}
