//! The background indexer. It rebuilds the segment of each shard whose files have changed, and keeps the index and
//! the cached text within the memory budget.

mod budget;
mod build;

use std::cmp::Reverse;
use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use self::budget::MemoryPlan;
use self::build::Built;
use super::config::Config;
use super::snapshot::{Content, SHARD_BYTES, Shard};
use super::state::State;
use crate::parallel;

/// More threads would compete with the user's own work, for little gain.
const MAX_THREADS: usize = 4;

/// The pause before each segment while a search runs. It is bounded, so that continuous searches cannot starve the
/// indexer.
const BACKOFF: Duration = Duration::from_millis(if cfg!(test) { 0 } else { 40 });

/// The segments to build next.
struct Round {
    config: Arc<Config>,
    share: f64,
    jobs: Vec<Job>,
}

#[derive(Clone, Copy)]
struct Job {
    /// Its serial.
    shard: u64,
    bytes: u64,
    keeps_text: bool,
}

/// Keeps every shard's segment current and within the budget, until the workspace is closed.
pub(super) fn run_indexer(state: &State) {
    let count = parallel::available().min(MAX_THREADS);
    while let Some(round) = next_round(state, count) {
        let (_busy, jobs, start) = (state.busy_guard(), Mutex::new(round.jobs.iter()), Instant::now());
        parallel::run(count.min(round.jobs.len()), || {
            for &job in std::iter::from_fn(|| jobs.lock().next()) {
                if state.is_shared() {
                    std::thread::sleep(BACKOFF);
                }
                rebuild(state, &round, job);
            }
        });
        log::debug!("indexed {} shards in {:.1?}", round.jobs.len(), start.elapsed());
    }
}

/// Drops the text that the budget has no room for, and sleeps until there is something to build.
fn next_round(state: &State, threads: usize) -> Option<Round> {
    let mut latest = state.snapshot.lock();
    while !state.is_closed() {
        let (plan, now, mut jobs) = (MemoryPlan::new(&latest, threads), Instant::now(), Vec::new());
        let snapshot = Arc::make_mut(&mut latest);
        for (shard, &is_resident) in snapshot.shards.iter_mut().zip(&plan.is_resident) {
            if !is_resident && shard.text.is_some() {
                Arc::make_mut(shard).text = None;
            }
            let is_right_size = shard.segment.as_ref().is_some_and(|segment| plan.tolerates(segment.share));
            if !is_right_size || is_resident != shard.text.is_some() || shard.due.is_some_and(|due| due <= now) {
                jobs.push(Job { shard: shard.serial, bytes: shard.totals.bytes, keeps_text: is_resident });
            }
        }
        if !jobs.is_empty() {
            // The largest first: they take the most memory to read, and there is most to spare now.
            jobs.sort_by_key(|job| Reverse(job.bytes / SHARD_BYTES));
            return Some(Round { config: snapshot.config.clone(), share: plan.share, jobs });
        }
        snapshot.is_within_budget = true;
        match snapshot.shards.iter().filter_map(|shard| shard.due).min() {
            Some(due) => _ = state.changed.wait_until(&mut latest, due),
            None => state.changed.wait(&mut latest),
        }
    }
    None
}

fn rebuild(state: &State, round: &Round, Job { shard: serial, keeps_text, .. }: Job) {
    let snapshot = state.latest_snapshot();
    let is_wanted = Arc::ptr_eq(&snapshot.config, &round.config) && !state.is_closed();
    let Some(old) = snapshot.shards.iter().find(|shard| is_wanted && shard.serial == serial).cloned() else { return };
    drop(snapshot);
    let Built { segment, text, contents } = build::build(&old, round.config.settings.read_options(), round.share);
    let text = keeps_text.then(|| Arc::new(text));
    state.change(|snapshot| {
        if let Some(shard) = snapshot.shards.iter_mut().find(|shard| shard.serial == serial) {
            let shard = Arc::make_mut(shard);
            (shard.segment, shard.text) = (Some(segment.into()), text);
            adopt(shard, &old, &contents);
        }
    });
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
