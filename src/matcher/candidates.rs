//! Runs one filter along a text, and turns its candidates into windows of records.

use std::ops::Range;

use crate::cancel::Cancel;
use crate::engine::{Candidate, Group, PlannedPattern, PrefilterSearcher, merge_distance};

/// A filter is judged each time it has covered this much text.
const SAMPLE_BYTES: usize = if cfg!(test) { 100 } else { 64 << 10 };
/// One that did not pay then rests for this much.
const DISABLED_BYTES: usize = if cfg!(test) { 150 } else { 2 << 20 };
/// Nanoseconds to hand on a candidate.
const CANDIDATE_TIME: f64 = 12.0;

/// A member's number, and the stretch of a record to verify for it.
pub(super) type Windows = Vec<(u32, Range<usize>)>;

/// One thread's scratch space for a group of a plan.
pub(super) struct Candidates {
    members: Range<u32>,
    filter: Option<Box<dyn PrefilterSearcher>>,
    conclusive: bool,
    /// The candidates from the filter's last call, of which `next` is the first not yet used up.
    candidates: Vec<Candidate>,
    next: usize,
    /// The filter sees the text from `base` on, and has got as far as `scanned`.
    base: usize,
    scanned: usize,
    /// Bytes to go before the filter is used again.
    disabled_for: usize,
    stats: Option<PrefilterStats>,
}

/// What a filter has cost and saved in its current term.
#[derive(Default)]
struct PrefilterStats {
    /// Nanoseconds: saved on a byte that no member verifies, and lost on each that one does.
    saving: f64,
    verifying: f64,
    covered: usize,
    verified: usize,
    candidates: usize,
    /// The text before this offset is counted.
    counted_to: usize,
}

impl PrefilterStats {
    /// Counts a record, and tells whether it ends a term in which the filter did not pay.
    #[inline]
    fn is_ineffective(&mut self, end: usize, windows: &[(u32, Range<usize>)]) -> bool {
        self.covered += end - std::mem::replace(&mut self.counted_to, end);
        self.verified += windows.iter().map(|(_, window)| window.len()).sum::<usize>();
        if self.covered < SAMPLE_BYTES {
            return false;
        }
        let [covered, verified, candidates] =
            [&mut self.covered, &mut self.verified, &mut self.candidates].map(|count| std::mem::take(count) as f64);
        covered * self.saving < verified * self.verifying + candidates * CANDIDATE_TIME
    }
}

impl Candidates {
    pub fn new(group: &Group, first_member: u32) -> Self {
        let stats =
            group.filter().filter(|filter| !group.forced && !filter.is_conclusive()).map(|filter| PrefilterStats {
                saving: group.unfiltered - filter.estimate().scan,
                verifying: group.unfiltered / group.size as f64,
                ..PrefilterStats::default()
            });
        Self {
            members: first_member..first_member + group.size as u32,
            filter: group.filter().map(|filter| filter.clone().searcher()),
            conclusive: group.filter().is_some_and(|filter| filter.is_conclusive()),
            candidates: Vec::new(),
            next: 0,
            base: 0,
            scanned: 0,
            disabled_for: 0,
            stats,
        }
    }

    /// Starts afresh at `offset`, which no record straddles.
    pub fn restart(&mut self, offset: usize) {
        if let Some(stats) = &mut self.stats {
            stats.covered += self.scanned.saturating_sub(std::mem::replace(&mut stats.counted_to, offset));
        }
        self.candidates.clear();
        (self.next, self.base, self.scanned) = (0, offset, offset);
    }

    #[inline]
    fn is_filtering(&self) -> bool {
        self.filter.is_some() && self.disabled_for == 0
    }

    /// Scans on, if the text before `limit` is not all scanned.
    fn scan_on(&mut self, text: &str, limit: usize, cancel: &Cancel) -> bool {
        let Some(filter) = self.filter.as_mut().filter(|_| self.scanned < limit && !cancel.is_cancelled()) else {
            return false;
        };
        self.candidates.drain(..self.next);
        self.next = 0;
        let (base, kept) = (self.base, self.candidates.len());
        self.scanned = base + filter.scan(&text[base..], self.scanned - base, &mut self.candidates);
        if base > 0 {
            self.candidates[kept..].iter_mut().for_each(|it| it.range = base + it.range.start..base + it.range.end);
        }
        if let Some(stats) = &mut self.stats {
            stats.candidates += self.candidates.len() - kept;
        }
        true
    }

