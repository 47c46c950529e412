//! Divides the memory budget, in order of priority: the server's base needs, the index, symbols, and cached file
//! text.

use std::sync::Arc;

use crate::workspace::shard::{SHARD_BYTES, Shard};
use crate::workspace::snapshot::Snapshot;

/// The most that the rows take, as a share of the text.
pub(super) const MAX_SHARE: f64 = 0.235;
/// The program, its threads, compiled queries and answers.
const BASE_BYTES: u64 = if cfg!(test) { 0 } else { 24 << 20 };
/// A file's entry and names, counted twice because listing it again makes a second copy.
const BYTES_PER_FILE: u64 = if cfg!(test) { 0 } else { 500 };
/// A segment is rebuilt when its share differs from the plan by more than these factors. A wider range means fewer
/// rebuilds, and a looser match to the budget.
const TOLERANCE: std::ops::RangeInclusive<f64> = 0.7..=1.05;

pub(super) struct MemoryPlan {
    /// The size of a segment's rows, as a share of its text.
    pub share: f64,
    /// For each shard, whether its text is kept in memory.
    pub is_resident: Vec<bool>,
}

impl MemoryPlan {
    /// For as many `threads` building at once. Mapped pages belong to the system's file cache, so the shards that are
    /// mapped, or about to be, do not count.
    pub fn new(snapshot: &Snapshot, threads: usize, is_mapped: impl Fn(&Shard) -> bool) -> Self {
        let shards = &snapshot.shards;
        let mut sizes: Vec<u64> = shards.iter().map(|shard| shard.totals.bytes).collect();
        sizes.sort_unstable();
        let in_flight: u64 = sizes.iter().rev().take(threads).map(|&size| size + size.min(2 * SHARD_BYTES)).sum();
        let files: u64 = shards.iter().map(|shard| shard.entries.len() as u64).sum();
        let needed = BASE_BYTES + files * BYTES_PER_FILE + in_flight;
        let room = snapshot.config.settings.memory_budget.saturating_sub(needed) as f64;

        // Beside its rows a segment has a table of blocks, and the tolerance may leave it larger.
        let order = Vec::from_iter(small_files_first(shards).filter(|&at| !is_mapped(&shards[at])));
        let text = order.iter().map(|&at| shards[at].totals.bytes).sum::<u64>().max(1) as f64 * TOLERANCE.end() * 1.02;
        let share = MAX_SHARE.min(room / text);
        let mut room = ((room - share * text) as u64).saturating_sub(snapshot.reserved_bytes);

        let mut is_resident = vec![false; shards.len()];
        for at in order {
            let left = room.checked_sub(shards[at].totals.bytes + shards[at].totals.text_files as u64);
            (is_resident[at], room) = (left.is_some(), left.unwrap_or(room));
        }
        Self { share, is_resident }
    }

    pub fn tolerates(&self, share: f64) -> bool {
        (self.share * TOLERANCE.start()..=self.share * TOLERANCE.end()).contains(&share)
    }
}

/// The order in which shards get to keep their text. Opening files is the expensive part of reading them.
pub(super) fn small_files_first(shards: &[Arc<Shard>]) -> impl Iterator<Item = usize> {
    let mut order: Vec<usize> = (0..shards.len()).collect();
    order.sort_by_key(|&at| shards[at].totals.bytes / shards[at].totals.text_files.max(1) as u64);
    order.into_iter()
}
