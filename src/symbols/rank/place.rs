//! Aligns one word of a query with a name: as a substring, as an abbreviation, or with typos.

use super::folded_name::{FoldedName, Mask, members, span};
use super::penalty::*;
use crate::text::letters::is_vowel;

#[derive(Clone, Copy, Debug)]
pub(super) struct Placement {
    /// It occupies the name's letters from `start` to `end`, which is the end of a word.
    pub start: usize,
    pub end: usize,
    /// The letters in that range that are matched.
    pub matched: Mask,
    pub typos: u32,
    /// It leaves out letters between those that it matches.
    pub is_abbreviation: bool,
    /// The total penalty from `start` to `end`.
    pub penalty: Penalty,
}

impl Placement {
    /// The query's word ends just before `stop`.
    fn new(name: &FoldedName, matched: Mask, stop: usize, typos: u32, penalty: Penalty) -> Self {
        let (start, end) = (matched.trailing_zeros() as usize, name.edge_from(stop));
        let left = (span(start..end) & !matched).count_ones();
        let penalty = penalty + left * LETTER_LEFT + if stop < end { UNFINISHED } else { 0 };
        Self { start, end, matched, typos, is_abbreviation: matched != span(start..stop), penalty }
    }
}

/// Adds a placement, unless one with the same range is at least as good. Those that end in different words are all
/// kept, because the best of them may overlap another word of the query.
fn add(places: &mut Vec<Placement>, place: Placement) {
    match places.last_mut().filter(|last| (last.start, last.end) == (place.start, place.end)) {
        Some(last) if last.is_abbreviation == place.is_abbreviation => {
            *last = std::cmp::min_by_key(*last, place, |it| (it.typos, it.penalty));
        }
        _ => places.push(place),
    }
}

/// Matches `word` exactly, starting inside a word of the name.
pub(super) fn inside(word: &[char], name: &FoldedName, places: &mut Vec<Placement>) {
    let is_there = |(start, letters): &(usize, &[char])| letters[0] == word[0] && *letters == word && *start > 0;
    if let Some((start, _)) = name.chars.windows(word.len()).enumerate().find(is_there) {
        let stop = start + word.len();
        places.push(Placement::new(name, span(start..stop), stop, 0, INNER_START));
    }
}

/// Matches `word` as an abbreviation from `start` on: its letters appear in order, and the match enters each
/// word of the name at that word's first letter.
pub(super) fn abbreviated(
    word: &[char],
    name: &FoldedName,
    start: usize,
    partials: &mut Vec<PartialMatch>,
    places: &mut Vec<Placement>,
) {
    if name.chars[start] != word[0] {
        return;
    }
    partials.clear();
    partials.push(PartialMatch { stop: start + 1, matched: 1 << start, penalty: 0 });
    for &letter in &word[1..] {
        let (Some(first), Some(last)) = (partials.first(), partials.last()) else { return };
        let (known, first, last) = (partials.len(), first.stop, last.stop);
        let within_reach = (name.starts() | span(first..name.edge_from(last))) & !span(0..first);
        for at in members(within_reach).filter(|&at| name.chars[at] == letter) {
            let onward = partials[..known].iter().filter_map(|partial| partial.extend_to(at, name));
            partials.extend(onward.min_by_key(|partial| partial.penalty));
        }
        partials.drain(..known);
    }
    for partial in partials {
        add(places, Placement::new(name, partial.matched, partial.stop, 0, partial.penalty));
    }
}

/// The cheapest way to abbreviate up to a letter.
#[derive(Clone, Copy, Debug)]
pub(super) struct PartialMatch {
    stop: usize,
    matched: Mask,
    penalty: Penalty,
}

