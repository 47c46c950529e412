//! Runs a [`Plan`] on a record: its prefilters give windows, and its verifiers give their costs.

use std::ops::Range;
use std::sync::Arc;

use super::candidates::{Candidates, Windows};
use crate::cancel::Cancel;
use crate::engine::{
    BestMatches, CONCLUSIVE_BYTES, Detail, End, Ends, Plan, Shortener, Span, Starts, VerifierSearcher, Window,
};
use crate::pattern::Cost;

/// A shorter record is verified directly, which is faster than starting a prefilter.
const MIN_PREFILTER_BYTES: usize = if cfg!(test) { 20 } else { 128 };
/// When the verifiers of a pattern list use more heap than this in total, all are dropped and rebuilt on demand.
/// This trades cached DFA states for bounded memory.
const MAX_VERIFIER_BYTES: usize = if cfg!(test) { 12 << 10 } else { 32 << 20 };

/// One thread's scratch space for a plan.
pub(super) struct PlanSearcher {
    plan: Arc<Plan>,
    groups: Vec<Candidates>,
    windows: Windows,
    members: Vec<Option<Box<PatternSearcher>>>,
    heap_bytes: usize,
    /// The indices of the plan's patterns that match the record.
    matched: Vec<u32>,
}

struct PatternSearcher {
    verifier: Box<dyn VerifierSearcher>,
    heap_bytes: usize,
    ends: Ends,
    starts: Option<Starts>,
    /// For each [`End`].
    shorteners: [Option<Box<Shortener>>; 2],
}

impl PlanSearcher {
    pub fn new(plan: &Arc<Plan>) -> Self {
        let groups = plan
            .groups
            .iter()
            .scan(0, |first, group| Some(Candidates::new(group, std::mem::replace(first, *first + group.size as u32))));
        let members = plan.members.iter().map(|_| None).collect();
        Self {
            plan: plan.clone(),
            groups: groups.collect(),
            windows: Vec::new(),
            members,
            heap_bytes: 0,
            matched: Vec::new(),
        }
    }

    /// Starts on a new text.
    pub fn rewind(&mut self) {
        self.groups.iter_mut().for_each(|group| group.restart(0));
    }

    /// The first offset from `from` on where a match may lie.
    #[inline]
    pub fn next_candidate(&mut self, text: &str, from: usize, cancel: &Cancel) -> Option<usize> {
        self.groups.iter_mut().filter_map(|group| group.next_candidate(text, from, cancel)).min()
    }

    /// The cost of a record that is not part of a text being scanned.
    pub fn cost_alone(&mut self, record: &str, detail: Detail, cancel: &Cancel) -> Option<Cost> {
        if record.len() < MIN_PREFILTER_BYTES && self.plan.members.len() == 1 {
            self.windows.clear();
            self.windows.push((0, 0..record.len()));
            return self.verify(record, detail, cancel);
        }
        self.rewind();
        self.cost_within(record, 0..record.len(), detail, cancel)
    }

    /// The cost of the next record of the text being scanned.
    #[inline]
    pub fn cost_within(&mut self, text: &str, at: Range<usize>, detail: Detail, cancel: &Cancel) -> Option<Cost> {
        self.windows.clear();
        let mut is_certain = false;
        for group in &mut self.groups {
            is_certain |= group.append_windows(&self.plan.members, text, &at, cancel, &mut self.windows);
        }
        // Unless records are lines, a candidate's match may lie outside this record.
        let is_certain = is_certain && (self.plan.members[0].problem.lines || at.len() == text.len());
        if is_certain && detail != Detail::Spans && at.len() <= CONCLUSIVE_BYTES {
            return Some(0);
        }
        self.verify(&text[at], detail, cancel)
    }

    #[inline]
    fn verify(&mut self, record: &str, detail: Detail, cancel: &Cancel) -> Option<Cost> {
        self.matched.clear();
        if self.heap_bytes > MAX_VERIFIER_BYTES {
            self.members.fill_with(|| None);
            self.heap_bytes = 0;
        }
        let mut least = None;
        for windows in self.windows.chunk_by(|a, b| a.0 == b.0) {
            let member = windows[0].0;
            let scan = self.members[member as usize].get_or_insert_with(|| {
                let verifier = self.plan.members[member as usize].verifier().clone().searcher();
                Box::new(PatternSearcher {
                    verifier,
                    heap_bytes: 0,
                    ends: Ends::default(),
                    starts: None,
                    shorteners: [None, None],
                })
            });
            scan.ends.reset(detail);
            let flow = windows.iter().try_for_each(|(_, range)| {
                scan.verifier.scan(&Window { record, range: range.clone(), cancel }, &mut scan.ends)
            });
            if self.plan.members.len() > 1 {
                let bytes = scan.verifier.heap_bytes() + scan.starts.as_ref().map_or(0, Starts::heap_bytes);
                let before = std::mem::replace(&mut scan.heap_bytes, bytes);
                self.heap_bytes = self.heap_bytes + scan.heap_bytes - before;
            }
            if let Some((cost, _)) = scan.ends.cheapest() {
                least = Some(least.map_or(cost, |least: Cost| least.min(cost)));
                self.matched.push(member);
            }
            if flow.is_break() || cancel.is_cancelled() {
                break;
            }
        }
        least
    }

    /// For the record just verified in full: each member's best match from each start in `hole`.
    pub fn best_from_each_start(
        &mut self,
        record: &str,
        hole: &Range<usize>,
        cancel: &Cancel,
        matches: &mut BestMatches,
    ) {
        for &member in &self.matched {
            if let Some(scan) = &mut self.members[member as usize] {
                let starts = scan.starts.get_or_insert_with(|| self.plan.members[member as usize].starts());
                starts.find(record, hole, &scan.ends, cancel, matches);
            }
        }
    }

    /// For the record just verified in full: [`Shortener::mark`] by each member that matches it.
    pub fn mark_shorter(&mut self, record: &str, span: Span, end: End, cancel: &Cancel, is_match: &mut [bool]) {
        for &member in &self.matched {
            if let Some(scan) = &mut self.members[member as usize] {
                let new = || Box::new(self.plan.members[member as usize].shortener(end));
                scan.shorteners[end as usize].get_or_insert_with(new).mark(record, span, cancel, is_match);
            }
        }
    }

    /// For the record just verified in full: the least cost, and where its first match ends.
    pub fn first_cheapest(&self) -> Option<(Cost, usize)> {
        self.matched.iter().filter_map(|&member| self.members[member as usize].as_ref()?.ends.cheapest()).min()
    }
}
