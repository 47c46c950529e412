//! Searching a workspace: by rising cost, so that the best hits come first and a limit ends the
//! work early.
//!
//! Each band of costs is one [`pass`] over the shards in URI order. A pass for a low cost is
//! nearly free, as the index leaves it almost nothing to [`gather`] and [`scan`].

mod batcher;
mod pass;
mod scanner;
mod top_k;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use rustc_hash::FxHashSet;

use self::pass::Pass;
use super::config::Config;
use super::documents::Document;
use super::hit::{Hit, Shape};
use super::live::Workspace;
use super::snapshot::{Catalog, Content, File, Shard, Skipped};
use crate::cancel::Cancel;
use crate::files::filter::Globs;
use crate::files::read::whole::NoText;
use crate::index::Sieve;
use crate::matcher::Matcher;
use crate::pattern::Cost;
use crate::text::Unit;

/// Reading this much from disk once more is not worth an earlier sight of the best hits.
const SLOW_BYTES: u64 = if cfg!(test) { 10_000 } else { 32 << 20 };

/// A streamed search waits while the hits that are not sent yet take this much memory.
const MAX_UNTAKEN_BYTES: usize = 2 << 20;

/// Which files on disk a search takes in.
#[derive(Clone, Debug)]
pub(crate) enum Files {
    None,
    All,
    /// Those of the workspace that are below this real path.
    Below(PathBuf),
    /// This one, even if it is ignored or outside the workspace.
    One {
        uri: Arc<str>,
        path: PathBuf,
    },
}

pub(crate) struct Search {
    pub matcher: Matcher,
    /// In the order of their URIs. Each replaces its file.
    pub documents: Vec<Arc<Document>>,
    pub files: Files,
    pub globs: Option<Globs>,
    pub limit: Option<usize>,
    pub unit: Unit,
    pub cancel: Cancel,
    pub progress: Arc<Progress>,
}

/// What a running search has to show.
#[derive(Default)]
pub(crate) struct Progress {
    /// Somebody takes the hits as they come, and the search waits while too many are untaken.
    pub is_streamed: bool,
    /// With the memory that they take.
    hits: Mutex<(Vec<Hit>, usize)>,
    percent: AtomicU32,
}

impl Progress {
    pub fn new(is_streamed: bool) -> Self {
        Self { is_streamed, ..Self::default() }
    }

    /// The hits since the last call. They are in their final order.
    pub fn take_hits(&self) -> Vec<Hit> {
        std::mem::take(&mut *self.hits.lock()).0
    }

    pub fn percent(&self) -> u32 {
        self.percent.load(Relaxed)
    }
}

#[derive(Debug)]
pub(crate) struct Outcome {
    /// The budget, or for a `best` query without one the cost of its hits.
    pub max_cost: Cost,
    pub truncated: bool,
    pub skipped: BTreeSet<Skipped>,
}

impl Workspace {
    /// Hands the hits to the search's `progress`. `None` on a cancel.
    pub fn search(&self, search: &Search) -> Option<Outcome> {
        let (_busy, start) = (self.occupy(), Instant::now());
        let catalog = match &search.files {
            Files::All => self.snapshot(&search.cancel)?,
            Files::Below(folder) => self.snapshot_below(folder, &search.cancel)?,
            Files::None | Files::One { .. } => Arc::new(Catalog { config: self.config(), ..Catalog::default() }),
        };
        let (listed, scanned_before) = (start.elapsed(), self.bytes_scanned.load(Relaxed));
        let run = Run::new(self, search, &catalog);
        let least = if search.matcher.query().best {
            run.find_best()
        } else {
            run.find_all();
            None
        };
        log::debug!(
            "searched in {:.1?}, of which {listed:.1?} for the snapshot: {} hits, about {} bytes scanned{}",
            start.elapsed(),
            run.found.load(Relaxed),
            self.bytes_scanned.load(Relaxed) - scanned_before,
            if search.cancel.is_cancelled() { ", cancelled" } else { "" },
        );
        let truncated = search.limit.is_some_and(|limit| run.found.load(Relaxed) > limit);
        let max_cost = search.matcher.budget().or(least).unwrap_or(0);
        (!search.cancel.is_cancelled()).then(|| Outcome { max_cost, truncated, skipped: run.skipped.into_inner() })
    }
}

/// One search on one catalog.
struct Run<'a> {
    workspace: &'a Workspace,
    search: &'a Search,
    catalog: &'a Catalog,
    /// Those that the search takes in.
    documents: Vec<&'a Document>,
    /// The shard and index of each file that a document replaces.
    replaced: FxHashSet<(usize, usize)>,
    /// How many hits are settled. One past the limit shows that there are more.
    found: AtomicUsize,
    skipped: Mutex<BTreeSet<Skipped>>,
}

impl<'a> Run<'a> {
    fn new(workspace: &'a Workspace, search: &'a Search, catalog: &'a Catalog) -> Self {
        let documents = search.documents.iter().map(|document| &**document);
        let paths = documents.clone().filter_map(|document| document.path.as_deref());
        let run = Self {
            workspace,
            search,
            catalog,
            documents: documents.filter(|document| search.takes_in(document, &catalog.config)).collect(),
            replaced: paths.filter_map(|path| catalog.find(&catalog.uri_of(path)?)).collect(),
            found: AtomicUsize::new(0),
            skipped: Mutex::default(),
        };
        run.report_known_gaps();
        run
    }

