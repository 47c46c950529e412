//! The background indexer. It rebuilds the segment of each shard whose files have changed, stores it in the cache or
//! keeps it in memory, and holds both within their budgets.

mod budget;
mod build;
mod disk;
mod round;
mod store;

use std::fs::File;
use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use self::build::{Admit, Built};
pub(super) use self::disk::DiskPlan;
use self::round::{Job, Round};
use self::store::Stored;
use super::entry::Content;
use super::restore;
use super::root_cache::RootCache;
use super::shard::Shard;
use super::snapshot::Snapshot;
use super::state::State;
use crate::cache::Kind;
use crate::parallel;

/// More threads would compete with the user's own work, for little gain.
const MAX_THREADS: usize = 4;

/// The pause before each segment while a search runs. It is bounded, so that continuous searches cannot starve the
/// indexer.
const BACKOFF: Duration = Duration::from_millis(if cfg!(test) { 0 } else { 40 });

/// A stopped process may hold the lock for good.
const LOCK_TIMEOUT: Duration = Duration::from_secs(20);

/// Keeps every shard's segment current and within the budget, until the workspace is closed.
pub(super) fn run_indexer(state: &State) {
    let count = parallel::available().min(MAX_THREADS);
    let mut has_just_looked = false;
    while let Some(round) = next_round(state, count) {
        let _locks = lock_for_first_writes(state, &round);
        // A file that cannot be deleted would look new every time.
        has_just_looked = !has_just_looked && take_in_new_segments(state, &round);
        if has_just_looked {
            continue;
        }
        let (_busy, jobs, start) = (state.busy_guard(), Mutex::new(round.jobs.iter()), Instant::now());
        let stored = round.jobs.iter().filter(|job| job.cache.is_some()).count();
        if stored > 0 {
            make_room(&state.latest_snapshot(), round.disk_bytes);
        }
        parallel::run(count.min(round.jobs.len()), || {
            for job in std::iter::from_fn(|| jobs.lock().next()) {
                if state.is_shared() {
                    std::thread::sleep(BACKOFF);
                }
                rebuild(state, &round, job);
            }
        });
        log::debug!("indexed {} shards, {stored} for the cache, in {:.1?}", round.jobs.len(), start.elapsed());
    }
}

/// Windows that open a tree at the same moment index it one after the other, so that the later can use what the
/// earlier stored. Searches read the files meanwhile.
fn lock_for_first_writes(state: &State, round: &Round) -> Vec<File> {
    let lock = |cache: &Arc<RootCache>| cache.text.folder.lock(Kind::Index, LOCK_TIMEOUT, || state.is_closed()).ok()?;
    round.first_written.iter().filter_map(lock).collect()
}

/// Returns whether other processes have stored segments since this one last looked.
fn take_in_new_segments(state: &State, round: &Round) -> bool {
    let has_new = |cache: &Arc<RootCache>| {
        let names = cache.text.folder.list(Kind::Index);
        !cache.known.lock().is_superset(&names.into_iter().collect())
    };
    let loaded = round.first_written.iter().any(has_new).then(|| restore::load(&round.config));
    let Some(loaded) = loaded else { return false };
    state.change(|snapshot| {
        if Arc::ptr_eq(&snapshot.config, &round.config) {
            restore::apply(snapshot, loaded);
        }
    });
    true
}

/// Sleeps until there is something to build.
fn next_round(state: &State, threads: usize) -> Option<Round> {
    let mut latest = state.snapshot.lock();
    while !state.is_closed() {
        match round::plan(Arc::make_mut(&mut latest), state, threads) {
            Ok(round) => return Some(round),
            Err(Some(due)) => _ = state.changed.wait_until(&mut latest, due),
            Err(None) => state.changed.wait(&mut latest),
        }
    }
    None
}

/// Drops other workspaces from the cache until this one can take `bytes`.
pub(super) fn make_room(snapshot: &Snapshot, bytes: u64) {
    let own = Vec::from_iter(snapshot.caches.iter().map(|cache| cache.text.folder.clone()));
    own.iter().for_each(|folder| folder.touch());
    snapshot.caches.iter().for_each(|cache| cache.measure_symbols());
    snapshot.config.settings.cache.iter().for_each(|cache| cache.trim(&own, bytes));
}

fn rebuild(state: &State, round: &Round, job: &Job) {
    let snapshot = state.latest_snapshot();
    let is_wanted = Arc::ptr_eq(&snapshot.config, &round.config) && !state.is_closed();
    let Some(old) = snapshot.shards.iter().find(|it| is_wanted && it.serial == job.shard).cloned() else { return };
    drop(snapshot);
    match &job.cache {
        Some(cache) if state.cache_failure().is_none() => rebuild_in_cache(state, round, &old, cache, job.keeps_text),
        Some(_) => {}
        None => rebuild_in_memory(state, round, &old, job.keeps_text),
    }
}

fn rebuild_in_memory(state: &State, round: &Round, old: &Shard, keeps_text: bool) {
    let options = round.config.settings.read_options();
    let Built { segment, text, contents } = build::build(old, options, round.share, Admit::All);
    let text = keeps_text.then(|| Arc::new(text));
    state.change(|snapshot| {
        if let Some(shard) = current(snapshot, old) {
            (shard.segment, shard.text, shard.copy) = (Some(segment.into()), text, None);
            adopt(shard, old, &contents);
        }
    });
}

fn rebuild_in_cache(state: &State, round: &Round, old: &Shard, cache: &RootCache, with_copy: bool) {
    let stored = match store::store(old, &cache.text, round.config.settings.read_options(), with_copy) {
        Ok(stored) => stored,
        Err(error) => return state.fail_cache(cache.text.folder.path(), error),
    };
    state.change(|snapshot| {
        cache.known.lock().extend(stored.as_ref().map(|stored| stored.name));
        let Some(shard) = current(snapshot, old) else { return };
        shard.write.note_write(Instant::now());
        let Some(Stored { name, segment, copy, contents, is_partial }) = stored else { return shard.schedule() };
        (shard.segment, shard.text, shard.copy, shard.stored_as) = (Some(segment.into()), None, copy, Some(name));
        adopt(shard, old, &contents);
        if is_partial {
            shard.schedule();
        }
    });
}

fn current<'a>(snapshot: &'a mut Snapshot, old: &Shard) -> Option<&'a mut Shard> {
    snapshot.shards.iter_mut().find(|shard| shard.serial == old.serial).map(Arc::make_mut)
}

/// Gives the shard's entries the contents that were read for `old`, except those changed since.
fn adopt(shard: &mut Shard, old: &Shard, contents: &[Content]) {
    let mut is_current = shard.entries.len() == old.entries.len();
    for entry in &mut shard.entries {
        let at = old.entries.binary_search_by(|old| old.file.uri.cmp(&entry.file.uri)).ok();
        match at.filter(|&at| old.entries[at].file.serial == entry.file.serial) {
            Some(at) => entry.content = contents[at].clone(),
            None => is_current = false,
        }
    }
    shard.update_totals();
    shard.due = None;
    if !is_current {
        shard.schedule();
    }
}
