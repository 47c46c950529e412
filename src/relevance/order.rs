//! The orders of hits, and sorting by relevance.
//!
//! Relevance depends on all hits of a cost, through the commonest spelling, and a word can have
//! millions. So it takes two steps. A search keeps the first hits by a [`Key`] that is known for each
//! hit alone, and can stop early. [`sort_by_relevance`] then ranks those.

use std::str::FromStr;

use rustc_hash::FxHashMap;

use super::file_class::FileClass;
use super::focus::Distance;
use super::penalty;
use super::signals::Signals;
use crate::pattern::{Cost, QueryError, choose};

/// The number of hits that are ranked, unless the limit is higher. It bounds the time that a very common
/// word takes; see `benches/relevance_speed.py`.
const RANKED_HITS: usize = if cfg!(test) { 30 } else { 2_000 };

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Order {
    /// By cost, then path, then position.
    #[default]
    Cost,
    /// By path, then position.
    Path,
    /// By cost, then by the likelihood that the user meant the hit.
    Relevance,
}

impl FromStr for Order {
    type Err = QueryError;

    fn from_str(name: &str) -> Result<Self, QueryError> {
        choose("order", name, &[("cost", Self::Cost), ("path", Self::Path), ("relevance", Self::Relevance)])
    }
}

/// Hits are kept by their key, and then by path and position.
pub(crate) type Key = u64;

impl Order {
    pub fn key(self, cost: Cost, file: FileRank) -> Key {
        match self {
            Self::Cost => Key::from(cost) << 8,
            Self::Path => 0,
            Self::Relevance => Key::from(cost) << 8 | Key::from(file.tier()),
        }
    }

    /// How many hits to keep by their keys, so as to show the first `limit`.
    pub fn hits_to_keep(self, limit: usize) -> usize {
        if self == Self::Relevance { limit.max(RANKED_HITS) } else { limit }
    }
}

/// What is known of a file before it is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FileRank {
    pub class: FileClass,
    pub distance: Distance,
}

impl FileRank {
    /// No file has a lower key.
    pub const FIRST: Self = Self { class: FileClass::Source, distance: Distance::Current };
    /// No file that is out of focus has a lower key.
    pub const FIRST_UNFOCUSED: Self = Self { class: FileClass::Source, distance: Distance::UNKNOWN };
    /// No file has a higher key.
    pub const LAST: Self = Self { class: FileClass::Minified, distance: Distance::UNKNOWN };

    /// The files in focus come first, and then each class.
    fn tier(self) -> u8 {
        if self.distance <= Distance::Folders(0) { 0 } else { 1 + self.class as u8 }
    }
}

/// All that the relevance order needs of a hit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Relevance {
    pub cost: Cost,
    pub file: FileRank,
    pub signals: Signals,
}

/// `hits` come in the order of their keys and places, which also breaks the last ties.
pub(crate) fn sort_by_relevance<T>(hits: &mut [T], relevance: impl Fn(&T) -> Relevance) {
    for same_cost in hits.chunk_by_mut(|a, b| relevance(a).cost == relevance(b).cost) {
        let mut likelihoods = FxHashMap::<u64, u64>::default();
        for Relevance { signals, .. } in same_cost.iter().map(&relevance) {
            *likelihoods.entry(signals.spelling).or_default() += signals.likelihood;
        }
        let likeliest = likelihoods.values().copied().max().unwrap_or(0);
        same_cost.sort_by_cached_key(|hit| {
            let Relevance { file, signals, .. } = relevance(hit);
            let class = if signals.is_long_line { FileClass::Minified } else { file.class };
            let sum = signals.penalty
                + penalty::for_spelling(likelihoods[&signals.spelling], likeliest)
                + penalty::for_class(class, signals.is_definition)
                + penalty::for_distance(file.distance);
            (sum, file.distance)
        });
    }
}
