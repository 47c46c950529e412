//! Rules out, by the cached index, the files that have no hit. The others are searched as without a cache.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::lookup::Lookup;
use crate::cache::{BlockOrigin, Folder, StoredText, TextStore};
use crate::engine::Detail;
use crate::files::decode::Encoding;
use crate::files::stamp::Stamp;
use crate::grep::Scan;
use crate::index::{BlockSet, FileExtent, TrigramQuery};
use crate::matcher::RecordSearcher;
use crate::storage::Array;

/// Searching this much takes about as long as loading the index of a large tree.
const LOAD_AFTER_BYTES: u64 = 16 << 20;
/// Candidate blocks are scanned in batches of about this size.
const BATCH_BYTES: usize = 64 << 10;
const LONGEST_RUN: usize = 32;

pub(in crate::cli) struct CachedText {
    lookup: Lookup<Loaded>,
    encoding: Option<Encoding>,
}

/// The index of one workspace folder.
struct Loaded {
    store: TextStore,
    /// Each with the copy of its text, which is mapped on first use.
    segments: Vec<(StoredText, OnceLock<Option<Array<u8>>>)>,
    /// By short key, the number of a file's segment and its number there. Of two files with one short key, one is
    /// searched as if it were not cached.
    files: FxHashMap<u32, [u32; 2]>,
}

/// The cache's judgement on files for one matcher, which all threads of a scan share.
pub(in crate::cli) struct FileFilter<'a> {
    cache: &'a CachedText,
    scan: &'a Scan,
    /// It is compiled when the index is first used. `None` where the index cannot help.
    query: OnceLock<Option<TrigramQuery>>,
    /// By workspace folder and segment.
    candidates: Vec<OnceLock<Vec<OnceLock<BlockSet>>>>,
}

/// One thread's use of a [`FileFilter`].
pub(in crate::cli) struct FileChecker<'a> {
    filter: &'a FileFilter<'a>,
    searcher: RecordSearcher,
    batch: String,
    buffer: Vec<u8>,
}

impl CachedText {
    /// `None` if no folder among `paths` is cached.
    pub fn new<'a>(paths: impl Iterator<Item = &'a Path>, encoding: Option<Encoding>) -> Option<Self> {
        Some(Self { lookup: Lookup::new(paths)?, encoding })
    }

    pub fn filter<'a>(&'a self, scan: &'a Scan) -> FileFilter<'a> {
        let candidates = Vec::from_iter((0..self.lookup.folder_count()).map(|_| OnceLock::new()));
        FileFilter { cache: self, scan, query: OnceLock::new(), candidates }
    }

    fn load(&self, folder: &Folder) -> Loaded {
        let store = TextStore::new(folder.clone(), self.encoding);
        let (_, segments) = store.load_all();
        let mut files = FxHashMap::default();
        files.reserve(segments.iter().map(|stored| stored.files().len()).sum());
        for (stored, number) in segments.iter().zip(0..) {
            files.extend(stored.files().zip(0..).map(|((key, _), file)| (key.short(), [number, file])));
        }
        log::debug!("the cache of {} has {} files", folder.root().display(), files.len());
        Loaded { store, segments: segments.into_iter().map(|stored| (stored, OnceLock::new())).collect(), files }
    }
}

impl FileFilter<'_> {
    pub fn checker(&self) -> FileChecker<'_> {
        let searcher = self.scan.matcher.record_searcher(self.scan.cancel.clone());
        FileChecker { filter: self, searcher, batch: String::new(), buffer: Vec::new() }
    }
}

impl FileChecker<'_> {
    /// The file's size, if it is text without a hit.
    pub fn rule_out(&mut self, path: &Path, stamp: Option<Stamp>) -> Option<u64> {
        let FileFilter { cache, scan, query, candidates } = self.filter;
        query.get().is_none_or(Option::is_some).then_some(())?;
        let (folder, key, stamp) = cache.lookup.identify(path, stamp)?;
        let loaded = cache.lookup.load(folder, &stamp, LOAD_AFTER_BYTES, |folder| cache.load(folder))?;
        let query = query.get_or_init(|| TrigramQuery::new(&scan.matcher, &scan.cancel)).as_ref()?;
        let ([number, file], segments) = (loaded.files.get(&key.short())?.map(|it| it as usize), &loaded.segments);
        let (stored_key, extent) = segments[number].0.file(file);
        // For a file in another encoding, the search also reports whether that was guessed.
        let extent = &extent.filter(|extent| stored_key == key && extent.is_verbatim)?;
        let by_segment = candidates[folder].get_or_init(|| segments.iter().map(|_| OnceLock::new()).collect());
        let blocks = by_segment[number].get_or_init(|| {
            let mut blocks = BlockSet::all(segments[number].0.segment.block_count());
            query.evaluate(&segments[number].0.segment, &mut blocks, &mut Vec::new());
            blocks
        });
        let is_ruled_out = blocks.first_run(extent.blocks(), 1).is_none();
        let are_lines = scan.matcher.records().are_lines();
        let has_no_hit =
            is_ruled_out || (are_lines && self.has_hit(path, stamp, (loaded, number, extent), blocks) == Some(false));
        has_no_hit.then_some(stamp.size).inspect(|_| log::trace!("by the cache, {} has no hit", path.display()))
    }

    /// Scans a file's candidate blocks. `None` if they cannot be read, or if reading the whole file is as fast.
    fn has_hit(
        &mut self,
        path: &Path,
        stamp: Stamp,
        (loaded, number, extent): (&Loaded, usize, &FileExtent),
        blocks: &BlockSet,
    ) -> Option<bool> {
        let (stored, copy) = &loaded.segments[number];
        let origin = match copy.get_or_init(|| loaded.store.load_copy(stored.name)) {
            Some(copy) => BlockOrigin::Copy(copy),
            None if blocks.runs(extent.blocks(), 1).count() * 3 > extent.blocks().len() => return None,
            None => BlockOrigin::file(path, stamp, extent)?,
        };
        let mut runs = blocks.runs(extent.blocks(), LONGEST_RUN).peekable();
        while runs.peek().is_some() {
            self.batch.clear();
            while let Some(run) = runs.next_if(|_| self.batch.len() < BATCH_BYTES) {
                self.batch.push_str(origin.read(&stored.segment, extent, run, &mut self.buffer)?);
            }
            let flow = self.searcher.search(&self.batch, Detail::Exists, |_| ControlFlow::Break(()));
            // Records over the cap are counted for the user.
            if self.searcher.take_over_cap() > 0 || flow.is_break() {
                return Some(true);
            }
        }
        Some(false)
    }
}
