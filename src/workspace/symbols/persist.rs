//! Moves the workspace's symbols between memory and the cache.
//!
//! A process first takes in what others have stored, and then writes only what is still missing. So two windows that
//! parse one tree share the work and the pages.

use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::state::State;
use crate::cache::{Kind, Name, Symbols};
use crate::symbols::Catalog;
use crate::text::PositionEncoding;
use crate::workspace::Workspace;
use crate::workspace::indexer::DiskPlan;
use crate::workspace::root_cache::RootCache;
use crate::workspace::snapshot::Snapshot;

/// How long to wait for another process's write. A stopped process may hold the lock for good.
const LOCK_TIMEOUT: Duration = Duration::from_secs(5);
const LOCK_POLL_INTERVAL: Duration = Duration::from_millis(20);

pub(super) struct Persister<'a> {
    pub workspace: &'a Workspace,
    pub state: &'a Mutex<State>,
    pub catalog: &'a Mutex<Catalog>,
    pub encoding: PositionEncoding,
}

impl Persister<'_> {
    /// Drops damaged tables, and after a new configuration gives the sources their stored ones.
    pub fn restore(&self, state: &mut State, snapshot: &Snapshot) {
        if state.mapped.drop_damaged(&mut state.files, &mut self.catalog.lock()) {
            state.requeue();
        }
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

    /// Writes the tables that fill a segment, and the rest too once all sources are read.
    pub fn store(&self) {
        let (snapshot, now) = (self.workspace.state.latest_snapshot(), Instant::now());
        let is_last = {
            let mut state = self.state.lock();
            state.write.request(now);
            if !state.write.is_due(now) || !Arc::ptr_eq(&state.restored_for, &snapshot.config) {
                return;
            }
            state.files.iter().all(|source| source.is_read() || source.urgent_since.get().is_some())
        };
        let mut has_written = false;
        for cache in &snapshot.caches {
            match self.store_root(&snapshot, cache, is_last) {
                Ok(wrote) => has_written |= wrote,
                Err(error) => self.workspace.state.fail_cache(cache.symbols.folder.path(), error),
            }
        }
        if has_written && is_last {
            self.state.lock().write.note_write(now);
        }
    }

    /// Returns whether it wrote anything.
    fn store_root(&self, snapshot: &Snapshot, cache: &RootCache, is_last: bool) -> io::Result<bool> {
        let spare_bytes = || DiskPlan::new(snapshot, &self.workspace.state).map(|disk| disk.spare_bytes);
        if spare_bytes().is_none() {
            return Ok(false);
        }
        let (lock, mut has_written, mut last_name) = (self.lock(cache)?, false, None);
        loop {
            let mapped = self.state.lock().mapped.clone();
            let (loaded, unusable) = mapped.load_new(cache);
            let (unused, batch) = {
                let state = &mut *self.state.lock();
                if !Arc::ptr_eq(&state.restored_for, &snapshot.config) {
                    return Ok(has_written);
                }
                self.adopt(state, snapshot, cache, loaded);
                let unused = state.mapped.drop_unused(&state.files, &mut self.catalog.lock());
                (unused, state.mapped.next_batch(cache, &state.files))
            };
            self.delete(snapshot, unusable.into_iter().map(|name| (cache.root.clone(), name)).chain(unused));
            cache.measure_symbols();
            // Copies of text give way to symbols.
            self.workspace.state.change(|snapshot| snapshot.is_stored = false);
            let is_wanted = lock.is_some() && (batch.is_full || is_last) && !batch.keys.is_empty();
            let Some(room) = spare_bytes().filter(|_| is_wanted && !self.workspace.state.is_closed()) else {
                return Ok(has_written);
            };
            let name = cache.symbols.write(&batch.keys, &batch.tables, room + batch.freed_bytes)?;
            // The same name twice means that the file could not be loaded again.
            if name.is_none() || name == last_name {
                return Ok(has_written);
            }
            (has_written, last_name) = (true, name);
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

    fn lock(&self, cache: &RootCache) -> io::Result<Option<File>> {
        let start = Instant::now();
        loop {
            let lock = cache.symbols.folder.try_lock()?;
            if lock.is_some() || start.elapsed() > LOCK_TIMEOUT || self.workspace.state.is_closed() {
                return Ok(lock);
            }
            std::thread::sleep(LOCK_POLL_INTERVAL);
        }
    }
}
