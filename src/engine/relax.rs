//! A problem loosened to plain edit counting, which is all that filters and indexes understand.

use super::Declined;
use super::problem::Problem;
use crate::pattern::{CharSet, Cost, CostTable, FORBIDDEN, Node};

/// Every match of the problem is a string of `tree` with at most `edits` insertions, deletions,
/// substitutions and swaps, and with any number of `skippable` characters between its positions.
#[derive(Clone, Debug)]
pub(crate) struct Relaxation {
    /// It has no assertions. Its exact regions still admit no edit.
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

    /// [`Relaxation::new`], and where some characters are cheaper to edit than the rest, also the
    /// relaxation that takes those edits for free: it has wider sets but fewer edits.
    pub fn choices(problem: &Problem) -> Result<Vec<Self>, Declined> {
        let mut choices = vec![Self::new(problem)?];
        let prices = &problem.prices;
        let cheapest_flat = prices.ins.min(prices.del).min(prices.sub).min(prices.swap);
        if cheapest_flat > 0 && problem.budget / cheapest_flat < choices[0].edits {
            choices.push(Self::counting_above(problem, (cheapest_flat - 1).min(problem.budget))?);
        }
        Ok(choices)
    }

    fn counting_above(problem: &Problem, free: Cost) -> Result<Self, Declined> {
        let prices = &*problem.prices;
        if prices.swap <= free {
            return Err("swaps are free".to_owned());
        }
        let mut relaxer = Relaxer { prices, free, lines: problem.lines, cheapest: FORBIDDEN };
        let tree = relaxer.relax(&problem.tree, false);
        let insertions = prices.weights.insertions().iter().map(|(&c, &cost)| (c, cost));
        let skippable = relaxer.free_among(CharSet::from_chars([]), prices.ins, insertions);
        Ok(Self {
            tree,
            edits: problem.budget / relaxer.cheapest.min(prices.swap),
            swaps: prices.swap <= problem.budget,
            skippable: (!skippable.is_empty()).then_some(skippable),
        })
    }
}

struct Relaxer<'a> {
    prices: &'a CostTable,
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
        self.readable(set)
    }

    fn readable(&self, set: CharSet) -> CharSet {
        if self.lines { set.without_line_ends() } else { set }
    }

    fn relax(&mut self, node: &Node, in_exact: bool) -> Node {
        match node {
            Node::Look(_) => Node::EMPTY,
            Node::Exact(inner) => Node::exact(self.relax(inner, true)),
            Node::Char { set, .. } if in_exact => Node::class(self.readable(set.clone())),
            Node::Char { set, .. } => {
                let prices = self.prices;
                let substitutions = prices.weights.substitutions().keys().map(|&c| (c, prices.substitution(set, c)));
                let position = Node::class(self.free_among(set.clone(), prices.sub, substitutions));
                if self.is_free(prices.deletion(set)) { Node::repeat(position, 0, Some(1)) } else { position }
            }
            _ => node.map_children(|child| self.relax(child, in_exact)),
        }
    }
}
