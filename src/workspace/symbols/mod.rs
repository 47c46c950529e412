//! The symbols of a workspace, which follow its files and its open documents.
//!
//! Background threads send the files to be parsed, and pause while a text search runs. A query puts the
//! latest changes on an urgent queue, which has its own threads and never pauses, and waits a
//! limited time for them. The parsing goes on if the query times out or is cancelled.

mod persist;
mod queue;
mod source;
mod state;
mod stored;

use std::cmp::Reverse;
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex, MutexGuard};
use rustc_hash::FxHashSet;

use self::persist::Persister;
use self::source::{LARGE, Source};
use self::state::{Priority, State};
use self::stored::Mapped;
use crate::cache::if_intact;
use crate::cancel::Cancel;
use crate::parallel;
use crate::relevance::Focus;
use crate::symbols::worker::{Control, Pool};
use crate::symbols::{Catalog, Language, SymbolHit, SymbolQuery, Table, rank_symbols};
use crate::text::PositionEncoding;
use crate::workspace::Workspace;
use crate::workspace::documents::Document;
use crate::workspace::snapshot::Skipped;

/// With more source than this, nothing is parsed until the first symbol query, so that users who only search text
/// do not spend minutes of CPU time on it.
const EAGER_BYTES: u64 = 32 << 20;
/// The most source that a query waits for.
const QUERY_BYTES: u64 = 2 << 20;
/// What each file or document adds to its size under [`QUERY_BYTES`], for the round trip to a worker.
const SOURCE_OVERHEAD: u64 = 2 << 10;
/// How long a query waits if its answer can then be complete.
const QUERY_TIME: Duration = Duration::from_secs(3);
/// How long a query waits if its answer will be incomplete anyway.
const PARTIAL_QUERY_TIME: Duration = Duration::from_millis(200);
const CANCEL_POLL_INTERVAL: Duration = Duration::from_millis(5);
/// After workers fail to start, the first query that comes this much later retries their sources.
const RETRY_DELAY: Duration = Duration::from_secs(2);
/// Changes come in bursts, and are cheaper to parse in one batch.
const DEBOUNCE: Duration = Duration::from_millis(200);
const MAX_BACKGROUND_THREADS: usize = 4;
/// With two, one slow document does not hold up the others.
const URGENT_THREADS: usize = 2;
/// After this many sources or symbols, they are indexed and their memory use is reported to the workspace.
const INDEXING_INTERVAL: usize = 2048;
const INDEXING_SYMBOLS: usize = stored::SEGMENT_SYMBOLS / 2;
/// The memory that is set aside while sources are read, for the parsers and for merging segments.
const HEADROOM: usize = 384 << 20;

pub(crate) struct SymbolIndex {
    workspace: Arc<Workspace>,
    encoding: OnceLock<PositionEncoding>,
    pool: Pool,
    state: Mutex<State>,
    /// As the last query or the background threads left it.
    catalog: Mutex<Catalog>,
    /// Held while a background thread indexes, so that no other repeats its work.
    indexing: Mutex<()>,
    /// Notified when a source has been read.
    progress: Condvar,
}

/// All sources at one moment.
pub(crate) struct SymbolSnapshot {
    /// The folders whose files could not be listed, or are all ignored.
    unlisted: Vec<Skipped>,
    index: Arc<SymbolIndex>,
    files: Arc<[Arc<Source>]>,
    documents: Vec<Arc<Source>>,
    /// The numbers of the files that open documents replace.
    replaced: FxHashSet<usize>,
    mapped: Mapped,
    /// It is cut down to one document, and so must leave the workspace's catalog alone.
    is_one_document: bool,
}

pub(crate) struct Answer<'a> {
    /// Each with its URI.
    pub hits: Vec<(&'a str, SymbolHit<'a>)>,
    pub is_complete: bool,
    pub skipped: Vec<Skipped>,
}

impl SymbolIndex {
    pub fn new(workspace: Arc<Workspace>) -> Arc<Self> {
        Arc::new(Self {
            workspace,
            encoding: OnceLock::new(),
            pool: Pool::default(),
            state: Mutex::default(),
            catalog: Mutex::default(),
            indexing: Mutex::default(),
            progress: Condvar::new(),
        })
    }

