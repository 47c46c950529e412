//! Builds packs in the background.

mod budget;

use std::cmp::Reverse;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use self::budget::Plan;
use super::config::Config;
use super::live::Workspace;
use super::snapshot::{Content, Entry, SHARD_BYTES, Shard};
use crate::index::Pack;
use crate::parallel;

/// More would take the machine from the user, for little gain.
const MAX_THREADS: usize = 4;

/// The pause before each pack while a search runs. Endless searches must not stop the build.
const COURTESY: Duration = Duration::from_millis(if cfg!(test) { 0 } else { 40 });

/// The packs to build next.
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

/// Keeps every shard's pack current and within the budget, until the workspace is closed.
pub(crate) fn keep_up(workspace: &Workspace) {
    let count = parallel::available().min(MAX_THREADS);
    while let Some(round) = next_round(workspace, count) {
        let (_busy, jobs, start) = (workspace.occupy(), Mutex::new(round.jobs.iter()), Instant::now());
        parallel::run(count.min(round.jobs.len()), || {
            for &job in std::iter::from_fn(|| jobs.lock().next()) {
                if workspace.is_shared() {
                    std::thread::sleep(COURTESY);
                }
                build(workspace, &round, job);
            }
        });
        log::debug!("indexed {} shards in {:.1?}", round.jobs.len(), start.elapsed());
    }
}

/// Drops the text that the budget has no room for, and sleeps until there is something to build.
fn next_round(workspace: &Workspace, threads: usize) -> Option<Round> {
    let mut latest = workspace.catalog.lock();
    while !workspace.is_closed() {
        let (plan, now, mut jobs) = (Plan::new(&latest, threads), Instant::now(), Vec::new());
        let catalog = Arc::make_mut(&mut latest);
        for (shard, &is_resident) in catalog.shards.iter_mut().zip(&plan.is_resident) {
            if !is_resident && shard.text.is_some() {
                Arc::make_mut(shard).text = None;
            }
            let fits = shard.pack.as_ref().is_some_and(|pack| plan.tolerates(pack.share));
            if !fits || is_resident != shard.text.is_some() || shard.due.is_some_and(|due| due <= now) {
                jobs.push(Job { shard: shard.serial, bytes: shard.totals.bytes, keeps_text: is_resident });
            }
        }
        if !jobs.is_empty() {
            // The largest first: they take the most memory to read, and there is most to spare now.
            jobs.sort_by_key(|job| Reverse(job.bytes / SHARD_BYTES));
            return Some(Round { config: catalog.config.clone(), share: plan.share, jobs });
        }
        catalog.is_fitted = true;
        match catalog.shards.iter().filter_map(|shard| shard.due).min() {
            Some(due) => _ = workspace.changed.wait_until(&mut latest, due),
            None => workspace.changed.wait(&mut latest),
        }
    }
    None
}

fn build(workspace: &Workspace, round: &Round, Job { shard: serial, keeps_text, .. }: Job) {
    let catalog = workspace.catalog();
    let is_wanted = Arc::ptr_eq(&catalog.config, &round.config) && !workspace.is_closed();
    let Some(old) = catalog.shards.iter().find(|shard| is_wanted && shard.serial == serial).cloned() else { return };
    drop(catalog);
    let (pack, text, contents) =
        build_or_leave_unread(&old, round.share, || Pack::build(&old, &round.config.settings, round.share));
    let text = keeps_text.then(|| Arc::new(text));
    workspace.change(|catalog| {
        if let Some(shard) = catalog.shards.iter_mut().find(|shard| shard.serial == serial) {
            let shard = Arc::make_mut(shard);
            (shard.pack, shard.text) = (Some(pack.into()), text);
            adopt(shard, &old, &contents);
        }
    });
}

/// After a panic the shard gets an empty pack. Searches then read its files from disk, and the index can become ready.
fn build_or_leave_unread(
    shard: &Shard,
    share: f64,
    build: impl FnOnce() -> (Pack, String, Vec<Content>),
) -> (Pack, String, Vec<Content>) {
    catch_unwind(AssertUnwindSafe(build)).unwrap_or_else(|_| {
        log::error!("indexing failed for the {} files from {}", shard.entries.len(), shard.entries[0].file.uri);
        let unread = |entry: &Entry| {
            if let Content::Packed(_) = entry.content { Content::Unread } else { entry.content.clone() }
        };
        (Pack::empty(share), String::new(), shard.entries.iter().map(unread).collect())
    })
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
    shard.add_up();
    shard.due = None;
    if !is_current {
        shard.schedule();
    }
}
