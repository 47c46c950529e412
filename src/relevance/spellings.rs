//! The distinct texts of a search's spans, with their counts.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::edges::{Edge, whole_words};
use super::penalty;
use super::typo::Typed;
use crate::engine::Span;
use crate::pattern::Cost;

/// A pattern such as `.*` has a spelling for every line. Past this much memory, the less likely half is dropped.
const MAX_BYTES: usize = if cfg!(test) { 10_000 } else { 16 << 20 };
/// About what a text takes in a hash map, beside its bytes.
const ENTRY_BYTES: usize = 96;
/// The most distinct example words that are counted for one spelling. The commonest is nearly always among them.
const MAX_WORDS: usize = 4096;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct Spelling {
    pub text: Box<str>,
    pub cost: Cost,
    /// The number of spans.
    pub count: u64,
    /// The most common whole word around them.
    pub example: Box<str>,
}

#[derive(Debug, Default)]
pub(crate) struct SpellingCounts {
    entries: FxHashMap<Box<str>, Entry>,
    bytes: usize,
    /// Some spellings were dropped, so the counts are lower bounds.
    is_truncated: bool,
}

#[derive(Debug)]
struct Entry {
    /// Assertions can give one text several costs. This is the least.
    cost: Cost,
    count: u64,
    likelihood: u64,
    words: FxHashMap<Box<str>, u64>,
}

impl SpellingCounts {
    /// Counts the non-empty ones of `spans`, which count from `origin` bytes before the record `text`.
    pub fn add(&mut self, text: &str, spans: &[Span], origin: usize) {
        for span in spans.iter().filter(|span| span.start < span.end) {
            let range = span.start - origin..span.end - origin;
            let (likelihood, word) =
                (penalty::likelihood(Edge::around(text, &range)), &text[whole_words(text, &range)]);
            // A record's line ends are matched as LF, also by the `spellings` option.
            let spelling = &text[range];
            let plain = spelling.contains('\r').then(|| spelling.replace("\r\n", "\n").replace('\r', "\n"));
            self.record(plain.as_deref().unwrap_or(spelling), span.cost, 1, likelihood, [(word, 1)]);
        }
    }

    pub fn merge(&mut self, other: Self) {
        self.is_truncated |= other.is_truncated;
        for (text, Entry { cost, count, likelihood, words }) in &other.entries {
            self.record(text, *cost, *count, *likelihood, words.iter().map(|(word, &count)| (&**word, count)));
        }
    }

    fn record<'a>(
        &mut self,
        text: &str,
        cost: Cost,
        count: u64,
        likelihood: u64,
        words: impl IntoIterator<Item = (&'a str, u64)>,
    ) {
        let entry = match self.entries.get_mut(text) {
            Some(entry) => entry,
            None => {
                self.bytes += ENTRY_BYTES + text.len();
                self.entries.entry(text.into()).or_insert(Entry {
                    cost,
                    count: 0,
                    likelihood: 0,
                    words: FxHashMap::default(),
                })
            }
        };
        (entry.cost, entry.count, entry.likelihood) =
            (entry.cost.min(cost), entry.count + count, entry.likelihood + likelihood);
        for (word, count) in words {
            if let Some(known) = entry.words.get_mut(word) {
                *known += count;
            } else if entry.words.len() < MAX_WORDS {
                self.bytes += ENTRY_BYTES + word.len();
                entry.words.insert(word.into(), count);
            }
        }
        if self.bytes > MAX_BYTES && self.entries.len() > 1 {
            self.drop_unlikely();
        }
    }

    fn drop_unlikely(&mut self) {
        let sorted = self.take_sorted();
        (self.bytes, self.is_truncated) = (0, true);
        for (text, entry) in sorted {
            let bytes = [&text].into_iter().chain(entry.words.keys()).map(|it| ENTRY_BYTES + it.len()).sum::<usize>();
            if self.bytes + bytes > MAX_BYTES / 2 && !self.entries.is_empty() {
                return;
            }
            self.bytes += bytes;
            self.entries.insert(text, entry);
        }
    }

    fn take_sorted(&mut self) -> Vec<(Box<str>, Entry)> {
        let mut sorted = Vec::from_iter(self.entries.drain());
        let key = |entry: &Entry| (entry.cost, Reverse(entry.likelihood));
        sorted.sort_unstable_by(|(a, of_a), (b, of_b)| key(of_a).cmp(&key(of_b)).then_with(|| a.cmp(b)));
        sorted
    }

    /// The first `limit` spellings by cost and then likelihood, and whether there are more.
    pub fn into_spellings(mut self, limit: usize, typed: &Typed) -> (Vec<Spelling>, bool) {
        for (text, entry) in self.entries.iter_mut().filter(|(_, entry)| entry.cost > 0) {
            entry.likelihood = penalty::with_typos(entry.likelihood, typed.halvings(text));
        }
        let sorted = self.take_sorted();
        let is_truncated = self.is_truncated || sorted.len() > limit;
        let spellings = sorted.into_iter().take(limit).map(|(text, Entry { cost, count, words, .. })| {
            let commonest = words.into_iter().map(|(word, count)| (Reverse(count), word.len(), word)).min();
            Spelling { example: commonest.map_or_else(|| text.clone(), |(.., word)| word), text, cost, count }
        });
        (spellings.collect(), is_truncated)
    }
}
