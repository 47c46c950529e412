//! A workspace that follows the disk and the editor.
//!
//! Two threads run behind it, and both sleep while nothing changes: one takes in the watcher's
//! news, and one builds the index. Neither is needed for a right answer, since a search first
//! takes in the news itself, and reads from disk what is not indexed.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex};

use super::config::Config;
use super::documents::{Document, Documents};
use super::indexer;
use super::reconcile::folders::Folders;
use super::reconcile::{ChangedLinks, Tracker};
use super::scope;
use super::snapshot::Catalog;
use crate::cancel::Cancel;
use crate::files::watch::{Evidence, Inbox, News, Watcher};
use crate::index::{self, Recall};
use crate::matcher::Cache;

/// Events come in bursts, which are cheaper taken together.
const GATHERING: Duration = Duration::from_millis(if cfg!(test) { 1 } else { 20 });

pub(crate) struct Workspace {
    pub documents: Documents,
    pub compiled: Cache,
    config: Mutex<Arc<Config>>,
    inbox: Arc<Inbox>,
    pub(super) tracker: Mutex<Tracker>,
    pub(super) catalog: Mutex<Arc<Catalog>>,
    /// Notified when the catalog changes.
    pub(super) changed: Condvar,
    pub(super) recall: Recall,
    pub(super) bytes_scanned: AtomicU64,
    /// How many searches and index builds are running.
    busy: AtomicUsize,
    is_closed: AtomicBool,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Status {
    /// The index is whole.
    pub ready: bool,
    pub files: usize,
    pub bytes: u64,
    /// How many of `bytes` the index has yet to read.
    pub unread_bytes: u64,
    pub index_bytes: usize,
    pub resident_bytes: usize,
    pub bytes_scanned: u64,
}

impl Workspace {
    /// A workspace with no folders. Its threads run until it is [closed](Self::close).
    pub fn start() -> Arc<Self> {
        let (inbox, catalog) = (Arc::new(Inbox::default()), Arc::new(Catalog::default()));
        let workspace = Arc::new(Self {
            documents: Documents::default(),
            compiled: Cache::default(),
            config: Mutex::new(catalog.config.clone()),
            tracker: Mutex::new(Tracker::new(Folders::new(Watcher::new(inbox.clone())))),
            inbox,
            catalog: Mutex::new(catalog),
            changed: Condvar::new(),
            recall: Recall::default(),
            bytes_scanned: AtomicU64::new(0),
            busy: AtomicUsize::new(0),
            is_closed: AtomicBool::new(false),
        });
        for job in [Self::follow_news, indexer::keep_up] {
            let workspace = workspace.clone();
            thread::spawn(move || job(&workspace));
        }
        workspace
    }

    pub fn close(&self) {
        self.is_closed.store(true, Relaxed);
        self.inbox.post_everything();
        self.change(|_| ());
    }

    pub fn is_closed(&self) -> bool {
        self.is_closed.load(Relaxed)
    }

    /// The latest folders and settings, which a catalog may not have caught up with.
    pub fn config(&self) -> Arc<Config> {
        self.resolve_links();
        self.config.lock().clone()
    }

    /// The open documents now, in the order of their URIs.
    pub fn open_documents(&self) -> Vec<Arc<Document>> {
        self.resolve_links();
        self.documents.snapshot()
    }

    /// No event tells when a link in a root's path is repointed.
    fn resolve_links(&self) {
        let known = self.config.lock().clone();
        let Some(resolved) = known.with_links_resolved() else { return };
        let mut current = self.config.lock();
        if Arc::ptr_eq(&current, &known) {
            *current = resolved.into();
            self.documents.resolve_paths();
            self.inbox.post_everything();
        }
    }

    /// Returns at once. Every later [`snapshot`](Self::snapshot) obeys `config`.
    pub fn configure(&self, config: Config) {
        let mut current = self.config.lock();
        if **current != config {
            *current = config.into();
            self.inbox.post_everything();
        }
    }

    /// Takes the editor's word that something may have changed at a real path.
    pub fn suspect(&self, path: PathBuf) {
        self.inbox.post(path, Evidence::Hearsay);
    }

    /// The catalog with every change made before the call, or `None` on a cancel. It waits for the
    /// folders to be listed, never for the index.
    pub fn snapshot(&self, cancel: &Cancel) -> Option<Arc<Catalog>> {
        while !cancel.is_cancelled() {
            let Some(mut tracker) = self.tracker.try_lock_for(Duration::from_millis(5)) else { continue };
            self.resolve_links();
            let (is_watcher_alive, polled) = (tracker.folders.watcher.flush(), tracker.poll());
            if !is_watcher_alive || polled.is_everything {
                self.inbox.post_everything();
            }
            polled.paths.into_keys().for_each(|path| self.suspect(path));
            self.take_in_news(&mut tracker);
            return Some(self.catalog());
        }
        None
    }

