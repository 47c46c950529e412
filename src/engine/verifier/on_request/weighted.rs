//! The `weighted` verifier (on request): Navarro's regex search with arbitrary integer weights. Each
//! state of the Glushkov automaton has a cost counter, and the counters are packed into words.
//!
//! ```text
//! C' = min(C + insertion[c], H[J[C] + substitution[c]])
//! ```
//!
//! `J` propagates each counter to the states that follow it, and `H` along every chain of deletions.
//! Both distribute over `min`, so they are split into tables for a few counters each.

use std::ops::ControlFlow;
use std::sync::Arc;

use crate::engine::Declined;
use crate::engine::bitparallel::bits::{Bits, in_words};
use crate::engine::bitparallel::glushkov::Glushkov;
use crate::engine::bitparallel::unit_costs::{Anchors, Run};
use crate::engine::problem::Problem;
use crate::engine::verifier::dp::char_classes::CharClasses;
use crate::engine::verifier::{Ends, Verifier, VerifierSearcher, Window};
use crate::pattern::{Cost, FORBIDDEN};

const MAX_BUDGET: Cost = 254;
/// Each of `J` and `H` is split until it fits in this, or has one counter to a table.
const TABLE_BYTES: usize = if cfg!(test) { 4 << 10 } else { 64 << 10 };

/// Arithmetic on all the counters at once. Each has a spare top bit, and none straddles two words.
#[derive(Clone, Copy)]
struct Packing {
    /// The bits of a counter, without the spare one.
    bits: usize,
    /// The value of a counter that is over the budget.
    dead: Cost,
    /// A word with a 1 in each counter.
    ones: u64,
}

impl Packing {
    fn new(budget: Cost) -> Self {
        let bits = (budget + 1).ilog2() as usize + 1;
        Self { bits, dead: budget + 1, ones: (0..64 / (bits + 1)).map(|counter| 1 << (counter * (bits + 1))).sum() }
    }

    fn per_word(self) -> usize {
        64 / (self.bits + 1)
    }

    /// The word and the shift of a counter.
    fn locate(self, counter: usize) -> (usize, usize) {
        (counter / self.per_word(), counter % self.per_word() * (self.bits + 1))
    }

    #[inline(always)]
    fn all_dead<const N: usize>(self) -> Bits<N> {
        Bits([self.ones * u64::from(self.dead); N])
    }

    /// The counters that are not listed are dead.
    fn pack<const N: usize>(self, values: impl IntoIterator<Item = (usize, Cost)>) -> Bits<N> {
        let mut counters = self.all_dead();
        for (counter, value) in values {
            let (word, shift) = self.locate(counter);
            counters.0[word] -= u64::from(self.dead.saturating_sub(value)) << shift;
        }
        counters
    }

    /// All the bits of the counters whose spare bit is set.
    #[inline(always)]
    fn flagged(self, word: u64) -> u64 {
        let spare = word & self.ones << self.bits;
        spare - (spare >> self.bits)
    }

    #[inline(always)]
    fn min<const N: usize>(self, a: Bits<N>, b: Bits<N>) -> Bits<N> {
        a.zip(b, |a, b| a ^ (a ^ b) & self.flagged((a | self.ones << self.bits) - b))
    }

    #[inline(always)]
    fn add<const N: usize>(self, a: Bits<N>, b: Bits<N>) -> Bits<N> {
        // A sum that overflows into the spare bit is over the budget.
        let sum = a.zip(b, |a, b| ((a + b) | self.flagged(a + b)) & !(self.ones << self.bits));
        self.min(sum, self.all_dead())
    }
}

/// A function of the counters that distributes over `min`.
struct SplitTable<const N: usize> {
    /// The word and shift of some counters, and the function for each of their values.
    tables: Vec<(usize, usize, Vec<Bits<N>>)>,
    index_mask: usize,
}

