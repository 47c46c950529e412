//! One search on one snapshot: which passes it makes, and with which matchers.

use std::collections::BTreeSet;
use std::ops::{ControlFlow, RangeInclusive};
use std::sync::Arc;

use super::batcher::{BlockFilter, Unit};
use super::file_scanner::FileScanner;
use super::goal::Goal;
use super::hit_scanner::{HitPass, HitScanner};
use super::pass::Pass;
use super::request::Search;
use super::selection::Selection;
use super::spelling_scanner::SpellingScanner;
use crate::index::TrigramQuery;
use crate::matcher::{Matcher, Records, bands};
use crate::pattern::Cost;
use crate::relevance::{FileRank, Focus, Order, SpellingCounts, sort_by_relevance};
use crate::workspace::Workspace;
use crate::workspace::hit::PendingHit;
use crate::workspace::shard::Shard;

/// If a pass would read more than this from disk, cost bands are merged. The best hits then arrive later, but the
/// text is read fewer times.
const SLOW_BYTES: u64 = if cfg!(test) { 10_000 } else { 32 << 20 };
/// With more hits than this to keep, the results of jobs that run ahead could take much memory.
const MANY_HITS: usize = 10_000;

pub(super) struct Run<'a> {
    workspace: &'a Workspace,
    search: &'a Search,
    selection: &'a Selection<'a>,
    focus: &'a Focus,
    order: Order,
    /// How many hits have their final rank. It exceeds the limit if the results are truncated.
    found: usize,
}

/// A matcher for the records up to some cost, and its trigram query if the index can help.
struct Capped {
    matcher: Matcher,
    trigrams: Option<TrigramQuery>,
}

impl<'a> Run<'a> {
    pub fn new(workspace: &'a Workspace, search: &'a Search, selection: &'a Selection<'a>, focus: &'a Focus) -> Self {
        // Among hits of one cost the two orders are the same, and that by cost can stop early.
        let is_one_cost = search.order == Order::Path && search.matcher.query().selects_least();
        Self {
            workspace,
            search,
            selection,
            focus,
            order: if is_one_cost { Order::Cost } else { search.order },
            found: 0,
        }
    }

    /// Gives the least cost of a `best` query, and how many hits were found, which is more than the limit if more exist.
    pub fn find_hits(mut self) -> (Option<Cost>, usize) {
        if !self.search.matcher.query().best {
            self.find_by_bands();
            return (None, self.found);
        }
        // Without a budget the spans depend on the least cost, so that comes first.
        let least = self.least_cost();
        if let Some(least) = least {
            let (capped, whole) = self.for_best(least);
            self.deliver_band(capped, whole, least..=least, true);
        }
        (least, self.found)
    }

    pub fn count_spellings(self) -> SpellingCounts {
        let (cancel, mut all) = (&self.search.cancel, SpellingCounts::default());
        let Some((capped, spans)) = self.for_all_hits() else { return all };
        let new_scanner = || SpellingScanner::new(spans.record_searcher(cancel.clone()), &self.workspace.bytes_scanned);
        self.pass(capped, true).run(new_scanner, |counts, _| {
            all.merge(counts);
            ControlFlow::Continue(())
        });
        all
    }

    /// The URIs of the files and documents with a hit, and the matcher that finds just those hits in each.
    pub fn find_files(self) -> Option<(BTreeSet<Arc<str>>, Matcher)> {
        let ((capped, whole), mut all) = (self.for_all_hits()?, BTreeSet::new());
        self.pass(capped, false).run(
            || FileScanner::new(whole.record_searcher(self.search.cancel.clone())),
            |uris, _| {
                all.extend(uris);
                ControlFlow::Continue(())
            },
        );
        Some((all, whole))
    }

    /// The matchers that find all the hits in one pass. `None` if it is known that there are none.
    fn for_all_hits(&self) -> Option<(Capped, Matcher)> {
        match self.search.matcher.query().selects_least() {
            true => self.least_cost().map(|least| self.for_best(least)),
            false => Some((self.capped(Cost::MAX), self.search.matcher.clone())),
        }
    }

    fn find_by_bands(&mut self) {
        let (whole, shards) = (&self.search.matcher, &self.selection.snapshot.shards);
        let bytes_where = |bytes: fn(&Shard) -> u64| shards.iter().map(|it| bytes(it)).sum();
        let unread: u64 = bytes_where(|shard| shard.totals.unread_bytes);
        let on_disk: u64 = bytes_where(|shard| if shard.has_text() { 0 } else { shard.totals.bytes });
        // The lines of a multiline hit depend on its costlier spans too.
        let is_one_pass =
            unread > SLOW_BYTES || shards.is_empty() || self.order == Order::Path || whole.query().is_multiline();

        let (mut floor, max_cost) = (0, whole.max_record_cost());
        for cap in bands::up_to(max_cost).map(|band| *band.end()).filter(|&cap| cap == max_cost || !is_one_pass) {
            if self.found >= self.hits_needed()
                || (whole.query().closest && self.found > 0)
                || self.search.cancel.is_cancelled()
            {
                return;
            }
            let capped = self.capped(cap);
            // A band that would read much from disk is left to the next.
            if cap == max_cost || capped.trigrams.is_some() || on_disk <= SLOW_BYTES {
                self.deliver_band(capped, whole.clone(), floor..=cap, cap == max_cost);
                floor = cap + 1;
            }
        }
    }

