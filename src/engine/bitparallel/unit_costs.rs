//! Translates a problem into what the published algorithms expect: start and end anchors instead of
//! general assertions, and small error counts instead of costs.

use std::ops::ControlFlow;

use crate::engine::Declined;
use crate::engine::problem::Problem;
use crate::engine::verifier::{Ends, Window};
use crate::pattern::{Bounds, CharSet, Cost, Look, Node, Side};

/// Where a match may start and end.
#[derive(Clone, Copy)]
pub(crate) struct Anchors {
    pub start: Bounds,
    pub end: Bounds,
}

/// An automaton's state in one window.
pub(crate) trait Run {
    /// Reads a character, after which a match may start if `may_start`.
    fn read(&mut self, c: char, may_start: bool);

    /// The cost of the cheapest match that ends here.
    fn accepted(&self) -> Option<Cost>;
}

impl Anchors {
    /// Removes a leading `^` and a trailing `$` from the pattern, and returns the nodes between them.
    pub fn split(problem: &Problem) -> Result<(Self, &[Node]), Declined> {
        let mut nodes = problem.tree.sequence();
        let mut anchors = Self { start: problem.bounds, end: problem.bounds };
        if let [Node::Look(Look::Start), rest @ ..] = nodes {
            (anchors.start, nodes) = (Bounds::WholeRecord, rest);
        }
        if let [rest @ .., Node::Look(Look::End)] = nodes {
            (anchors.end, nodes) = (Bounds::WholeRecord, rest);
        }
        match nodes.iter().any(Node::has_assertions) {
            true => Err("the only assertions that it supports are a leading ^ and a trailing $".to_owned()),
            false => Ok((anchors, nodes)),
        }
    }

    /// Runs an automaton over the window. `begin` creates its state, given whether a match may start at
    /// the start of the window.
    #[inline(always)]
    pub fn scan<R: Run>(self, window: &Window<'_>, ends: &mut Ends, begin: impl FnOnce(bool) -> R) -> ControlFlow<()> {
        let allows = |bounds: Bounds, outside| bounds == Bounds::Anywhere || bounds.allow(Side::of(outside));
        let mut run = begin(allows(self.start, window.char_before()));
        for (offset, c) in window.chars() {
            if let Some(cost) = run.accepted().filter(|_| allows(self.end, Some(c))) {
                ends.report(offset, cost)?;
            }
            run.read(c, allows(self.start, Some(c)));
        }
        let last = run.accepted().filter(|_| allows(self.end, window.char_after()));
        last.map_or(ControlFlow::Continue(()), |cost| ends.report(window.range.end, cost))
    }
}

/// The character sets of a pattern that is a fixed-length string of characters and classes.
pub(crate) fn string(nodes: &[Node]) -> Result<Vec<CharSet>, Declined> {
    let mut sets = Vec::with_capacity(nodes.len());
    for node in nodes {
        match node {
            Node::Char { set, .. } => sets.push(set.clone()),
            Node::Repeat { node, min, max } if Some(*min) == *max => {
                let body = string(node.sequence())?;
                (0..*min).for_each(|_| sets.extend_from_slice(&body));
            }
            _ => return Err("the pattern is not a plain string of characters and classes".to_owned()),
        }
    }
    Ok(sets)
}

/// The edit costs and the budget, divided by the greatest common divisor of the costs. One such unit is
/// called an *error*.
#[derive(Clone, Copy)]
pub(crate) struct UnitCosts {
    pub ins: usize,
    pub del: usize,
    pub sub: usize,
    pub swap: usize,
    pub budget: usize,
    /// The cost of one error.
    pub unit: Cost,
}

impl UnitCosts {
    /// The cost of an edit that exceeds the budget.
    pub const NEVER: usize = 1 << 24;

    pub fn new(problem: &Problem) -> Result<Self, Declined> {
        let (table, weights) = (&problem.cost_table, &problem.cost_table.weights);
        if !(weights.insertions().is_empty() && weights.deletions().is_empty() && weights.substitutions().is_empty()) {
            return Err("it does not support weights for single characters".to_owned());
        }
        let mut has_empty_class = false;
        problem.tree.for_each_set(&mut |set| has_empty_class |= set.is_empty());
        if has_empty_class {
            return Err("the pattern has an empty class, which cannot be edited".to_owned());
        }
        let costs = [table.ins, table.del, table.sub, table.swap].map(|cost| (cost <= problem.budget).then_some(cost));
        let unit = costs.into_iter().flatten().reduce(gcd).unwrap_or(problem.budget + 1).max(1);
        let [ins, del, sub, swap] = costs.map(|cost| cost.map_or(Self::NEVER, |cost| (cost / unit) as usize));
        Ok(Self { ins, del, sub, swap, budget: (problem.budget / unit) as usize, unit })
    }

    pub fn allows_no_edits(&self) -> bool {
        [self.ins, self.del, self.sub, self.swap] == [Self::NEVER; 4]
    }

    /// Declines unless the costs are those of the Levenshtein or Damerau-Levenshtein distance, and
    /// returns whether a swap is one edit. A more expensive swap is never better than two
    /// substitutions.
    pub fn as_edit_distance(&self) -> Result<bool, Declined> {
        match self.allows_no_edits() || ([self.ins, self.del, self.sub] == [1; 3] && self.swap > 0) {
            true => Ok(self.swap == 1),
            false => Err("it needs the same cost for every kind of edit".to_owned()),
        }
    }

    /// The cost of `errors` errors, if that is within the budget.
    #[inline(always)]
    pub fn cost(&self, errors: usize) -> Option<Cost> {
        (errors <= self.budget).then(|| errors as Cost * self.unit)
    }
}

fn gcd(a: Cost, b: Cost) -> Cost {
    if b == 0 { a } else { gcd(b, a % b) }
}
