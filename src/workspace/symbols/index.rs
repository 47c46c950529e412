//! The symbols of a workspace, which follow its files and its open documents.
//!
//! Workers read the files in the background, and stand still while a text search runs. A query
//! reads the open documents itself, and the files too if few are left, so it sees every change
//! made before it without waiting for anybody.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::queue::{self, LARGE, Source};
use super::{SymbolHit, SymbolQuery, Table};
use crate::cancel::Cancel;
use crate::workspace::catalog::Skipped;
use crate::workspace::{Catalog, Document, Unit, Workspace, threads};

/// With more source than this, nothing is read until symbols are first asked for: somebody who
/// only searches text should not pay minutes of work for them.
const EAGER_BYTES: u64 = 32 << 20;
/// A query reads the remaining small files itself if they come to no more than this,
const QUERY_BYTES: u64 = 2 << 20;
/// and gives that up after this long.
const QUERY_TIME: Duration = Duration::from_secs(3);
/// Changes come in bursts, which are cheaper taken together.
const GATHERING: Duration = Duration::from_millis(200);
const MAX_WORKERS: usize = 4;
/// How often the workspace is told what the symbols take of its memory budget.
const FILES_PER_RECKONING: usize = 512;

pub(crate) struct SymbolIndex {
    workspace: Arc<Workspace>,
    unit: OnceLock<Unit>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// Of the catalog that `files` come from.
    generation: u64,
    /// In the order of their URIs.
    files: Arc<[Arc<Source>]>,
    documents: Vec<Arc<Source>>,
    /// The URIs that the open documents have in the catalog.
    open: Vec<String>,
    queue: Vec<Arc<Source>>,
    workers: usize,
    is_asked_for: bool,
}

/// All sources at one moment.
pub(crate) struct Snapshot {
    workspace: Arc<Workspace>,
    files: Arc<[Arc<Source>]>,
    documents: Vec<Arc<Source>>,
    /// The numbers of the files that open documents replace.
    replaced: FxHashSet<usize>,
}

pub(crate) struct Answer<'a> {
    /// Each with its URI.
    pub hits: Vec<(&'a str, SymbolHit<'a>)>,
    pub is_complete: bool,
    pub skipped: Vec<Skipped>,
}

impl SymbolIndex {
    pub fn new(workspace: Arc<Workspace>) -> Arc<Self> {
        Arc::new(Self { workspace, unit: OnceLock::new(), state: Mutex::default() })
    }

    /// Follows the workspace until that is closed. Columns count `unit`.
    pub fn start(self: &Arc<Self>, unit: Unit) {
        if self.unit.set(unit).is_ok() {
            let index = self.clone();
            thread::spawn(move || index.follow());
        }
    }

    /// The sources with every change made before the call, or `None` on a cancel.
    pub fn snapshot(self: &Arc<Self>, documents: &[Arc<Document>], cancel: &Cancel) -> Option<Snapshot> {
        let catalog = self.workspace.snapshot(cancel)?;
        let snapshot = {
            let mut state = self.state.lock();
            state.is_asked_for = true;
            state.update(&catalog, documents, true);
            self.hire(&mut state);
            let number = |uri: &String| state.files.binary_search_by(|file| (**file.uri()).cmp(uri)).ok();
            let (files, documents, workspace) = (state.files.clone(), state.documents.clone(), self.workspace.clone());
            Snapshot { workspace, files, documents, replaced: state.open.iter().filter_map(number).collect() }
        };
        let is_quick = |source: &&Arc<Source>| !source.is_read() && source.size() <= LARGE;
        let stop_if = |is_over: bool| if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        for document in snapshot.documents.iter().filter(is_quick) {
            document.read(&catalog, self.unit(), || stop_if(cancel.is_cancelled()));
        }
        let files: Vec<_> = snapshot.files().filter(is_quick).collect();
        if files.iter().map(|file| file.size()).sum::<u64>() <= QUERY_BYTES {
            let deadline = Instant::now() + QUERY_TIME;
            let is_over = || cancel.is_cancelled() || Instant::now() > deadline;
            // The workers start from the other end.
            for file in files.iter().rev().take_while(|_| !is_over()) {
                file.read(&catalog, self.unit(), || stop_if(is_over()));
            }
        }
        (!cancel.is_cancelled()).then_some(snapshot)
    }

    fn unit(&self) -> Unit {
        self.unit.get().copied().unwrap_or_default()
    }

    fn follow(self: Arc<Self>) {
        let mut seen = 0;
        loop {
            self.workspace.wait_for_change(seen);
            thread::sleep(GATHERING);
            if self.give_way().is_break() {
                return;
            }
            let (catalog, documents) = (self.workspace.catalog(), self.workspace.documents.snapshot());
            let mut state = self.state.lock();
            let mut sizes = catalog.files().filter_map(Source::of_file).map(|file| file.size());
            if state.is_asked_for || sizes.try_fold(EAGER_BYTES, u64::checked_sub).is_some() {
                state.update(&catalog, &documents, false);
                self.hire(&mut state);
            }
            seen = catalog.generation;
        }
    }

