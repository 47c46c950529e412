//! Live state: the files on disk and the editor's open documents, kept current and indexed.
//!
//! Two threads run behind a [`Workspace`], and both sleep while nothing changes: one applies the
//! watcher's events, and one builds the index. Neither is needed for correct results, since a search
//! first applies the pending events itself, and reads from disk what is not indexed.

mod config;
mod documents;
mod entry;
pub(crate) mod focus;
pub(crate) mod hit;
mod indexer;
pub(crate) mod paths;
mod reconcile;
mod restore;
mod root_cache;
mod scope;
pub(crate) mod search;
mod serial;
mod shard;
pub(crate) mod snapshot;
mod state;
pub(crate) mod symbols;
#[cfg(test)]
mod tests;
pub(crate) mod uri;
mod write_schedule;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

pub(crate) use self::config::{Config, Settings};
use self::documents::Documents;
pub(crate) use self::documents::{Document, HitCaches};
use self::indexer::DiskPlan;
use self::reconcile::folders::Folders;
use self::reconcile::{ChangedLinks, Reconciler};
use self::snapshot::Snapshot;
use self::state::State;
use crate::cancel::Cancel;
use crate::files::watch::{Dirty, DirtyPaths, EventQueue, Watcher};
use crate::index::RefinementCache;
use crate::matcher::Cache;
use crate::parallel;

/// Events come in bursts, and are cheaper to apply in one batch. A longer wait delays indexing, not searches.
const DEBOUNCE: Duration = Duration::from_millis(if cfg!(test) { 1 } else { 20 });

pub(crate) struct Workspace {
    pub documents: Documents,
    pub compiled: Cache,
    config: Mutex<Arc<Config>>,
    events: Arc<EventQueue>,
    reconciler: Mutex<Reconciler>,
    state: State,
    refinements: RefinementCache,
    bytes_scanned: AtomicU64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Status {
    /// The index is complete.
    pub ready: bool,
    pub files: usize,
    pub bytes: u64,
    /// How many of `bytes` the index has yet to read.
    pub unread_bytes: u64,
    pub index_bytes: usize,
    pub resident_bytes: usize,
    pub bytes_scanned: u64,
    /// How many of `bytes` have their index in the cache.
    pub cached_bytes: u64,
    /// No part of the text index is about to be written.
    pub is_stored: bool,
}

impl Workspace {
    /// A workspace with no folders. Its threads run until it is [closed](Self::close).
    pub fn start() -> Arc<Self> {
        let (events, state) = (Arc::new(EventQueue::default()), State::default());
        let workspace = Arc::new(Self {
            documents: Documents::default(),
            compiled: Cache::default(),
            config: Mutex::new(state.latest_snapshot().config.clone()),
            reconciler: Mutex::new(Reconciler::new(Folders::new(Watcher::new(events.clone())))),
            events,
            state,
            refinements: RefinementCache::default(),
            bytes_scanned: AtomicU64::new(0),
        });
        for job in [Self::follow_events, |workspace: &Self| indexer::run_indexer(&workspace.state)] {
            let workspace = workspace.clone();
            if let Err(error) = parallel::spawn(move || job(&workspace)) {
                log::error!("cannot start a background thread, so searches read from disk: {error}");
            }
        }
        workspace
    }

    pub fn close(&self) {
        self.state.close();
        self.events.post_everything();
    }

    /// The latest folders and settings, which a snapshot may not have caught up with.
    pub fn config(&self) -> Arc<Config> {
        self.resolve_links();
        self.config.lock().clone()
    }

    /// The open documents now, in the order of their URIs.
    pub fn open_documents(&self) -> Vec<Arc<Document>> {
        self.resolve_links();
        self.documents.snapshot()
    }

    /// Resolves the roots' symlinks again, because no event is sent when one is retargeted.
    fn resolve_links(&self) {
        let known = self.config.lock().clone();
        let Some(resolved) = known.with_links_resolved() else { return };
        let mut current = self.config.lock();
        if Arc::ptr_eq(&current, &known) {
            *current = resolved.into();
            self.documents.resolve_paths(&current);
            self.events.post_everything();
        }
    }

    /// Returns at once. Every later [`snapshot`](Self::snapshot) obeys `config`.
    pub fn configure(&self, config: Config) {
        let mut current = self.config.lock();
        if **current != config {
            *current = config.into();
            self.documents.resolve_paths(&current);
            self.events.post_everything();
        }
    }

    /// Records the editor's report that something may have changed at a real path.
    pub fn mark_dirty(&self, path: PathBuf) {
        self.events.post(path, Dirty::Maybe);
    }

    /// The snapshot with every change made before the call, or `None` on a cancel. It waits for the
    /// folders to be listed, never for the index.
    pub fn snapshot(&self, cancel: &Cancel) -> Option<Arc<Snapshot>> {
        while !cancel.is_cancelled() {
            let Some(mut reconciler) = self.reconciler.try_lock_for(Duration::from_millis(5)) else { continue };
            self.resolve_links();
            let (is_watcher_alive, polled) = (reconciler.folders.watcher.flush(), reconciler.poll());
            if !is_watcher_alive || polled.is_everything {
                self.events.post_everything();
            }
            polled.paths.into_keys().for_each(|path| self.mark_dirty(path));
            self.apply_events(&mut reconciler);
            return Some(self.state.latest_snapshot());
        }
        None
    }

