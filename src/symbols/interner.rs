//! Numbers distinct strings in the order of their first use.

use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Interner<'a> {
    numbers: FxHashMap<&'a str, u32>,
    texts: Vec<&'a str>,
}

impl<'a> Interner<'a> {
    pub fn with_capacity(count: usize) -> Self {
        Self { numbers: FxHashMap::with_capacity_and_hasher(count, Default::default()), texts: Vec::new() }
    }

    pub fn number(&mut self, text: &'a str) -> u32 {
        *self.numbers.entry(text).or_insert_with(|| {
            self.texts.push(text);
            self.texts.len() as u32 - 1
        })
    }

    pub fn into_texts(self) -> Vec<&'a str> {
        self.texts
    }
}
