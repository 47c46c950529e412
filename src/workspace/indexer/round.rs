//! Decides what the indexer does next: which segments it builds in memory, and which it stores in the cache.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use rustc_hash::FxHashSet;

use super::budget::MemoryPlan;
use super::disk::{self, DiskPlan, TextCopy};
use crate::cache::{Kind, MIN_BYTES};
use crate::workspace::config::Config;
use crate::workspace::root_cache::RootCache;
use crate::workspace::shard::{SETTLING_TIME, SHARD_BYTES, Shard};
use crate::workspace::snapshot::Snapshot;
use crate::workspace::state::State;

/// A mapped shard with up to this many changed files and bytes waits for its next write, as a search reads them fast.
const FEW_FILES: usize = if cfg!(test) { 1 } else { 4 };
const FEW_BYTES: u64 = SHARD_BYTES / 16;

pub(super) struct Round {
    pub config: Arc<Config>,
    pub share: f64,
    /// The most that the workspace may take in the cache.
    pub disk_bytes: u64,
    pub jobs: Vec<Job>,
    /// The caches that get segments for files which have none there. They are in one order in all processes.
    pub first_written: Vec<Arc<RootCache>>,
}

pub(super) struct Job {
    /// Its serial.
    pub shard: u64,
    pub bytes: u64,
    /// Where to store the segment, if it is not to stay in memory.
    pub cache: Option<Arc<RootCache>>,
    pub keeps_text: bool,
}

/// Drops what the budgets have no room for. If there is nothing to build, it tells when there will be.
pub(super) fn plan(snapshot: &mut Snapshot, state: &State, threads: usize) -> Result<Round, Option<Instant>> {
    drop_damaged(snapshot);
    let (disk, now) = (DiskPlan::new(snapshot, state), Instant::now());
    let copies = disk.as_ref().map(|disk| disk.copies(snapshot));
    // Such a shard is not rebuilt in memory.
    let awaits_write = |shard: &Shard| {
        disk.is_some() && (shard.write.is_due(now + SETTLING_TIME) || (shard.is_mapped() && has_few_changes(shard)))
    };
    let memory =
        MemoryPlan::new(snapshot, threads, |shard| awaits_write(shard) || (shard.is_mapped() && shard.due.is_none()));
    let (mut jobs, mut wake_times, mut first_written) = (Vec::new(), Vec::new(), BTreeMap::new());
    for at in 0..snapshot.shards.len() {
        let cache = snapshot.cache_of(snapshot.shards[at].root()).filter(|_| disk.is_some()).cloned();
        let (shard, copy) = (&mut snapshot.shards[at], copies.as_ref().map(|copies| copies[at]));
        if let Some((cache, copy)) = cache.as_ref().zip(copy) {
            adjust_copy(shard, cache, copy);
        }
        if !memory.is_resident[at] && shard.text.is_some() {
            Arc::make_mut(shard).text = None;
        }
        let awaits_write = awaits_write(shard);
        let due = shard.due.filter(|_| !awaits_write);
        let is_as_planned = shard.segment.as_ref().is_some_and(|segment| {
            let fits = memory.tolerates(segment.share) && memory.is_resident[at] == shard.text.is_some();
            fits || segment.is_stored() || awaits_write
        });
        let job = |cache, keeps_text| Job { shard: shard.serial, bytes: shard.totals.bytes, cache, keeps_text };
        if cache.is_some() && shard.write.is_due(now) {
            first_written
                .extend(cache.iter().filter(|_| shard.stored_as.is_none()).map(|it| (it.root.clone(), it.clone())));
            jobs.push(job(cache, copy == Some(TextCopy::Wanted)));
        } else if !is_as_planned || due.is_some_and(|due| due <= now) {
            jobs.push(job(None, memory.is_resident[at]));
        } else {
            wake_times.extend(due.into_iter().chain(cache.and(shard.write.due)));
        }
    }
    if disk.is_some() {
        delete_unused(snapshot);
    } else {
        delete_if_shrunk(snapshot);
    }
    if jobs.is_empty() {
        snapshot.is_within_budget = true;
        snapshot.is_stored = disk.is_none() || snapshot.shards.iter().all(|shard| !shard.write.is_prompt());
        return Err(wake_times.into_iter().min());
    }
    // The largest first: they take the most memory to read, and there is most to spare now.
    jobs.sort_by_key(|job| Reverse(job.bytes / SHARD_BYTES));
    if disk.is_none() && snapshot.config.settings.cache.is_some() && state.cache_failure().is_none() {
        stop_at_threshold(&mut jobs, disk::bytes_to_threshold(snapshot));
    }
    snapshot.is_stored = false;
    let disk_bytes = disk.map_or(0, |disk| disk.bytes);
    Ok(Round {
        config: snapshot.config.clone(),
        share: memory.share,
        disk_bytes,
        jobs,
        first_written: first_written.into_values().collect(),
    })
}

fn has_few_changes(shard: &Shard) -> bool {
    shard.totals.unread_files <= FEW_FILES && shard.totals.unread_bytes <= FEW_BYTES
}

fn drop_damaged(snapshot: &mut Snapshot) {
    for at in 0..snapshot.shards.len() {
        let shard = &snapshot.shards[at];
        if shard.segment.as_ref().is_some_and(|segment| segment.is_damaged()) {
            log::warn!("the cache is damaged for the {} files from {}", shard.entries.len(), shard.entries[0].file.uri);
            snapshot.cache_of(shard.root()).zip(shard.stored_as).inspect(|(cache, name)| cache.text.remove(*name));
            Arc::make_mut(&mut snapshot.shards[at]).drop_segment();
        }
    }
}

fn adjust_copy(shard: &mut Arc<Shard>, cache: &RootCache, copy: TextCopy) {
    match (copy, &shard.copy) {
        (TextCopy::Unwanted, Some(_)) => {
            shard.stored_as.inspect(|&name| cache.text.folder.remove(name, Kind::Text));
            Arc::make_mut(shard).copy = None;
        }
        (TextCopy::Wanted, None) if shard.is_mapped() && shard.write.due.is_none() => {
            Arc::make_mut(shard).request_write()
        }
        _ => {}
    }
}

fn delete_unused(snapshot: &Snapshot) {
    let in_use = FxHashSet::from_iter(snapshot.shards.iter().filter_map(|it| Some((&it.root().path, it.stored_as?))));
    for cache in &snapshot.caches {
        let mut known = cache.known.lock();
        known.extract_if(.., |&name| !in_use.contains(&(&cache.root, name))).for_each(|name| cache.text.remove(name));
    }
}

fn delete_if_shrunk(snapshot: &Snapshot) {
    if snapshot.shards.iter().map(|shard| shard.totals.bytes).sum::<u64>() < MIN_BYTES {
        let written = snapshot.caches.iter().filter(|cache| !std::mem::take(&mut *cache.known.lock()).is_empty());
        written.for_each(|cache| _ = cache.text.folder.remove_all());
    }
}

/// Keeps the jobs that may show the workspace to be large enough for the cache, which then takes the rest.
fn stop_at_threshold(jobs: &mut Vec<Job>, missing: u64) {
    if missing > 0 {
        // A round has work for every thread.
        let mut missing = missing.max(MIN_BYTES);
        jobs.retain(|job| {
            let is_needed = missing > 0;
            missing = missing.saturating_sub(job.bytes);
            is_needed
        });
    }
}
