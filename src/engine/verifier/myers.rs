//! The `myers` verifier: Myers' bit-vector algorithm for the Levenshtein distance to a string, with
//! Hyyrö's extension to transpositions. Its speed does not depend on the budget.
//!
//! Adjacent cells in a column of the dynamic program differ by at most one, so two bits for each
//! position encode the column, and one addition propagates a match down it.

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
    costs: UnitCosts,
    swaps: bool,
    anchors: Anchors,
}

pub(crate) fn build(problem: &Problem) -> Result<Arc<dyn Verifier>, Declined> {
    let ((anchors, nodes), costs) = (Anchors::split(problem)?, UnitCosts::new(problem)?);
    let (sets, swaps) = (string(nodes)?, costs.as_edit_distance()?);
    if anchors.start == Bounds::Word {
        return Err("it does not support whole-word matching".to_owned());
    }
    if sets.is_empty() {
        return Err("the pattern is empty".to_owned());
    }
    in_words!(
        sets.len().div_ceil(64),
        [1, 2, 4, 8, 16, 48, 160],
        Myers::<N> { masks: Masks::new(&sets, 0), length: sets.len(), costs, swaps, anchors }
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
            vertical_plus: Bits::ONES,
            vertical_minus: Bits::ZERO,
            diagonal_zero: Bits::ZERO,
            accepting_last: Bits::ZERO,
            bottom: self.length,
        })
    }
}

struct Column<'a, const N: usize> {
    myers: &'a Myers<N>,
    /// The cells that are one more than the cell above, and one less.
    vertical_plus: Bits<N>,
    vertical_minus: Bits<N>,
    /// The cells that equal their diagonal neighbour in the column before.
    diagonal_zero: Bits<N>,
    accepting_last: Bits<N>,
    bottom: usize,
}

impl<const N: usize> Run for Column<'_, N> {
    #[inline(always)]
    fn read(&mut self, c: char, may_start: bool) {
        let (vertical_plus, vertical_minus, accepting) =
            (self.vertical_plus, self.vertical_minus, self.myers.masks.of(c));
        let swapped = (!self.diagonal_zero & accepting).shifted() & self.accepting_last;
        self.diagonal_zero =
            (((accepting & vertical_plus) + vertical_plus) ^ vertical_plus) | (accepting | vertical_minus | swapped);
        let (horizontal_plus, horizontal_minus) =
            (vertical_minus | !(self.diagonal_zero | vertical_plus), vertical_plus & self.diagonal_zero);
        self.bottom += usize::from(horizontal_plus.has(self.myers.length - 1));
        self.bottom -= usize::from(horizontal_minus.has(self.myers.length - 1));
        let horizontal_plus = horizontal_plus.shifted().or_lowest(!may_start);
        (self.vertical_plus, self.vertical_minus) = (
            horizontal_minus.shifted() | !(self.diagonal_zero | horizontal_plus),
            horizontal_plus & self.diagonal_zero,
        );
        if self.myers.swaps {
            self.accepting_last = accepting;
        }
    }

    #[inline(always)]
    fn accepted(&self) -> Option<Cost> {
        self.myers.costs.cost(self.bottom)
    }
}
