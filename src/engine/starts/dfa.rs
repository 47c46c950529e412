//! A lazy DFA over the tagged columns of the backward pass.
//!
//! Tags are offsets, which never repeat. But only their order affects a step, so a state holds the *rank* of each tag,
//! and the offsets are kept in a list beside it. A transition says which of them are still in use after it.

use super::step::{Step, tag_of_end};
use crate::engine::verifier::dp::column::Column;
use crate::engine::verifier::dp::states::{MAX_SYMBOLS, States};
use crate::engine::verifier::dp::weighted_nfa::WeightedNfa;
use crate::pattern::{Cost, Side};

/// A column with this many different tags is left to the dynamic program.
const MAX_ENDS: usize = if cfg!(test) { 6 } else { 32 };
/// A full cache is cleared when no match is in progress.
const CACHE_BYTES: usize = if cfg!(test) { 16 << 10 } else { 2 << 20 };
/// One transition is computed for this many steps at most. That takes the time of about three steps of the dynamic
/// program, so little is lost if the cache keeps missing.
const STEPS_PER_MISS: i64 = if cfg!(test) { 1 } else { 6 };
/// No transition is computed in the first steps, so a pattern with few hits builds nothing.
const FIRST_CREDIT: i64 = if cfg!(test) { -10 } else { -200 };
/// The cap on the credit, so that a cache that starts to miss on different text is soon left alone.
const MAX_CREDIT: i64 = 100_000;

#[derive(Clone, Copy)]
struct Transition {
    next: u32,
    /// A bit for the rank of each end that is still in use. The step's own offset has the highest rank.
    kept: u32,
    /// The cost of the best match that starts here, and the rank of its end.
    accepted: Option<(Cost, u8)>,
}

pub(super) struct TaggedDfa {
    states: States,
    /// A state is the offset of its row, which has two for each symbol.
    transitions: Vec<Option<Transition>>,
    row: usize,
    /// The states without a match in progress, by the kind of character after the offset.
    starts: [Option<u32>; Side::ALL.len()],
    /// By rank, the offsets for the current state's tags.
    ends: [usize; MAX_ENDS],
    end_count: usize,
    /// In steps.
    credit: i64,
}

impl TaggedDfa {
    pub fn new(nfa: &WeightedNfa) -> Self {
        Self {
            states: States::default(),
            transitions: Vec::new(),
            row: 2 * nfa.sides.len(),
            starts: Default::default(),
            ends: [0; MAX_ENDS],
            end_count: 0,
            credit: if nfa.sides.len() > MAX_SYMBOLS { i64::MIN } else { FIRST_CREDIT },
        }
    }

    #[inline]
    pub fn start(&mut self, nfa: &WeightedNfa, column: &mut Column, after: Side) -> u32 {
        if self.heap_bytes() > CACHE_BYTES {
            *self = Self { credit: self.credit, ..Self::new(nfa) };
        }
        self.end_count = 0;
        self.starts[after as usize].unwrap_or_else(|| {
            column.clear();
            let state = self.states.intern(column, nfa, after, |_| 0) * self.row as u32;
            *self.starts[after as usize].insert(state)
        })
    }

    /// The next state, and the cost and the end of the best match that starts at the offset `at`. If it gives `None`,
    /// it has put `state` into `column`, for the dynamic program to go on from.
    #[inline]
    pub fn step(
        &mut self,
        nfa: &WeightedNfa,
        column: &mut Column,
        state: u32,
        step: Step,
        at: usize,
    ) -> Option<(u32, Option<(Cost, usize)>)> {
        let index = state as usize + 2 * step.symbol + usize::from(step.is_end);
        let Transition { next, mut kept, accepted } =
            self.transitions.get(index).copied().flatten().or_else(|| self.compute(nfa, column, index, step))?;
        let accepted = accepted.map(|(cost, rank)| (cost, self.ends[usize::from(rank)]));
        self.ends[self.end_count] = at;
        self.end_count = kept.trailing_ones() as usize;
        kept &= kept.wrapping_add(1);
        while kept != 0 {
            self.ends[self.end_count] = self.ends[kept.trailing_zeros() as usize];
            (self.end_count, kept) = (self.end_count + 1, kept & (kept - 1));
        }
        Some((next, accepted))
    }

    #[cold]
    fn compute(&mut self, nfa: &WeightedNfa, column: &mut Column, index: usize, step: Step) -> Option<Transition> {
        if self.credit < 0 || self.end_count == MAX_ENDS || self.heap_bytes() > CACHE_BYTES {
            self.states.load(index / self.row, column, |rank| tag_of_end(self.ends[rank as usize]));
            return None;
        }
        self.credit -= STEPS_PER_MISS;
        let after = self.states.load(index / self.row, column, u64::from);
        let accepted = step.apply(nfa, column, after, self.end_count as u64).map(|(cost, rank)| (cost, rank as u8));
        column.close(nfa, None);
        let kept = column.tags(nfa).fold(0_u32, |kept, rank| kept | 1 << rank);
        let new_rank = |rank: u64| (kept & ((1_u32 << rank) - 1)).count_ones();
        let next = self.states.intern(column, nfa, nfa.sides[step.symbol], new_rank) * self.row as u32;
        self.transitions.resize(self.states.len() * self.row, None);
        Some(*self.transitions[index].insert(Transition { next, kept, accepted }))
    }

    /// Whether no match is in progress after the last step.
    #[inline]
    pub fn is_dead(&self) -> bool {
        self.end_count == 0
    }

    /// For each step of the pass, by the DFA or not.
    #[inline]
    pub fn count_step(&mut self) {
        self.credit = MAX_CREDIT.min(self.credit + 1);
    }

    #[inline]
    pub fn heap_bytes(&self) -> usize {
        size_of_val(&*self.transitions) + self.states.heap_bytes()
    }
}