impl<const N: usize> SplitTable<N> {
    /// `effects` is the function for each counter at 0, with the others dead.
    fn new(packing: Packing, effects: &[Bits<N>]) -> Self {
        let width = packing.bits + 1;
        let bytes = |group: usize| (effects.len().div_ceil(group) * size_of::<Bits<N>>()) << (group * width - 1);
        let group = (2..=16 / width).rev().find(|&group| bytes(group) <= TABLE_BYTES).unwrap_or(1);
        let mut tables = Vec::new();
        for (word, in_word) in effects.chunks(packing.per_word()).enumerate() {
            for (index, effects) in in_word.chunks(group).enumerate() {
                // An index may include counters that belong to another table. They have no effect.
                let effects = effects.iter().copied().chain(std::iter::repeat(packing.all_dead())).take(group);
                let mut table = vec![packing.all_dead()];
                for (counter, effect) in effects.enumerate() {
                    let values = 0..1 << if counter + 1 == group { packing.bits } else { width };
                    let amount = |value: Cost| Bits([packing.ones * u64::from(value.min(packing.dead)); N]);
                    let raised = values.map(|value| packing.add(effect, amount(value)));
                    table = raised.flat_map(|high| table.iter().map(move |&low| packing.min(high, low))).collect();
                }
                tables.push((word, index * group * width, table));
            }
        }
        Self { tables, index_mask: (1 << (group * width - 1)) - 1 }
    }

    #[inline(always)]
    fn of(&self, packing: Packing, counters: Bits<N>) -> Bits<N> {
        self.tables.iter().fold(packing.all_dead(), |least, (word, shift, table)| {
            packing.min(least, table[(counters.0[word % N] >> shift) as usize & self.index_mask])
        })
    }
}

/// What reading one symbol adds to each counter.
#[derive(Clone, Copy)]
struct SymbolCosts<const N: usize> {
    insertion: Bits<N>,
    substitution: Bits<N>,
    /// As the first and as the second character of a swap.
    swap: [Bits<N>; 2],
}

struct Weighted<const N: usize> {
    packing: Packing,
    /// `J`.
    follow: SplitTable<N>,
    /// `H`.
    deletions: SplitTable<N>,
    classes: CharClasses,
    by_symbol: Vec<SymbolCosts<N>>,
    swaps: bool,
    start: Bits<N>,
    /// The word and shift of each accepting counter, and a mask of all their bits.
    last: Vec<(usize, usize)>,
    last_mask: Bits<N>,
    anchors: Anchors,
}

pub(crate) fn build(problem: &Problem) -> Result<Arc<dyn Verifier>, Declined> {
    if problem.budget > MAX_BUDGET {
        return Err(format!("the budget is over {MAX_BUDGET}"));
    }
    let (anchors, nodes) = Anchors::split(problem)?;
    let (automaton, packing) = (Glushkov::new(nodes)?, Packing::new(problem.budget));
    let words = automaton.states.len().div_ceil(packing.per_word());
    in_words!(words, [1, 2, 4, 8], Weighted::<N>::new(problem, &automaton, packing, anchors))
}

