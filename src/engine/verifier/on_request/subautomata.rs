//! The `subautomata` verifier (on request): Bille and Farach-Colton's decomposition of a large
//! automaton into small ones that share look-up tables.
//!
//! The Thompson NFA, in topological order, is split into chunks of a few states, whose error counts
//! pack into one table index. The index says only *which* states accept the character, so a table
//! depends on a chunk's shape and not on its labels or the alphabet: every chunk of a long string uses
//! the same one. Transitions that leave a chunk are followed one by one. Without errors a count is one
//! bit, and this is their algorithm for exact matching.

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use crate::engine::Declined;
use crate::engine::bitparallel::unit_costs::UnitCosts;
use crate::engine::problem::Problem;
use crate::engine::verifier::dp::weighted_nfa::WeightedNfa;
use crate::engine::verifier::{Ends, Verifier, VerifierSearcher, Window};
use crate::pattern::{Look, LookContext, Op, Side};

/// The size of a table index: a chunk's counts, and a bit for each of its states.
const INDEX_BITS: usize = 12;
const MAX_ERRORS: usize = 30;

/// A state without its label.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Slot {
    /// The errors to stay in this state while reading a character (`stay`), and to advance over a
    /// character that it accepts (`accept`) or does not (`reject`).
    stay: usize,
    accept: usize,
    reject: usize,
    /// The errors to advance without reading a character.
    skip: usize,
    /// The target of an epsilon transition inside the chunk.
    jump: Option<usize>,
}

/// How counts are packed. A count is the number of errors left plus one, so 0 is dead and higher is
/// better.
#[derive(Clone, Copy)]
struct Layout {
    bits: usize,
    states: usize,
}

impl Layout {
    #[inline]
    fn get(self, chunk: u16, slot: usize) -> usize {
        usize::from(chunk) >> (slot * self.bits) & ((1 << self.bits) - 1)
    }

    #[inline]
    fn raise(self, chunk: &mut u16, slot: usize, count: usize) -> bool {
        let gain = count.saturating_sub(self.get(*chunk, slot));
        *chunk += (gain << (slot * self.bits)) as u16;
        gain > 0
    }
}

struct Tables {
    /// Indexed by the accepting states and the counts: the counts after a character, and the first
    /// count of the next chunk.
    read: Vec<u16>,
    /// Indexed by the counts: their epsilon closure.
    close: Vec<u16>,
}

impl Tables {
    fn new(layout: Layout, shape: &[Slot]) -> Self {
        let count_bits = layout.bits * layout.states;
        let read = |index: usize| {
            let mut after = 0;
            for (at, slot) in shape.iter().enumerate() {
                let count = layout.get(index as u16, at);
                let step = if index >> (count_bits + at) & 1 == 1 { slot.accept } else { slot.reject };
                layout.raise(&mut after, at, count.saturating_sub(slot.stay));
                layout.raise(&mut after, at + 1, count.saturating_sub(step));
            }
            after
        };
        let close = |mut chunk: u16| loop {
            let before = chunk;
            for (at, slot) in shape.iter().enumerate() {
                let count = layout.get(chunk, at);
                if at + 1 < shape.len() {
                    layout.raise(&mut chunk, at + 1, count.saturating_sub(slot.skip));
                }
                if let Some(target) = slot.jump {
                    layout.raise(&mut chunk, target, count);
                }
            }
            if chunk == before {
                break chunk;
            }
        };
        Self {
            read: (0..1 << (count_bits + layout.states)).map(read).collect(),
            close: (0..1 << count_bits).map(close).collect(),
        }
    }
}

/// An epsilon transition that is in no table, because it leaves the chunk or is an assertion.
struct Exit {
    slot: usize,
    target: (usize, usize),
    errors: usize,
    look: Option<Look>,
}

/// The NFA split into chunks, with the tables for one set of edit costs.
struct Decomposition {
    layout: Layout,
    /// For each chunk, the index of its tables and its exits.
    chunks: Vec<(usize, Vec<Exit>)>,
    tables: Vec<Tables>,
}

