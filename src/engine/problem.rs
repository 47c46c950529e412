//! The input to every engine: one pattern, with its edit costs and its budget.

use std::sync::Arc;

use crate::pattern::{Bounds, Cost, CostTable, Node};

/// One pattern with its edit costs, and its budget: the highest total cost that a match may have.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub tree: Arc<Node>,
    pub cost_table: Arc<CostTable>,
    pub budget: Cost,
    pub bounds: Bounds,
    /// Whether records are lines, in which case no match contains a line end.
    pub lines: bool,
}

impl Problem {
    /// The maximum length of a match in characters, or `None` if it is unbounded.
    pub fn max_match_len(&self) -> Option<usize> {
        let extra = self.budget.checked_div(self.cost_table.cheapest_insertion())?;
        usize::try_from(self.tree.longest()? + u64::from(extra)).ok()
    }

    /// Whether an empty match may be within the budget.
    pub fn may_match_empty(&self) -> bool {
        self.cost_table.least_empty_cost(&self.tree) <= self.budget
    }

    /// A rough estimate of how many NFA states are within the budget at a point of typical text.
    pub fn live_states(&self) -> f64 {
        let edits = self.budget.checked_div(self.cost_table.del.min(self.cost_table.sub)).unwrap_or(self.budget);
        let positions = self.tree.positions() as f64;
        let branches = positions / self.tree.shortest().max(1) as f64;
        // Each edit keeps one more state of a branch alive. The other 0.3 is a rough allowance for chance matches.
        positions.min(branches * (1.0 + 1.3 * f64::from(edits)))
    }

    /// A rough estimate of the time that the dynamic program takes for each character: a fixed part, and
    /// one for each live state. `benches/engines.py` measures the real time.
    pub fn dp_ns_per_byte(&self) -> f64 {
        10.0 + 8.0 * self.live_states()
    }

    /// Whether a match depends on the characters around a position.
    pub fn looks_around(&self) -> bool {
        self.bounds != Bounds::Anywhere || self.tree.has_assertions()
    }
}
