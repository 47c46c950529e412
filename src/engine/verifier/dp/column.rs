//! One column of the dynamic program: for each state, the cheapest way to be there.
//!
//! Only states within the budget are kept (Ukkonen's cut-off), so a step's time follows the
//! budget and not the pattern's length.

use super::weighted_nfa::WeightedNfa;
use crate::pattern::{Cost, LookContext, Op};

/// A cost above a tag. The tag rides along a path and breaks ties: the lower wins.
type Value = u64;
const TAG_BITS: u32 = 40;
pub(crate) const MAX_TAG: u64 = (1 << TAG_BITS) - 1;

fn value_of(cost: Cost) -> Value {
    Value::from(cost) << TAG_BITS
}

fn cost_of(value: Value) -> Cost {
    (value >> TAG_BITS) as Cost
}

/// Values by state, with the states whose value has yet to be passed on.
struct Cells {
    /// The value of a state that is over the budget.
    dead: Value,
    values: Vec<Value>,
    live: Vec<u32>,
    /// A bit for each state. Taking the lowest first visits each once, but for loops.
    waiting: Vec<u64>,
    first_waiting: usize,
    waiting_count: usize,
}

impl Cells {
    fn new(machine: &WeightedNfa) -> Self {
        let (states, dead) = (machine.automaton.states.len(), value_of(machine.problem.budget + 1));
        let waiting = vec![0; states.div_ceil(64)];
        Self { dead, values: vec![dead; states], live: Vec::new(), waiting, first_waiting: 0, waiting_count: 0 }
    }

    #[inline]
    fn offer(&mut self, state: u32, value: Value) {
        let held = &mut self.values[state as usize];
        if value < *held {
            if *held == self.dead {
                self.live.push(state);
            }
            *held = value;
            self.wake(state);
        }
    }

    #[inline]
    fn wake(&mut self, state: u32) {
        let (word, bit) = (state as usize / 64, 1 << (state % 64));
        self.waiting_count += usize::from(self.waiting[word] & bit == 0);
        self.waiting[word] |= bit;
        self.first_waiting = self.first_waiting.min(word);
    }

    #[inline]
    fn next_waiting(&mut self) -> Option<(u32, Value)> {
        self.waiting_count = self.waiting_count.checked_sub(1)?;
        while self.waiting[self.first_waiting] == 0 {
            self.first_waiting += 1;
        }
        let word = &mut self.waiting[self.first_waiting];
        let state = self.first_waiting * 64 + word.trailing_zeros() as usize;
        *word &= *word - 1;
        Some((state as u32, self.values[state]))
    }

    fn clear(&mut self) {
        for state in self.live.drain(..) {
            self.values[state as usize] = self.dead;
            self.waiting[state as usize / 64] = 0;
        }
        self.waiting_count = 0;
    }
}

pub(crate) struct Column {
    cells: Cells,
    spare: Cells,
    /// Reading states that let the last character go by, to read it after the next one.
    swapping: Vec<(u32, Value)>,
    last_symbol: usize,
}

impl Column {
    pub fn new(machine: &WeightedNfa) -> Self {
        Self { cells: Cells::new(machine), spare: Cells::new(machine), swapping: Vec::new(), last_symbol: 0 }
    }

    pub fn clear(&mut self) {
        self.cells.clear();
        self.swapping.clear();
    }

    pub fn is_dead(&self) -> bool {
        self.cells.live.is_empty() && self.swapping.is_empty()
    }

    /// Lets a match start here.
    pub fn start(&mut self, tag: u64) {
        self.cells.offer(0, tag);
    }

    /// The cost and tag of the best match that ends here, once the column is closed.
    pub fn accepted(&self) -> Option<(Cost, u64)> {
        let value = *self.cells.values.last()?;
        (value < self.cells.dead).then(|| (cost_of(value), value & MAX_TAG))
    }