impl PartialMatch {
    fn extend_to(&self, at: usize, name: &FoldedName) -> Option<Self> {
        let step = match at.checked_sub(self.stop)? {
            0 => 0,
            _ if name.is_edge(at) => {
                let cut = if name.is_edge(self.stop) { 0 } else { WORD_CUT };
                cut + name.words_in(self.stop..at) * (WORD_SKIPPED + WORD_LEFT)
            }
            _ if at > name.edge_from(self.stop) => return None,
            _ if name.chars[self.stop..at].iter().all(|&letter| is_vowel(letter)) => VOWEL_GAP,
            _ => GAP,
        };
        Some(Self { stop: at + 1, matched: self.matched | 1 << at, penalty: self.penalty + step })
    }
}

/// A cell of the edit-distance table has the typo count in its high bits and the penalty in its low bits, so the
/// fewest typos win.
const ONE_TYPO: u32 = 1 << 16;
const OUT_OF_BAND: u32 = u32::MAX / 2;
/// A row holds the diagonals within the typo budget, plus a sentinel on each side.
const BAND: usize = 2 * TypoBudget::MAX + 3;
const MIDDLE: usize = BAND / 2;

/// Matches `word` against the name's letters from `start` on, with at most `allowed` typos.
pub(super) fn with_typos(word: &[char], name: &FoldedName, start: usize, allowed: u32, places: &mut Vec<Placement>) {
    let text = &name.chars[start..];
    if allowed == 0 {
        if text.first() == word.first() && text.starts_with(word) {
            add(places, Placement::new(name, span(start..start + word.len()), start + word.len(), 0, 0));
        }
        return;
    }
    // A quick test that rejects most starts: one of the first letters must match at nearly the same position.
    let head = allowed as usize + 1;
    if word.len() >= head && !word[..head].iter().any(|letter| text.iter().take(head).any(|other| other == letter)) {
        return;
    }
    let (reach, too_many) = (allowed as usize, (allowed + 1) * ONE_TYPO);
    let indel = |letters: &[char], at: usize| typo(at > 0 && letters[at - 1] == letters[at], at == 0);
    // The cell `MIDDLE + j - i` of row `i` aligns `word[..i]` with `text[..j]`.
    let (mut above, mut row) = ([OUT_OF_BAND; BAND], [OUT_OF_BAND; BAND]);
    row[MIDDLE] = 0;
    (1..=reach.min(text.len())).for_each(|j| row[MIDDLE + j] = row[MIDDLE + j - 1] + indel(text, j - 1));
    for i in 1..=word.len() {
        let (two_above, mut least) = (above, OUT_OF_BAND);
        (above, row) = (row, [OUT_OF_BAND; BAND]);
        for j in i.saturating_sub(reach)..=(i + reach).min(text.len()) {
            let cell = MIDDLE + j - i;
            let mut best = above[cell + 1] + indel(word, i - 1);
            if j > 0 {
                let (typed, meant) = (word[i - 1], text[j - 1]);
                let other = if typed == meant { 0 } else { typo(is_vowel(typed) && is_vowel(meant), i == 1) };
                best = best.min(above[cell] + other).min(row[cell - 1] + indel(text, j - 1));
                if i > 1 && j > 1 && typed == text[j - 2] && meant == word[i - 2] {
                    best = best.min(two_above[cell] + typo(true, false));
                }
            }
            (row[cell], least) = (best, least.min(best));
        }
        if least >= too_many {
            return;
        }
    }
    let ends =
        (word.len().saturating_sub(reach).max(1)..=word.len() + reach).map(|j| (j, row[MIDDLE + j - word.len()]));
    for (j, cell) in ends.filter(|&(_, cell)| cell < too_many) {
        add(places, Placement::new(name, span(start..start + j), start + j, cell / ONE_TYPO, cell % ONE_TYPO));
    }
}

fn typo(is_likely: bool, is_initial: bool) -> u32 {
    ONE_TYPO + typo_penalty(is_likely, is_initial)
}

pub(super) fn typo_penalty(is_likely: bool, is_initial: bool) -> Penalty {
    (if is_likely { LIKELY_TYPO } else { TYPO }) + if is_initial { WRONG_INITIAL } else { 0 }
}