    /// Follows the workspace until that is closed. Columns count `unit`.
    pub fn start(self: &Arc<Self>, encoding: PositionEncoding) {
        if self.encoding.set(encoding).is_ok() {
            let index = self.clone();
            // Without this thread, files are parsed only when a query asks for them.
            let _ = parallel::spawn(move || index.follow());
        }
    }

    /// The sources with every change made before the call, or `None` on a cancel.
    /// With `hurries`, the last few are read by the urgent threads, which store nothing, and waited for.
    pub fn snapshot(
        self: &Arc<Self>,
        documents: &[Arc<Document>],
        hurries: bool,
        cancel: &Cancel,
    ) -> Option<SymbolSnapshot> {
        let snapshot = self.workspace.snapshot(cancel)?;
        let mut state = self.state.lock();
        state.is_asked_for = true;
        state.update(&snapshot, documents, true);
        self.persister().restore(&mut state, &snapshot);
        let number = |uri: &String| state.files.binary_search_by(|file| (**file.uri()).cmp(uri)).ok();
        let symbols = SymbolSnapshot {
            unlisted: snapshot.errors.clone(),
            index: self.clone(),
            files: state.files.clone(),
            documents: state.documents.clone(),
            replaced: state.open.iter().filter_map(number).collect(),
            mapped: state.mapped.clone(),
            is_one_document: false,
        };

        let ((urgent, timeout), now) =
            (if hurries { symbols.urgent_sources() } else { Default::default() }, Instant::now());
        let new = urgent.iter().rev().filter(|source| source.urgent_since.set(now).is_ok());
        state.urgent.sources.extend(new.map(|source| Arc::downgrade(source)));
        self.start_threads(&mut state);
        for source in urgent {
            // The time runs from the first query, so that a stalled source does not delay each one.
            let deadline = *source.urgent_since.get_or_init(|| now) + timeout;
            while !source.is_read() && !cancel.is_cancelled() && Instant::now() < deadline {
                self.progress.wait_for(&mut state, CANCEL_POLL_INTERVAL);
            }
        }
        drop(state);
        (!cancel.is_cancelled()).then_some(symbols)
    }

    fn encoding(&self) -> PositionEncoding {
        self.encoding.get().copied().unwrap_or_default()
    }

    fn follow(self: Arc<Self>) {
        let mut seen = 0;
        loop {
            self.workspace.state.wait_for_change(seen);
            thread::sleep(DEBOUNCE);
            if self.wait_until_idle().is_break() {
                return;
            }
            let (snapshot, documents) = (self.workspace.state.latest_snapshot(), self.workspace.documents.snapshot());
            let mut state = self.state.lock();
            let mut sizes = snapshot.files().filter_map(Source::of_file).map(|file| file.size());
            if state.is_asked_for || sizes.try_fold(EAGER_BYTES, u64::checked_sub).is_some() {
                state.update(&snapshot, &documents, false);
                self.persister().restore(&mut state, &snapshot);
                self.start_threads(&mut state);
            }
            seen = snapshot.generation;
        }
    }

    /// Starts threads for the queues. They end when theirs is empty. After a restore one runs in any case, to index
    /// the scopes and to delete outdated files.
    fn start_threads(self: &Arc<Self>, state: &mut State) {
        let background_threads = parallel::available().min(MAX_BACKGROUND_THREADS);
        for (priority, most) in [(Priority::Urgent, URGENT_THREADS), (Priority::Background, background_threads)] {
            let least = usize::from(priority == Priority::Background && std::mem::take(&mut state.is_just_restored));
            let queue = state.queue(priority);
            for _ in 0..most.saturating_sub(queue.threads).min(queue.sources.len().max(least)) {
                let index = self.clone();
                let thread = parallel::spawn(move || index.work(priority));
                queue.threads += usize::from(thread.is_ok());
            }
        }
    }

