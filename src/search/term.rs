//! Applies one plan to one record: candidates become windows, and windows are verified.

use std::ops::Range;

use crate::cancel::Cancel;
use crate::engine::{CONCLUSIVE_BYTES, Candidate, Detail, Ends, FilterScan, Plan, Span, Starts, VerifierScan, Window};
use crate::pattern::Cost;

/// A shorter record is verified faster than a filter gets going.
const WORTH_FILTERING: usize = if cfg!(test) { 20 } else { 128 };

/// One thread's scratch space for a plan.
pub(super) struct Term {
    filter: Option<Box<dyn FilterScan>>,
    conclusive: bool,
    /// The candidates from the filter's last call, of which `next` is the first not yet used up.
    candidates: Vec<Candidate>,
    next: usize,
    scanned: usize,
    /// By member, with the stretch of the record to verify.
    windows: Vec<(u32, Range<usize>)>,
    members: Vec<Option<Box<MemberScan>>>,
    /// The members that match the record.
    matched: Vec<u32>,
}

struct MemberScan {
    verifier: Box<dyn VerifierScan>,
    ends: Ends,
    starts: Option<Starts>,
}

impl Term {
    pub fn new(plan: &Plan) -> Self {
        Self {
            filter: plan.filter().map(|filter| filter.clone().scanner()),
            conclusive: plan.filter().is_some_and(|filter| filter.is_conclusive()),
            candidates: Vec::new(),
            next: 0,
            scanned: 0,
            windows: Vec::new(),
            members: plan.members.iter().map(|_| None).collect(),
            matched: Vec::new(),
        }
    }

    /// Starts on a new text.
    pub fn rewind(&mut self) {
        self.candidates.clear();
        (self.next, self.scanned) = (0, 0);
    }

    /// Scans on, if the text before `limit` is not all scanned.
    fn scan_on(&mut self, text: &str, limit: usize, cancel: &Cancel) -> bool {
        let Some(filter) = self.filter.as_mut().filter(|_| self.scanned < limit && !cancel.is_cancelled()) else {
            return false;
        };
        self.candidates.drain(..self.next);
        self.next = 0;
        self.scanned = filter.scan(text, self.scanned, &mut self.candidates);
        true
    }

    /// The first offset from `from` on where a match may lie.
    #[inline]
    pub fn next_candidate(&mut self, text: &str, from: usize, cancel: &Cancel) -> Option<usize> {
        if self.filter.is_none() {
            return Some(from);
        }
        loop {
            match self.candidates.get(self.next) {
                Some(candidate) if candidate.range.end > from => return Some(candidate.range.start.max(from)),
                Some(_) => self.next += 1,
                None => self.scan_on(text, text.len(), cancel).then_some(())?,
            }
        }
    }

    /// The cost of a record that is not part of a text being scanned.
    pub fn cost_alone(&mut self, plan: &Plan, record: &str, detail: Detail, cancel: &Cancel) -> Option<Cost> {
        if record.len() < WORTH_FILTERING && plan.members.len() == 1 {
            return self.cost_unfiltered(plan, record, detail, cancel);
        }
        self.rewind();
        self.cost_within(plan, record, 0..record.len(), detail, cancel)
    }

    fn cost_unfiltered(&mut self, plan: &Plan, record: &str, detail: Detail, cancel: &Cancel) -> Option<Cost> {
        self.windows.clear();
        self.windows.extend((0..plan.members.len() as u32).map(|member| (member, 0..record.len())));
        self.verify(plan, record, detail, cancel)
    }

