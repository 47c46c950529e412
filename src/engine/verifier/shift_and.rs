//! The `shift-and` verifier: bit-parallel search without edits for an [extended
//! string](crate::engine::bitparallel::extended).

use std::ops::ControlFlow;
use std::sync::Arc;

use super::{Ends, Verifier, VerifierSearcher, Window};
use crate::engine::Declined;
use crate::engine::bitparallel::bits::{Bits, in_words};
use crate::engine::bitparallel::extended::{Extended, Positions};
use crate::engine::bitparallel::masks::Masks;
use crate::engine::bitparallel::unit_costs::{Anchors, Run, UnitCosts};
use crate::engine::problem::Problem;
use crate::pattern::Cost;

struct ShiftAnd<const N: usize> {
    automaton: Extended<N>,
    masks: Masks<N>,
    anchors: Anchors,
}

pub(crate) fn build(problem: &Problem) -> Result<Arc<dyn Verifier>, Declined> {
    if !UnitCosts::new(problem)?.allows_no_edits() {
        return Err("the budget allows edits".to_owned());
    }
    let (anchors, nodes) = Anchors::split(problem)?;
    let positions = Positions::new(nodes)?;
    in_words!(
        (positions.sets.len() + 2).div_ceil(64),
        [1, 2, 4, 16],
        ShiftAnd::<N> { automaton: Extended::new(&positions), masks: Masks::new(&positions.sets, 1), anchors }
    )
}

impl<const N: usize> Verifier for ShiftAnd<N> {
    fn searcher(self: Arc<Self>) -> Box<dyn VerifierSearcher> {
        Box::new(self)
    }

    fn ns_per_byte(&self) -> f64 {
        1.0 + N as f64
    }

    fn heap_bytes(&self) -> usize {
        self.masks.heap_bytes()
    }
}

impl<const N: usize> VerifierSearcher for Arc<ShiftAnd<N>> {
    fn scan(&mut self, window: &Window<'_>, ends: &mut Ends) -> ControlFlow<()> {
        let ShiftAnd { automaton, ref masks, anchors } = **self;
        anchors.scan(window, ends, |may_start| State {
            automaton,
            masks,
            states: automaton.step(Bits::ZERO, Bits::ZERO, may_start),
        })
    }
}

struct State<'a, const N: usize> {
    automaton: Extended<N>,
    masks: &'a Masks<N>,
    states: Bits<N>,
}

impl<const N: usize> Run for State<'_, N> {
    #[inline(always)]
    fn read(&mut self, c: char, may_start: bool) {
        self.states = self.automaton.step(self.states, self.masks.of(c), may_start);
    }

    #[inline(always)]
    fn accepted(&self) -> Option<Cost> {
        self.states.has(self.automaton.last).then_some(0)
    }
}