    fn work(self: &Arc<Self>, priority: Priority) {
        while priority == Priority::Urgent || self.wait_until_idle().is_continue() {
            let Some(source) = self.next_job(priority) else { return };
            let control = || {
                // If nobody else holds the source, it has changed again.
                if Arc::strong_count(&source) == 1 || self.workspace.state.is_closed() {
                    Control::Cancel
                } else if self.workspace.state.is_busy() && source.urgent_since.get().is_none() {
                    Control::Pause
                } else {
                    Control::Run
                }
            };
            let read = || source.read(&self.workspace.state.latest_snapshot(), self.encoding(), &self.pool, &control);
            let table = catch_unwind(AssertUnwindSafe(read))
                .unwrap_or_else(|_| Table::empty(Some("an internal error in the server".into())));
            // Under the lock, so that a query cannot miss the notification.
            let mut state = self.state.lock();
            if table.is_retryable {
                state.retry_at = Some(Instant::now() + RETRY_DELAY);
            }
            state.unindexed_symbols += table.outline.len();
            let _ = source.table.set(Arc::new(table));
            self.progress.notify_all();
        }
    }

    fn next_job(self: &Arc<Self>, priority: Priority) -> Option<Arc<Source>> {
        let mut state = self.state.lock();
        state.jobs_taken += 1;
        if state.jobs_taken.is_multiple_of(INDEXING_INTERVAL) || state.unindexed_symbols >= INDEXING_SYMBOLS {
            MutexGuard::unlocked(&mut state, || self.index(priority));
        }
        let job = state.queue(priority).pop();
        if job.is_none() {
            state.queue(priority).threads -= 1;
            state.finishing += 1;
            MutexGuard::unlocked(&mut state, || self.index(priority));
            state.finishing -= 1;
        }
        job
    }

    /// Stores and indexes what has been read, so that the next query need not, and reports the memory use.
    fn index(self: &Arc<Self>, priority: Priority) {
        // Stored symbols that are damaged meanwhile can cause a panic. The next query drops them.
        if catch_unwind(AssertUnwindSafe(|| self.try_index(priority))).is_err() {
            log::error!("indexing symbols failed");
        }
    }

    /// Indexes again at `time`, unless that is planned already.
    fn index_later(self: &Arc<Self>, time: Instant) {
        let index = self.clone();
        let wait_and_index = move || {
            index.workspace.state.sleep_until(time);
            index.state.lock().is_waiting_to_store = false;
            if !index.workspace.state.is_closed() {
                index.index(Priority::Background);
            }
        };
        let mut state = self.state.lock();
        state.is_waiting_to_store = state.is_waiting_to_store || parallel::spawn(wait_and_index).is_ok();
    }

    fn try_index(self: &Arc<Self>, priority: Priority) {
        // A query may be waiting for an urgent thread, and indexes its few sources itself.
        let indexing = (priority == Priority::Background).then(|| self.indexing.lock());
        if indexing.is_some() {
            self.state.lock().unindexed_symbols = 0;
            self.persister().store().into_iter().for_each(|time| self.index_later(time));
        }
        let (sources, mut catalog) = {
            let state = self.state.lock();
            (Vec::from_iter(state.documents.iter().chain(&*state.files).cloned()), self.catalog.lock().clone())
        };
        let tables = Vec::from_iter(sources.iter().filter_map(|source| source.table.get()));
        if indexing.is_some() {
            catalog.compact(&tables);
            self.catalog.lock().replace_by_clone(&catalog);
        }
        let (outlines, is_reading) =
            (tables.iter().map(|it| it.heap_bytes()).sum::<usize>(), tables.len() < sources.len());
        let headroom = if is_reading { HEADROOM.min(sources.iter().map(|it| it.size() as usize).sum()) } else { 0 };
        self.workspace.state.reserve(sources.len() * size_of::<Source>() + outlines + catalog.heap_bytes() + headroom);
    }

