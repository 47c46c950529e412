//! One column of the dynamic program: for each NFA state, the lowest cost of reaching it.
//!
//! Only states within the budget are kept (Ukkonen's cut-off), so the time of a step depends on the
//! budget and not on the pattern's length.

use super::weighted_nfa::WeightedNfa;
use crate::pattern::{Cost, LookContext, Op};

/// A cost in the high bits and a tag in the low [`TAG_BITS`]. The tag is carried unchanged along a
/// path, and the lower tag wins a tie between equal costs.
type Value = u64;
const TAG_BITS: u32 = 40;
pub(crate) const MAX_TAG: u64 = (1 << TAG_BITS) - 1;

fn value_of(cost: Cost) -> Value {
    Value::from(cost) << TAG_BITS
}

fn cost_of(value: Value) -> Cost {
    (value >> TAG_BITS) as Cost
}

/// The value of each state, and a worklist of the states whose value has yet to be propagated.
struct Cells {
    /// The value of a state that is over the budget.
    dead: Value,
    values: Vec<Value>,
    live: Vec<u32>,
    /// The worklist, as a bit set. Taking the lowest state first visits each state once, except in
    /// loops.
    pending: Vec<u64>,
    first_pending_word: usize,
    pending_count: usize,
}

impl Cells {
    fn new(nfa: &WeightedNfa) -> Self {
        let (states, dead) = (nfa.automaton.states.len(), value_of(nfa.problem.budget + 1));
        let pending = vec![0; states.div_ceil(64)];
        Self { dead, values: vec![dead; states], live: Vec::new(), pending, first_pending_word: 0, pending_count: 0 }
    }

    #[inline]
    fn relax(&mut self, state: u32, value: Value) {
        let current = &mut self.values[state as usize];
        if value < *current {
            if *current == self.dead {
                self.live.push(state);
            }
            *current = value;
            self.mark_pending(state);
        }
    }

    #[inline]
    fn mark_pending(&mut self, state: u32) {
        let (word, bit) = (state as usize / 64, 1 << (state % 64));
        self.pending_count += usize::from(self.pending[word] & bit == 0);
        self.pending[word] |= bit;
        self.first_pending_word = self.first_pending_word.min(word);
    }

    #[inline]
    fn pop_pending(&mut self) -> Option<(u32, Value)> {
        self.pending_count = self.pending_count.checked_sub(1)?;
        while self.pending[self.first_pending_word] == 0 {
            self.first_pending_word += 1;
        }
        let word = &mut self.pending[self.first_pending_word];
        let state = self.first_pending_word * 64 + word.trailing_zeros() as usize;
        *word &= *word - 1;
        Some((state as u32, self.values[state]))
    }

    fn clear(&mut self) {
        for state in self.live.drain(..) {
            self.values[state as usize] = self.dead;
            self.pending[state as usize / 64] = 0;
        }
        self.pending_count = 0;
    }
}

pub(crate) struct Column {
    cells: Cells,
    scratch: Cells,
    /// Swaps in progress: `Read` states that skipped the last character, to match it after the next
    /// one.
    pending_swaps: Vec<(u32, Value)>,
    last_symbol: usize,
}

impl Column {
    pub fn new(nfa: &WeightedNfa) -> Self {
        Self { cells: Cells::new(nfa), scratch: Cells::new(nfa), pending_swaps: Vec::new(), last_symbol: 0 }
    }

    pub fn clear(&mut self) {
        self.cells.clear();
        self.pending_swaps.clear();
    }

    pub fn is_dead(&self) -> bool {
        self.cells.live.is_empty() && self.pending_swaps.is_empty()
    }

    /// Lets a match start here.
    pub fn start(&mut self, tag: u64) {
        self.cells.relax(0, tag);
    }

    /// The cost and tag of the best match that ends here, once the column is closed.
    pub fn accepted(&self) -> Option<(Cost, u64)> {
        let value = *self.cells.values.last()?;
        (value < self.cells.dead).then(|| (cost_of(value), value & MAX_TAG))
    }

    /// Computes the epsilon closure: follows every transition that reads no text, deletions included.
    /// Without a `context`, no assertion is satisfied.
    pub fn close(&mut self, nfa: &WeightedNfa, context: Option<LookContext>) {
        let cells = &mut self.cells;
        while let Some((at, value)) = cells.pop_pending() {
            let state = nfa.automaton.states[at as usize];
            match state.op {
                Op::Read(set) if !state.in_exact => cells.relax(at + 1, value + value_of(nfa.deletions[set as usize])),
                Op::Split(other) => {
                    cells.relax(at + 1, value);
                    cells.relax(other, value);
                }
                Op::Jump(target) => cells.relax(target, value),
                Op::Assert(look) if context.is_some_and(|context| context.satisfies(look)) => {
                    cells.relax(at + 1, value)
                }
                Op::Enter => cells.relax(at + 1, value),
                Op::Pay(cost) => cells.relax(at + 1, value + value_of(cost)),
                Op::Read(_) | Op::Assert(_) | Op::Accept => {}
            }
        }
    }

