//! The cost of every substring of one record, by the rules for single edits.

use crate::engine::Span;
use crate::pattern::{Bounds, CharSet, Cost, CostTable, LookContext, Node, Side};

const NEVER: Cost = Cost::MAX;

/// For one start in the record: the least cost of matching the pattern so far to the text up to each offset.
#[derive(Clone, PartialEq)]
struct Costs {
    whole: Vec<Cost>,
    /// The last position has read the character after the next, and a swap with the next is paid for.
    mid_swap: Vec<Cost>,
}

impl Costs {
    fn never(length: usize) -> Self {
        Self { whole: vec![NEVER; length + 1], mid_swap: vec![NEVER; length + 1] }
    }

    fn or(self, other: &Self) -> Self {
        let least = |a: &[Cost], b: &[Cost]| a.iter().zip(b).map(|(a, b)| *a.min(b)).collect();
        Self { whole: least(&self.whole, &other.whole), mid_swap: least(&self.mid_swap, &other.mid_swap) }
    }
}

pub(super) struct Record<'a> {
    pub chars: &'a [char],
    pub cost_table: &'a CostTable,
    pub budget: Cost,
}

impl Record<'_> {
    fn after(&self, node: &Node, costs: Costs, exact: bool) -> Costs {
        let never = || Costs::never(self.chars.len());
        if costs.whole.iter().chain(&costs.mid_swap).all(|&cost| cost > self.budget) {
            return never();
        }
        match node {
            Node::Char { set, .. } => self.after_position(set, &self.with_insertions(costs, exact), exact),
            Node::Look(look) => {
                let costs = self.with_insertions(costs, exact).whole.into_iter().enumerate();
                let whole =
                    costs.map(|(at, cost)| if self.look_context(at).satisfies(*look) { cost } else { NEVER }).collect();
                Costs { whole, ..never() }
            }
            Node::Exact(inner) => {
                self.after(inner, Costs { whole: self.with_insertions(costs, exact).whole, ..never() }, true)
            }
            Node::Concat(nodes) => nodes.iter().fold(costs, |costs, node| self.after(node, costs, exact)),
            Node::Alt(nodes) => {
                nodes.iter().fold(never(), |best, node| best.or(&self.after(node, costs.clone(), exact)))
            }
            Node::Repeat { node, min, max } => {
                let mut best = (0..*min).fold(costs, |costs, _| self.after(node, costs, exact));
                for _ in *min..max.unwrap_or(u32::MAX) {
                    let longer = self.after(node, best.clone(), exact).or(&best);
                    if std::mem::replace(&mut best, longer) == best {
                        break;
                    }
                }
                best
            }
        }
    }

    fn with_insertions(&self, mut costs: Costs, exact: bool) -> Costs {
        for (at, &c) in self.chars.iter().enumerate().filter(|_| !exact) {
            costs.whole[at + 1] = costs.whole[at + 1].min(costs.whole[at].saturating_add(self.cost_table.insertion(c)));
        }
        costs
    }

    fn after_position(&self, set: &CharSet, before: &Costs, exact: bool) -> Costs {
        let mut after = Costs::never(self.chars.len());
        let offer =
            |held: &mut Cost, so_far: Cost, edit_cost: Cost| *held = so_far.saturating_add(edit_cost).min(*held);
        let accepts = |at: usize| self.chars.get(at).is_some_and(|&c| set.contains(c));
        for at in 0..=self.chars.len() {
            let so_far = before.whole[at];
            if before.mid_swap[at] < NEVER && accepts(at) {
                offer(&mut after.whole[at + 2], before.mid_swap[at], 0);
            }
            if so_far <= self.budget && accepts(at) {
                offer(&mut after.whole[at + 1], so_far, 0);
            }
            if exact || so_far > self.budget {
                continue;
            }
            offer(&mut after.whole[at], so_far, self.cost_table.deletion(set));
            if let Some(&c) = self.chars.get(at) {
                offer(&mut after.whole[at + 1], so_far, self.cost_table.substitution(set, c));
            }
            if accepts(at + 1) {
                offer(&mut after.mid_swap[at], so_far, self.cost_table.swap);
            }
        }
        after
    }

    pub fn look_context(&self, at: usize) -> LookContext {
        let side = |at: usize| Side::of(self.chars.get(at).copied());
        LookContext { before: side(at.wrapping_sub(1)), after: side(at) }
    }

    /// Every substring that matches within the budget, as character offsets.
    pub fn matches(&self, tree: &Node, bounds: Bounds) -> Vec<Span> {
        let mut matches = Vec::new();
        for start in (0..=self.chars.len()).filter(|&start| bounds.allow(self.look_context(start).before)) {
            let mut costs = Costs::never(self.chars.len());
            costs.whole[start] = 0;
            let costs = self.with_insertions(self.after(tree, costs, false), false).whole.into_iter().enumerate();
            let within = costs.filter(|&(end, cost)| cost <= self.budget && bounds.allow(self.look_context(end).after));
            matches.extend(within.map(|(end, cost)| Span { start, end, cost }));
        }
        matches
    }
}