    fn persister(&self) -> Persister<'_> {
        Persister { workspace: &self.workspace, state: &self.state, catalog: &self.catalog, encoding: self.encoding() }
    }

    /// Whether sources are being read, indexed or stored.
    pub fn has_work(&self) -> bool {
        let state = self.state.lock();
        state.urgent.threads + state.background.threads + state.finishing > 0
    }

    /// Waits while the workspace has more urgent work, and breaks once it is closed.
    fn wait_until_idle(&self) -> ControlFlow<()> {
        while !self.workspace.state.is_closed() {
            if !self.workspace.state.is_busy() {
                return ControlFlow::Continue(());
            }
            thread::sleep(Duration::from_millis(10));
        }
        ControlFlow::Break(())
    }
}

impl SymbolSnapshot {
    /// Drops every source but one open document.
    pub fn keep_document(&mut self, uri: &str) {
        self.documents.retain(|document| **document.uri() == *uri);
        (self.files, self.unlisted, self.is_one_document) = (Arc::default(), Vec::new(), true);
        if self.documents.is_empty() {
            self.unlisted.push(Skipped { uri: uri.into(), reason: Language::UNKNOWN.into() });
        }
    }

    fn files(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.files.iter().enumerate().filter(|(number, _)| !self.replaced.contains(number)).map(|(_, file)| file)
    }

    fn sources(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.documents.iter().chain(self.files())
    }

    /// What a query should wait for, the most urgent first, and for how long: the documents last
    /// edited, and the small files if few are left.
    fn urgent_sources(&self) -> (Vec<&Arc<Source>>, Duration) {
        let is_quick = |source: &&Arc<Source>| !source.is_read() && source.size() <= LARGE;
        let mut sources: Vec<_> = self.documents.iter().filter(is_quick).collect();
        sources.sort_unstable_by_key(|document| Reverse(document.serial()));
        let documents = sources.len();
        sources.extend(self.files().filter(is_quick));
        let totals = sources.iter().scan(0, |total, source| {
            *total += source.size() + SOURCE_OVERHEAD;
            Some(*total)
        });
        let affordable = totals.take_while(|&total| total <= QUERY_BYTES).count();
        if affordable == sources.len() {
            return (sources, QUERY_TIME);
        }
        sources.truncate(affordable.min(documents));
        (sources, PARTIAL_QUERY_TIME)
    }

    /// Every source that is in the snapshot, or was in an earlier one, has a serial up to this.
    pub fn last_serial(&self) -> u64 {
        self.sources().map(|source| source.serial()).max().unwrap_or(0)
    }

    /// By bytes, of the sources up to a serial. It is 100 only if all of them have been read or skipped.
    pub fn percent_read(&self, last_serial: u64) -> u32 {
        let sources = self.sources().filter(|source| source.serial() <= last_serial);
        let (read, total) = sources.fold((0, 0), |(read, total), source| {
            // An empty file counts too.
            let size = source.size() + 1;
            (read + if source.is_read() { size } else { 0 }, total + size)
        });
        (read * 100).checked_div(total).map_or(100, |percent| percent as u32)
    }

    /// Among equals, an open document's symbols come first.
    pub fn rank(&self, query: &SymbolQuery<'_>, focus: &Focus, cancel: &Cancel) -> Answer<'_> {
        let _busy = self.index.workspace.state.busy_guard();
        let (mut sources, mut tables, mut skipped, mut is_complete) =
            (Vec::new(), Vec::new(), self.unlisted.clone(), true);
        for source in self.sources() {
            is_complete &= source.is_read();
            if let Some(table) = source.table.get() {
                skipped.extend(table.error.clone().map(|reason| Skipped { uri: source.uri().clone(), reason }));
                sources.push(source);
                tables.push(table);
            }
        }
        let catalog = {
            let (mut own, mut shared) = (Catalog::default(), self.index.catalog.lock());
            let catalog = if self.is_one_document { &mut own } else { &mut shared };
            catalog.update(&tables);
            catalog.clone()
        };
        let distance = |table: usize| focus.distance(sources[table].uri());
        // The next query reads the sources of a damaged file again.
        let hits = if_intact(|| rank_symbols(&catalog, &tables, query, distance, cancel), || self.mapped.is_intact());
        is_complete &= hits.is_some();
        let hits = hits.into_iter().flatten().map(|hit| (&**sources[hit.file].uri(), hit));
        Answer { hits: hits.collect(), is_complete, skipped }
    }
}
