//! An LRU cache of compiled queries, shared between threads, so that a repeated request is not compiled again.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::compiled::Matcher;
use super::query::Query;
use crate::cancel::Cancel;
use crate::pattern::{Cost, QueryError};

/// Small beside the index, and enough for the queries of many searches as the user types.
const MAX_BYTES: usize = 8 << 20;
/// An entry's key and slot, and what a matcher builds only when it is first used.
const OVERHEAD: usize = 2048;

/// It drops the least recently used matchers to stay within its size.
pub(crate) struct Cache {
    max_bytes: usize,
    lru: Mutex<Lru>,
    hits: AtomicU64,
    misses: AtomicU64,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Variant {
    Whole,
    Capped(Cost),
    Best(Cost),
}

#[derive(Default)]
struct Lru {
    entries: FxHashMap<(Arc<Query>, Variant), Entry>,
    bytes: usize,
    clock: u64,
}

struct Entry {
    matcher: Matcher,
    bytes: usize,
    last_used: u64,
}

impl Default for Cache {
    fn default() -> Self {
        Self { max_bytes: MAX_BYTES, lru: Mutex::default(), hits: 0.into(), misses: 0.into() }
    }
}

impl Cache {
    /// [`Matcher::cancellable`].
    pub fn get(&self, query: Query, cancel: &Cancel) -> Result<Matcher, QueryError> {
        let query = Arc::new(query);
        let known = self.find(&query, Variant::Whole);
        (if known.is_some() { &self.hits } else { &self.misses }).fetch_add(1, Relaxed);
        known.map_or_else(|| Ok(self.keep(Matcher::cancellable(&query, cancel)?, Variant::Whole, cancel)), Ok)
    }

    /// [`Matcher::capped`].
    pub fn capped(&self, whole: &Matcher, cap: Cost, cancel: &Cancel) -> Matcher {
        self.derived(whole, Variant::Capped(cap), cancel)
    }

    /// [`Matcher::for_best`].
    pub fn for_best(&self, whole: &Matcher, least: Cost, cancel: &Cancel) -> Matcher {
        self.derived(whole, Variant::Best(least), cancel)
    }

    /// How often [`get`](Self::get) has found its query, and how often not.
    pub fn hits_and_misses(&self) -> (u64, u64) {
        (self.hits.load(Relaxed), self.misses.load(Relaxed))
    }

    fn derived(&self, whole: &Matcher, variant: Variant, cancel: &Cancel) -> Matcher {
        let (cap, derive): (_, fn(&Matcher, Cost, &Cancel) -> Matcher) = match variant {
            Variant::Capped(cap) => (cap, Matcher::capped),
            Variant::Best(least) => (least, Matcher::for_best),
            Variant::Whole => return whole.clone(),
        };
        if cap >= whole.max_record_cost() {
            return whole.clone();
        }
        self.find(whole.query(), variant).unwrap_or_else(|| self.keep(derive(whole, cap, cancel), variant, cancel))
    }

    fn find(&self, query: &Arc<Query>, variant: Variant) -> Option<Matcher> {
        let (key, lru) = ((query.clone(), variant), &mut *self.lru.lock());
        lru.clock += 1;
        let entry = lru.entries.get_mut(&key)?;
        entry.last_used = lru.clock;
        // Its tables grow as they are used.
        let (matcher, bytes) = (entry.matcher.clone(), entry.matcher.heap_bytes() + OVERHEAD);
        lru.bytes = lru.bytes + bytes - std::mem::replace(&mut entry.bytes, bytes);
        lru.shrink_to(self.max_bytes);
        Some(matcher)
    }

    /// Inserts the matcher, unless it is too large or its compilation may have been cancelled.
    fn keep(&self, matcher: Matcher, variant: Variant, cancel: &Cancel) -> Matcher {
        let (key, bytes) = ((matcher.query().clone(), variant), matcher.heap_bytes() + OVERHEAD);
        if bytes <= self.max_bytes && !cancel.is_cancelled() {
            let lru = &mut *self.lru.lock();
            let replaced = lru.entries.insert(key, Entry { matcher: matcher.clone(), bytes, last_used: lru.clock });
            lru.bytes = lru.bytes + bytes - replaced.map_or(0, |entry| entry.bytes);
            lru.shrink_to(self.max_bytes);
        }
        matcher
    }
}

impl Lru {
    fn shrink_to(&mut self, max_bytes: usize) {
        while self.bytes > max_bytes {
            let oldest = self.entries.values().map(|entry| entry.last_used).min();
            let dropped = self.entries.extract_if(|_, entry| Some(entry.last_used) == oldest);
            self.bytes -= dropped.map(|(_, entry)| entry.bytes).sum::<usize>();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_stays_within_its_size_and_keeps_what_is_used() {
        let cache = Cache { max_bytes: 100_000, ..Cache::default() };
        let (favourite, cancel) = (Query::new("favourite"), &Cancel::default());
        for round in 0..100 {
            cache.get(favourite.clone(), cancel).unwrap();
            cache.capped(&cache.get(Query::new(format!("pattern_{round}")), cancel).unwrap(), 1, cancel);
            assert!(cache.lru.lock().bytes <= 100_000);
        }
        assert_eq!(cache.hits_and_misses(), (99, 101));
        cache.get(Query::new("pattern_0"), cancel).unwrap();
        assert_eq!(cache.hits_and_misses(), (99, 102));
    }

    #[test]
    fn a_cancel_stops_compiling_and_leaves_nothing_in_the_cache() {
        let (cache, running, cancelled) = (Cache::default(), Cancel::default(), Cancel::default());
        cancelled.cancel();
        let error = cache.get(Query::new("government"), &cancelled).unwrap_err();
        assert_eq!(error.to_string(), "compiling the query was cancelled");

        let whole = cache.get(Query::new("government"), &running).unwrap();
        cache.capped(&whole, 1, &cancelled);
        assert_eq!(cache.capped(&whole, 1, &running).max_record_cost(), 1);
    }
}
