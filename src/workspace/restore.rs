//! Gives the files of a new listing the segments that the cache has for them.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::config::{Config, Root};
use super::entry::{Content, Entry};
use super::root_cache::RootCache;
use super::shard::{self, SHARD_BYTES, SHARD_FILES, Shard};
use super::snapshot::Snapshot;
use super::write_schedule::WriteSchedule;
use crate::cache::{FileKey, StoredText};

/// What the cache has for one root.
pub(super) struct Loaded {
    cache: Arc<RootCache>,
    segments: Vec<StoredText>,
}

/// One for each root, unless the cache is off.
pub(super) fn load(config: &Config) -> Vec<Loaded> {
    let Some(cache) = &config.settings.cache else { return Vec::new() };
    let load_root = |root: &Arc<Root>| {
        let cache = RootCache::new(cache, root.path.clone(), config.settings.encoding);
        let (names, segments) = cache.text.load_all();
        cache.known.lock().extend(names);
        Loaded { cache: cache.into(), segments }
    };
    config.roots.iter().map(load_root).collect()
}

/// Cuts the shards that are not in the cache anew, along the stored segments.
pub(super) fn apply(snapshot: &mut Snapshot, loaded: Vec<Loaded>) {
    if snapshot.config.settings.cache.is_none() {
        snapshot.shards.iter_mut().filter(|shard| shard.is_mapped()).for_each(|it| Arc::make_mut(it).drop_segment());
    }
    let is_new = |shard: &Shard| shard.segment.is_none() || shard.stored_as.is_none();
    let mut old = std::mem::take(&mut snapshot.shards).into_iter().peekable();
    while let Some(first) = old.next() {
        let root = first.root().clone();
        let stored = loaded.iter().find(|it| it.cache.root == root.path && !it.segments.is_empty());
        let Some(stored) = stored.filter(|_| is_new(&first)) else {
            snapshot.shards.push(first);
            continue;
        };
        let rest = std::iter::from_fn(|| old.next_if(|next| is_new(next) && *next.root() == root));
        let entries = [first].into_iter().chain(rest).flat_map(|shard| Arc::unwrap_or_clone(shard).entries);
        let entries = entries.map(|entry| Entry { content: entry.content.unindexed(), ..entry });
        snapshot.shards.extend(stored.shards_of(entries.collect()).into_iter().map(Arc::new));
    }
    snapshot.caches = loaded.into_iter().map(|loaded| loaded.cache).collect();
    snapshot.is_stored = false;
}

/// A stored segment, and the entries that it has as they are now.
struct Claim<'a> {
    stored: &'a StoredText,
    /// By the entries' numbers.
    contents: Vec<(usize, Content)>,
    /// From the first of them to the last, with the changed and new files in between.
    entries: Range<usize>,
}

impl Loaded {
    fn shards_of(&self, mut entries: Vec<Entry>) -> Vec<Shard> {
        let mut claims = self.claims(&entries);
        absorb_small_gaps(&mut claims, &entries);
        let mut shards = Vec::new();
        for claim in claims.into_iter().rev() {
            shards.push(shard::cut(entries.split_off(claim.entries.end), WriteSchedule::default()));
            shards.push(self.shard(entries.split_off(claim.entries.start), claim).cut_if_needed());
        }
        shards.push(shard::cut(entries, WriteSchedule::default()));
        shards.into_iter().rev().flatten().collect()
    }

    /// In order, and without overlaps. Of two that overlap, the one with more current files is taken.
    fn claims(&self, entries: &[Entry]) -> Vec<Claim<'_>> {
        let mut numbers: FxHashMap<FileKey, usize> =
            FxHashMap::with_capacity_and_hasher(entries.len(), Default::default());
        let readable = entries.iter().enumerate().filter(|(_, entry)| !matches!(entry.content, Content::TooLarge));
        numbers.extend(readable.filter_map(|(number, entry)| Some((entry.file.key()?, number))));
        let mut all = Vec::from_iter(self.segments.iter().filter_map(|stored| {
            let current = stored.files().filter_map(|(key, it)| Some((*numbers.get(&key)?, Content::of_stored(it))));
            let contents = Vec::from_iter(current);
            let numbers = || contents.iter().map(|(number, _)| *number);
            Some(Claim { stored, entries: numbers().min()?..numbers().max()? + 1, contents })
        }));
        all.sort_by_key(|claim| (Reverse(claim.contents.len()), claim.stored.files().len()));
        let mut taken: Vec<Claim<'_>> = Vec::new();
        for claim in all {
            let at = taken.partition_point(|taken| taken.entries.end <= claim.entries.start);
            if taken.get(at).is_none_or(|next| claim.entries.end <= next.entries.start) {
                taken.insert(at, claim);
            }
        }
        taken
    }

    fn shard(&self, mut entries: Vec<Entry>, Claim { stored, contents, entries: range }: Claim<'_>) -> Shard {
        // The text of a file that is deleted or ignored must not stay in the cache.
        let has_other_files = contents.len() < stored.files().len();
        contents.into_iter().for_each(|(number, content)| entries[number - range.start].content = content);
        let mut shard = Shard::new(entries, WriteSchedule::restored());
        (shard.segment, shard.stored_as) = (Some(stored.segment.clone().into()), Some(stored.name));
        shard.copy = self.cache.text.load_copy(stored.name);
        if shard.totals.unread_files > 0 || has_other_files {
            shard.schedule();
        }
        shard
    }
}

/// Adds the few files between two claims to one of them, so that changes do not leave ever smaller shards.
fn absorb_small_gaps(claims: &mut [Claim<'_>], entries: &[Entry]) {
    let is_small = |gap: &[Entry]| {
        gap.len() <= SHARD_FILES / 4 && gap.iter().filter_map(Entry::bytes).sum::<u64>() <= SHARD_BYTES / 4
    };
    let mut next = entries.len();
    for claim in claims.iter_mut().rev() {
        if is_small(&entries[claim.entries.end..next]) {
            claim.entries.end = next;
        }
        next = claim.entries.start;
    }
    if let Some(first) = claims.first_mut().filter(|_| is_small(&entries[..next])) {
        first.entries.start = 0;
    }
}