    /// Takes every move that reads no text. Without a `gap`, no assertion is passed.
    pub fn close(&mut self, machine: &WeightedNfa, gap: Option<LookContext>) {
        let cells = &mut self.cells;
        while let Some((at, value)) = cells.next_waiting() {
            let state = machine.automaton.states[at as usize];
            match state.op {
                Op::Read(set) if !state.in_exact => {
                    cells.offer(at + 1, value + value_of(machine.deletions[set as usize]))
                }
                Op::Split(other) => {
                    cells.offer(at + 1, value);
                    cells.offer(other, value);
                }
                Op::Jump(target) => cells.offer(target, value),
                Op::Assert(look) if gap.is_some_and(|gap| gap.satisfies(look)) => cells.offer(at + 1, value),
                Op::Enter => cells.offer(at + 1, value),
                Op::Read(_) | Op::Assert(_) | Op::Accept => {}
            }
        }
    }

    /// Moves a closed column over one character.
    pub fn read(&mut self, machine: &WeightedNfa, symbol: usize) {
        let (states, reading) = (&machine.automaton.states, machine.reading(symbol));
        self.finish_swaps(machine, symbol);
        std::mem::swap(&mut self.cells, &mut self.spare);
        let (old, new) = (&self.spare, &mut self.cells);
        new.clear();
        for (at, value) in self.swapping.drain(..) {
            new.offer(at, value);
        }
        for &at in &old.live {
            let (state, value) = (states[at as usize], old.values[at as usize]);
            match state.op {
                Op::Split(_) | Op::Jump(_) => continue,
                Op::Read(set) if state.in_exact && reading.is_accepted_by(set) => new.offer(at + 1, value),
                Op::Read(set) if !state.in_exact => {
                    new.offer(at + 1, value + value_of(reading.cost_at(set)));
                    let swapped = value + value_of(machine.problem.prices.swap);
                    let may_follow = |op| match op {
                        Op::Read(second) => reading.is_accepted_by(second),
                        op => matches!(op, Op::Split(_) | Op::Jump(_)),
                    };
                    if swapped < new.dead && may_follow(states[at as usize + 1].op) {
                        self.swapping.push((at, swapped));
                    }
                }
                _ => {}
            }
            if !state.in_exact {
                new.offer(at, value + value_of(reading.insertion));
            }
        }
        self.last_symbol = symbol;
    }

    /// Replaces the swaps under way by the states where those that `symbol` completes arrive.
    fn finish_swaps(&mut self, machine: &WeightedNfa, symbol: usize) {
        if self.swapping.is_empty() {
            return;
        }
        let (states, between) = (&machine.automaton.states, &mut self.spare);
        between.clear();
        for (at, value) in self.swapping.drain(..) {
            if matches!(states[at as usize].op, Op::Read(set) if machine.reading(symbol).is_accepted_by(set)) {
                between.offer(at + 1, value);
            }
        }
        while let Some((at, value)) = between.next_waiting() {
            match states[at as usize].op {
                Op::Read(set) if machine.reading(self.last_symbol).is_accepted_by(set) => {
                    self.swapping.push((at + 1, value));
                }
                Op::Split(other) => {
                    between.offer(at + 1, value);
                    between.offer(other, value);
                }
                Op::Jump(target) => between.offer(target, value),
                _ => {}
            }
        }
    }

    /// Appends words that are equal for columns that behave alike. Tags are dropped.
    pub fn save(&mut self, machine: &WeightedNfa, words: &mut Vec<u32>) {
        self.cells.live.sort_unstable();
        self.swapping.sort_unstable();
        let last_symbol = if self.swapping.is_empty() { 0 } else { self.last_symbol as u32 };
        words.extend([last_symbol, self.swapping.len() as u32]);
        words.extend(self.swapping.iter().flat_map(|&(at, value)| [at, cost_of(value)]));
        for &at in &self.cells.live {
            if !matches!(machine.automaton.states[at as usize].op, Op::Split(_) | Op::Jump(_)) {
                words.extend([at, cost_of(self.cells.values[at as usize])]);
            }
        }
    }

    /// Undoes [`save`](Self::save).
    pub fn load(&mut self, words: &[u32]) {
        self.clear();
        self.last_symbol = words[0] as usize;
        let (swaps, cells) = words[2..].as_chunks().0.split_at(words[1] as usize);
        self.swapping.extend(swaps.iter().map(|&[at, cost]| (at, value_of(cost))));
        cells.iter().for_each(|&[at, cost]| self.cells.offer(at, value_of(cost)));
    }
}