    fn least_cost(&self) -> Option<Cost> {
        let bands = bands::up_to(self.search.matcher.max_record_cost());
        bands.take_while(|_| !self.search.cancel.is_cancelled()).find_map(|band| {
            let (capped, mut least) = (self.capped(*band.end()), None);
            let hits = self.hit_pass(&capped, capped.matcher.clone(), Goal::new(Order::Cost, false, band, 1));
            self.collect(capped, &hits, |hits, _| least = least.or(hits.first().map(|hit| hit.relevance.cost)));
            least
        })
    }

    /// The last pass takes nearly all of a search's time, so it alone reports progress.
    fn deliver_band(&mut self, capped: Capped, whole: Matcher, costs: RangeInclusive<Cost>, is_last: bool) {
        let Search { progress, cancel, limit, encoding, matcher, .. } = self.search;
        let count = self.order.hits_to_keep(self.hits_needed()) - self.found;
        let pass = self.hit_pass(&capped, whole, Goal::new(self.order, matcher.query().closest, costs, count));
        let (mut searcher, mut found) = (pass.details_searcher(), self.found);
        self.collect(capped, &pass, |hits, percent| {
            let shown = limit.map_or(usize::MAX, |limit| limit.saturating_sub(found));
            found += hits.len();
            let hits = hits.into_iter().take(shown).map_while(|hit| hit.complete(&mut searcher, *encoding));
            hits.for_each(|hit| progress.push(hit, cancel));
            progress.set_percent(if is_last { percent } else { 0 });
        });
        self.found = found;
    }

    /// Makes a pass, and gives `receive` the goal's hits in their final order, with the percentage that is done.
    fn collect(&self, capped: Capped, hits: &HitPass<'_>, mut receive: impl FnMut(Vec<PendingHit>, u32)) {
        let (goal, mut top_k) = (&hits.goal, hits.goal.top_k());
        let floor = goal.floor(if self.focus.is_empty() { FileRank::FIRST_UNFOCUSED } else { FileRank::FIRST });
        self.pass(capped, goal.count > MANY_HITS).run(
            || HitScanner::new(hits),
            |found, percent| {
                found.into_iter().for_each(|hit| top_k.add(hit));
                goal.narrow(&top_k);
                receive(top_k.take_settled(), percent);
                if top_k.ceiling() <= floor { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            },
        );
        if !self.search.cancel.is_cancelled() {
            let mut rest = top_k.into_hits();
            if goal.order == Order::Relevance {
                sort_by_relevance(&mut rest, |hit| hit.relevance);
            }
            receive(rest, 100);
        }
    }

    /// One more than the limit, to detect that the results are truncated.
    fn hits_needed(&self) -> usize {
        self.search.limit.map_or(usize::MAX, |limit| limit.saturating_add(1))
    }

    fn capped(&self, cap: Cost) -> Capped {
        self.indexed(self.workspace.compiled.capped(&self.search.matcher, cap, &self.search.cancel))
    }

    fn indexed(&self, matcher: Matcher) -> Capped {
        Capped {
            trigrams: self.uses_index().then(|| TrigramQuery::new(&matcher, &self.search.cancel)).flatten(),
            matcher,
        }
    }

    /// The matchers that find the hits of the least cost, and all their spans.
    fn for_best(&self, least: Cost) -> (Capped, Matcher) {
        let whole = self.workspace.compiled.for_best(&self.search.matcher, least, &self.search.cancel);
        (if whole.query().is_multiline() { self.indexed(whole.clone()) } else { self.capped(least) }, whole)
    }

    /// A query that forces an engine bypasses the index, so that the engine reads all the text.
    fn uses_index(&self) -> bool {
        self.search.matcher.query().engine_name() == "auto" && !self.selection.snapshot.shards.is_empty()
    }

    fn pass(&self, Capped { matcher, trigrams }: Capped, has_large_results: bool) -> Pass<'a> {
        let refinement =
            if self.uses_index() { self.workspace.refinements.refinement_for(&matcher) } else { Default::default() };
        let unit = match matcher.records() {
            Records::Lines => Unit::Block,
            Records::Multiline if trigrams.is_some() => Unit::Run,
            _ => Unit::File,
        };
        let filter = BlockFilter { trigrams, refinement, unit };
        Pass { selection: self.selection, filter, cancel: &self.search.cancel, has_large_results }
    }

    fn hit_pass(&self, scan: &Capped, whole: Matcher, goal: Goal) -> HitPass<'a> {
        let Self { workspace, search, focus, .. } = *self;
        let (scan, bytes_scanned) = (scan.matcher.clone(), &workspace.bytes_scanned);
        HitPass { scan, whole, goal, focus, encoding: search.encoding, cancel: &search.cancel, bytes_scanned }
    }
}
