//! The `bndm` prefilter (on request): [backward scanning](super::windows) without errors for an
//! [extended string](crate::engine::bitparallel::extended). With a budget of `k` edits it looks for `k
//! + 1` pieces.

use std::sync::Arc;

use super::windows::{self, Reader};
use crate::engine::Declined;
use crate::engine::bitparallel::bits::Bits;
use crate::engine::bitparallel::extended::{Extended, Positions};
use crate::engine::prefilter::Prefilter;
use crate::engine::prefilter::factor::{Atom, Factor};
use crate::engine::problem::Problem;
use crate::pattern::{CharSet, Node};

pub(crate) fn build(problems: &[Problem]) -> Result<Arc<dyn Prefilter>, Declined> {
    windows::build::<Extended<1>>(problems)
}

impl Reader for Extended<1> {
    const MAX_EDITS: usize = 0;

    fn can_read(atom: &Atom) -> bool {
        let Atom::Alt(branches) = atom else { return true };
        branches.iter().all(|branch| matches!(branch[..], [] | [Atom::One(_)]))
    }

    fn new(reversed: &Node, _: &Factor) -> Result<(Self, Vec<CharSet>), Declined> {
        let positions = Positions::new(reversed.sequence())?;
        Ok((Self::new(&positions), positions.sets))
    }

    #[inline(always)]
    fn start(&self) -> impl FnMut(Bits<1>) -> Option<bool> {
        let mut states = Bits::ONES;
        move |accepting| {
            states = self.step(states, accepting, false);
            (!states.is_zero()).then(|| states.has(self.last))
        }
    }
}
