//! Numbers saved columns, as the states of a lazy DFA.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::column::Column;
use super::weighted_nfa::WeightedNfa;
use crate::pattern::Side;

/// With more character classes, initializing a state's row takes longer than computing a column.
pub(crate) const MAX_SYMBOLS: usize = 1024;

#[derive(Default)]
pub(crate) struct States {
    /// For each state: the kind of the character that was read last, then its saved column.
    keys: Vec<Arc<[u32]>>,
    numbers: FxHashMap<Arc<[u32]>, u32>,
    key: Vec<u32>,
    key_bytes: usize,
}

impl States {
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// The state of a column that has just read a character of the kind `last`. See [`Column::save`].
    pub fn intern(&mut self, column: &mut Column, nfa: &WeightedNfa, last: Side, tag_code: impl Fn(u64) -> u32) -> u32 {
        self.key.clear();
        self.key.push(last as u32);
        column.save(nfa, tag_code, &mut self.key);
        if let Some(&number) = self.numbers.get(&self.key[..]) {
            return number;
        }
        let (key, number) = (Arc::<[u32]>::from(&self.key[..]), self.keys.len() as u32);
        self.key_bytes += size_of::<u32>() * (key.len() + 16);
        self.keys.push(key.clone());
        self.numbers.insert(key, number);
        number
    }

    /// Restores the column of a state, and returns the kind of the character that it read last.
    pub fn load(&self, number: usize, column: &mut Column, tag_of: impl Fn(u32) -> u64) -> Side {
        column.load(&self.keys[number][1..], tag_of);
        Side::ALL[self.keys[number][0] as usize]
    }

    pub fn heap_bytes(&self) -> usize {
        self.key_bytes
    }
}
