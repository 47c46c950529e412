//! An NFA together with the cost of every edit for each character class. The dynamic program runs on
//! this, so that its inner loop finds a cost with an array look-up.

use std::sync::OnceLock;

use super::char_classes::CharClasses;
use crate::engine::edit_graph::EditGraph;
use crate::engine::problem::Problem;
use crate::pattern::{Cost, Nfa, Side};

pub(crate) struct WeightedNfa {
    pub problem: Problem,
    pub automaton: Nfa,
    pub classes: CharClasses,
    /// The cost of deleting a position, indexed by its character set.
    pub deletions: Vec<Cost>,
    /// Indexed by [`symbol_or_edge`](Self::symbol_or_edge). Kinds that the problem does not distinguish are the same.
    pub sides: Vec<Side>,
    /// Filled on first use, because a text contains few of the symbols of a very large pattern.
    by_symbol: Vec<OnceLock<SymbolCosts>>,
}

/// The costs of reading one symbol of the text.
pub(crate) struct SymbolCosts {
    pub insertion: Cost,
    /// Indexed by character set: the cost of a substitution, or [`SymbolCosts::ACCEPTED`].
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
        Self::new(problem, false)
    }

    pub fn backward(problem: &Problem) -> Self {
        Self::new(problem, true)
    }

    fn new(problem: &Problem, is_reversed: bool) -> Self {
        let automaton = match &problem.rules {
            Some(rules) => EditGraph::new(problem, &rules.expr).to_nfa(is_reversed),
            None if is_reversed => Nfa::new(&problem.tree.reversed()),
            None => Nfa::new(&problem.tree),
        };
        let classes = CharClasses::new(problem, &automaton.sets);
        let deletions = automaton.sets.iter().map(|set| problem.cost_table.deletion(set)).collect();
        let by_symbol = classes.samples().iter().map(|_| OnceLock::new()).collect();
        let looks_around = problem.looks_around();
        let side = |&c: &char| if looks_around { Side::of(Some(c)) } else { Side::Other };
        let sides = classes.samples().iter().map(side).chain([Side::Edge]).collect();
        Self { problem: problem.clone(), automaton, classes, deletions, sides, by_symbol }
    }

    /// An extra symbol represents the start or end of the record.
    #[inline]
    pub fn symbol_or_edge(&self, c: Option<char>) -> usize {
        c.map_or(self.sides.len() - 1, |c| self.classes.symbol(c))
    }

    #[inline]
    pub fn symbol_costs(&self, symbol: usize) -> &SymbolCosts {
        self.by_symbol[symbol].get_or_init(|| {
            let (c, costs) = (self.classes.samples()[symbol], &self.problem.cost_table);
            let cost = |set: &crate::pattern::CharSet| match set.contains(c) {
                true => SymbolCosts::ACCEPTED,
                false => costs.substitution(set, c),
            };
            SymbolCosts { insertion: costs.insertion(c), by_set: self.automaton.sets.iter().map(cost).collect() }
        })
    }

    /// The heap usage once every symbol's costs have been filled in.
    pub fn heap_bytes(&self) -> usize {
        let per_symbol = size_of::<OnceLock<SymbolCosts>>() + size_of_val(&*self.deletions);
        size_of_val(&*self.automaton.states) + self.classes.heap_bytes() + self.by_symbol.len() * per_symbol
    }
}
