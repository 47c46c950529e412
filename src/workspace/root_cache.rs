//! One workspace folder's part of the cache on disk, as a running workspace uses it.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use parking_lot::Mutex;

use crate::cache::{Cache, Kind, Name, SymbolStore, TextStore};
use crate::files::decode::Encoding;

#[derive(Debug)]
pub(crate) struct RootCache {
    /// The real path of the workspace folder.
    pub root: PathBuf,
    pub text: TextStore,
    pub symbols: SymbolStore,
    /// The segments of text that this process found at its start, or has used since. It deletes those that it no
    /// longer needs, and leaves the rest to whoever wrote them. It changes only under the lock of the snapshot.
    pub known: Mutex<BTreeSet<Name>>,
    symbol_bytes: AtomicU64,
}

impl RootCache {
    pub fn new(cache: &Cache, root: PathBuf, encoding: Option<Encoding>) -> Self {
        let folder = cache.folder(&root);
        let (text, symbols) = (TextStore::new(folder.clone(), encoding), SymbolStore::new(folder, encoding));
        let root_cache = Self { root, text, symbols, known: Mutex::default(), symbol_bytes: AtomicU64::new(0) };
        root_cache.measure_symbols();
        root_cache
    }

    /// The size of the stored symbols, as last measured.
    pub fn symbol_bytes(&self) -> u64 {
        self.symbol_bytes.load(Relaxed)
    }

    pub fn measure_symbols(&self) {
        self.symbol_bytes.store(self.symbols.folder.size_of(Kind::Symbols), Relaxed);
    }
}
