//! The `backward` prefilter (on request): nrgrep's [backward scanning](super::windows) with errors. It
//! runs Wu and Manber's [rows](crate::engine::bitparallel::rows) over the Glushkov automaton of any
//! factor.

use std::sync::Arc;

use super::windows::{self, Reader};
use crate::engine::Declined;
use crate::engine::bitparallel::bits::Bits;
use crate::engine::bitparallel::glushkov::Glushkov;
use crate::engine::bitparallel::rows::{Recurrence, Row};
use crate::engine::bitparallel::unit_costs::UnitCosts;
use crate::engine::prefilter::Prefilter;
use crate::engine::prefilter::factor::{Atom, Factor, MAX_EDITS};
use crate::engine::problem::Problem;
use crate::pattern::{CharSet, Node};

pub(crate) fn build(problems: &[Problem]) -> Result<Arc<dyn Prefilter>, Declined> {
    windows::build::<Backward>(problems)
}

struct Backward {
    recurrence: Recurrence<1>,
    all_alive: Row<1>,
}

impl Reader for Backward {
    const MAX_EDITS: usize = MAX_EDITS;

    fn can_read(_: &Atom) -> bool {
        true
    }

    fn new(reversed: &Node, factor: &Factor) -> Result<(Self, Vec<CharSet>), Declined> {
        let automaton = Glushkov::new(reversed.sequence())?;
        let swap = if factor.swaps { 1 } else { UnitCosts::NEVER };
        let recurrence =
            Recurrence::new(&automaton, UnitCosts { ins: 1, del: 1, sub: 1, swap, budget: factor.edits, unit: 1 });
        Ok((Self { all_alive: recurrence.row(automaton.mask(|_| true)), recurrence }, automaton.sets))
    }

    #[inline(always)]
    fn start(&self) -> impl FnMut(Bits<1>) -> Option<bool> {
        let (mut rows, mut accepting_last) = ([self.all_alive; MAX_EDITS + 1], Bits::ZERO);
        move |accepting| {
            let edits = self.recurrence.costs.budget;
            self.recurrence.step(&mut rows[..=edits], accepting, accepting_last, false);
            accepting_last = accepting;
            // Half of a swap is also an insertion, so no swap can be in progress if the top row is
            // empty.
            let top = rows[edits].reached;
            (!top.is_zero()).then(|| !(top & self.recurrence.last).is_zero())
        }
    }
}
