//! Myers' bit vectors, with Hyyrö's transpositions: edit distance to a string at one pace for any budget.
//!
//! Neighbours in a column of the dynamic program differ by one at most, so two bits a position
//! hold the column, and one addition carries a match down it.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::{Ends, Verifier, VerifierSearcher, Window};
use crate::engine::Declined;
use crate::engine::bitparallel::bits::{Bits, in_words};
use crate::engine::bitparallel::masks::Masks;
use crate::engine::bitparallel::unit_costs::{Anchors, Run, UnitCosts, string};
use crate::engine::problem::Problem;
use crate::pattern::{Bounds, Cost};

struct Myers<const N: usize> {
    masks: Masks<N>,
    length: usize,
    errors: UnitCosts,
    swaps: bool,
    anchors: Anchors,
}

pub(crate) fn build(problem: &Problem) -> Result<Arc<dyn Verifier>, Declined> {
    let ((anchors, nodes), errors) = (Anchors::split(problem)?, UnitCosts::new(problem)?);
    let (sets, swaps) = (string(nodes)?, errors.as_edit_distance()?);
    if anchors.start == Bounds::Word {
        return Err("it cannot start a match at some characters only".to_owned());
    }
    if sets.is_empty() {
        return Err("the pattern is empty".to_owned());
    }
    in_words!(
        sets.len().div_ceil(64),
        [1, 2, 4, 16, 160],
        Myers::<N> { masks: Masks::new(&sets, 0), length: sets.len(), errors, swaps, anchors }
    )
}

impl<const N: usize> Verifier for Myers<N> {
    fn searcher(self: Arc<Self>) -> Box<dyn VerifierSearcher> {
        Box::new(self)
    }

    fn ns_per_byte(&self) -> f64 {
        0.5 + 2.0 * N as f64
    }

    fn heap_bytes(&self) -> usize {
        self.masks.heap_bytes()
    }
}

impl<const N: usize> VerifierSearcher for Arc<Myers<N>> {
    fn scan(&mut self, window: &Window<'_>, ends: &mut Ends) -> ControlFlow<()> {
        if self.anchors.start == Bounds::WholeRecord && window.range.start > 0 {
            return ControlFlow::Continue(());
        }
        self.anchors.scan(window, ends, |_| Column {
            myers: self,
            rises: Bits::ONES,
            falls: Bits::ZERO,
            level: Bits::ZERO,
            accepting_last: Bits::ZERO,
            bottom: self.length,
        })
    }
}

struct Column<'a, const N: usize> {
    myers: &'a Myers<N>,
    /// The cells that are one more than the cell above, and one less.
    rises: Bits<N>,
    falls: Bits<N>,
    /// The cells that equal their diagonal neighbour in the column before.
    level: Bits<N>,
    accepting_last: Bits<N>,
    bottom: usize,
}

impl<const N: usize> Run for Column<'_, N> {
    #[inline(always)]
    fn read(&mut self, c: char, may_start: bool) {
        let (rises, falls, accepting) = (self.rises, self.falls, self.myers.masks.of(c));
        let swapped = (!self.level & accepting).shifted() & self.accepting_last;
        self.level = (((accepting & rises) + rises) ^ rises) | (accepting | falls | swapped);
        let (grown, shrunk) = (falls | !(self.level | rises), rises & self.level);
        self.bottom += usize::from(grown.has(self.myers.length - 1));
        self.bottom -= usize::from(shrunk.has(self.myers.length - 1));
        let grown = grown.shifted().or_lowest(!may_start);
        (self.rises, self.falls) = (shrunk.shifted() | !(self.level | grown), grown & self.level);
        if self.myers.swaps {
            self.accepting_last = accepting;
        }
    }

    #[inline(always)]
    fn accepted(&self) -> Option<Cost> {
        self.myers.errors.cost(self.bottom)
    }
}