    /// Starts workers for the queue. They end when it is empty.
    fn hire(self: &Arc<Self>, state: &mut State) {
        while state.workers < threads::available().min(MAX_WORKERS).min(state.queue.len()) {
            let index = self.clone();
            if thread::Builder::new().stack_size(threads::STACK_BYTES).spawn(move || index.work()).is_err() {
                return;
            }
            state.workers += 1;
        }
    }

    fn work(&self) {
        while let Some(source) = self.next_job().filter(|_| self.give_way().is_continue()) {
            // Once the state has let go of a source, it has changed again.
            let is_needless = || Arc::strong_count(&source) == 1 || source.is_read();
            let pause = || if is_needless() { ControlFlow::Break(()) } else { self.give_way() };
            if catch_unwind(AssertUnwindSafe(|| source.read(&self.workspace.catalog(), self.unit(), pause))).is_err() {
                let _ = source.table.set(Table { fault: Some("a fault in the server".into()), ..Table::default() });
            }
        }
    }

    fn next_job(&self) -> Option<Arc<Source>> {
        let mut state = self.state.lock();
        let job = state.queue.pop();
        state.workers -= usize::from(job.is_none());
        if state.queue.len().is_multiple_of(FILES_PER_RECKONING) {
            let bytes =
                |file: &Arc<Source>| size_of::<Source>() + file.table.get().map_or(0, |it| it.outline.heap_bytes());
            self.workspace.set_aside(state.files.iter().map(bytes).sum());
        }
        job
    }

    /// Waits while the workspace has more urgent work, and breaks once it is closed.
    fn give_way(&self) -> ControlFlow<()> {
        while !self.workspace.is_closed() {
            if !self.workspace.is_busy() {
                return ControlFlow::Continue(());
            }
            thread::sleep(Duration::from_millis(10));
        }
        ControlFlow::Break(())
    }
}

impl State {
    /// Documents change with each key, so they are read only `for_query`.
    fn update(&mut self, catalog: &Catalog, documents: &[Arc<Document>], for_query: bool) {
        let by_serial =
            |sources: &[Arc<Source>]| FxHashMap::from_iter(sources.iter().map(|it| (it.serial(), it.clone())));
        let open: Vec<String> = documents.iter().filter_map(|it| catalog.uri_of(it.path.as_ref()?)).collect();
        let mut is_stale = open != self.open;
        self.open = open;
        if catalog.generation > self.generation {
            let mut known = by_serial(&self.files);
            self.files =
                catalog.files().filter_map(|it| known.remove(&it.serial).or_else(|| Source::of_file(it))).collect();
            (self.generation, is_stale) = (catalog.generation, true);
        }
        if for_query {
            let mut known = by_serial(&self.documents);
            let source = |document: &Arc<Document>| {
                let new = || Source::of_document(document).inspect(|source| is_stale |= source.size() > LARGE);
                known.remove(&document.serial).or_else(new)
            };
            self.documents = documents.iter().filter_map(source).collect();
        }
        if is_stale {
            let large_documents = self.documents.iter().filter(|document| document.size() > LARGE);
            self.queue = queue::by_urgency(self.files.iter().chain(large_documents), &self.open);
        }
    }
}

impl Snapshot {
    fn files(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.files.iter().enumerate().filter(|(number, _)| !self.replaced.contains(number)).map(|(_, file)| file)
    }

    fn sources(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.documents.iter().chain(self.files())
    }

    /// Whether every source has been read or skipped.
    #[allow(dead_code)]
    pub fn is_complete(&self) -> bool {
        self.sources().all(|source| source.is_read())
    }

    /// By bytes. It is 100 only if the snapshot is complete.
    #[allow(dead_code)]
    pub fn percent_read(&self) -> u32 {
        let (read, total) = self.sources().fold((0, 0), |(read, total), source| {
            // An empty file counts too.
            let size = source.size() + 1;
            (read + if source.is_read() { size } else { 0 }, total + size)
        });
        (read * 100).checked_div(total).map_or(100, |percent| percent as u32)
    }

    /// Among equals, an open document's symbols come first.
    pub fn rank(&self, query: &SymbolQuery<'_>, cancel: &Cancel) -> Answer<'_> {
        let _busy = self.workspace.occupy();
        let (mut sources, mut tables, mut skipped, mut is_complete) = (Vec::new(), Vec::new(), Vec::new(), true);
        for source in self.sources() {
            is_complete &= source.is_read();
            if let Some(table) = source.table.get() {
                skipped.extend(table.fault.clone().map(|reason| Skipped { uri: source.uri().clone(), reason }));
                sources.push(source);
                tables.push(table);
            }
        }
        let hits = super::rank(&tables, query, cancel).into_iter().map(|hit| (&**sources[hit.file].uri(), hit));
        Answer { hits: hits.collect(), is_complete, skipped }
    }
}
