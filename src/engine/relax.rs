//! Relaxes a problem with arbitrary costs to one that only counts edits.
//!
//! Prefilters and the text index understand only unit-cost edit distance. A relaxation matches
//! everything that the problem matches, and possibly more, so they can use it without missing a match.

use super::Declined;
use super::problem::Problem;
use crate::pattern::{CharSet, Cost, CostTable, FORBIDDEN, Node};

/// Every match of the problem is a string of `tree` with at most `edits` insertions, deletions,
/// substitutions and swaps, and with any number of `skippable` characters between its positions.
#[derive(Clone, Debug)]
pub(crate) struct Relaxation {
    /// The pattern without its assertions. Its exact regions still allow no edits.
    pub tree: Node,
    pub edits: u32,
    /// Whether a swap may be among the edits.
    pub swaps: bool,
    pub skippable: Option<CharSet>,
}

impl Relaxation {
    /// The relaxation that counts every edit that is not free.
    pub fn new(problem: &Problem) -> Result<Self, Declined> {
        Self::counting_above(problem, 0)
    }

    /// The result of [`Relaxation::new`] and, if some characters are cheaper to edit than the rest, a
    /// second relaxation that treats those edits as free. It has larger character sets but fewer edits.
    pub fn choices(problem: &Problem) -> Result<Vec<Self>, Declined> {
        let mut choices = vec![Self::new(problem)?];
        let costs = &problem.cost_table;
        let cheapest_flat = costs.ins.min(costs.del).min(costs.sub).min(costs.swap);
        if cheapest_flat > 0 && problem.budget / cheapest_flat < choices[0].edits {
            choices.push(Self::counting_above(problem, (cheapest_flat - 1).min(problem.budget))?);
        }
        Ok(choices)
    }

    fn counting_above(problem: &Problem, free: Cost) -> Result<Self, Declined> {
        let costs = &*problem.cost_table;
        if costs.swap <= free {
            return Err("swaps are free".to_owned());
        }
        let mut relaxer = Relaxer { costs, free, lines: problem.lines, cheapest: FORBIDDEN };
        let tree = relaxer.relax(&problem.tree, false);
        let insertions = costs.weights.insertions().iter().map(|(&c, &cost)| (c, cost));
        let skippable = relaxer.free_among(CharSet::from_chars([]), costs.ins, insertions);
        Ok(Self {
            tree,
            edits: problem.budget / relaxer.cheapest.min(costs.swap),
            swaps: costs.swap <= problem.budget,
            skippable: (!skippable.is_empty()).then_some(skippable),
        })
    }
}

struct Relaxer<'a> {
    costs: &'a CostTable,
    /// Edits up to this cost are built into the tree and not counted.
    free: Cost,
    lines: bool,
    /// The cheapest counted edit so far.
    cheapest: Cost,
}

impl Relaxer<'_> {
    fn is_free(&mut self, cost: Cost) -> bool {
        if cost > self.free {
            self.cheapest = self.cheapest.min(cost);
        }
        cost <= self.free
    }

    /// `set`, and the characters whose edit is free.
    fn free_among(&mut self, set: CharSet, flat: Cost, weights: impl Iterator<Item = (char, Cost)>) -> CharSet {
        let set = if self.is_free(flat) { CharSet::any() } else { set };
        let set = set.with(weights.filter(|&(_, cost)| self.is_free(cost)).map(|(c, _)| c));
        self.matchable(set)
    }

    fn matchable(&self, set: CharSet) -> CharSet {
        if self.lines { set.without_line_ends() } else { set }
    }

    fn relax(&mut self, node: &Node, in_exact: bool) -> Node {
        match node {
            Node::Look(_) => Node::EMPTY,
            Node::Exact(inner) => Node::exact(self.relax(inner, true)),
            Node::Char { set, .. } if in_exact => Node::class(self.matchable(set.clone())),
            Node::Char { set, .. } => {
                let costs = self.costs;
                let substitutions = costs.weights.substitutions().keys().map(|&c| (c, costs.substitution(set, c)));
                let position = Node::class(self.free_among(set.clone(), costs.sub, substitutions));
                if self.is_free(costs.deletion(set)) { Node::repeat(position, 0, Some(1)) } else { position }
            }
            _ => node.map_children(|child| self.relax(child, in_exact)),
        }
    }
}
