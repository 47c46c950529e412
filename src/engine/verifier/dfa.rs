//! The `dfa` verifier: a lazy DFA whose states are columns of the dynamic program.
//!
//! Typical text produces few distinct columns, so once the cache is warm, any pattern with any weights
//! takes one table look-up for each character. Assertions depend on the next character, so matches are
//! delayed by one, as in regex-automata: a transition says whether a match ended just *before* the
//! character that it reads.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::dp::column::Column;
use super::dp::states::{MAX_SYMBOLS, States};
use super::dp::weighted_nfa::WeightedNfa;
use super::{Ends, Verifier, VerifierSearcher, Window};
use crate::engine::Declined;
use crate::engine::problem::Problem;
use crate::pattern::{Cost, LookContext, Side};

/// The capacity of each thread's cache. A full cache is cleared, which tests make happen often.
const CACHE_BYTES: usize = if cfg!(test) { 8 << 10 } else { 8 << 20 };

/// The estimated time for each byte with a warm cache.
pub(crate) const NS_PER_BYTE: f64 = 1.4;

/// A cancel is noticed within this many bytes.
const CANCEL_BYTES: usize = if cfg!(test) { 16 } else { 4 << 10 };

const MATCHED: u32 = 1 << 31;
const UNKNOWN: u32 = u32::MAX;

pub(crate) struct Dfa {
    nfa: WeightedNfa,
}

impl Dfa {
    pub fn new(problem: &Problem) -> Result<Self, Declined> {
        let nfa = WeightedNfa::forward(problem);
        if nfa.classes.samples().len() > MAX_SYMBOLS {
            return Err(format!("the pattern distinguishes more than {MAX_SYMBOLS} classes of characters"));
        }
        Ok(Self { nfa })
    }
}

impl Verifier for Dfa {
    fn searcher(self: Arc<Self>) -> Box<dyn VerifierSearcher> {
        Box::new(DfaSearcher { column: Column::new(&self.nfa), cache: Cache::default(), cache_misses: 0, dfa: self })
    }

    fn ns_per_byte(&self) -> f64 {
        NS_PER_BYTE
    }

    fn heap_bytes(&self) -> usize {
        self.nfa.heap_bytes()
    }
}

/// The states and transitions computed so far. A state's ID is the offset of its row in `transitions`.
#[derive(Default)]
struct Cache {
    /// The next state, with [`MATCHED`] set if a match ends before the symbol; or [`UNKNOWN`].
    transitions: Vec<u32>,
    /// The cost of that match.
    costs: Vec<Cost>,
    states: States,
    /// The start states, indexed by the kind of character before the window.
    starts: [Option<u32>; Side::ALL.len()],
}

impl Cache {
    fn heap_bytes(&self) -> usize {
        size_of_val(&*self.transitions) + size_of_val(&*self.costs) + self.states.heap_bytes()
    }
}

struct DfaSearcher {
    dfa: Arc<Dfa>,
    cache: Cache,
    column: Column,
    cache_misses: usize,
}

impl DfaSearcher {
    /// Returns the state for the current column, which has just read a character of the kind `before`.
    fn intern_column(&mut self, before: Side) -> u32 {
        let nfa = &self.dfa.nfa;
        if nfa.problem.bounds.allow(before) {
            self.column.start(0);
        }
        self.column.close(nfa, None);
        let (cache, row) = (&mut self.cache, nfa.sides.len());
        let number = cache.states.intern(&mut self.column, nfa, before, |_| 0);
        cache.transitions.resize(cache.states.len() * row, UNKNOWN);
        cache.costs.resize(cache.states.len() * row, 0);
        number * row as u32
    }

    /// The reverse of [`intern_column`](Self::intern_column).
    fn load_column(&mut self, state: u32) -> Side {
        self.cache.states.load(state as usize / self.dfa.nfa.sides.len(), &mut self.column, |_| 0)
    }

    /// Computes a transition, and returns its index in the cache.
    #[cold]
    fn compute_transition(&mut self, mut state: u32, symbol: usize) -> usize {
        self.cache_misses += 1;
        if self.cache.heap_bytes() > CACHE_BYTES {
            let before = self.load_column(state);
            self.cache = Cache::default();
            state = self.intern_column(before);
        }
        let before = self.load_column(state);
        let (nfa, after) = (&self.dfa.nfa, self.dfa.nfa.sides[symbol]);
        self.column.close(nfa, Some(LookContext { before, after }));
        let accepted = self.column.accepted().filter(|_| nfa.problem.bounds.allow(after));
        let mut next = state;
        if after != Side::Edge {
            self.column.read(nfa, symbol);
            next = self.intern_column(after);
        }
        let index = state as usize + symbol;
        (self.cache.transitions[index], self.cache.costs[index]) = match accepted {
            Some((cost, _)) => (next | MATCHED, cost),
            None => (next, 0),
        };
        index
    }

    /// Reads ASCII bytes while their transitions are known and report no match. Returns how many that is.
    #[inline(always)]
    fn skip(&self, state: &mut u32, bytes: &[u8]) -> usize {
        let (classes, transitions) = (&self.dfa.nfa.classes, &self.cache.transitions[..]);
        let mut is_plain = |byte| match classes.ascii_symbol(byte).map(|symbol| transitions[*state as usize + symbol]) {
            Some(next) if next & MATCHED == 0 => {
                *state = next;
                true
            }
            _ => false,
        };
        bytes.iter().position(|&byte| !is_plain(byte)).unwrap_or(bytes.len())
    }

    #[inline(always)]
    fn step(&mut self, state: u32, symbol: usize, offset: usize, ends: &mut Ends) -> ControlFlow<(), u32> {
        let mut index = state as usize + symbol;
        let mut next = self.cache.transitions[index];
        if next & MATCHED != 0 {
            if next == UNKNOWN {
                index = self.compute_transition(state, symbol);
                next = self.cache.transitions[index];
            }
            if next & MATCHED != 0 {
                ends.report(offset, self.cache.costs[index])?;
                next ^= MATCHED;
            }
        }
        ControlFlow::Continue(next)
    }
}

impl VerifierSearcher for DfaSearcher {
    fn scan(&mut self, window: &Window<'_>, ends: &mut Ends) -> ControlFlow<()> {
        let before = self.dfa.nfa.sides[self.dfa.nfa.symbol_or_edge(window.char_before())];
        let mut state = self.cache.starts[before as usize].unwrap_or_else(|| {
            self.column.clear();
            let state = self.intern_column(before);
            *self.cache.starts[before as usize].insert(state)
        });
        let (text, mut at) = (&window.record[..window.range.end], window.range.start);
        loop {
            at += self.skip(&mut state, &text.as_bytes()[at..text.len().min(at + CANCEL_BYTES)]);
            let Some(c) = text[at..].chars().next().filter(|_| !window.cancel.is_cancelled()) else { break };
            state = self.step(state, self.dfa.nfa.classes.symbol(c), at, ends)?;
            at += c.len_utf8();
        }
        self.step(state, self.dfa.nfa.symbol_or_edge(window.char_after()), text.len(), ends).map_continue(drop)
    }

    fn cache_misses(&self) -> usize {
        self.cache_misses
    }

    fn heap_bytes(&self) -> usize {
        self.cache.heap_bytes()
    }
}