    /// The first offset from `from` on where a match may lie.
    #[inline]
    pub fn next_candidate(&mut self, text: &str, from: usize, cancel: &Cancel) -> Option<usize> {
        if !self.is_filtering() {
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

    /// Appends the windows of the next record of the text, and tells whether they are sure to match.
    #[inline]
    pub fn gather(
        &mut self,
        members: &[PlannedPattern],
        text: &str,
        at: &Range<usize>,
        cancel: &Cancel,
        windows: &mut Windows,
    ) -> bool {
        if !self.is_filtering() {
            windows.extend(self.members.clone().map(|member| (member, 0..at.len())));
            if self.disabled_for > 0 {
                self.disabled_for = self.disabled_for.saturating_sub(at.len() + 1);
                self.scanned = 0;
                self.restart(at.end);
            }
            return false;
        }
        let (record, first, mut seen) = (&text[at.clone()], windows.len(), 0);
        let mut tidy_at = first + 1024;
        loop {
            let Some(Candidate { range, member }) = self.candidates.get(self.next + seen) else {
                if self.scan_on(text, at.end, cancel) { continue } else { break }
            };
            if range.start >= at.end {
                break;
            }
            if range.end > at.start {
                let inside = range.start.saturating_sub(at.start)..range.end.min(at.end) - at.start;
                let named = member.map(|member| self.members.start + member);
                for member in named.map_or(self.members.clone(), |member| member..member + 1) {
                    add_window(windows, member, surroundings(record, &inside, members[member as usize].max_match_len));
                }
            }
            // One that goes on into the next record stays, and so do those behind it.
            if range.end <= at.end && seen == 0 {
                self.next += 1
            } else {
                seen += 1
            }
            if windows.len() > tidy_at {
                tidy(windows);
                tidy_at = tidy_at.max(2 * windows.len());
            }
        }
        tidy(windows);
        if self.stats.as_mut().is_some_and(|stats| stats.is_ineffective(at.end, &windows[first..])) {
            self.disabled_for = DISABLED_BYTES;
        }
        self.conclusive && windows.len() > first
    }
}

/// What holds every match of up to `max_match_len` characters that shares a byte with `candidate`.
#[inline]
fn surroundings(record: &str, candidate: &Range<usize>, max_match_len: Option<usize>) -> Range<usize> {
    let around =
        |bytes: usize| candidate.start.saturating_sub(bytes)..record.len().min(candidate.end.saturating_add(bytes));
    let narrow = around(max_match_len.unwrap_or(usize::MAX));
    if narrow.len() == record.len() || (narrow.len() < 256 && record.as_bytes()[narrow.clone()].is_ascii()) {
        return narrow;
    }
    let wide = around(max_match_len.unwrap_or(usize::MAX).saturating_mul(char::MAX_LEN_UTF8));
    record.floor_char_boundary(wide.start)..record.ceil_char_boundary(wide.end)
}

/// Merging as they come keeps the list short on a huge line with candidates all along it.
#[inline]
fn add_window(windows: &mut Windows, member: u32, window: Range<usize>) {
    let distance = merge_distance(windows.len());
    let latest = windows.iter_mut().rev().take(4).find(|(owner, _)| *owner == member);
    if !latest.is_some_and(|(_, latest)| absorb(latest, &window, distance)) {
        windows.push((member, window));
    }
}

/// Sorts the windows by member and start, and merges those that touch.
#[inline]
fn tidy(windows: &mut Windows) {
    if windows.len() > 1 {
        windows.sort_unstable_by_key(|(member, window)| (*member, window.start));
        windows.dedup_by(|(member, window), (kept_member, kept)| member == kept_member && absorb(kept, window, 0));
    }
}

/// Grows `kept` over `other`, if they are at most `distance` apart.
#[inline]
fn absorb(kept: &mut Range<usize>, other: &Range<usize>, distance: usize) -> bool {
    let touches = other.start <= kept.end + distance && kept.start <= other.end;
    if touches {
        *kept = kept.start.min(other.start)..kept.end.max(other.end);
    }
    touches
}
