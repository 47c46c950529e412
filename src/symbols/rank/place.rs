//! The ways in which one word of a query can lie in a name.

use super::folded_name::{FoldedName, Mask, members, span};
use super::penalty::*;

#[derive(Clone, Copy, Debug)]
pub(super) struct Placement {
    /// It takes the name's letters from `start` to `end`, where a word ends.
    pub start: usize,
    pub end: usize,
    /// Those of them that it accounts for.
    pub matched: Mask,
    pub typos: u32,
    /// It leaves out letters between those that it matches.
    pub is_abbreviation: bool,
    /// For all that happens from `start` to `end`.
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

/// `word` as it is, starting inside a word of the name.
pub(super) fn inside(word: &[char], name: &FoldedName) -> Option<Placement> {
    let is_there = |(start, letters): &(usize, &[char])| letters[0] == word[0] && *letters == word && *start > 0;
    let (start, _) = name.chars.windows(word.len()).enumerate().find(is_there)?;
    let stop = start + word.len();
    Some(Placement::new(name, span(start..stop), stop, 0, INNER_START))
}

/// `word` as an abbreviation from `start` on: its letters come in order, and it enters each word
/// that it touches at the first letter.
pub(super) fn abbreviated(
    word: &[char],
    name: &FoldedName,
    start: usize,
    trails: &mut Vec<Trail>,
) -> Option<Placement> {
    trails.clear();
    trails.extend((name.chars[start] == word[0]).then_some(Trail { stop: start + 1, matched: 1 << start, penalty: 0 }));
    for &letter in &word[1..] {
        let (known, first, last) = (trails.len(), trails.first()?.stop, trails.last()?.stop);
        let within_reach = (name.starts() | span(first..name.edge_from(last))) & !span(0..first);
        for at in members(within_reach).filter(|&at| name.chars[at] == letter) {
            let onward = trails[..known].iter().filter_map(|trail| trail.on_to(at, name));
            trails.extend(onward.min_by_key(|trail| trail.penalty));
        }
        trails.drain(..known);
    }
    let placements = trails.iter().map(|trail| Placement::new(name, trail.matched, trail.stop, 0, trail.penalty));
    placements.min_by_key(|placement| placement.penalty)
}

/// The cheapest way to abbreviate up to a letter.
#[derive(Clone, Copy, Debug)]
pub(super) struct Trail {
    stop: usize,
    matched: Mask,
    penalty: Penalty,
}

impl Trail {
    fn on_to(&self, at: usize, name: &FoldedName) -> Option<Self> {
        let step = match at.checked_sub(self.stop)? {
            0 => 0,
            _ if name.is_edge(at) => {
                let cut = if name.is_edge(self.stop) { 0 } else { WORD_CUT };
                cut + name.words_in(self.stop..at) * (WORD_SKIPPED + WORD_LEFT)
            }
            _ if at < name.edge_from(self.stop) => GAP,
            _ => return None,
        };
        Some(Self { stop: at + 1, matched: self.matched | 1 << at, penalty: self.penalty + step })
    }
}

/// A cell of the table of edits holds its typos above its penalty, so the fewest typos win.
const ONE_TYPO: u32 = 1 << 16;
const OUT_OF_BAND: u32 = u32::MAX / 2;
/// A row holds the diagonals that the allowance can reach, and one that it cannot on each side.
const BAND: usize = 2 * Allowance::MOST + 3;
const MIDDLE: usize = BAND / 2;

/// `word` as the name's letters from `start` on, with at most `allowed` typos.
pub(super) fn spelled(word: &[char], name: &FoldedName, start: usize, allowed: u32) -> Option<Placement> {
    let text = &name.chars[start..];
    // Most starts are hopeless from their first letters: one of those must be right, nearly in its place.
    let head = allowed as usize + 1;
    if word.len() >= head && !word[..head].iter().any(|letter| text.iter().take(head).any(|other| other == letter)) {
        return None;
    }
    let (reach, too_many) = (allowed as usize, (allowed + 1) * ONE_TYPO);
    let lone = |letters: &[char], at: usize| typo(at > 0 && letters[at - 1] == letters[at], at == 0);
    // The cell `MIDDLE + j - i` of row `i` explains `word[..i]` as `text[..j]`.
    let (mut above, mut row) = ([OUT_OF_BAND; BAND], [OUT_OF_BAND; BAND]);
    row[MIDDLE] = 0;
    (1..=reach.min(text.len())).for_each(|j| row[MIDDLE + j] = row[MIDDLE + j - 1] + lone(text, j - 1));
    for i in 1..=word.len() {
        let (two_above, mut least) = (above, OUT_OF_BAND);
        (above, row) = (row, [OUT_OF_BAND; BAND]);
        for j in i.saturating_sub(reach)..=(i + reach).min(text.len()) {
            let cell = MIDDLE + j - i;
            let mut best = above[cell + 1] + lone(word, i - 1);
            if j > 0 {
                let (typed, meant) = (word[i - 1], text[j - 1]);
                let other = if typed == meant { 0 } else { typo(is_vowel(typed) && is_vowel(meant), i == 1) };
                best = best.min(above[cell] + other).min(row[cell - 1] + lone(text, j - 1));
                if i > 1 && j > 1 && typed == text[j - 2] && meant == word[i - 2] {
                    best = best.min(two_above[cell] + typo(true, false));
                }
            }
            (row[cell], least) = (best, least.min(best));
        }
        if least >= too_many {
            return None;
        }
    }
    let ends =
        (word.len().saturating_sub(reach).max(1)..=word.len() + reach).map(|j| (j, row[MIDDLE + j - word.len()]));
    let placements = ends
        .filter(|&(_, cell)| cell < too_many)
        .map(|(j, cell)| Placement::new(name, span(start..start + j), start + j, cell / ONE_TYPO, cell % ONE_TYPO));
    placements.min_by_key(|it| (it.typos, it.penalty + name.words_in(it.end..name.len()) * WORD_LEFT))
}

fn typo(is_likely: bool, is_initial: bool) -> u32 {
    ONE_TYPO + if is_likely { LIKELY_TYPO } else { TYPO } + if is_initial { WRONG_INITIAL } else { 0 }
}

fn is_vowel(letter: char) -> bool {
    matches!(letter, 'a' | 'e' | 'i' | 'o' | 'u' | 'y')
}
