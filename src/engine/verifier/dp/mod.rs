//! The `dp` verifier: dynamic programming over the pattern's NFA.
//!
//! It generalizes the textbook algorithm for Levenshtein distance to regexes, swaps and weights, and is
//! the only engine that supports every problem. The lazy DFA caches its columns, and spans are found by
//! running it backwards.

pub(crate) mod char_classes;
pub(crate) mod column;
pub(crate) mod states;
pub(crate) mod weighted_nfa;

use std::ops::ControlFlow;
use std::sync::Arc;

use self::column::Column;
use self::weighted_nfa::WeightedNfa;
use super::{Ends, Verifier, VerifierSearcher, Window};
use crate::engine::problem::Problem;
use crate::pattern::{LookContext, Side};

pub(crate) struct Dp(WeightedNfa);

impl Dp {
    pub fn new(problem: &Problem) -> Self {
        Self(WeightedNfa::forward(problem))
    }
}

impl Verifier for Dp {
    fn searcher(self: Arc<Self>) -> Box<dyn VerifierSearcher> {
        Box::new(DpSearcher { column: Column::new(&self.0), dp: self })
    }

    fn ns_per_byte(&self) -> f64 {
        self.0.problem.dp_ns_per_byte()
    }

    fn heap_bytes(&self) -> usize {
        self.0.heap_bytes()
    }
}

struct DpSearcher {
    dp: Arc<Dp>,
    column: Column,
}

impl DpSearcher {
    fn visit(&mut self, offset: usize, context: LookContext, ends: &mut Ends) -> ControlFlow<()> {
        let nfa = &self.dp.0;
        if nfa.problem.bounds.allow(context.before) {
            self.column.start(0);
        }
        self.column.close(nfa, Some(context));
        match self.column.accepted() {
            Some((cost, _)) if nfa.problem.bounds.allow(context.after) => ends.report(offset, cost),
            _ => ControlFlow::Continue(()),
        }
    }
}

impl VerifierSearcher for DpSearcher {
    fn scan(&mut self, window: &Window<'_>, ends: &mut Ends) -> ControlFlow<()> {
        self.column.clear();
        let mut before = Side::of(window.char_before());
        for (offset, c) in window.chars() {
            let after = Side::of(Some(c));
            self.visit(offset, LookContext { before, after }, ends)?;
            self.column.read(&self.dp.0, self.dp.0.classes.symbol(c));
            before = after;
        }
        self.visit(window.range.end, LookContext { before, after: Side::of(window.char_after()) }, ends)
    }
}
