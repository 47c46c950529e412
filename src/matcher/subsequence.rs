//! Clauses in the `subsequence` syntax. They have no costs, so they need no plan.

use std::ops::Range;
use std::sync::Arc;

use crate::cancel::Cancel;
use crate::engine::Span;
use crate::engine::subsequence::{Letter, Strategy, Subsequence, Successors};

/// Subsequences of which any may match.
pub(super) struct Subsequences {
    patterns: Vec<Subsequence>,
    /// A letter that every match has, so that lines without it are skipped.
    pub rarest_letter: Option<Letter>,
    strategy: Strategy,
}

impl Subsequences {
    pub fn new(patterns: Vec<Subsequence>, strategy: Strategy) -> Self {
        let rarest_letter = if let [only] = &patterns[..] { only.rarest().cloned() } else { None };
        Self { patterns, rarest_letter, strategy }
    }

    pub fn explain(&self) -> String {
        let engine = match self.strategy {
            Strategy::Auto => {
                "subsequence-scan, then subsequence-index for a long record that is scanned over and over"
            }
            Strategy::Scan => "subsequence-scan, as given",
            Strategy::Index => "subsequence-index, as given",
        };
        let filter = if self.rarest_letter.is_some() { "a scan for the rarest character" } else { "none" };
        format!("budget: none, as a subsequence has no costs\nfilter: {filter}\nengine: {engine}\n")
    }

    pub fn heap_bytes(&self) -> usize {
        /// A letter, and the two small lists that it owns.
        const LETTER: usize = size_of::<Letter>() + 64;
        self.letters().count() * LETTER
    }

    fn letters(&self) -> impl Iterator<Item = &Letter> {
        self.patterns.iter().flat_map(Subsequence::letters)
    }
}

/// One thread's scratch space for [`Subsequences`].
pub(super) struct SubsequenceSearcher {
    clause: Arc<Subsequences>,
    successors: Successors,
}

impl SubsequenceSearcher {
    pub fn new(clause: &Arc<Subsequences>) -> Self {
        Self { successors: Successors::new(clause.strategy, clause.letters()), clause: clause.clone() }
    }

    /// The first offset from `from` on where a match may lie.
    #[inline]
    pub fn next_candidate(&self, text: &str, from: usize) -> Option<usize> {
        let Some(letter) = &self.clause.rarest_letter else { return Some(from) };
        letter.scan(&text.as_bytes()[from..]).map(|offset| from + offset)
    }

    #[inline]
    pub fn is_match(&mut self, record: &str, cancel: &Cancel) -> bool {
        let mut record = self.successors.record(record);
        self.clause.patterns.iter().take_while(|_| !cancel.is_cancelled()).any(|pattern| pattern.is_in(&mut record))
    }

    /// Appends the characters of each pattern that matches.
    pub fn mark(&mut self, record: &str, cancel: &Cancel, chars: &mut Vec<Range<usize>>) {
        let mut record = self.successors.record(record);
        for pattern in self.clause.patterns.iter().take_while(|_| !cancel.is_cancelled()) {
            if pattern.is_in(&mut record) {
                pattern.mark(&mut record, chars);
            }
        }
    }
}

/// Makes one span of each run of neighbouring characters, and empties `chars`.
pub(super) fn join(chars: &mut Vec<Range<usize>>, spans: &mut Vec<Span>) {
    chars.sort_unstable_by_key(|at| at.start);
    for Range { start, end } in chars.drain(..) {
        match spans.last_mut() {
            Some(last) if start <= last.end => last.end = end,
            _ => spans.push(Span { start, end, cost: 0 }),
        }
    }
}