impl Decomposition {
    /// Without `errors`, it has only the transitions that lie between the two halves of a swap.
    fn new(nfa: &WeightedNfa, layout: Layout, errors: Option<UnitCosts>) -> Self {
        const NEVER: usize = UnitCosts::NEVER;
        let locate = |state: usize| (state / layout.states, state % layout.states);
        let (mut shapes, mut tables, mut chunks) = (FxHashMap::default(), Vec::new(), Vec::new());
        for (chunk, states) in nfa.automaton.states.chunks(layout.states).enumerate() {
            let (mut shape, mut exits) = (Vec::new(), Vec::new());
            for (at, state) in states.iter().enumerate() {
                let edits = errors.filter(|_| !state.in_exact);
                let stay = edits.map_or(NEVER, |edits| edits.ins);
                let mut slot = Slot { stay, accept: NEVER, reject: NEVER, skip: NEVER, jump: None };
                let next = locate(chunk * layout.states + at + 1);
                let mut exit = |target, errors, look| exits.push(Exit { slot: at, target, errors, look });
                match state.op {
                    Op::Read(_) if errors.is_some() || !state.in_exact => {
                        (slot.reject, slot.skip) = edits.map_or((NEVER, NEVER), |edits| (edits.sub, edits.del));
                        slot.accept = 0;
                    }
                    Op::Split(target) | Op::Jump(target) => {
                        slot.stay = NEVER;
                        slot.skip = if matches!(state.op, Op::Split(_)) { 0 } else { NEVER };
                        match locate(target as usize) {
                            (target_chunk, target) if target_chunk == chunk => slot.jump = Some(target),
                            target => exit(target, 0, None),
                        }
                    }
                    Op::Assert(look) if errors.is_some() => exit(next, 0, Some(look)),
                    Op::Enter if errors.is_some() => slot.skip = 0,
                    _ => {}
                }
                if next.0 > chunk && slot.skip < NEVER {
                    exit(next, slot.skip, None);
                }
                shape.push(slot);
            }
            let shared = *shapes.entry(shape).or_insert_with_key(|shape| {
                tables.push(Tables::new(layout, shape));
                tables.len() - 1
            });
            chunks.push((shared, exits));
        }
        Self { layout, chunks, tables }
    }

    fn read(&self, counts: &mut Counts, accepting: &[u8]) {
        let (count_bits, mut carried) = (self.layout.bits * self.layout.states, 0);
        let end = self.chunks.len().min(counts.live + 1);
        counts.live = 0;
        for (index, chunk) in counts.chunks[..end].iter_mut().enumerate() {
            let after = self.tables[self.chunks[index].0].read
                [usize::from(accepting[index]) << count_bits | usize::from(*chunk)];
            *chunk = after & ((1 << count_bits) - 1);
            self.layout.raise(chunk, 0, carried);
            carried = usize::from(after >> count_bits);
            counts.live = if *chunk == 0 { counts.live } else { index + 1 };
        }
    }

    /// Computes the epsilon closure in one pass, repeated from the target of any backward transition
    /// taken.
    fn close(&self, counts: &mut Counts, context: Option<LookContext>) {
        let mut again = Some(0);
        while let Some(mut index) = again.take() {
            while index < counts.live {
                let (tables, exits) = &self.chunks[index];
                let chunk = self.tables[*tables].close[usize::from(counts.chunks[index])];
                counts.chunks[index] = chunk;
                for exit in exits.iter().filter(|_| chunk != 0) {
                    let is_open = exit.look.is_none_or(|look| context.is_some_and(|context| context.satisfies(look)));
                    let count = self.layout.get(chunk, exit.slot).saturating_sub(exit.errors);
                    if is_open && counts.raise(self.layout, exit.target, count) && exit.target.0 <= index {
                        again = Some(exit.target.0.min(again.unwrap_or(index)));
                    }
                }
                index += 1;
            }
        }
    }
}

#[derive(Clone)]
struct Counts {
    chunks: Vec<u16>,
    /// The chunks from this one on are dead.
    live: usize,
}

impl Counts {
    #[inline]
    fn raise(&mut self, layout: Layout, (chunk, slot): (usize, usize), count: usize) -> bool {
        let is_raised = layout.raise(&mut self.chunks[chunk], slot, count);
        self.live = if is_raised { self.live.max(chunk + 1) } else { self.live };
        is_raised
    }

    fn clear(&mut self) {
        self.chunks[..std::mem::take(&mut self.live)].fill(0);
    }

    fn copy(&mut self, other: &Self) {
        let end = self.live.max(other.live);
        self.chunks[..end].copy_from_slice(&other.chunks[..end]);
        self.live = other.live;
    }
}

struct Subautomata {
    nfa: WeightedNfa,
    errors: UnitCosts,
    edits: Decomposition,
    swaps: Option<Decomposition>,
    /// Indexed by symbol and then by chunk: the states that accept the symbol.
    accepting: Vec<OnceLock<Vec<u8>>>,
}

