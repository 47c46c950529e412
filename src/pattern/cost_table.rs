//! Looks up the cost of a specific edit, combining the flat costs with the weights.

use std::collections::BTreeMap;

use super::charset::CharSet;
use super::costs::{Cost, Costs, FORBIDDEN, UNBOUNDED};
use super::tree::Node;
use super::weights::Weights;

/// Flat costs combined with weights. No cost is above [`FORBIDDEN`].
#[derive(Clone, Debug)]
pub(crate) struct CostTable {
    pub ins: Cost,
    pub del: Cost,
    pub sub: Cost,
    pub swap: Cost,
    pub weights: Weights,
}

impl CostTable {
    pub fn new(costs: Costs, weights: Weights) -> Self {
        let [ins, del, sub, swap] = [costs.ins, costs.del, costs.sub, costs.swap].map(|cost| cost.or(weights.flat()));
        Self { ins, del, sub, swap, weights }
    }

    /// The `auto` budget. It grows with the pattern's literal characters, as a longer one allows more edits before everything
    /// matches.
    pub fn auto_budget(&self, literals: u64) -> Cost {
        let edits = match literals {
            0..5 => 0,
            5..9 => 1,
            9.. => 2,
        };
        let allowed = [self.ins, self.del, self.sub, self.swap].into_iter().filter(|&cost| cost < FORBIDDEN);
        (edits * allowed.max().unwrap_or(0)).min(UNBOUNDED)
    }

    /// The highest cost of an edit that is allowed.
    pub fn highest(&self) -> Cost {
        let weights = &self.weights;
        let tables = [weights.insertions(), weights.deletions()].into_iter().chain(weights.substitutions().values());
        let listed =
            tables.flat_map(|table| table.values().copied()).chain(weights.rewrites().iter().map(|it| it.cost));
        listed.chain([self.ins, self.del, self.sub, self.swap]).filter(|&cost| cost < FORBIDDEN).max().unwrap_or(0)
    }

    /// The cost of an extra `c` in the text.
    pub fn insertion(&self, c: char) -> Cost {
        self.weights.insertions().get(&c).copied().unwrap_or(self.ins)
    }

    pub fn cheapest_insertion(&self) -> Cost {
        self.weights.insertions().values().copied().fold(self.ins, Cost::min)
    }

    /// No empty match of `tree` costs less.
    pub fn least_empty_cost(&self, tree: &Node) -> Cost {
        let cheapest_deletion = self.weights.deletions().values().copied().fold(self.del, Cost::min);
        cheapest_deletion.saturating_mul(tree.shortest().try_into().unwrap_or(Cost::MAX))
    }

    /// The cost of a pattern position that is missing from the text.
    pub fn deletion(&self, set: &CharSet) -> Cost {
        cheapest(set, self.del, Some(self.weights.deletions()))
    }

    /// The cost of `c` in the text at a position that does not accept it.
    pub fn substitution(&self, set: &CharSet, c: char) -> Cost {
        cheapest(set, self.sub, self.weights.substitutions().get(&c))
    }

    /// A member of `set` to name in its deletion, or in its substitution by `found`: one that makes the edit
    /// cheapest, and is a small letter or else printable if it can be.
    pub fn expected(&self, set: &CharSet, found: Option<char>) -> Option<char> {
        /// Enough to get past the control characters in a class such as `.`.
        const TRIED: usize = 128;
        let weights = found.map_or(Some(self.weights.deletions()), |c| self.weights.substitutions().get(&c));
        let weighted = weights.into_iter().flat_map(|table| table.keys().copied()).filter(|&c| set.contains(c));
        let flat = if found.is_some() { self.sub } else { self.del };
        let cost = |c: char| weights.and_then(|table| table.get(&c)).copied().unwrap_or(flat);
        set.chars().take(TRIED).chain(weighted).min_by_key(|&c| (cost(c), !c.is_lowercase(), c.is_control()))
    }
}

/// The cost of editing a class: the minimum over its characters.
fn cheapest(set: &CharSet, flat: Cost, table: Option<&BTreeMap<char, Cost>>) -> Cost {
    let mut least = FORBIDDEN;
    // This stops at the first member without a weight, so it never iterates over a huge class.
    let has_flat_member = set.chars().any(|c| table.is_none_or(|table| !table.contains_key(&c)));
    if has_flat_member {
        least = flat;
    }
    if let Some(table) = table.filter(|table| !table.is_empty()) {
        let weights = set.ranges().iter().flat_map(|&(first, last)| table.range(first..=last));
        least = weights.map(|(_, &cost)| cost).fold(least, Cost::min);
    }
    least
}
