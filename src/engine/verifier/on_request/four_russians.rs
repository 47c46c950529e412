//! The `four-russians` verifier (on request): the Levenshtein distance between a string and a whole
//! record, by Masek and Paterson's tabulation. As in Bille and Farach-Colton, the table does not depend
//! on the alphabet.
//!
//! One look-up fills a block of three by three cells of the dynamic program. A block's bottom and right
//! edges depend only on the differences (-1, 0 or 1) along its top and left edges, and on which of its
//! pairs of characters are equal. So one table works for every pattern and script.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU16, Ordering};

use crate::engine::Declined;
use crate::engine::bitparallel::bits::{Bits, in_words};
use crate::engine::bitparallel::masks::Masks;
use crate::engine::bitparallel::unit_costs::{Anchors, UnitCosts, string};
use crate::engine::problem::Problem;
use crate::engine::verifier::{Ends, Verifier, VerifierSearcher, Window};
use crate::pattern::{Bounds, CharSet};

const SIDE: usize = 3;
/// An edge is encoded as its differences, each plus one, as digits in base 3.
const EDGES: usize = 27;
const RISING: u8 = EDGES as u8 - 1;
/// No block's rows straddle two words of a mask.
const BLOCKS_PER_WORD: usize = 64 / SIDE;

/// Filled lazily. An entry has the bottom edge, the right edge, and a bit that marks it as computed.
static BLOCKS: [AtomicU16; (EDGES * EDGES) << (SIDE * SIDE)] = [const { AtomicU16::new(0) }; _];

fn steps(edge: u8) -> [i32; SIDE] {
    [1, 3, 9].map(|digit| i32::from(edge / digit % 3) - 1)
}

/// The bottom and right edges of a block that is `columns` wide. `equal` has three bits for each
/// column.
fn compute(top: u8, left: u8, equal: usize, columns: usize) -> [u8; 2] {
    let (mut across, mut down) = (steps(top), steps(left));
    for (column, across) in across.iter_mut().enumerate().take(columns) {
        for (row, down) in down.iter_mut().enumerate() {
            let differs = i32::from(equal >> (column * SIDE + row) & 1 == 0);
            let diagonal = differs.min(*across + 1).min(*down + 1);
            (*across, *down) = (diagonal - *down, diagonal - *across);
        }
    }
    [across, down].map(|steps| steps.iter().rfold(0, |edge, step| edge * 3 + (step + 1) as u8))
}

#[inline]
fn look_up(top: u8, left: u8, equal: usize) -> [u8; 2] {
    const KNOWN: u8 = 0x80;
    let entry = &BLOCKS[(equal * EDGES + usize::from(left)) * EDGES + usize::from(top)];
    match entry.load(Ordering::Relaxed).to_le_bytes() {
        [_, 0] => {
            let [bottom, right] = compute(top, left, equal, SIDE);
            entry.store(u16::from_le_bytes([bottom, right | KNOWN]), Ordering::Relaxed);
            [bottom, right]
        }
        [bottom, right] => [bottom, right & !KNOWN],
    }
}

struct FourRussians<const N: usize> {
    masks: Masks<N>,
    length: usize,
    costs: UnitCosts,
}

pub(crate) fn build(problem: &Problem) -> Result<Arc<dyn Verifier>, Declined> {
    let ((anchors, nodes), costs) = (Anchors::split(problem)?, UnitCosts::new(problem)?);
    if [anchors.start, anchors.end] != [Bounds::WholeRecord; 2] {
        return Err("it compares whole records only".to_owned());
    }
    if costs.as_edit_distance()? {
        return Err("it needs swaps to be off".to_owned());
    }
    let (sets, nothing) = (string(nodes)?, CharSet::from_chars([]));
    let padded: Vec<_> =
        sets.chunks(BLOCKS_PER_WORD * SIDE).flat_map(|word| word.iter().chain([&nothing])).cloned().collect();
    in_words!(
        padded.len().div_ceil(64),
        [1, 4, 16, 160],
        FourRussians::<N> { masks: Masks::new(&padded, 0), length: sets.len(), costs }
    )
}

impl<const N: usize> Verifier for FourRussians<N> {
    fn searcher(self: Arc<Self>) -> Box<dyn VerifierSearcher> {
        Box::new(FourRussiansSearcher { edges: vec![RISING; self.length.div_ceil(SIDE)], tables: self })
    }

    fn ns_per_byte(&self) -> f64 {
        2.0 + 0.3 * self.length as f64
    }

    fn heap_bytes(&self) -> usize {
        self.masks.heap_bytes()
    }
}

struct FourRussiansSearcher<const N: usize> {
    tables: Arc<FourRussians<N>>,
    /// The right edges of the last column of blocks.
    edges: Vec<u8>,
}

impl<const N: usize> FourRussiansSearcher<N> {
    #[inline]
    fn advance(&mut self, columns: &[Bits<N>; SIDE], block: impl Fn(u8, u8, usize) -> [u8; 2]) {
        let mut top = RISING;
        for (word, edges) in self.edges.chunks_mut(BLOCKS_PER_WORD).enumerate() {
            for (index, edge) in edges.iter_mut().enumerate() {
                let rows = |column: &Bits<N>| (column.0[word] >> (index * SIDE)) as usize % (1 << SIDE);
                [top, *edge] = block(top, *edge, columns.iter().rfold(0, |equal, column| equal << SIDE | rows(column)));
            }
        }
    }
}

impl<const N: usize> VerifierSearcher for FourRussiansSearcher<N> {
    fn scan(&mut self, window: &Window<'_>, ends: &mut Ends) -> ControlFlow<()> {
        let FourRussians { length, costs, .. } = *self.tables;
        let could_match = window.range.len() == window.record.len() && window.record.len() / 4 <= length + costs.budget;
        let count = could_match.then(|| window.record.chars().count());
        let Some(count) = count.filter(|count| count.abs_diff(length) <= costs.budget) else {
            return ControlFlow::Continue(());
        };
        self.edges.fill(RISING);
        let mut columns = [Bits::ZERO; SIDE];
        for (index, (_, c)) in window.chars().enumerate() {
            columns[index % SIDE] = self.tables.masks.of(c);
            if index % SIDE == SIDE - 1 {
                self.advance(&columns, look_up);
            }
        }
        self.advance(&columns, |top, left, equal| compute(top, left, equal, count % SIDE));
        let down: i32 = self.edges.iter().flat_map(|&edge| steps(edge)).take(length).sum();
        let cost = costs.cost(count.saturating_add_signed(down as isize));
        cost.map_or(ControlFlow::Continue(()), |cost| ends.report(window.range.end, cost))
    }
}
