//! Keeps the k cheapest hits. Hits arrive ordered by URI and position, and ties keep that order.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::pattern::Cost;
use crate::workspace::hit::PendingHit as Hit;

pub(super) struct TopK {
    /// The costs at which one more hit would be kept. Once it is empty, the search can end.
    accepted_costs: Range<Cost>,
    /// How many more hits fit before one has to go.
    room: usize,
    hits: BTreeMap<Cost, Vec<Hit>>,
}

impl TopK {
    /// For `count` hits, which is above 0.
    pub fn new(costs: Range<Cost>, count: usize) -> Self {
        Self { accepted_costs: costs, room: count, hits: BTreeMap::new() }
    }

    pub fn accepted_costs(&self) -> Range<Cost> {
        self.accepted_costs.clone()
    }

    pub fn is_full(&self) -> bool {
        self.accepted_costs.is_empty()
    }

    pub fn add(&mut self, hit: Hit) {
        if !self.accepted_costs.contains(&hit.cost) {
            return;
        }
        self.hits.entry(hit.cost).or_default().push(hit);
        if self.room > 0 {
            self.room -= 1;
        } else if let Some(mut max_cost) = self.hits.last_entry() {
            max_cost.get_mut().pop();
            if max_cost.get().is_empty() {
                max_cost.remove();
            }
        }
        if self.room == 0 {
            self.accepted_costs.end =
                self.hits.last_key_value().map_or(self.accepted_costs.start, |(&max_cost, _)| max_cost);
        }
    }

    /// Takes the hits that no later one can come before.
    pub fn take_settled(&mut self) -> Vec<Hit> {
        self.hits.remove(&self.accepted_costs.start).unwrap_or_default()
    }

    /// By cost, then in the order in which they came.
    pub fn into_hits(self) -> impl Iterator<Item = Hit> {
        self.hits.into_values().flatten()
    }
}
