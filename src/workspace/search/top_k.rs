//! Keeps the first k hits by their keys. Hits arrive ordered by URI and position, and ties keep that order.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::pattern::Cost;
use crate::relevance::{FileRank, Key, Order};
use crate::workspace::hit::PendingHit;

pub(super) struct TopK {
    order: Order,
    /// Only the hits of the least cost are kept.
    is_closest: bool,
    /// The keys at which one more hit would be kept.
    accepted: Range<Key>,
    /// How many more hits fit before one has to go.
    room: usize,
    hits: BTreeMap<Key, Vec<PendingHit>>,
}

impl TopK {
    /// For `count` hits, which is above 0.
    pub fn new(order: Order, is_closest: bool, accepted: Range<Key>, count: usize) -> Self {
        Self { order, is_closest, accepted, room: count, hits: BTreeMap::new() }
    }

    /// No hit with this key or a higher one would be kept.
    pub fn ceiling(&self) -> Key {
        self.accepted.end
    }

    pub fn accepts(&self, cost: Cost, file: FileRank) -> bool {
        self.accepted.contains(&self.order.key(cost, file))
    }

    pub fn add(&mut self, hit: PendingHit) {
        let (cost, file) = (hit.relevance.cost, hit.relevance.file);
        if !self.accepts(cost, file) {
            return;
        }
        if self.is_closest {
            self.lower_ceiling(self.order.key(cost, FileRank::LAST) + 1);
        }
        self.hits.entry(self.order.key(cost, file)).or_default().push(hit);
        if self.room > 0 {
            self.room -= 1;
        } else if let Some(mut last) = self.hits.last_entry() {
            last.get_mut().pop();
            if last.get().is_empty() {
                last.remove();
            }
        }
        if self.room == 0 {
            self.accepted.end = self.hits.last_key_value().map_or(self.accepted.start, |(&last, _)| last);
        }
    }

    fn lower_ceiling(&mut self, ceiling: Key) {
        if ceiling <= self.accepted.end {
            self.room += self.hits.split_off(&ceiling).values().map(Vec::len).sum::<usize>();
            self.accepted.end = ceiling;
        }
    }

    /// Takes the hits that no later one can come before. Relevance reorders all hits, so it has none.
    pub fn take_settled(&mut self) -> Vec<PendingHit> {
        let has_settled = self.order != Order::Relevance;
        has_settled.then(|| self.hits.remove(&self.accepted.start)).flatten().unwrap_or_default()
    }

    /// By key, then in the order in which they came.
    pub fn into_hits(self) -> Vec<PendingHit> {
        self.hits.into_values().flatten().collect()
    }
}
