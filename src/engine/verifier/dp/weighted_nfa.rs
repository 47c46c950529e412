//! An automaton with every edit priced by symbol: what the dynamic program runs on.

use std::sync::OnceLock;

use super::char_classes::CharClasses;
use crate::engine::problem::Problem;
use crate::pattern::{Cost, Nfa, Node};

pub(crate) struct WeightedNfa {
    pub problem: Problem,
    pub automaton: Nfa,
    pub alphabet: CharClasses,
    /// By set.
    pub deletions: Vec<Cost>,
    /// By symbol, and filled on first use: a text meets few of a huge pattern's symbols.
    readings: Vec<OnceLock<SymbolCosts>>,
}

/// What reading one symbol costs.
pub(crate) struct SymbolCosts {
    pub insertion: Cost,
    /// By set: the cost of a substitution, or [`SymbolCosts::ACCEPTED`].
    by_set: Box<[Cost]>,
}

impl SymbolCosts {
    const ACCEPTED: Cost = Cost::MAX;

    #[inline]
    pub fn is_accepted_by(&self, set: u32) -> bool {
        self.by_set[set as usize] == Self::ACCEPTED
    }

    #[inline]
    pub fn cost_at(&self, set: u32) -> Cost {
        if self.is_accepted_by(set) { 0 } else { self.by_set[set as usize] }
    }
}

impl WeightedNfa {
    pub fn forward(problem: &Problem) -> Self {
        Self::new(problem, &problem.tree)
    }

    pub fn backward(problem: &Problem) -> Self {
        Self::new(problem, &problem.tree.reversed())
    }

    fn new(problem: &Problem, tree: &Node) -> Self {
        let automaton = Nfa::new(tree);
        let alphabet = CharClasses::new(problem, &automaton.sets);
        let deletions = automaton.sets.iter().map(|set| problem.prices.deletion(set)).collect();
        let readings = alphabet.samples().iter().map(|_| OnceLock::new()).collect();
        Self { problem: problem.clone(), automaton, alphabet, deletions, readings }
    }

    #[inline]
    pub fn reading(&self, symbol: usize) -> &SymbolCosts {
        self.readings[symbol].get_or_init(|| {
            let (c, prices) = (self.alphabet.samples()[symbol], &self.problem.prices);
            let cost = |set: &crate::pattern::CharSet| match set.contains(c) {
                true => SymbolCosts::ACCEPTED,
                false => prices.substitution(set, c),
            };
            SymbolCosts { insertion: prices.insertion(c), by_set: self.automaton.sets.iter().map(cost).collect() }
        })
    }

    /// The most that it can come to hold.
    pub fn heap_bytes(&self) -> usize {
        let reading = size_of::<OnceLock<SymbolCosts>>() + size_of_val(&*self.deletions);
        size_of_val(&*self.automaton.states) + self.alphabet.heap_bytes() + self.readings.len() * reading
    }
}
