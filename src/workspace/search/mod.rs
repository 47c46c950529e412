//! Searching a workspace: by rising cost, so that the best hits come first and a limit ends the
//! work early.
//!
//! Each [`band`] of costs is one [`pass`] over the [`selection`] in URI order. A pass for a low cost
//! is nearly free, as the index leaves the [`batcher`] almost nothing to hand to the [`scanner`].

mod band;
mod batcher;
mod pass;
mod progress;
mod scanner;
mod selection;
mod top_k;

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use self::band::{Band, Goal};
use self::batcher::BlockFilter;
use self::pass::Pass;
pub(crate) use self::progress::Progress;
use self::selection::Selection;
pub(crate) use self::selection::{Files, Scope};
use super::Workspace;
use super::snapshot::{Shard, Skipped, Snapshot};
use crate::cancel::Cancel;
use crate::index::TrigramQuery;
use crate::matcher::{Matcher, bands};
use crate::pattern::Cost;
use crate::text::PositionEncoding;

/// With more than this to read from disk, an extra pass costs more than showing the best hits early is worth.
const SLOW_BYTES: u64 = if cfg!(test) { 10_000 } else { 32 << 20 };

pub(crate) struct Search {
    pub matcher: Matcher,
    pub scope: Scope,
    pub limit: Option<usize>,
    pub encoding: PositionEncoding,
    pub cancel: Cancel,
    pub progress: Arc<Progress>,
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
        let (_busy, start) = (self.state.busy_guard(), Instant::now());
        let snapshot = self.snapshot_for(&search.scope.files, &search.cancel)?;
        let (listed, scanned_before) = (start.elapsed(), self.bytes_scanned.load(Relaxed));
        let selection = Selection::new(&search.scope, &snapshot);
        let mut run = Run { workspace: self, search, selection: &selection, found: 0 };
        let least = if search.matcher.query().best {
            run.find_best()
        } else {
            run.find_all();
            None
        };
        log::debug!(
            "searched in {:.1?}, of which {listed:.1?} for the snapshot: {} hits, about {} bytes scanned{}",
            start.elapsed(),
            run.found,
            self.bytes_scanned.load(Relaxed) - scanned_before,
            if search.cancel.is_cancelled() { ", cancelled" } else { "" },
        );
        let truncated = search.limit.is_some_and(|limit| run.found > limit);
        let max_cost = search.matcher.budget().or(least).unwrap_or(0);
        (!search.cancel.is_cancelled()).then(|| Outcome { max_cost, truncated, skipped: selection.into_skipped() })
    }

    fn snapshot_for(&self, files: &Files, cancel: &Cancel) -> Option<Arc<Snapshot>> {
        match files {
            Files::All => self.snapshot(cancel),
            Files::Below(folder) => self.snapshot_below(folder, cancel),
            Files::None | Files::One { .. } => {
                Some(Arc::new(Snapshot { config: self.config(), ..Snapshot::default() }))
            }
        }
    }
}

/// One search on one snapshot.
struct Run<'a> {
    workspace: &'a Workspace,
    search: &'a Search,
    selection: &'a Selection<'a>,
    /// How many hits are settled. One past the limit shows that there are more.
    found: usize,
}

impl<'a> Run<'a> {
    fn find_all(&mut self) {
        let (whole, shards) = (&self.search.matcher, &self.selection.snapshot.shards);
        let bytes_where = |bytes: fn(&Shard) -> u64| shards.iter().map(|it| bytes(it)).sum();
        let unread: u64 = bytes_where(|shard| shard.totals.unread_bytes);
        let on_disk: u64 = bytes_where(|shard| if shard.text.is_some() { 0 } else { shard.totals.bytes });
        let (is_one_pass, max_cost) = (unread > SLOW_BYTES || shards.is_empty(), whole.max_record_cost());

        let mut floor = 0;
        for cap in bands::up_to(max_cost).map(|band| *band.end()).filter(|&cap| cap == max_cost || !is_one_pass) {
            if self.hits_left() == 0 || self.search.cancel.is_cancelled() {
                return;
            }
            let scan = self.capped(cap);
            let trigrams = self.trigram_query(&scan);
            // A band that would read much from disk is left to the next.
            if cap == max_cost || trigrams.is_some() || on_disk <= SLOW_BYTES {
                self.deliver(&self.pass(scan, whole.clone(), trigrams, floor..=cap, self.hits_left()), cap == max_cost);
                floor = cap + 1;
            }
        }
    }

    /// Runs a `best` query, and returns the least cost.
    fn find_best(&mut self) -> Option<Cost> {
        let Search { matcher, cancel, .. } = self.search;
        let least =
            bands::up_to(matcher.max_record_cost()).take_while(|_| !cancel.is_cancelled()).find_map(|band| {
                let (scan, mut least) = (self.capped(*band.end()), None);
                self.pass(scan.clone(), scan.clone(), self.trigram_query(&scan), band, 1)
                    .run(drop, |hit| least = Some(hit.cost));
                least
            })?;
        let (scan, best) = (self.capped(least), self.workspace.compiled.for_best(matcher, least, cancel));
        let trigrams = self.trigram_query(&scan);
        self.deliver(&self.pass(scan, best, trigrams, least..=least, self.hits_left()), true);
        Some(least)
    }

    fn capped(&self, cap: Cost) -> Matcher {
        self.workspace.compiled.capped(&self.search.matcher, cap, &self.search.cancel)
    }

    /// How many more hits to look for.
    fn hits_left(&self) -> usize {
        self.search.limit.map_or(usize::MAX, |limit| limit.saturating_add(1)) - self.found
    }

    /// A query that forces an engine bypasses the index, so that the engine sees all the text.
    fn uses_index(&self) -> bool {
        self.search.matcher.query().engine_name() == "auto" && !self.selection.snapshot.shards.is_empty()
    }

    fn trigram_query(&self, scan: &Matcher) -> Option<TrigramQuery> {
        self.uses_index().then(|| TrigramQuery::new(scan)).flatten()
    }

    fn pass(
        &self,
        scan: Matcher,
        whole: Matcher,
        trigrams: Option<TrigramQuery>,
        costs: RangeInclusive<Cost>,
        count: usize,
    ) -> Pass<'a> {
        let Self { workspace, search, selection, .. } = *self;
        let refinement =
            if self.uses_index() { workspace.refinements.refinement_for(&scan) } else { Default::default() };
        let (goal, bytes_scanned) = (Goal::new(costs, count), &workspace.bytes_scanned);
        let band = Band { scan, whole, encoding: search.encoding, cancel: &search.cancel, bytes_scanned, goal };
        Pass { band, selection, filter: BlockFilter { trigrams, refinement } }
    }

    /// The last pass takes nearly all of a search's time, so it alone reports progress.
    fn deliver(&mut self, pass: &Pass<'_>, is_last: bool) {
        let Search { progress, cancel, limit, .. } = self.search;
        pass.run(
            |percent| progress.set_percent(if is_last { percent } else { 0 }),
            |hit| {
                self.found += 1;
                if limit.is_none_or(|limit| self.found <= limit) {
                    progress.push(hit, cancel);
                }
            },
        );
    }
}
