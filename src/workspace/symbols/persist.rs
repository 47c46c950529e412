//! Moves the workspace's symbols between memory and the cache.
//!
//! A process first takes in what others have stored, and then writes only what is still missing. So two windows that
//! parse one tree share the work and the pages.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::source::Source;
use super::state::State;
use crate::cache::{Kind, Name, Symbols};
use crate::symbols::Catalog;
use crate::text::PositionEncoding;
use crate::workspace::Workspace;
use crate::workspace::indexer::DiskPlan;
use crate::workspace::root_cache::RootCache;
use crate::workspace::shard::SETTLING_TIME;
use crate::workspace::snapshot::Snapshot;

/// How long to wait for another process's write. A stopped process may hold the lock for good.
const LOCK_TIMEOUT: Duration = Duration::from_secs(5);
/// When to try again after that.
const LOCK_RETRY: Duration = Duration::from_secs(30);

/// What came of storing one root's symbols.
#[derive(Default)]
struct Stored {
    has_written: bool,
    /// Some were left unwritten because another process holds the lock.
    is_blocked: bool,
}

pub(super) struct Persister<'a> {
    pub workspace: &'a Workspace,
    pub state: &'a Mutex<State>,
    pub catalog: &'a Mutex<Catalog>,
    pub encoding: PositionEncoding,
}

impl Persister<'_> {
    /// Drops damaged tables, and after a new configuration gives the sources their stored ones.
    pub fn restore(&self, state: &mut State, snapshot: &Snapshot) {
        self.drop_unwanted(state, snapshot);
        if snapshot.generation < state.generation || Arc::ptr_eq(&state.restored_for, &snapshot.config) {
            return;
        }
        state.restored_for = snapshot.config.clone();
        state.mapped.drop_unused(&state.files, &mut self.catalog.lock());
        let start = Instant::now();
        for cache in &snapshot.caches {
            let (loaded, _) = state.mapped.load_new(cache);
            state.is_just_restored |= !loaded.is_empty();
            self.adopt(state, snapshot, cache, loaded);
        }
        state.requeue();
        log::debug!("restored symbols in {:.1?}", start.elapsed());
    }

    /// Writes the tables that fill a segment, and the rest too once all sources are read. If some have to wait, it
    /// tells until when.
    pub fn store(&self) -> Option<Instant> {
        let (snapshot, now) = (self.workspace.state.latest_snapshot(), Instant::now());
        DiskPlan::new(&snapshot, &self.workspace.state)?;
        let (files, due) = {
            let mut state = self.state.lock();
            state.write.request(now);
            Arc::ptr_eq(&state.restored_for, &snapshot.config).then_some((state.files.clone(), state.write.due?))?
        };
        let is_unstored = |source: &Arc<Source>| source.is_read() && source.stored_in.get().is_none();
        if due > now {
            return files.iter().any(is_unstored).then_some(due);
        }
        let options = snapshot.config.settings.read_options();
        let unsettled = files.iter().filter(|source| is_unstored(source) && !source.confirm(options)).count();
        let is_last = files.iter().all(|source| source.is_read() || source.urgent_since.get().is_some());
        // Holding them would keep their tables in memory after they are stored.
        drop(files);
        let (mut has_written, mut is_blocked) = (false, false);
        for cache in &snapshot.caches {
            match self.store_root(&snapshot, cache, is_last) {
                Ok(stored) => {
                    (has_written, is_blocked) = (has_written | stored.has_written, is_blocked | stored.is_blocked)
                }
                Err(error) => self.workspace.state.fail_cache(cache.symbols.folder.path(), error),
            }
        }
        if has_written && is_last {
            self.state.lock().write.note_write(now);
        }
        (unsettled > 0).then(|| now + SETTLING_TIME).or(is_blocked.then(|| Instant::now() + LOCK_RETRY))
    }

    fn store_root(&self, snapshot: &Snapshot, cache: &RootCache, is_last: bool) -> io::Result<Stored> {
        let spare_bytes = || DiskPlan::new(snapshot, &self.workspace.state).map(|disk| disk.spare_bytes);
        if spare_bytes().is_none() {
            return Ok(Stored::default());
        }
        let lock = cache.symbols.folder.lock(Kind::Symbols, LOCK_TIMEOUT, || self.workspace.state.is_closed())?;
        let (mut stored, mut last_name) = (Stored::default(), None);
        loop {
            let mapped = self.state.lock().mapped.clone();
            let (loaded, unusable) = mapped.load_new(cache);
            let (unused, batch, mapped) = {
                let state = &mut *self.state.lock();
                if !Arc::ptr_eq(&state.restored_for, &snapshot.config) {
                    return Ok(stored);
                }
                self.drop_unwanted(state, snapshot);
                self.adopt(state, snapshot, cache, loaded);
                let unused = state.mapped.drop_unused(&state.files, &mut self.catalog.lock());
                (unused, state.mapped.next_batch(cache, &state.files), state.mapped.clone())
            };
            self.delete(snapshot, unusable.into_iter().map(|name| (cache.root.clone(), name)).chain(unused));
            cache.measure_symbols();
            // Copies of text give way to symbols.
            self.workspace.state.change(|snapshot| snapshot.is_stored = false);
            let is_ready = (batch.is_full || is_last) && !batch.keys.is_empty();
            stored.is_blocked = is_ready && lock.is_none();
            let is_wanted = is_ready && lock.is_some();
            let Some(room) = spare_bytes().filter(|_| is_wanted && !self.workspace.state.is_closed()) else {
                return Ok(stored);
            };
            let name =
                cache.symbols.write((&batch.keys, &batch.tables), || mapped.is_intact(), room + batch.freed_bytes)?;
            // The same name twice means that the file could not be loaded again.
            if name.is_none() || name == last_name {
                return Ok(stored);
            }
            (stored.has_written, last_name) = (true, name);
        }
    }

    /// Makes the sources unread whose stored tables are damaged, or all of them if the cache has been turned off.
    fn drop_unwanted(&self, state: &mut State, snapshot: &Snapshot) {
        let is_cache_off = snapshot.config.settings.cache.is_none();
        if state.mapped.drop_damaged(is_cache_off, &mut state.files, &mut self.catalog.lock()) {
            state.requeue();
        }
    }

    fn adopt(&self, state: &mut State, snapshot: &Snapshot, cache: &RootCache, loaded: Vec<Symbols>) {
        let limits = (snapshot.config.settings.max_file_size, self.encoding);
        state.mapped.adopt(cache, loaded, (&mut state.files, &mut self.catalog.lock()), limits);
    }

    fn delete(&self, snapshot: &Snapshot, files: impl Iterator<Item = (PathBuf, Name)>) {
        for (root, name) in files {
            let caches = snapshot.caches.iter().filter(|cache| cache.root == root);
            caches.for_each(|cache| cache.symbols.folder.remove(name, Kind::Symbols));
        }
    }
}
