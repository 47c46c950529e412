//! What each edit costs.

use std::collections::BTreeMap;

use super::charset::CharSet;
use super::tree::Node;
use super::weights::Weights;

pub(crate) type Cost = u32;

/// The budget of a search that has none.
pub(crate) const UNBOUNDED: Cost = (1 << 22) - 1;

/// The price of an edit that no budget pays for.
pub(crate) const FORBIDDEN: Cost = UNBOUNDED + 1;

/// The flat cost of one kind of edit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum EditCost {
    /// 1, or what the query's weights bring.
    #[default]
    Default,
    /// The edit is forbidden.
    Off,
    /// The edit costs this much.
    Of(u32),
}

impl EditCost {
    fn or(self, default: Cost) -> Cost {
        match self {
            Self::Default => default,
            Self::Off => FORBIDDEN,
            Self::Of(cost) => cost.min(FORBIDDEN),
        }
    }
}

/// The flat costs of the four edits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Costs {
    /// The text has an extra character.
    pub ins: EditCost,
    /// The text lacks a pattern character.
    pub del: EditCost,
    /// The text has another character.
    pub sub: EditCost,
    /// Two neighbours are exchanged.
    pub swap: EditCost,
}

/// Flat costs and weights, resolved. No price is above [`FORBIDDEN`].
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

    /// The `auto` budget: longer patterns can bear more edits before everything matches.
    pub fn auto_budget(&self, tree: &Node) -> Cost {
        let edits = match tree.fewest_literals() {
            0..5 => 0,
            5..9 => 1,
            9.. => 2,
        };
        let allowed = [self.ins, self.del, self.sub, self.swap].into_iter().filter(|&cost| cost < FORBIDDEN);
        (edits * allowed.max().unwrap_or(0)).min(UNBOUNDED)
    }

    /// The cost of an extra `c` in the text.
    pub fn insertion(&self, c: char) -> Cost {
        self.weights.insertions().get(&c).copied().unwrap_or(self.ins)
    }

    pub fn cheapest_insertion(&self) -> Cost {
        self.weights.insertions().values().copied().fold(self.ins, Cost::min)
    }

    /// The cost of the text's lacking a position.
    pub fn deletion(&self, set: &CharSet) -> Cost {
        cheapest(set, self.del, Some(self.weights.deletions()))
    }

    /// The cost of the text's having `c` at a position that does not accept it.
    pub fn substitution(&self, set: &CharSet, c: char) -> Cost {
        cheapest(set, self.sub, self.weights.substitutions().get(&c))
    }
}

/// A class costs the least over its characters.
fn cheapest(set: &CharSet, flat: Cost, table: Option<&BTreeMap<char, Cost>>) -> Cost {
    let mut least = FORBIDDEN;
    // It ends at the first member without a weight, so it never walks a huge class.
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

impl Costs {
    /// The cost of `ins`, `del`, `sub` or `swap`.
    pub(crate) fn by_name(&mut self, edit: &str) -> Option<&mut EditCost> {
        match edit {
            "ins" => Some(&mut self.ins),
            "del" => Some(&mut self.del),
            "sub" => Some(&mut self.sub),
            "swap" => Some(&mut self.swap),
            _ => None,
        }
    }
}
