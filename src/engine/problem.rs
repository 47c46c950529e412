//! What an engine is asked to find.

use std::sync::Arc;

use crate::pattern::{Bounds, Cost, Node, Prices};

/// One pattern with its prices and budget.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub tree: Arc<Node>,
    pub prices: Arc<Prices>,
    pub budget: Cost,
    pub bounds: Bounds,
    /// Records are lines, so no match holds a line end.
    pub lines: bool,
}

impl Problem {
    /// The most characters that a match can have, if there is a most.
    pub fn reach(&self) -> Option<usize> {
        let extra = self.budget.checked_div(self.prices.cheapest_insertion())?;
        usize::try_from(self.tree.longest()? + u64::from(extra)).ok()
    }

    /// Whether a match depends on the characters around a position.
    pub fn looks_around(&self) -> bool {
        self.bounds != Bounds::Anywhere || self.tree.has_assertions()
    }
}
