//! Searching a workspace: by rising cost, so that the best hits come first and a limit ends the
//! work early.
//!
//! A [`run`] makes one [`pass`] over the [`selection`] in URI order for each band of costs. A pass for a
//! low cost is nearly free, as the index leaves the [`batcher`] almost nothing to hand to the [`scanner`].

mod batcher;
mod file_scanner;
mod goal;
mod hit_scanner;
mod pass;
mod progress;
mod request;
mod run;
mod scanner;
mod selection;
mod spelling_scanner;
mod top_k;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

pub(crate) use self::progress::Progress;
pub(crate) use self::request::Search;
use self::run::Run;
use self::selection::Selection;
pub(crate) use self::selection::{Files, Scope};
use super::Workspace;
use super::snapshot::{Skipped, Snapshot};
use crate::cancel::Cancel;
use crate::matcher::Matcher;
use crate::pattern::Cost;
use crate::relevance::{Focus, Order, SpellingCounts};

#[derive(Debug)]
pub(crate) struct Outcome {
    /// The budget, or for a `best` query without one the cost of its hits.
    pub max_cost: Cost,
    pub truncated: bool,
    pub skipped: BTreeSet<Skipped>,
}

pub(crate) struct FilesWithHits {
    pub uris: BTreeSet<Arc<str>>,
    /// Finds the search's hits in any one of them, even if the query selects the least cost of all.
    pub matcher: Matcher,
    pub skipped: BTreeSet<Skipped>,
}

impl Workspace {
    /// Hands the hits to the search's `progress`. `None` on a cancel.
    pub fn search(&self, search: &Search) -> Option<Outcome> {
        let ((least, found), skipped) = self.with_run(search, |run| run.find_hits())?;
        let truncated = search.limit.is_some_and(|limit| found > limit);
        Some(Outcome { max_cost: search.matcher.budget().or(least).unwrap_or(0), truncated, skipped })
    }

    /// The spellings of all hits, whatever the search's limit and order. `None` on a cancel.
    pub fn spellings(&self, search: &Search) -> Option<(SpellingCounts, BTreeSet<Skipped>)> {
        self.with_run(search, |run| run.count_spellings())
    }

    /// The files and documents with a hit, whatever the search's limit and order. `None` on a cancel.
    pub fn files_with_hits(&self, search: &Search) -> Option<FilesWithHits> {
        let (found, skipped) = self.with_run(search, |run| run.find_files())?;
        let (uris, matcher) = found.unwrap_or_else(|| (BTreeSet::new(), search.matcher.clone()));
        Some(FilesWithHits { uris, matcher, skipped })
    }

    fn with_run<T>(&self, search: &Search, work: impl FnOnce(Run<'_>) -> T) -> Option<(T, BTreeSet<Skipped>)> {
        let (_busy, start) = (self.state.busy_guard(), Instant::now());
        let snapshot = self.snapshot_for(&search.scope.files, &search.cancel)?;
        let (listed, scanned_before) = (start.elapsed(), self.bytes_scanned.load(Relaxed));
        let focus = match search.order {
            Order::Relevance => search.focus.resolve(&search.scope.documents, &snapshot.config),
            _ => Focus::default(),
        };
        let selection = Selection::new(&search.scope, &snapshot, &focus);
        let result = work(Run::new(self, search, &selection, &focus));
        if snapshot.shards.iter().filter_map(|shard| shard.segment.as_ref()).any(|segment| segment.is_damaged()) {
            // This wakes the indexer, which rebuilds them.
            self.state.change(|snapshot| snapshot.is_stored = false);
        }
        log::debug!(
            "searched in {:.1?}, of which {listed:.1?} for the snapshot: about {} bytes scanned{}",
            start.elapsed(),
            self.bytes_scanned.load(Relaxed) - scanned_before,
            if search.cancel.is_cancelled() { ", cancelled" } else { "" },
        );
        (!search.cancel.is_cancelled()).then(|| (result, selection.into_skipped()))
    }

    fn snapshot_for(&self, files: &Files, cancel: &Cancel) -> Option<Arc<Snapshot>> {
        match files {
            Files::All => self.snapshot(cancel),
            Files::Unfiltered => self.snapshot_unfiltered(cancel),
            Files::Below(folder) => self.snapshot_below(folder, cancel),
            Files::None | Files::One { .. } => {
                Some(Arc::new(Snapshot { config: self.config(), ..Snapshot::default() }))
            }
        }
    }
}