    /// Advances a closed column by one character.
    pub fn read(&mut self, nfa: &WeightedNfa, symbol: usize) {
        let (states, costs) = (&nfa.automaton.states, nfa.symbol_costs(symbol));
        self.finish_swaps(nfa, symbol);
        std::mem::swap(&mut self.cells, &mut self.scratch);
        let (old, new) = (&self.scratch, &mut self.cells);
        new.clear();
        for (at, value) in self.pending_swaps.drain(..) {
            new.relax(at, value);
        }
        for &at in &old.live {
            let (state, value) = (states[at as usize], old.values[at as usize]);
            match state.op {
                Op::Split(_) | Op::Jump(_) => continue,
                Op::Read(set) if state.in_exact && costs.is_accepted_by(set) => new.relax(at + 1, value),
                Op::Read(set) if !state.in_exact => {
                    new.relax(at + 1, value + value_of(costs.cost_at(set)));
                    let swapped = value + value_of(nfa.problem.cost_table.swap);
                    let may_follow = |op| match op {
                        Op::Read(second) => costs.is_accepted_by(second),
                        op => matches!(op, Op::Split(_) | Op::Jump(_)),
                    };
                    if swapped < new.dead && may_follow(states[at as usize + 1].op) {
                        self.pending_swaps.push((at, swapped));
                    }
                }
                _ => {}
            }
            if !state.in_exact {
                new.relax(at, value + value_of(costs.insertion));
            }
        }
        self.last_symbol = symbol;
    }

    /// Replaces the swaps in progress by the target states of those that `symbol` completes.
    fn finish_swaps(&mut self, nfa: &WeightedNfa, symbol: usize) {
        if self.pending_swaps.is_empty() {
            return;
        }
        let (states, between) = (&nfa.automaton.states, &mut self.scratch);
        between.clear();
        for (at, value) in self.pending_swaps.drain(..) {
            if matches!(states[at as usize].op, Op::Read(set) if nfa.symbol_costs(symbol).is_accepted_by(set)) {
                between.relax(at + 1, value);
            }
        }
        while let Some((at, value)) = between.pop_pending() {
            match states[at as usize].op {
                Op::Read(set) if nfa.symbol_costs(self.last_symbol).is_accepted_by(set) => {
                    self.pending_swaps.push((at + 1, value));
                }
                Op::Split(other) => {
                    between.relax(at + 1, value);
                    between.relax(other, value);
                }
                Op::Jump(target) => between.relax(target, value),
                _ => {}
            }
        }
    }

    /// The tags that [`save`](Self::save) would keep, perhaps several times each.
    pub fn tags(&self, nfa: &WeightedNfa) -> impl Iterator<Item = u64> {
        self.saved_cells(nfa).map(|(_, value)| value & MAX_TAG)
    }

    /// Appends a canonical encoding of a closed column, so that equivalent columns give equal words. `tag_code` must
    /// give a tag a number below 256.
    pub fn save(&mut self, nfa: &WeightedNfa, tag_code: impl Fn(u64) -> u32, words: &mut Vec<u32>) {
        self.cells.live.sort_unstable();
        self.pending_swaps.sort_unstable();
        let last_symbol = if self.pending_swaps.is_empty() { 0 } else { self.last_symbol as u32 };
        words.extend([last_symbol, self.pending_swaps.len() as u32]);
        for (at, value) in self.saved_cells(nfa) {
            words.extend([at, cost_of(value) << 8 | tag_code(value & MAX_TAG)]);
        }
    }

    /// The swaps in progress, and then the states that can still read or accept.
    fn saved_cells(&self, nfa: &WeightedNfa) -> impl Iterator<Item = (u32, Value)> {
        let is_kept =
            |&&at: &&u32| !matches!(nfa.automaton.states[at as usize].op, Op::Split(_) | Op::Jump(_) | Op::Pay(_));
        let cells = self.cells.live.iter().filter(is_kept).map(|&at| (at, self.cells.values[at as usize]));
        self.pending_swaps.iter().copied().chain(cells)
    }

    /// Restores a column from the output of [`save`](Self::save).
    pub fn load(&mut self, words: &[u32], tag_of: impl Fn(u32) -> u64) {
        self.clear();
        self.last_symbol = words[0] as usize;
        let value = |word: u32| value_of(word >> 8) | tag_of(word & 0xff);
        let (swaps, cells) = words[2..].as_chunks().0.split_at(words[1] as usize);
        self.pending_swaps.extend(swaps.iter().map(|&[at, word]| (at, value(word))));
        cells.iter().for_each(|&[at, word]| self.cells.relax(at, value(word)));
    }
}