impl<const N: usize> Weighted<N> {
    fn new(problem: &Problem, automaton: &Glushkov, packing: Packing, anchors: Anchors) -> Self {
        let (costs, states) = (&problem.cost_table, &automaton.states);
        let positions = || (1..).zip(&automaton.sets);
        let editable = || positions().filter(|&(state, _)| !states[state].in_exact);
        let deletion = packing.pack(editable().map(|(state, set)| (state, costs.deletion(set))));
        let transitions: Vec<_> =
            states.iter().map(|state| packing.pack(state.follow.iter().map(|&to| (to, 0)))).collect();
        let follow = SplitTable::new(packing, &transitions);
        let chains_from = |state: usize| {
            let mut counters = packing.pack([(state, 0)]);
            loop {
                let longer = packing.min(counters, packing.add(follow.of(packing, counters), deletion));
                if std::mem::replace(&mut counters, longer) == longer {
                    return counters;
                }
            }
        };
        let chains: Vec<_> = (0..states.len()).map(chains_from).collect();

        let classes = CharClasses::new(problem, &automaton.sets);
        let symbol_costs = |&c: &char| {
            let insertable = (0..states.len()).filter(|&state| !states[state].no_insertion);
            let swap =
                |cost| packing.pack(editable().filter(|(_, set)| set.contains(c)).map(|(state, _)| (state, cost)));
            let substitution = positions().map(|(state, set)| match (set.contains(c), states[state].in_exact) {
                (true, _) => (state, 0),
                (false, true) => (state, FORBIDDEN),
                (false, false) => (state, costs.substitution(set, c)),
            });
            SymbolCosts {
                insertion: packing.pack(insertable.map(|state| (state, costs.insertion(c)))),
                substitution: packing.pack(substitution),
                swap: [costs.swap, 0].map(swap),
            }
        };
        let last: Vec<_> = automaton.last.iter().map(|&state| packing.locate(state)).collect();
        Self {
            packing,
            deletions: SplitTable::new(packing, &chains),
            follow,
            by_symbol: classes.samples().iter().map(symbol_costs).collect(),
            classes,
            swaps: costs.swap <= problem.budget,
            start: chains[0],
            last_mask: Bits::of(last.iter().flat_map(|&(word, shift)| (word * 64 + shift..).take(packing.bits))),
            last,
            anchors,
        }
    }
}

impl<const N: usize> Verifier for Weighted<N> {
    fn searcher(self: Arc<Self>) -> Box<dyn VerifierSearcher> {
        Box::new(self)
    }

    fn ns_per_byte(&self) -> f64 {
        let look_ups = self.follow.tables.len() * if self.swaps { 3 } else { 2 };
        6.0 + look_ups as f64 * (1.2 + 0.4 * N as f64)
    }

    fn heap_bytes(&self) -> usize {
        let table = (self.follow.index_mask + 1) * size_of::<Bits<N>>();
        2 * self.follow.tables.len() * table + size_of_val(&*self.by_symbol) + self.classes.heap_bytes()
    }
}

impl<const N: usize> VerifierSearcher for Arc<Weighted<N>> {
    fn scan(&mut self, window: &Window<'_>, ends: &mut Ends) -> ControlFlow<()> {
        let dead = self.packing.all_dead();
        self.anchors.scan(window, ends, |may_start| State {
            tables: self,
            counters: if may_start { self.start } else { dead },
            earlier_ahead: dead,
            swap_begun: dead,
        })
    }
}

struct State<'a, const N: usize> {
    tables: &'a Weighted<N>,
    counters: Bits<N>,
    /// `J` of the counters before the last character.
    earlier_ahead: Bits<N>,
    /// What the last character adds as the first of a swap.
    swap_begun: Bits<N>,
}

impl<const N: usize> Run for State<'_, N> {
    #[inline(always)]
    fn read(&mut self, c: char, may_start: bool) {
        let Weighted { packing, ref follow, ref deletions, start, swaps, .. } = *self.tables;
        let symbol_costs = &self.tables.by_symbol[self.tables.classes.symbol(c)];
        let ahead = follow.of(packing, self.counters);
        let mut arrived = packing.add(ahead, symbol_costs.substitution);
        if swaps {
            let between = follow.of(packing, packing.add(self.earlier_ahead, symbol_costs.swap[1]));
            arrived = packing.min(arrived, packing.add(between, self.swap_begun));
            (self.earlier_ahead, self.swap_begun) = (ahead, symbol_costs.swap[0]);
        }
        let stayed = packing.add(self.counters, symbol_costs.insertion);
        let stayed = if may_start { packing.min(stayed, start) } else { stayed };
        self.counters = packing.min(stayed, deletions.of(packing, arrived));
    }

    #[inline(always)]
    fn accepted(&self) -> Option<Cost> {
        let Weighted { packing, ref last, last_mask, .. } = *self.tables;
        if ((self.counters ^ packing.all_dead()) & last_mask).is_zero() {
            return None;
        }
        last.iter().map(|&(word, shift)| (self.counters.0[word % N] >> shift) as Cost & ((1 << packing.bits) - 1)).min()
    }
}
