//! Takes the tables of unchanged files from the cache, so that only the others are parsed.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::lookup::Lookup;
use crate::cache::{FileKey, Folder, Kind, SymbolFile, SymbolStore, Symbols};
use crate::files::decode::Encoding;
use crate::files::stamp::Stamp;
use crate::symbols::{Catalog, Table};
use crate::text::PositionEncoding;

/// Parsing this much takes about as long as loading the symbols of a large tree.
const LOAD_AFTER_BYTES: u64 = 1 << 20;

pub(in crate::cli) struct CachedSymbols {
    lookup: Lookup<Loaded>,
    encoding: Option<Encoding>,
}

/// The symbols of one workspace folder.
struct Loaded {
    /// Each with the tables that have been taken from it.
    segments: Vec<(Symbols, Vec<OnceLock<Arc<Table>>>)>,
    /// The numbers of a file's segment, and of its table there.
    files: FxHashMap<FileKey, (u32, u32)>,
}

impl CachedSymbols {
    /// `None` if no folder among `paths` is cached.
    pub fn new<'a>(paths: impl Iterator<Item = &'a Path>, encoding: Option<Encoding>) -> Option<Self> {
        Some(Self { lookup: Lookup::new(paths)?, encoding })
    }

    /// For the file that the walk has found at `path`, and that is ranked as `below`.
    pub fn table(&self, path: &Path, stamp: Option<Stamp>, below: &Path) -> Option<Arc<Table>> {
        let (folder, key, stamp) = self.lookup.identify(path, stamp)?;
        let loaded = self.lookup.load(folder, &stamp, LOAD_AFTER_BYTES, |folder| self.load(folder))?;
        let &(segment, number) = loaded.files.get(&key)?;
        let (symbols, taken) = &loaded.segments[segment as usize];
        let table = Arc::new(symbols.segment.table(number as usize, Default::default(), below, PositionEncoding::Utf8));
        // If a file is reached by two paths, the second table is indexed anew.
        let _ = taken[number as usize].set(table.clone());
        Some(table)
    }

    /// A catalog with the stored index of the tables that were taken, and the files that it is mapped from.
    pub fn into_catalog(self) -> (Catalog, Vec<SymbolFile>) {
        let (mut catalog, mut files) = (Catalog::default(), Vec::new());
        for (Symbols { file, segment, .. }, taken) in self.lookup.into_loaded().flatten().flat_map(|it| it.segments) {
            if taken.iter().any(|table| table.get().is_some()) {
                catalog.insert(segment.into_segment(taken.into_iter().map(OnceLock::into_inner).collect()).into());
                files.push(file);
            }
        }
        (catalog, files)
    }

    fn load(&self, folder: &Folder) -> Loaded {
        let all = SymbolStore::new(folder.clone(), self.encoding).load_all(&folder.list(Kind::Symbols));
        let (mut segments, mut files) = (Vec::new(), FxHashMap::default());
        for (symbols, segment) in all.into_iter().rev().flatten().zip(0..) {
            files.extend(symbols.keys.iter().zip(0..).map(|(key, number)| (*key, (segment, number))));
            let taken = symbols.keys.iter().map(|_| OnceLock::new()).collect();
            segments.push((symbols, taken));
        }
        log::debug!("the cache of {} has the symbols of {} files", folder.root().display(), files.len());
        Loaded { segments, files }
    }
}
