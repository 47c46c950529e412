//! Subsequences: characters in order, with any gaps.
//!
//! Taking each character at its first chance never spoils a match, so all that is asked of a record
//! is where a character comes next. A vector scan answers that, or an [index](index) of the record.

mod index;
mod record;

use std::ops::Range;

pub(crate) use self::record::{Record, Strategy, Successors};
use super::prefilter::factor::frequency::Frequencies;
use crate::pattern::{Bounds, CharSet, Node, Side};

/// The tightest match of a word is chosen among its first so many.
const MAX_WINDOWS: usize = 64;

/// One character of a pattern, in each of the cases that it accepts.
#[derive(Clone, Debug)]
pub(crate) struct Letter {
    set: CharSet,
    /// The last byte of each case. Unlike the first, it tells apart the letters of one script.
    last_bytes: Vec<u8>,
}

impl Letter {
    fn new(set: &CharSet) -> Self {
        let mut last_bytes = Vec::from_iter(set.chars().filter_map(|c| c.encode_utf8(&mut [0; 4]).bytes().last()));
        last_bytes.sort_unstable();
        last_bytes.dedup();
        Self { set: set.clone(), last_bytes }
    }

    /// The first of `bytes` that may end this letter.
    #[inline]
    pub fn scan(&self, bytes: &[u8]) -> Option<usize> {
        match self.last_bytes[..] {
            [a] => memchr::memchr(a, bytes),
            [a, b] => memchr::memchr2(a, b, bytes),
            [a, b, c] => memchr::memchr3(a, b, c, bytes),
            _ => bytes.iter().position(|byte| self.last_bytes.contains(byte)),
        }
    }

    /// This letter, if it ends at `end` with one of its last bytes.
    #[inline]
    fn ending_at(&self, text: &str, end: usize) -> Option<Range<usize>> {
        if text.as_bytes()[end - 1].is_ascii() {
            return Some(end - 1..end);
        }
        let c = text.get(..end)?.chars().next_back().filter(|&c| self.set.contains(c))?;
        Some(end - c.len_utf8()..end)
    }
}

/// What may stand before a word's first character, and after its last.
type Ends = [Bounds; 2];

/// Never empty.
#[derive(Clone, Debug)]
struct Word(Vec<Letter>);

impl Word {
    /// Where the match from `from` on that ends first ends. `take` gets each of its characters.
    #[inline]
    fn forwards(
        &self,
        record: &mut Record<'_>,
        mut from: usize,
        ends: Ends,
        mut take: impl FnMut(Range<usize>),
    ) -> Option<usize> {
        for (index, letter) in self.0.iter().enumerate() {
            loop {
                let found = record.next(letter, from)?;
                from = found.end;
                if self.may_stand(index, record.text, &found, ends) {
                    break take(found);
                }
            }
        }
        Some(from)
    }

    /// The characters of the match that starts last, of those that end at `end`.
    fn backwards(&self, text: &str, end: usize, ends: Ends) -> Vec<Range<usize>> {
        let mut chars = text[..end].char_indices().rev().map(|(start, c)| (start..start + c.len_utf8(), c));
        let place = |(index, letter): (usize, &Letter)| {
            chars.find(|(at, c)| letter.set.contains(*c) && self.may_stand(index, text, at, ends)).map(|(at, _)| at)
        };
        let mut found = Vec::from_iter(self.0.iter().enumerate().rev().map_while(place));
        found.reverse();
        found
    }

    #[inline]
    fn may_stand(&self, index: usize, text: &str, at: &Range<usize>, [before, after]: Ends) -> bool {
        (before == Bounds::Anywhere || index > 0 || before.allow(Side::of(text[..at.start].chars().next_back())))
            && (after == Bounds::Anywhere
                || index + 1 < self.0.len()
                || after.allow(Side::of(text[at.end..].chars().next())))
    }

    fn is_in(&self, record: &mut Record<'_>, ends: Ends) -> bool {
        self.forwards(record, 0, ends, drop).is_some()
    }

    /// The characters of its shortest match, the leftmost among equals.
    fn tightest(&self, record: &mut Record<'_>, ends: Ends) -> Vec<Range<usize>> {
        let extent = |chars: &[Range<usize>]| chars[chars.len() - 1].end - chars[0].start;
        let gaps = |chars: &[Range<usize>]| chars.windows(2).filter(|pair| pair[0].end < pair[1].start).count();
        let (mut best, mut from) = (Vec::new(), 0);
        for _ in 0..MAX_WINDOWS {
            let Some(end) = self.forwards(record, from, ends, drop) else { break };
            let late = self.backwards(record.text, end, ends);
            from = late[0].end;
            if best.is_empty() || extent(&late) < extent(&best) {
                let mut early = Vec::new();
                self.forwards(record, late[0].start, ends, |at| early.push(at));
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

    /// Adds the characters that match, for a record that it [is in](Self::is_in).
    pub fn mark(&self, record: &mut Record<'_>, chars: &mut Vec<Range<usize>>) {
        let outermost = (self.bounds == Bounds::WholeRecord).then(|| self.outermost(record)).flatten();
        for (index, word) in self.words.iter().enumerate() {
            let end = |outer| if outer == index { Bounds::WholeRecord } else { Bounds::Anywhere };
            chars.extend(word.tightest(record, outermost.map_or([self.bounds; 2], |outer| outer.map(end))));
        }
    }

    /// The word that starts the record and the word that ends it, if it has those and all others.
    fn outermost(&self, record: &mut Record<'_>) -> Option<[usize; 2]> {
        use Bounds::{Anywhere, WholeRecord};
        self.words.iter().all(|word| word.is_in(record, [Anywhere; 2])).then_some(())?;
        let mut able =
            |ends| Vec::from_iter((0..self.words.len()).filter(|&at| self.words[at].is_in(record, ends)).take(2));
        let (first, last) = (able([WholeRecord, Anywhere]), able([Anywhere, WholeRecord]));
        // A word that can do each can do both, unless it has only one character to do them with.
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