    /// A [`snapshot`](Self::snapshot) for a search of one folder, given by its real path. The folder is searched
    /// even if it is ignored, as one that is named on the command line is.
    pub fn snapshot_below(&self, folder: &Path, cancel: &Cancel) -> Option<Arc<Catalog>> {
        let catalog = self.snapshot(cancel)?;
        match catalog.config.locate(folder).filter(|(root, _)| !catalog.has_file_below(root, folder)) {
            Some((root, _)) => scope::list(&catalog, root, folder, cancel).map(Arc::new),
            None => Some(catalog),
        }
    }

    /// The latest catalog, at no cost. It trails the disk by a moment.
    pub fn catalog(&self) -> Arc<Catalog> {
        self.catalog.lock().clone()
    }

    pub fn status(&self) -> Status {
        let catalog = self.catalog();
        let ready = catalog.is_fitted && Arc::ptr_eq(&catalog.config, &self.config());
        let mut status = Status { ready, bytes_scanned: self.bytes_scanned.load(Relaxed), ..Status::default() };
        for shard in &catalog.shards {
            status.ready &= shard.pack.is_some();
            status.files += shard.totals.text_files;
            status.bytes += shard.totals.bytes;
            status.unread_bytes += shard.totals.unread_bytes;
            status.index_bytes += shard.pack.as_ref().map_or(0, |pack| pack.heap_bytes());
            status.resident_bytes += shard.text.as_ref().map_or(0, |text| text.len());
        }
        status
    }

    /// Sleeps until the catalog's generation is past `seen` or the workspace is closed, and gives
    /// the catalog then.
    pub fn wait_for_change(&self, seen: u64) -> Arc<Catalog> {
        let mut catalog = self.catalog.lock();
        self.changed.wait_while(&mut catalog, |catalog| catalog.generation <= seen && !self.is_closed());
        catalog.clone()
    }

    /// Whether a text search or the index build is running, which other work should yield to.
    pub fn is_busy(&self) -> bool {
        self.busy.load(Relaxed) > 0
    }

    /// For one who occupies the workspace, whether somebody else does too.
    pub(super) fn is_shared(&self) -> bool {
        self.busy.load(Relaxed) > 1
    }

    /// Makes [`is_busy`](Self::is_busy) hold until the result is dropped.
    pub(super) fn occupy(&self) -> impl Drop {
        struct Occupied<'a>(&'a AtomicUsize);
        impl Drop for Occupied<'_> {
            fn drop(&mut self) {
                self.0.fetch_sub(1, Relaxed);
            }
        }
        self.busy.fetch_add(1, Relaxed);
        Occupied(&self.busy)
    }

    /// Has that much less text kept in memory.
    pub(super) fn set_aside(&self, bytes: usize) {
        self.change(|catalog| catalog.set_aside = bytes as u64);
    }

    pub(super) fn change(&self, change: impl FnOnce(&mut Catalog)) {
        change(Arc::make_mut(&mut self.catalog.lock()));
        self.changed.notify_all();
    }

    fn follow_news(&self) {
        loop {
            self.inbox.wait();
            if self.is_closed() {
                return;
            }
            thread::sleep(GATHERING);
            self.take_in_news(&mut self.tracker.lock());
        }
    }

    fn take_in_news(&self, tracker: &mut Tracker) {
        let (config, news) = {
            let config = self.config.lock();
            (config.clone(), self.inbox.take())
        };
        if news.is_empty() {
            return;
        }
        let _busy = self.occupy();
        let reconciled = catch_unwind(AssertUnwindSafe(|| {
            let links = self.reconcile(tracker, &config, news);
            let other_names = tracker.other_names(&self.catalog(), &links);
            if !other_names.is_empty() {
                self.reconcile(tracker, &config, other_names);
            }
            let ignored = scope::ignored_roots(&self.catalog());
            self.change(|catalog| catalog.faults = tracker.folders.errors().cloned().chain(ignored).collect());
        }));
        // News must not be lost with a panic, or later answers would be stale.
        if let Err(panic) = reconciled {
            self.inbox.post_everything();
            std::panic::resume_unwind(panic)
        }
    }

    fn reconcile(&self, tracker: &mut Tracker, config: &Arc<Config>, news: News) -> ChangedLinks {
        let (start, catalog) = (Instant::now(), self.catalog());
        let (old, new) = (&catalog.config.settings, &config.settings);
        let reads_alike = (old.encoding, old.max_file_size) == (new.encoding, new.max_file_size);
        let known = if reads_alike { catalog } else { Arc::default() };
        let (paths, roots) = (news.paths.len(), if news.is_everything { " and every root" } else { "" });
        let (changes, links) = tracker.survey(&known, config, news);
        let changed = changes.len();
        self.change(|catalog| {
            if !reads_alike {
                catalog.shards.clear();
                catalog.generation += 1;
            }
            catalog.apply(changes);
            catalog.is_fitted &= Arc::ptr_eq(&catalog.config, config);
            catalog.config = config.clone();
        });
        log::debug!("reconciled {paths} paths{roots} in {:.1?}: {changed} files changed", start.elapsed());
        links
    }
}
