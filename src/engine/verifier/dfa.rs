//! The `dfa` verifier: a lazy DFA whose states are columns of the dynamic program.
//!
//! Typical text produces few distinct columns, so once the cache is warm, any pattern with any weights
//! takes one table look-up for each character. Assertions depend on the next character, so matches are
//! delayed by one, as in regex-automata: a transition says whether a match ended just *before* the
//! character that it reads.

use std::ops::ControlFlow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::dp::column::Column;
use super::dp::weighted_nfa::WeightedNfa;
use super::{Ends, Verifier, VerifierSearcher, Window};
use crate::engine::Declined;
use crate::engine::problem::Problem;
use crate::pattern::{Cost, LookContext, Side};

/// With more character classes, initializing a state's row takes longer than computing a column.
const MAX_SYMBOLS: usize = 1024;
/// The capacity of each thread's cache. A full cache is cleared, which tests make happen often.
const CACHE_BYTES: usize = if cfg!(test) { 8 << 10 } else { 8 << 20 };

/// The estimated time for each byte with a warm cache.
pub(crate) const NS_PER_BYTE: f64 = 1.4;

const MATCHED: u32 = 1 << 31;
const UNKNOWN: u32 = u32::MAX;

pub(crate) struct Dfa {
    nfa: WeightedNfa,
    /// Indexed by symbol. An extra symbol represents the start or end of the record.
    sides: Vec<Side>,
}

impl Dfa {
    pub fn new(problem: &Problem) -> Result<Self, Declined> {
        let nfa = WeightedNfa::forward(problem);
        let samples = nfa.classes.samples();
        if samples.len() > MAX_SYMBOLS {
            return Err(format!("the pattern distinguishes more than {MAX_SYMBOLS} classes of characters"));
        }
        let looks_around = problem.looks_around();
        let side = |&c: &char| if looks_around { Side::of(Some(c)) } else { Side::Other };
        let sides = samples.iter().map(side).chain([Side::Edge]).collect();
        Ok(Self { nfa, sides })
    }

    fn symbol_or_edge(&self, c: Option<char>) -> usize {
        c.map_or(self.sides.len() - 1, |c| self.nfa.classes.symbol(c))
    }
}

impl Verifier for Dfa {
    fn searcher(self: Arc<Self>) -> Box<dyn VerifierSearcher> {
        Box::new(DfaSearcher {
            column: Column::new(&self.nfa),
            cache: Cache::default(),
            key: Vec::new(),
            cache_misses: 0,
            dfa: self,
        })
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
    /// For each row: the kind of character before the state's position, then its saved column.
    keys: Vec<Arc<[u32]>>,
    states: FxHashMap<Arc<[u32]>, u32>,
    /// The start states, indexed by the kind of character before the window.
    starts: [Option<u32>; Side::ALL.len()],
    bytes: usize,
}

struct DfaSearcher {
    dfa: Arc<Dfa>,
    cache: Cache,
    column: Column,
    key: Vec<u32>,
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
        self.key.clear();
        self.key.push(before as u32);
        self.column.save(nfa, &mut self.key);
        self.intern_key()
    }

    fn intern_key(&mut self) -> u32 {
        let cache = &mut self.cache;
        if let Some(&state) = cache.states.get(&self.key[..]) {
            return state;
        }
        let (state, row) = (cache.transitions.len(), self.dfa.sides.len());
        cache.transitions.resize(state + row, UNKNOWN);
        cache.costs.resize(state + row, 0);
        let key: Arc<[u32]> = self.key[..].into();
        cache.bytes += size_of::<u32>() * (2 * row + key.len() + 16);
        cache.keys.push(key.clone());
        cache.states.insert(key, state as u32);
        state as u32
    }

    /// Computes a transition, and returns its index in the cache.
    #[cold]
    fn compute_transition(&mut self, mut state: u32, symbol: usize) -> usize {
        self.cache_misses += 1;
        let key = self.cache.keys[state as usize / self.dfa.sides.len()].clone();
        if self.cache.bytes > CACHE_BYTES {
            self.cache = Cache::default();
            self.key = key.to_vec();
            state = self.intern_key();
        }
        let (nfa, after) = (&self.dfa.nfa, self.dfa.sides[symbol]);
        self.column.load(&key[1..]);
        self.column.close(nfa, Some(LookContext { before: Side::ALL[key[0] as usize], after }));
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
        let before = self.dfa.sides[self.dfa.symbol_or_edge(window.char_before())];
        let mut state = self.cache.starts[before as usize].unwrap_or_else(|| {
            self.column.clear();
            let state = self.intern_column(before);
            *self.cache.starts[before as usize].insert(state)
        });
        for (offset, c) in window.chars() {
            state = self.step(state, self.dfa.nfa.classes.symbol(c), offset, ends)?;
        }
        self.step(state, self.dfa.symbol_or_edge(window.char_after()), window.range.end, ends).map_continue(drop)
    }

    fn cache_misses(&self) -> usize {
        self.cache_misses
    }

    fn heap_bytes(&self) -> usize {
        self.cache.bytes
    }
}