pub(crate) fn build(problem: &Problem) -> Result<Arc<dyn Verifier>, Declined> {
    let errors = UnitCosts::new(problem)?;
    if errors.budget > MAX_ERRORS {
        return Err(format!("the budget allows more than {MAX_ERRORS} errors"));
    }
    let bits = (errors.budget + 1).ilog2() as usize + 1;
    let (nfa, layout) = (WeightedNfa::forward(problem), Layout { bits, states: INDEX_BITS / (bits + 1) });
    Ok(Arc::new(Subautomata {
        edits: Decomposition::new(&nfa, layout, Some(errors)),
        swaps: (errors.swap < UnitCosts::NEVER).then(|| Decomposition::new(&nfa, layout, None)),
        accepting: vec![OnceLock::new(); nfa.classes.samples().len()],
        nfa,
        errors,
    }))
}

impl Subautomata {
    fn accepting(&self, c: char) -> &[u8] {
        let symbol = self.nfa.classes.symbol(c);
        self.accepting[symbol].get_or_init(|| {
            let accepts = |op| matches!(op, Op::Read(set) if self.nfa.symbol_costs(symbol).is_accepted_by(set));
            let chunks = self.nfa.automaton.states.chunks(self.edits.layout.states);
            chunks.map(|states| states.iter().rfold(0, |bits, state| bits << 1 | u8::from(accepts(state.op)))).collect()
        })
    }

    /// Computes the closure at `offset`, and reports a match that ends there.
    fn visit(&self, counts: &mut Counts, offset: usize, context: LookContext, ends: &mut Ends) -> ControlFlow<()> {
        let (layout, bounds, full) = (self.edits.layout, self.nfa.problem.bounds, self.errors.budget + 1);
        if bounds.allow(context.before) {
            counts.raise(layout, (0, 0), full);
        }
        self.edits.close(counts, Some(context));
        let last = self.nfa.automaton.states.len() - 1;
        let left = counts.chunks.last().map_or(0, |&chunk| layout.get(chunk, last % layout.states));
        match self.errors.cost(full - left) {
            Some(cost) if bounds.allow(context.after) => ends.report(offset, cost),
            _ => ControlFlow::Continue(()),
        }
    }
}

impl Verifier for Subautomata {
    fn searcher(self: Arc<Self>) -> Box<dyn VerifierSearcher> {
        let empty = Counts { chunks: vec![0; self.edits.chunks.len()], live: 0 };
        Box::new(SubautomataSearcher { tables: self, counts: [empty.clone(), empty.clone(), empty] })
    }

    fn ns_per_byte(&self) -> f64 {
        let chunks = self.nfa.problem.live_states() / self.edits.layout.states as f64;
        (8.0 + 4.0 * chunks) * if self.swaps.is_some() { 2.5 } else { 1.0 }
    }

    fn heap_bytes(&self) -> usize {
        let bytes = |it: &Decomposition| it.tables.len() * (4 << INDEX_BITS) + it.chunks.len() * 128;
        let accepting = self.accepting.len() * self.edits.chunks.len();
        self.nfa.heap_bytes() + bytes(&self.edits) + self.swaps.as_ref().map_or(0, bytes) + accepting
    }
}

struct SubautomataSearcher {
    tables: Arc<Subautomata>,
    counts: [Counts; 3],
}

impl VerifierSearcher for SubautomataSearcher {
    fn scan(&mut self, window: &Window<'_>, ends: &mut Ends) -> ControlFlow<()> {
        self.counts.iter_mut().for_each(Counts::clear);
        let (tables, [counts, earlier, swapped]) = (&*self.tables, &mut self.counts);
        let (layout, mut before) = (tables.edits.layout, Side::of(window.char_before()));
        let mut accepting_last = tables.accepting('\0');
        for (offset, c) in window.chars() {
            let (after, accepting) = (Side::of(Some(c)), tables.accepting(c));
            tables.visit(counts, offset, LookContext { before, after }, ends)?;
            if let Some(swaps) = &tables.swaps {
                std::mem::swap(earlier, swapped);
                earlier.copy(counts);
                swaps.read(swapped, accepting);
                swaps.close(swapped, None);
                swaps.read(swapped, accepting_last);
            }
            tables.edits.read(counts, accepting);
            for (index, &chunk) in swapped.chunks[..swapped.live].iter().enumerate() {
                for slot in 0..layout.states {
                    counts.raise(layout, (index, slot), layout.get(chunk, slot).saturating_sub(tables.errors.swap));
                }
            }
            (before, accepting_last) = (after, accepting);
        }
        tables.visit(counts, window.range.end, LookContext { before, after: Side::of(window.char_after()) }, ends)
    }
}
