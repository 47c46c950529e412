//! Relaxes a problem with arbitrary costs to one that only counts edits.
//!
//! Prefilters and the text index understand only unit-cost edit distance. A relaxation matches
//! everything that the problem matches, and possibly more, so they can use it without missing a match.

use super::Declined;
use super::problem::Problem;
use crate::pattern::{CharSet, Cost, CostTable, FORBIDDEN, Node, Rewrite};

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
        let mut relaxer =
            Relaxer { costs, free, lines: problem.lines, rewrites: problem.rewrites(), cheapest: FORBIDDEN };
        let tree = relaxer.relax_sequence(problem.tree.sequence(), false, Some(&CharSet::from_chars([])));
        let insertions = costs.weights.insertions().iter().map(|(&c, &cost)| (c, cost));
        let skippable = relaxer.free_among(CharSet::from_chars([]), costs.ins, insertions);
        let inserted = problem.rewrites().iter().filter(|rewrite| rewrite.pattern.is_empty());
        let skippable = skippable.with(inserted.flat_map(|rewrite| rewrite.text.iter().copied()));
        let edits = problem.budget / relaxer.cheapest.min(costs.swap);
        Ok(Self {
            tree,
            edits: problem.most_edits().map_or(edits, |most| most.min(edits)),
            swaps: problem.may_swap(),
            skippable: (!skippable.is_empty()).then_some(skippable),
        })
    }
}

struct Relaxer<'a> {
    costs: &'a CostTable,
    /// Edits up to this cost are built into the tree and not counted.
    free: Cost,
    lines: bool,
    /// They are all built into the tree, whatever they cost.
    rewrites: &'a [Rewrite],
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

    /// `outside` is what the pattern accepts just before and after the nodes, if that is known.
    fn relax_sequence(&mut self, nodes: &[Node], in_exact: bool, outside: Option<&CharSet>) -> Node {
        let set_at = |at: usize| match nodes.get(at) {
            Some(Node::Char { set, .. }) => Some(set),
            other => outside.filter(|_| other.is_none()),
        };
        Node::concat(nodes.iter().enumerate().map(|(at, node)| match node {
            Node::Look(_) => Node::EMPTY,
            Node::Exact(inner) => Node::exact(self.relax_sequence(inner.sequence(), true, None)),
            Node::Char { set, .. } if in_exact => Node::class(self.matchable(set.clone())),
            Node::Char { set, .. } => self.relax_position(set, set_at(at.wrapping_sub(1)), set_at(at + 1)),
            _ => node.map_children(|child| self.relax_sequence(child.sequence(), in_exact, None)),
        }))
    }

    /// The first position of a rewrite also accepts its text, and its other positions are optional.
    fn relax_position(&mut self, set: &CharSet, before: Option<&CharSet>, after: Option<&CharSet>) -> Node {
        let (costs, rewrites) = (self.costs, self.rewrites);
        let substitutions = costs.weights.substitutions().keys().map(|&c| (c, costs.substitution(set, c)));
        let position = Node::class(self.free_among(set.clone(), costs.sub, substitutions));
        let may_have = |set: Option<&CharSet>, c: char| set.is_none_or(|set| set.contains(c));
        let starts_here = |rewrite: &&Rewrite| match rewrite.pattern[..] {
            [] => false,
            [first, ref rest @ ..] => set.contains(first) && rest.first().is_none_or(|&second| may_have(after, second)),
        };
        let text = |rewrite: &Rewrite| {
            Node::concat(rewrite.text.iter().map(|&c| Node::class(self.matchable(CharSet::single(c)))))
        };
        let position = Node::alt([position].into_iter().chain(rewrites.iter().filter(starts_here).map(text)));
        let mut pairs = rewrites.iter().flat_map(|rewrite| rewrite.pattern.windows(2));
        let is_optional =
            self.is_free(costs.deletion(set)) | pairs.any(|pair| set.contains(pair[1]) && may_have(before, pair[0]));
        if is_optional { Node::repeat(position, 0, Some(1)) } else { position }
    }
}