    /// The cost of the next record of the text being scanned.
    #[inline]
    pub fn cost_within(
        &mut self,
        plan: &Plan,
        text: &str,
        at: Range<usize>,
        detail: Detail,
        cancel: &Cancel,
    ) -> Option<Cost> {
        let record = &text[at.clone()];
        if self.filter.is_none() {
            return self.cost_unfiltered(plan, record, detail, cancel);
        }
        self.windows.clear();
        let mut seen = 0;
        loop {
            let Some(candidate) = self.candidates.get(self.next + seen) else {
                if self.scan_on(text, at.end, cancel) { continue } else { break }
            };
            let Candidate { range, member } = candidate;
            if range.start >= at.end {
                break;
            }
            if range.end > at.start {
                let inside = range.start.saturating_sub(at.start)..range.end.min(at.end) - at.start;
                for member in member.map_or(0..plan.members.len() as u32, |member| member..member + 1) {
                    let window = surroundings(record, &inside, plan.members[member as usize].reach);
                    add_window(&mut self.windows, member, window, plan.members.len());
                }
            }
            // One that goes on into the next record stays, and so do those behind it.
            if range.end <= at.end && seen == 0 { self.next += 1 } else { seen += 1 }
        }
        if self.conclusive && detail != Detail::Spans && record.len() <= CONCLUSIVE_BYTES {
            return (!self.windows.is_empty()).then_some(0);
        }
        if self.windows.len() > 1 {
            self.windows.sort_unstable_by_key(|(member, window)| (*member, window.start));
            self.windows
                .dedup_by(|(member, window), (kept_member, kept)| member == kept_member && absorb(kept, window));
        }
        self.verify(plan, record, detail, cancel)
    }

    #[inline]
    fn verify(&mut self, plan: &Plan, record: &str, detail: Detail, cancel: &Cancel) -> Option<Cost> {
        self.matched.clear();
        let mut least = None;
        for windows in self.windows.chunk_by(|a, b| a.0 == b.0) {
            let member = windows[0].0;
            let scan = self.members[member as usize].get_or_insert_with(|| {
                let verifier = plan.members[member as usize].verifier().clone().scanner();
                Box::new(MemberScan { verifier, ends: Ends::default(), starts: None })
            });
            scan.ends.reset(detail);
            let flow = windows.iter().try_for_each(|(_, range)| {
                scan.verifier.scan(&Window { record, range: range.clone(), cancel }, &mut scan.ends)
            });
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
    pub fn offer_spans(
        &mut self,
        plan: &Plan,
        record: &str,
        hole: &Range<usize>,
        cancel: &Cancel,
        found: &mut Vec<Span>,
    ) {
        for &member in &self.matched {
            if let Some(scan) = &mut self.members[member as usize] {
                let starts = scan.starts.get_or_insert_with(|| plan.members[member as usize].starts());
                starts.find(record, hole, &scan.ends, cancel, found);
            }
        }
    }

    /// For the record just verified in full: the least cost, and where its first match ends.
    pub fn first_cheapest(&self) -> Option<(Cost, usize)> {
        self.matched.iter().filter_map(|&member| self.members[member as usize].as_ref()?.ends.cheapest()).min()
    }
}

/// What holds every match of up to `reach` characters that shares a byte with `candidate`.
#[inline]
fn surroundings(record: &str, candidate: &Range<usize>, reach: Option<usize>) -> Range<usize> {
    let around =
        |bytes: usize| candidate.start.saturating_sub(bytes)..record.len().min(candidate.end.saturating_add(bytes));
    let narrow = around(reach.unwrap_or(usize::MAX));
    if narrow.len() == record.len() || (narrow.len() < 256 && record.as_bytes()[narrow.clone()].is_ascii()) {
        return narrow;
    }
    let wide = around(reach.unwrap_or(usize::MAX).saturating_mul(char::MAX_LEN_UTF8));
    record.floor_char_boundary(wide.start)..record.ceil_char_boundary(wide.end)
}

/// Merging as they come keeps the list short on a huge line with candidates all along it.
#[inline]
fn add_window(windows: &mut Vec<(u32, Range<usize>)>, member: u32, window: Range<usize>, members: usize) {
    let latest = windows.iter_mut().rev().take(members.min(4)).find(|(owner, _)| *owner == member);
    if !latest.is_some_and(|(_, latest)| absorb(latest, &window)) {
        windows.push((member, window));
    }
}

/// Grows `kept` over `other`, if they touch.
#[inline]
fn absorb(kept: &mut Range<usize>, other: &Range<usize>) -> bool {
    let touches = other.start <= kept.end && kept.start <= other.end;
    if touches {
        *kept = kept.start.min(other.start)..kept.end.max(other.end);
    }
    touches
}
