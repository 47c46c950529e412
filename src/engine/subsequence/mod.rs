//! Subsequence matching: the pattern's characters must occur in order, with any gaps between them.
//!
//! Greedily taking the first occurrence of each character never loses a match, so the only operation
//! needed is to find the next occurrence of a character. That is done by a SIMD scan, or with an
//! [`index`] of the record.

mod index;
mod letter;
mod record;

use std::ops::Range;

pub(crate) use self::letter::Letter;
pub(crate) use self::record::{Record, Strategy, Successors};
use super::prefilter::factor::frequency::Frequencies;
use crate::pattern::{Bounds, Node, Side};

/// Bounds the time to find the shortest match of a word: only this many of its first matches are
/// compared.
const MAX_WINDOWS: usize = 64;

/// The bounds required before a word's first character and after its last.
type EdgeBounds = [Bounds; 2];

/// The letters of one word of the pattern. Never empty.
#[derive(Clone, Debug)]
struct Word(Vec<Letter>);

impl Word {
    /// The earliest end of a match that starts at or after `from`. `take` is called for each of its
    /// characters.
    #[inline]
    fn forwards(
        &self,
        record: &mut Record<'_>,
        mut from: usize,
        edges: EdgeBounds,
        mut take: impl FnMut(Range<usize>),
    ) -> Option<usize> {
        for (index, letter) in self.0.iter().enumerate() {
            loop {
                let found = record.next(letter, from)?;
                from = found.end;
                if self.satisfies_bounds(index, record.text, &found, edges) {
                    break take(found);
                }
            }
        }
        Some(from)
    }

    /// The characters of the match that starts last, of those that end at `end`.
    fn backwards(&self, text: &str, end: usize, edges: EdgeBounds) -> Vec<Range<usize>> {
        let mut chars = text[..end].char_indices().rev().map(|(start, c)| (start..start + c.len_utf8(), c));
        let find_letter = |(index, letter): (usize, &Letter)| {
            chars
                .find(|(at, c)| letter.set.contains(*c) && self.satisfies_bounds(index, text, at, edges))
                .map(|(at, _)| at)
        };
        let mut found = Vec::from_iter(self.0.iter().enumerate().rev().map_while(find_letter));
        found.reverse();
        found
    }

    #[inline]
    fn satisfies_bounds(&self, index: usize, text: &str, at: &Range<usize>, [before, after]: EdgeBounds) -> bool {
        (before == Bounds::Anywhere || index > 0 || before.allow(Side::of(text[..at.start].chars().next_back())))
            && (after == Bounds::Anywhere
                || index + 1 < self.0.len()
                || after.allow(Side::of(text[at.end..].chars().next())))
    }

    fn is_in(&self, record: &mut Record<'_>, edges: EdgeBounds) -> bool {
        self.forwards(record, 0, edges, drop).is_some()
    }

    /// The characters of its shortest match, the leftmost among equals.
    fn tightest(&self, record: &mut Record<'_>, edges: EdgeBounds) -> Vec<Range<usize>> {
        let extent = |chars: &[Range<usize>]| chars[chars.len() - 1].end - chars[0].start;
        let gaps = |chars: &[Range<usize>]| chars.windows(2).filter(|pair| pair[0].end < pair[1].start).count();
        let (mut best, mut from) = (Vec::new(), 0);
        for _ in 0..MAX_WINDOWS {
            let Some(end) = self.forwards(record, from, edges, drop) else { break };
            let late = self.backwards(record.text, end, edges);
            from = late[0].end;
            if best.is_empty() || extent(&late) < extent(&best) {
                let mut early = Vec::new();
                self.forwards(record, late[0].start, edges, |at| early.push(at));
                best = if gaps(&late) < gaps(&early) { late } else { early };
            }
            if gaps(&best) == 0 {
                break;
            }
        }
        best
    }
}

/// Words that a record must all have, in any order. They may share characters.
#[derive(Clone, Debug)]
pub(crate) struct Subsequence {
    words: Vec<Word>,
    bounds: Bounds,
}

impl Subsequence {
    /// Each tree is a word's characters.
    pub fn new<'a>(trees: impl Iterator<Item = &'a Node>, bounds: Bounds) -> Self {
        let word = |tree: &Node| {
            let mut letters = Vec::new();
            tree.for_each_set(&mut |set| letters.push(Letter::new(set)));
            (!letters.is_empty()).then_some(Word(letters))
        };
        Self { words: trees.filter_map(word).collect(), bounds }
    }

    pub fn letters(&self) -> impl Iterator<Item = &Letter> {
        self.words.iter().flat_map(|word| &word.0)
    }

    /// The letter that the fewest records are likely to have.
    pub fn rarest(&self) -> Option<&Letter> {
        self.letters().min_by(|a, b| Frequencies::Prose.of(&a.set).total_cmp(&Frequencies::Prose.of(&b.set)))
    }

    #[inline]
    pub fn is_in(&self, record: &mut Record<'_>) -> bool {
        match self.bounds {
            _ if self.words.is_empty() => self.is_empty_match_in(record.text),
            Bounds::WholeRecord => self.outermost(record).is_some(),
            bounds => self.words.iter().all(|word| word.is_in(record, [bounds; 2])),
        }
    }

    /// Appends the ranges of the matched characters. The record [must match](Self::is_in).
    pub fn mark(&self, record: &mut Record<'_>, chars: &mut Vec<Range<usize>>) {
        let outermost = (self.bounds == Bounds::WholeRecord).then(|| self.outermost(record)).flatten();
        for (index, word) in self.words.iter().enumerate() {
            let end = |outer| if outer == index { Bounds::WholeRecord } else { Bounds::Anywhere };
            chars.extend(word.tightest(record, outermost.map_or([self.bounds; 2], |outer| outer.map(end))));
        }
    }

    /// The indexes of a word that matches at the start of the record and one that matches at its end,
    /// provided that all the words match.
    fn outermost(&self, record: &mut Record<'_>) -> Option<[usize; 2]> {
        use Bounds::{Anywhere, WholeRecord};
        self.words.iter().all(|word| word.is_in(record, [Anywhere; 2])).then_some(())?;
        let mut words_matching =
            |edges| Vec::from_iter((0..self.words.len()).filter(|&at| self.words[at].is_in(record, edges)).take(2));
        let (first, last) = (words_matching([WholeRecord, Anywhere]), words_matching([Anywhere, WholeRecord]));
        // A word that matches at each end can match at both at once, unless it has only one character.
        let can_do_both = |at: usize| self.words[at].0.len() > 1 || record.text.chars().nth(1).is_none();
        first
            .iter()
            .flat_map(|&first| last.iter().map(move |&last| [first, last]))
            .find(|&[a, b]| a != b || can_do_both(a))
    }

    fn is_empty_match_in(&self, text: &str) -> bool {
        let sides = || text.chars().map(Some);
        let mut gaps = [None].into_iter().chain(sides()).zip(sides().chain([None]));
        gaps.any(|(before, after)| self.bounds.allow(Side::of(before)) && self.bounds.allow(Side::of(after)))
    }
}
