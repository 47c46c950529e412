//! The workspace's symbols in the cache: giving files their stored tables, and choosing the tables to store next.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::source::Source;
use crate::cache::{FileKey, Kind, Name, SymbolFile, Symbols};
use crate::symbols::{Catalog, Segment, Table};
use crate::text::PositionEncoding;
use crate::workspace::root_cache::RootCache;

/// The symbols of one stored segment. A larger one shares more names, and takes more memory to build.
pub(super) const SEGMENT_SYMBOLS: usize = if cfg!(test) { 200 } else { 1 << 18 };

/// The files of the cache that are mapped.
#[derive(Clone, Default)]
pub(super) struct Mapped(Vec<Arc<MappedFile>>);

struct MappedFile {
    root: PathBuf,
    file: SymbolFile,
    segment: Arc<Segment>,
    /// As [`weight`] counts them.
    size: usize,
}

/// The tables for a new segment.
#[derive(Default)]
pub(super) struct Batch {
    pub keys: Vec<FileKey>,
    pub tables: Vec<Arc<Table>>,
    /// The size of the files that it makes redundant.
    pub freed_bytes: u64,
    /// More tables are waiting.
    pub is_full: bool,
}

impl Mapped {
    pub fn is_intact(&self) -> bool {
        self.0.iter().all(|mapped| mapped.file.is_intact())
    }

    /// Loads the root's files that are not mapped yet, the oldest first. Also names those that cannot be used.
    pub fn load_new(&self, cache: &RootCache) -> (Vec<Symbols>, Vec<Name>) {
        let mut names = cache.symbols.folder.list(Kind::Symbols);
        names.retain(|&name| self.of_root(cache).all(|mapped| mapped.file.name != name));
        let loaded = cache.symbols.load_all(&names);
        let unusable =
            names.iter().zip(&loaded).filter(|(_, loaded)| loaded.is_none()).map(|(name, _)| *name).collect();
        (loaded.into_iter().rev().flatten().collect(), unusable)
    }

    /// Gives the sources their tables from `loaded`, in place of any that they have.
    pub fn adopt(
        &mut self,
        cache: &RootCache,
        loaded: Vec<Symbols>,
        (sources, catalog): (&mut Arc<[Arc<Source>]>, &mut Catalog),
        (max_file_size, encoding): (u64, PositionEncoding),
    ) {
        if loaded.is_empty() {
            return;
        }
        let key = |source: &Source| {
            source.file().filter(|file| file.root.path == cache.root && file.stamp.size <= max_file_size)?.key()
        };
        let numbers = FxHashMap::from_iter(sources.iter().enumerate().filter_map(|(at, it)| Some((key(it)?, at))));
        let sources = Arc::make_mut(sources);
        for Symbols { file, keys, segment } in loaded {
            let tables = Vec::from_iter(keys.iter().enumerate().map(|(number, key)| {
                let source = &mut sources[*numbers.get(key)?];
                // With the same ID, queries that still hold the old table can use the new segment.
                let id = source.table.get().filter(|_| source.storable().is_some()).map(|table| table.id);
                let table = Arc::new(segment.table(number, id.unwrap_or_default(), &source.file()?.relative, encoding));
                *source = source.with_stored(table.clone(), file.name);
                Some(table)
            }));
            let segment = Arc::new(segment.into_segment(tables));
            catalog.insert(segment.clone());
            let size = segment.tables().iter().map(|table| weight(table)).sum();
            self.0.push(Arc::new(MappedFile { root: cache.root.clone(), file, segment, size }));
        }
    }

    /// Forgets the files that have been damaged, or `all`, and makes their sources unread. Returns whether there were any.
    pub fn drop_damaged(&mut self, all: bool, sources: &mut Arc<[Arc<Source>]>, catalog: &mut Catalog) -> bool {
        let damaged = Vec::from_iter(self.0.extract_if(.., |mapped| all || !mapped.file.is_intact()));
        for mapped in &damaged {
            log::info!("no longer using a file of stored symbols of {}", mapped.root.display());
            let its_own = Arc::make_mut(sources).iter_mut().filter(|it| it.stored_in.get() == Some(&mapped.file.name));
            its_own.for_each(|source| *source = source.renewed());
            catalog.remove(&mapped.segment);
        }
        !damaged.is_empty()
    }

    /// Forgets the files that no source uses, and returns the root and the name of each.
    pub fn drop_unused(&mut self, sources: &[Arc<Source>], catalog: &mut Catalog) -> Vec<(PathBuf, Name)> {
        let live = live_sizes(sources);
        let unused = self.0.extract_if(.., |mapped| !live.contains_key(&mapped.file.name));
        unused.inspect(|mapped| catalog.remove(&mapped.segment)).map(|it| (it.root.clone(), it.file.name)).collect()
    }

    /// The root's tables that are only in memory, up to a segment's worth. Stored segments that are about as small,
    /// or mostly outdated, are merged in, so that there are few and each symbol is written only a few times.
    pub fn next_batch(&self, cache: &RootCache, sources: &[Arc<Source>]) -> Batch {
        let own = || sources.iter().filter(|source| source.file().is_some_and(|file| file.root.path == cache.root));
        let (mut batch, mut size) = (Batch::default(), 0);
        for (key, table) in own().filter(|source| source.stored_in.get().is_none()).filter_map(|it| it.storable()) {
            batch.is_full = size >= SEGMENT_SYMBOLS;
            if batch.is_full {
                break;
            }
            size += batch.push(key, table);
        }
        let live = live_sizes(sources);
        let mut files = Vec::from_iter(self.of_root(cache).filter_map(|it| Some((*live.get(&it.file.name)?, it))));
        files.sort_by_key(|&(live, _)| live);
        for (live, mapped) in files {
            if (live * 2 <= mapped.size || live <= size * 2) && live + size <= SEGMENT_SYMBOLS {
                let its_own = own().filter(|source| source.stored_in.get() == Some(&mapped.file.name));
                size +=
                    its_own.filter_map(|it| it.storable()).map(|(key, table)| batch.push(key, table)).sum::<usize>();
                batch.freed_bytes += mapped.file.size();
            }
        }
        batch
    }

    fn of_root(&self, cache: &RootCache) -> impl Iterator<Item = &Arc<MappedFile>> {
        self.0.iter().filter(|mapped| mapped.root == cache.root)
    }
}

impl Batch {
    fn push(&mut self, key: FileKey, table: &Arc<Table>) -> usize {
        self.keys.push(key);
        self.tables.push(table.clone());
        weight(table)
    }
}

/// A table without symbols takes room too.
fn weight(table: &Table) -> usize {
    table.outline.len() + 1
}

fn live_sizes(sources: &[Arc<Source>]) -> FxHashMap<Name, usize> {
    let mut sizes = FxHashMap::default();
    for (name, table) in sources.iter().filter_map(|source| source.stored_in.get().zip(source.table.get())) {
        *sizes.entry(*name).or_default() += weight(table);
    }
    sizes
}
