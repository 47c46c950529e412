//! The sources of the symbol index, and the queues of those that are yet to be read.

use std::sync::Arc;
use std::time::Instant;

use rustc_hash::FxHashMap;

use super::queue::{self, Queue};
use super::source::{LARGE, Source};
use super::stored::Mapped;
use crate::workspace::config::Config;
use crate::workspace::documents::Document;
use crate::workspace::snapshot::Snapshot;
use crate::workspace::write_schedule::WriteSchedule;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Priority {
    Urgent,
    Background,
}

#[derive(Default)]
pub(super) struct State {
    /// Of the snapshot that `files` come from.
    pub generation: u64,
    /// In the order of their URIs.
    pub files: Arc<[Arc<Source>]>,
    pub documents: Vec<Arc<Source>>,
    /// Other states of documents. Requests that wait for different states must not undo each other's work.
    pub other_versions: Vec<Arc<Source>>,
    /// The URIs that the open documents have in the snapshot.
    pub open: Vec<String>,
    pub urgent: Queue,
    pub background: Queue,
    pub retry_at: Option<Instant>,
    pub jobs_taken: usize,
    /// How many have been read since the background threads last indexed.
    pub unindexed_symbols: usize,
    pub is_asked_for: bool,
    pub mapped: Mapped,
    /// The configuration for which the cache was last looked into.
    pub restored_for: Arc<Config>,
    pub is_just_restored: bool,
    pub is_waiting_to_store: bool,
    pub write: WriteSchedule,
    /// How many threads have left their queue, and are still indexing or storing what they read.
    pub finishing: usize,
}

impl State {
    pub fn queue(&mut self, priority: Priority) -> &mut Queue {
        match priority {
            Priority::Urgent => &mut self.urgent,
            Priority::Background => &mut self.background,
        }
    }

    /// Documents change with each keystroke, so they are parsed only if `for_query` is set.
    pub fn update(&mut self, snapshot: &Snapshot, documents: &[Arc<Document>], for_query: bool) {
        let retries = self.retry_at.take_if(|time| for_query && *time <= Instant::now()).is_some();
        let by_serial = |sources: &[Arc<Source>]| {
            let kept = sources.iter().filter(|source| !(retries && source.is_retryable()));
            FxHashMap::from_iter(kept.map(|source| (source.serial(), source.clone())))
        };
        let open: Vec<String> = documents.iter().filter_map(|it| snapshot.uri_of(it.path.as_ref()?)).collect();
        let mut is_stale = open != self.open;
        self.open = open;
        if snapshot.generation > self.generation {
            let mut known = by_serial(&self.files);
            self.files =
                snapshot.files().filter_map(|it| known.remove(&it.serial).or_else(|| Source::of_file(it))).collect();
            (self.generation, is_stale) = (snapshot.generation, true);
        }
        if retries {
            let renewed = |file: &Arc<Source>| if file.is_retryable() { file.renewed() } else { file.clone() };
            (self.files, is_stale) = (self.files.iter().map(renewed).collect(), true);
        }
        if for_query {
            let mut known = by_serial(&self.documents);
            known.extend(by_serial(&self.other_versions));
            let mut enqueue = |source: &Arc<Source>| {
                // A small document goes first, so the queue need not be sorted again.
                is_stale |= source.size() > LARGE;
                self.background.sources.push(Arc::downgrade(source));
            };
            let source = |document: &Arc<Document>| {
                known.remove(&document.serial).or_else(|| Source::of_document(document).inspect(&mut enqueue))
            };
            self.documents = documents.iter().filter_map(source).collect();
            self.other_versions = known.into_values().collect();
        }
        self.other_versions.retain(|source| source.is_in_use());
        if is_stale {
            self.requeue();
        }
    }

    pub fn requeue(&mut self) {
        let sources = self.files.iter().chain(&self.documents).chain(&self.other_versions);
        self.background.sources = queue::by_urgency(sources, &self.open);
    }
}
