//! Runs one prefilter over a text, and turns its candidates into windows: the ranges of a record that a verifier
//! must check.
//!
//! A prefilter that reports too many candidates is slower than none. So its effect is estimated as it runs, and it
//! is disabled for a while when it is ineffective.

use std::ops::Range;

use crate::cancel::Cancel;
use crate::engine::{Candidate, Group, PlannedPattern, PrefilterSearcher, merge_distance};

/// A prefilter is evaluated each time it has covered this much text. A smaller sample reacts sooner, but is
/// noisier.
const SAMPLE_BYTES: usize = if cfg!(test) { 100 } else { 64 << 10 };
/// An ineffective prefilter is disabled for this much text. A larger value wastes less time on retries, but is
/// slower to notice that the text has changed.
const DISABLED_BYTES: usize = if cfg!(test) { 150 } else { 2 << 20 };
/// A window up to this size is checked for being ASCII, which makes it a quarter as long as otherwise.
const MAX_CHECKED_BYTES: usize = 8 << 10;
/// The estimated overhead of one candidate, in nanoseconds.
const CANDIDATE_NS: f64 = 12.0;

/// Pairs of a pattern's index in the plan and a range of the record to verify for it.
pub(super) type Windows = Vec<(u32, Range<usize>)>;

/// One thread's scratch space for a group of a plan.
pub(super) struct Candidates {
    members: Range<u32>,
    prefilter: Option<Box<dyn PrefilterSearcher>>,
    conclusive: bool,
    /// The candidates from the prefilter's last call. Those before `next` have been consumed.
    candidates: Vec<Candidate>,
    next: usize,
    /// The prefilter is given the text from `base` on, and has scanned it up to `scanned`.
    base: usize,
    scanned: usize,
    /// How many more bytes the prefilter stays disabled for.
    disabled_for: usize,
    stats: Option<PrefilterStats>,
}

/// What a prefilter has cost and saved in the current sample.
#[derive(Default)]
struct PrefilterStats {
    /// Nanoseconds per byte: saved where no pattern is verified, and spent for each pattern that is.
    saving: f64,
    verifying: f64,
    covered: usize,
    verified: usize,
    candidates: usize,
    /// The text before this offset is counted.
    counted_to: usize,
}

impl PrefilterStats {
    /// Counts a record. Returns true if it completes a sample in which the prefilter cost more time than it saved.
    #[inline]
    fn is_ineffective(&mut self, end: usize, windows: &[(u32, Range<usize>)]) -> bool {
        self.covered += end - std::mem::replace(&mut self.counted_to, end);
        self.verified += windows.iter().map(|(_, window)| window.len()).sum::<usize>();
        if self.covered < SAMPLE_BYTES {
            return false;
        }
        let [covered, verified, candidates] =
            [&mut self.covered, &mut self.verified, &mut self.candidates].map(|count| std::mem::take(count) as f64);
        covered * self.saving < verified * self.verifying + candidates * CANDIDATE_NS
    }
}

