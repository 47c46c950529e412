//! The queues of sources to parse, ordered so that those near the open documents come first.

use std::cmp::Reverse;
use std::sync::{Arc, Weak};

use rustc_hash::FxHashSet;

use super::source::{LARGE, Source};

/// Sources to read, and the threads that read them.
#[derive(Default)]
pub(super) struct Queue {
    /// The next is last. They are weak, so that an outdated source drops out.
    pub sources: Vec<Weak<Source>>,
    pub threads: usize,
}

impl Queue {
    /// Claims the next source that no other thread has.
    pub fn pop(&mut self) -> Option<Arc<Source>> {
        std::iter::from_fn(|| self.sources.pop()).filter_map(|source| source.upgrade()).find(|source| source.claim())
    }
}

/// Those of `sources` that are yet to be read, the most urgent last: small before large, and
/// within each, those that share the most folders with one of the URIs in `near`.
pub(super) fn by_urgency<'a>(sources: impl Iterator<Item = &'a Arc<Source>>, near: &[String]) -> Vec<Weak<Source>> {
    let near: FxHashSet<&str> = near.iter().flat_map(|uri| folders(uri)).collect();
    let mut queue: Vec<_> = sources.filter(|source| !source.is_read()).collect();
    queue.sort_by_cached_key(|source| {
        let nearness = folders(source.uri()).take_while(|folder| near.contains(folder)).count();
        (source.size() > LARGE, source.is_file(), Reverse(nearness))
    });
    queue.into_iter().rev().map(Arc::downgrade).collect()
}

/// The outermost first.
fn folders(uri: &str) -> impl Iterator<Item = &str> {
    uri.match_indices('/').map(|(at, _)| &uri[..at])
}