    /// A [`snapshot`](Self::snapshot) for a search of one folder, given by its real path. The folder is searched
    /// even if it is ignored, as one that is named on the command line is.
    pub fn snapshot_below(&self, folder: &Path, cancel: &Cancel) -> Option<Arc<Snapshot>> {
        let snapshot = self.snapshot(cancel)?;
        match snapshot.config.locate(folder).filter(|(root, _)| !snapshot.has_file_below(root, folder)) {
            Some((root, _)) => scope::list(&snapshot, root, folder, cancel).map(Arc::new),
            None => Some(snapshot),
        }
    }

    /// A [`snapshot`](Self::snapshot) that also has the ignored and excluded files, which it lists now.
    pub fn snapshot_unfiltered(&self, cancel: &Cancel) -> Option<Arc<Snapshot>> {
        scope::unfiltered(&*self.snapshot(cancel)?, cancel).map(Arc::new)
    }

    pub fn status(&self) -> Status {
        let snapshot = self.state.latest_snapshot();
        let ready = snapshot.is_within_budget && Arc::ptr_eq(&snapshot.config, &self.config());
        let mut status = Status { ready, bytes_scanned: self.bytes_scanned.load(Relaxed), ..Status::default() };
        status.is_stored = ready && snapshot.is_stored;
        for shard in &snapshot.shards {
            status.ready &= shard.segment.is_some();
            status.files += shard.totals.text_files;
            status.bytes += shard.totals.bytes;
            status.unread_bytes += shard.totals.unread_bytes;
            status.index_bytes += shard.segment.as_ref().map_or(0, |segment| segment.size());
            status.resident_bytes += shard.text.as_ref().map_or(0, |text| text.len());
            status.resident_bytes += shard.copy.as_ref().map_or(0, |copy| copy.len());
            status.cached_bytes += if shard.is_mapped() { shard.totals.bytes - shard.totals.unread_bytes } else { 0 };
        }
        status
    }

    /// Why the cache is no longer written.
    pub fn cache_failure(&self) -> Option<String> {
        self.state.cache_failure()
    }

    /// Calls `report` once, with the reason, if the cache cannot be written.
    pub fn on_cache_failure(&self, report: impl FnOnce(&str) + Send + 'static) {
        self.state.on_cache_failure(report);
    }

    fn follow_events(&self) {
        loop {
            self.events.wait();
            if self.state.is_closed() {
                return;
            }
            thread::sleep(DEBOUNCE);
            self.apply_events(&mut self.reconciler.lock());
        }
    }

    fn apply_events(&self, reconciler: &mut Reconciler) {
        let (config, dirty_paths) = {
            let config = self.config.lock();
            (config.clone(), self.events.take())
        };
        if dirty_paths.is_empty() {
            return;
        }
        let _busy = self.state.busy_guard();
        let reconciled = catch_unwind(AssertUnwindSafe(|| {
            let links = self.reconcile(reconciler, &config, dirty_paths);
            let other_names = reconciler.other_names(&self.state.latest_snapshot(), &links);
            if !other_names.is_empty() {
                self.reconcile(reconciler, &config, other_names);
            }
            let ignored = scope::ignored_roots(&self.state.latest_snapshot());
            self.state
                .change(|snapshot| snapshot.errors = reconciler.folders.errors().cloned().chain(ignored).collect());
        }));
        // A panic must not lose the events, or later results would be stale.
        if let Err(panic) = reconciled {
            self.events.post_everything();
            std::panic::resume_unwind(panic)
        }
    }

    /// A start that writes nothing counts as a use too, and drops the workspaces that are gone.
    fn note_cache_use(&self) {
        let snapshot = self.state.latest_snapshot();
        if let Some(disk) = DiskPlan::new(&snapshot, &self.state) {
            let _ = parallel::spawn(move || indexer::make_room(&snapshot, disk.bytes));
        }
    }

    fn reconcile(&self, reconciler: &mut Reconciler, config: &Arc<Config>, dirty_paths: DirtyPaths) -> ChangedLinks {
        let (start, snapshot) = (Instant::now(), self.state.latest_snapshot());
        let (old, new) = (&snapshot.config.settings, &config.settings);
        let reads_alike = (old.encoding, old.max_file_size) == (new.encoding, new.max_file_size);
        let is_new_config = !Arc::ptr_eq(&snapshot.config, config);
        let stored = is_new_config.then(|| restore::load(config));
        let known = if reads_alike { snapshot } else { Arc::default() };
        let (paths, roots) = (dirty_paths.paths.len(), if dirty_paths.is_everything { " and every root" } else { "" });
        let (changes, links) = reconciler.reconcile(&known, config, dirty_paths);
        let changed = changes.len();
        self.state.change(|snapshot| {
            if !reads_alike {
                snapshot.shards.clear();
                snapshot.generation += 1;
            }
            snapshot.apply(changes);
            snapshot.is_within_budget &= Arc::ptr_eq(&snapshot.config, config);
            snapshot.config = config.clone();
            stored.into_iter().for_each(|stored| restore::apply(snapshot, stored));
        });
        if is_new_config {
            self.note_cache_use();
        }
        log::debug!("reconciled {paths} paths{roots} in {:.1?}: {changed} files changed", start.elapsed());
        links
    }
}
