//! Divides the room in the cache, which is the size of the text, in order of priority: the index, symbols, and copies
//! of text.

use super::budget::{MAX_SHARE, small_files_first};
use crate::cache::{LIMIT_VARIABLE, MIN_BYTES};
use crate::workspace::shard::Shard;
use crate::workspace::snapshot::Snapshot;
use crate::workspace::state::State;

/// The most that the table of blocks takes, as a share of the text.
const BLOCKS_SHARE: f64 = 0.008;
const BYTES_PER_FILE: u64 = 40;
/// The checksums of its rows, and the headers of its files.
const BYTES_PER_SEGMENT: u64 = if cfg!(test) { 0 } else { 40 << 10 };
/// Copies are added only up to this share of their room, so that a small change in size adds and drops none.
const FILL: f64 = 0.97;

pub(in crate::workspace) struct DiskPlan {
    /// The most that the workspace may take.
    pub bytes: u64,
    /// What the index and the stored symbols leave of that.
    pub spare_bytes: u64,
}

/// Whether a shard's text has a copy in the cache.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum TextCopy {
    Wanted,
    Tolerated,
    Unwanted,
}

impl DiskPlan {
    /// `None` if nothing is to be written, or not yet.
    pub fn new(snapshot: &Snapshot, state: &State) -> Option<Self> {
        let cache = snapshot.config.settings.cache.as_ref().filter(|_| state.cache_failure().is_none())?;
        (bytes_to_threshold(snapshot) == 0).then_some(())?;
        let shards = || snapshot.shards.iter().map(|shard| &**shard);
        let index: u64 = shards().map(index_bytes).sum();
        if index > cache.limit {
            let needed = index.div_ceil(1 << 20);
            state.fail_cache(cache.path(), format!("{LIMIT_VARIABLE} must be a whole number of at least {needed}"));
            return None;
        }
        let bytes = shards().map(|shard| shard.totals.bytes).sum::<u64>().min(cache.limit);
        let symbols = snapshot.caches.iter().map(|cache| cache.symbol_bytes()).sum();
        Some(Self { bytes, spare_bytes: bytes.checked_sub(index)?.saturating_sub(symbols) })
    }

    /// For each shard.
    pub(super) fn copies(&self, snapshot: &Snapshot) -> Vec<TextCopy> {
        let (shards, mut used) = (&snapshot.shards, 0);
        let mut copies = vec![TextCopy::Unwanted; shards.len()];
        let mut order = small_files_first(shards).peekable();
        let fill = (self.spare_bytes as f64 * FILL) as u64;
        while let Some(at) = order.next_if(|&at| used + text_bytes(&shards[at]) <= fill) {
            (copies[at], used) = (TextCopy::Wanted, used + text_bytes(&shards[at]));
        }
        for at in order.filter(|&at| shards[at].copy.is_some()) {
            if used + text_bytes(&shards[at]) <= self.spare_bytes {
                (copies[at], used) = (TextCopy::Tolerated, used + text_bytes(&shards[at]));
            }
        }
        copies
    }
}

/// How much more must be known to be text before the cache is written. A file that is unread may be binary.
pub(super) fn bytes_to_threshold(snapshot: &Snapshot) -> u64 {
    MIN_BYTES.saturating_sub(snapshot.shards.iter().map(|it| it.totals.bytes - it.totals.unread_bytes).sum())
}

/// A segment may also hold files that are gone.
fn text_bytes(shard: &Shard) -> u64 {
    let indexed = shard.segment.as_ref().map_or(0, |segment| segment.text_len() as u64);
    indexed.max(shard.totals.bytes + shard.totals.text_files as u64)
}

fn index_bytes(shard: &Shard) -> u64 {
    let rows = text_bytes(shard) as f64 * (MAX_SHARE + BLOCKS_SHARE);
    rows as u64 + shard.entries.len() as u64 * BYTES_PER_FILE + BYTES_PER_SEGMENT
}