impl Candidates {
    pub fn new(group: &Group, first_member: u32) -> Self {
        let stats = group
            .prefilter()
            .filter(|prefilter| !group.forced && !prefilter.is_conclusive() && !prefilter.stays_enabled())
            .map(|prefilter| PrefilterStats {
                saving: group.unfiltered - prefilter.estimate().scan,
                verifying: group.unfiltered / group.size as f64,
                ..PrefilterStats::default()
            });
        Self {
            members: first_member..first_member + group.size as u32,
            prefilter: group.prefilter().map(|prefilter| prefilter.clone().searcher()),
            conclusive: group.prefilter().is_some_and(|prefilter| prefilter.is_conclusive()),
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
        self.prefilter.is_some() && self.disabled_for == 0
    }

    /// Runs the prefilter once more. Returns false if it has reached `limit`, or on a cancel.
    fn scan_more(&mut self, text: &str, limit: usize, cancel: &Cancel) -> bool {
        let Some(prefilter) = self.prefilter.as_mut().filter(|_| self.scanned < limit && !cancel.is_cancelled()) else {
            return false;
        };
        self.candidates.drain(..self.next);
        self.next = 0;
        let (base, kept) = (self.base, self.candidates.len());
        self.scanned = base + prefilter.scan(&text[base..], self.scanned - base, &mut self.candidates);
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
                None => self.scan_more(text, text.len(), cancel).then_some(())?,
            }
        }
    }

    /// Appends the windows of the text's next record, which lies at `at`. Returns true if they are certain to
    /// match.
    #[inline]
    pub fn append_windows(
        &mut self,
        members: &[PlannedPattern],
        text: &str,
        at: &Range<usize>,
        cancel: &Cancel,
        windows: &mut Windows,
    ) -> bool {
        if !self.is_filtering() {
            self.add_whole_record(at, windows);
            return false;
        }
        let first = windows.len();
        self.add_candidate_windows(members, text, at, cancel, windows);
        sort_and_merge(windows);
        self.disable_if_ineffective(at.end, &windows[first..]);
        self.conclusive && windows.len() > first
    }

    /// Without a prefilter, each pattern is verified on the whole record. The record counts towards re-enabling it.
    #[inline(always)]
    fn add_whole_record(&mut self, at: &Range<usize>, windows: &mut Windows) {
        windows.extend(self.members.clone().map(|member| (member, 0..at.len())));
        if self.disabled_for > 0 {
            self.disabled_for = self.disabled_for.saturating_sub(at.len() + 1);
            self.scanned = 0;
            self.restart(at.end);
        }
    }

    /// Adds windows for the candidates that overlap the record, running the prefilter as far as needed.
    #[inline(always)]
    fn add_candidate_windows(
        &mut self,
        members: &[PlannedPattern],
        text: &str,
        at: &Range<usize>,
        cancel: &Cancel,
        windows: &mut Windows,
    ) {
        let (record, mut seen) = (&text[at.clone()], 0);
        // Merging sorts the windows, so it waits until there are enough to matter for memory.
        let mut merge_at = windows.len() + 1024;
        loop {
            let Some(Candidate { range, member }) = self.candidates.get(self.next + seen) else {
                if self.scan_more(text, at.end, cancel) { continue } else { break }
            };
            if range.start >= at.end {
                break;
            }
            if range.end > at.start {
                let inside = range.start.saturating_sub(at.start)..range.end.min(at.end) - at.start;
                for member in self.members_to_verify(*member) {
                    add_window(windows, member, window_around(record, &inside, members[member as usize].max_match_len));
                }
            }
            // A candidate that extends into the next record is kept, and so are all after it.
            if range.end <= at.end && seen == 0 {
                self.next += 1
            } else {
                seen += 1
            }
            if windows.len() > merge_at {
                sort_and_merge(windows);
                merge_at = merge_at.max(2 * windows.len());
            }
        }
    }

    /// The pattern that a candidate names, or else all of the group, as indices into the plan.
    #[inline(always)]
    fn members_to_verify(&self, in_group: Option<u32>) -> Range<u32> {
        let named = in_group.map(|member| self.members.start + member);
        named.map_or(self.members.clone(), |member| member..member + 1)
    }

    #[inline(always)]
    fn disable_if_ineffective(&mut self, record_end: usize, windows: &[(u32, Range<usize>)]) {
        if self.stats.as_mut().is_some_and(|stats| stats.is_ineffective(record_end, windows)) {
            self.disabled_for = DISABLED_BYTES;
        }
    }
}

/// A range that contains every match of up to `max_match_len` characters that overlaps `candidate`.
#[inline]
fn window_around(record: &str, candidate: &Range<usize>, max_match_len: Option<usize>) -> Range<usize> {
    let around =
        |bytes: usize| candidate.start.saturating_sub(bytes)..record.len().min(candidate.end.saturating_add(bytes));
    let narrow = around(max_match_len.unwrap_or(usize::MAX));
    if narrow.len() == record.len()
        || (narrow.len() < MAX_CHECKED_BYTES && record.as_bytes()[narrow.clone()].is_ascii())
    {
        return narrow;
    }
    let wide = around(max_match_len.unwrap_or(usize::MAX).saturating_mul(char::MAX_LEN_UTF8));
    record.floor_char_boundary(wide.start)..record.ceil_char_boundary(wide.end)
}

/// Adds a window, or merges it into a recent one. This keeps the list short on a huge line with many candidates.
#[inline]
fn add_window(windows: &mut Windows, member: u32, window: Range<usize>) {
    let distance = merge_distance(windows.len());
    let latest = windows.iter_mut().rev().take(4).find(|(owner, _)| *owner == member);
    if !latest.is_some_and(|(_, latest)| try_merge(latest, &window, distance)) {
        windows.push((member, window));
    }
}

/// Sorts the windows by member and start, and merges those that touch.
#[inline]
fn sort_and_merge(windows: &mut Windows) {
    if windows.len() > 1 {
        windows.sort_unstable_by_key(|(member, window)| (*member, window.start));
        windows.dedup_by(|(member, window), (kept_member, kept)| member == kept_member && try_merge(kept, window, 0));
    }
}

/// Grows `kept` over `other`, if they are at most `distance` apart.
#[inline]
fn try_merge(kept: &mut Range<usize>, other: &Range<usize>, distance: usize) -> bool {
    let touches = other.start <= kept.end + distance && kept.start <= other.end;
    if touches {
        *kept = kept.start.min(other.start)..kept.end.max(other.end);
    }
    touches
}