    fn report_known_gaps(&self) {
        let catalog = self.catalog;
        let folder = if let Files::Below(path) = &self.search.files { catalog.uri_of(path) } else { None };
        let overlaps = |uri: &str| folder.as_ref().is_none_or(|it| uri.starts_with(it) || it.starts_with(uri));
        self.skipped.lock().extend(catalog.faults.iter().filter(|fault| overlaps(&fault.uri)).cloned());
        for (at, shard) in catalog.shards.iter().enumerate().filter(|(_, shard)| shard.totals.too_large_files > 0) {
            for (index, entry) in shard.entries.iter().enumerate() {
                if matches!(entry.content, Content::TooLarge) && self.takes_in((at, index), &entry.file) {
                    self.skip(&entry.file.uri, &NoText::TooLarge);
                }
            }
        }
    }

    fn find_all(&self) {
        let whole = &self.search.matcher;
        let wanted = self.search.wanted();
        let dearest = dearest(whole);
        let bytes_where = |bytes: fn(&Shard) -> u64| self.catalog.shards.iter().map(|it| bytes(it)).sum();
        let unread: u64 = bytes_where(|shard| shard.totals.unread_bytes);
        let on_disk: u64 = bytes_where(|shard| if shard.text.is_some() { 0 } else { shard.totals.bytes });
        let is_one_pass = unread > SLOW_BYTES || self.catalog.shards.is_empty();

        let mut floor = 0;
        for cap in caps(dearest).filter(|&cap| cap == dearest || !is_one_pass) {
            let left = wanted - self.found.load(Relaxed);
            if left == 0 || self.search.cancel.is_cancelled() {
                return;
            }
            let scan = self.workspace.compiled.capped(whole, cap, &self.search.cancel);
            let sieve = self.sieve(&scan);
            if cap == dearest || sieve.is_some() || on_disk <= SLOW_BYTES {
                let pass = Pass::new(self, scan, whole.clone(), sieve, floor..cap + 1, left);
                pass.run(cap == dearest, &|hit| self.deliver(hit));
                floor = cap + 1;
            }
        }
    }

    /// Gives the least cost.
    fn find_best(&self) -> Option<Cost> {
        let (whole, mut floor) = (&self.search.matcher, 0);
        let least = caps(dearest(whole)).take_while(|_| !self.search.cancel.is_cancelled()).find_map(|cap| {
            let (scan, least) = (self.workspace.compiled.capped(whole, cap, &self.search.cancel), Mutex::new(None));
            let pass = Pass::new(self, scan.clone(), scan.clone(), self.sieve(&scan), floor..cap + 1, 1);
            pass.run(false, &|hit| *least.lock() = Some(hit.cost));
            floor = cap + 1;
            least.into_inner()
        })?;
        let (scan, best) = (
            self.workspace.compiled.capped(whole, least, &self.search.cancel),
            self.workspace.compiled.for_best(whole, least, &self.search.cancel),
        );
        let (sieve, wanted) = (self.sieve(&scan), self.search.wanted());
        Pass::new(self, scan, best, sieve, least..least + 1, wanted).run(true, &|hit| self.deliver(hit));
        Some(least)
    }

    /// A query that names its engine means to have it read all the text.
    fn sieve(&self, scan: &Matcher) -> Option<Sieve> {
        (self.uses_index() && !self.catalog.shards.is_empty()).then(|| Sieve::new(scan)).flatten()
    }

    fn uses_index(&self) -> bool {
        self.search.matcher.query().engine.as_deref().is_none_or(|engine| engine == "auto")
    }

    fn deliver(&self, hit: Hit) {
        let Search { progress, cancel, limit, .. } = self.search;
        if self.found.fetch_add(1, Relaxed) >= limit.unwrap_or(usize::MAX) {
            return;
        }
        while progress.is_streamed && progress.hits.lock().1 > MAX_UNTAKEN_BYTES && !cancel.is_cancelled() {
            std::thread::sleep(Duration::from_millis(1));
        }
        let (hits, bytes) = &mut *progress.hits.lock();
        *bytes += hit.shape.heap_bytes();
        hits.push(hit);
    }

    /// Whether to search the file at a shard and index.
    fn takes_in(&self, at: (usize, usize), file: &File) -> bool {
        let is_outside = matches!(&self.search.files, Files::Below(folder) if !file.path().starts_with(folder));
        // Even a look at each file's name costs a tenth of a search, in cache misses.
        let globs = self.search.globs.as_ref();
        !is_outside && !self.replaced.contains(&at) && globs.is_none_or(|globs| globs.allows(&file.relative))
    }

    fn skip(&self, uri: &Arc<str>, why: &NoText) {
        let reason = why.reason(&self.catalog.config.settings);
        self.skipped.lock().extend(reason.map(|reason| Skipped { uri: uri.clone(), reason }));
    }
}

impl Search {
    /// How many hits to look for: one past the limit shows that there are more.
    fn wanted(&self) -> usize {
        self.limit.map_or(usize::MAX, |limit| limit.saturating_add(1))
    }

    fn takes_in(&self, document: &Document, config: &Config) -> bool {
        let path = document.path.as_deref();
        let is_outside = matches!(&self.files, Files::Below(folder) if !path.is_some_and(|it| it.starts_with(folder)));
        let relative = path.and_then(|path| config.locate(path)).map(|(_, relative)| relative);
        let name = || Path::new(&*document.name);
        !is_outside && self.globs.as_ref().is_none_or(|globs| globs.allows(relative.unwrap_or_else(name)))
    }
}

/// The highest cost of each band: 0, 1, 2, then doubling, and at last `dearest`.
fn caps(dearest: Cost) -> impl Iterator<Item = Cost> {
    let doubling = (0..=8).map(|power| 1 << power);
    [0].into_iter().chain(doubling).take_while(move |&cap| cap < dearest).chain([dearest])
}

/// The most that a hit can cost, with room for a band to end above it.
fn dearest(matcher: &Matcher) -> Cost {
    if matcher.query().invert { 0 } else { matcher.dearest_record().min(Cost::MAX - 1) }
}
