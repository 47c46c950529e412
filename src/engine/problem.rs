//! The input to every engine: one pattern, with its edit costs and its budget.

use std::sync::Arc;

use crate::pattern::{Bounds, Cost, CostTable, EditLimits, Expr, Node, Rewrite};

/// One pattern with its edit costs, and its budget: the highest total cost that a match may have.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub tree: Arc<Node>,
    pub cost_table: Arc<CostTable>,
    pub budget: Cost,
    pub bounds: Bounds,
    /// Whether records are lines, in which case no match contains a line end.
    pub lines: bool,
    /// With these, `tree` and `cost_table` only approximate the problem, and its edit graph defines it.
    pub rules: Option<Arc<Rules>>,
}

/// What the costs of single edits and one budget cannot express.
#[derive(Debug)]
pub(crate) struct Rules {
    /// It may have groups with budgets.
    pub expr: Expr,
    /// For the whole match.
    pub caps: EditLimits,
    /// Whether edits are allowed outside the groups with budgets.
    pub edits_rest: bool,
    /// Those of the weights that may apply to this pattern.
    pub rewrites: Vec<Rewrite>,
}

impl Rules {
    /// `None` if a problem needs none of them.
    pub fn new(expr: &Expr, caps: EditLimits, edits_rest: bool, problem: &Problem) -> Option<Self> {
        let is_in_pattern =
            |&c: &char| problem.tree.any(&|node| matches!(node, Node::Char { set, .. } if set.contains(c)));
        let may_apply = |rewrite: &&Rewrite| {
            rewrite.cost <= problem.budget
                && rewrite.pattern.iter().all(is_in_pattern)
                && !(problem.lines && rewrite.text.contains(&'\n'))
        };
        let rewrites = Vec::from_iter(problem.cost_table.weights.rewrites().iter().filter(may_apply).cloned());
        let is_needed = expr.has_budget() || caps != EditLimits::default() || !rewrites.is_empty();
        is_needed.then(|| Self { expr: expr.clone(), caps, edits_rest, rewrites })
    }
}

impl Problem {
    /// The maximum length of a match in characters, or `None` if it is unbounded.
    pub fn max_match_len(&self) -> Option<usize> {
        let inserted = self.rewrites().iter().filter(|rewrite| rewrite.pattern.is_empty()).map(|rewrite| rewrite.cost);
        let by_cost = self.budget.checked_div(inserted.fold(self.cost_table.cheapest_insertion(), Cost::min));
        let extra = by_cost.into_iter().chain(self.most_edits()).min()?;
        let widest = self.rewrites().iter().map(|rewrite| rewrite.text.len()).fold(1, usize::max);
        usize::try_from(self.tree.longest()? + u64::from(extra)).ok()?.checked_mul(widest)
    }

    pub fn rewrites(&self) -> &[Rewrite] {
        self.rules.as_ref().map_or(&[], |rules| &rules.rewrites)
    }

    pub fn may_swap(&self) -> bool {
        let is_allowed = |rules: &Rules| rules.caps.allows_swaps() && (rules.edits_rest || rules.expr.allows_swaps());
        self.cost_table.swap <= self.budget && self.rules.as_deref().is_none_or(is_allowed)
    }

    /// The most edits that the rules allow, whatever they cost.
    pub fn most_edits(&self) -> Option<u32> {
        let rules = self.rules.as_ref()?;
        rules.caps.most_edits().into_iter().chain(rules.expr.most_edits().filter(|_| !rules.edits_rest)).min()
    }

    /// Whether an empty match may be within the budget.
    pub fn may_match_empty(&self) -> bool {
        self.cost_table.least_empty_cost(&self.tree) <= self.budget
    }

    /// A rough estimate of how many NFA states are within the budget at a point of typical text.
    pub fn live_states(&self) -> f64 {
        let edits = self.budget.checked_div(self.cost_table.del.min(self.cost_table.sub)).unwrap_or(self.budget);
        let edits = self.most_edits().map_or(edits, |most| most.min(edits));
        let positions = self.tree.positions() as f64;
        let branches = positions / self.tree.shortest().max(1) as f64;
        // Each edit keeps one more state of a branch alive. The other 0.3 is a rough allowance for chance matches.
        positions.min(branches * (1.0 + 1.3 * f64::from(edits)))
    }

    /// A rough estimate of the time that the dynamic program takes for each character: a fixed part, and
    /// one for each live state. `benches/engines.py` measures the real time.
    pub fn dp_ns_per_byte(&self) -> f64 {
        /// An edit graph has explicit states for the edits of each position.
        const GRAPH_STATES: f64 = 6.0;
        10.0 + 8.0 * self.live_states() * if self.rules.is_some() { GRAPH_STATES } else { 1.0 }
    }

    /// Whether a match depends on the characters around a position.
    pub fn looks_around(&self) -> bool {
        self.bounds != Bounds::Anywhere || self.tree.has_assertions()
    }
}
