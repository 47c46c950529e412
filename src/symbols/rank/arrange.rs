//! Chooses a placement for each word of a query, so that none overlap and the total penalty is least.

use super::folded_name::{FoldedName, Mask, span};
use super::penalty::*;
use super::place::Placement;

/// Bounds the backtracking search. After this many tries, the best so far is used.
const MAX_TRIES: u32 = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Score {
    pub penalty: Penalty,
    /// The letters of the name that the query matched.
    pub matched: Mask,
}

/// The score of a query that is placed in one piece.
pub(super) fn single(place: &Placement, name: &FoldedName) -> Score {
    Arrangement::default().and(place).score(name)
}

/// The best arrangement with at most `allowed` typos, if it beats `best`. Each word's placements are sorted by penalty.
pub(super) fn best(
    words: &[Vec<Placement>],
    name: &FoldedName,
    allowed: u32,
    is_spaced: bool,
    best: Option<Score>,
) -> Option<Score> {
    let mut search = Search { name, allowed, best, tries: 0 };
    search.arrange(
        words,
        Arrangement { is_spaced, ..Arrangement::default() },
        words.iter().map(|places| places[0].penalty).sum(),
    );
    search.best
}

/// Placements for the first words of a query.
#[derive(Clone, Copy, Default)]
struct Arrangement {
    is_spaced: bool,
    taken: Mask,
    matched: Mask,
    last_start: usize,
    typos: u32,
    has_abbreviation: bool,
    penalty: Penalty,
}

impl Arrangement {
    fn and(self, next: &Placement) -> Self {
        let out_of_order = if self.is_spaced { SPACED_OUT_OF_ORDER } else { OUT_OF_ORDER };
        Self {
            is_spaced: self.is_spaced,
            taken: self.taken | span(next.start..next.end),
            matched: self.matched | next.matched,
            last_start: next.start,
            typos: self.typos + next.typos,
            has_abbreviation: self.has_abbreviation || next.is_abbreviation,
            penalty: self.penalty + next.penalty + if next.start < self.last_start { out_of_order } else { 0 },
        }
    }

    /// The final score, including the penalties for the unmatched parts of the name.
    fn score(self, name: &FoldedName) -> Score {
        let (first, end) = (self.taken.trailing_zeros() as usize, (Mask::BITS - self.taken.leading_zeros()) as usize);
        let (left, skipped) = (span(0..name.len()) & !self.taken, span(first..end) & !self.taken);
        let penalty = INEXACT
            + self.penalty
            + left.count_ones() * LETTER_LEFT
            + (left & name.edges).count_ones() * WORD_LEFT
            + (skipped & name.edges).count_ones() * if self.is_spaced { SPACED_SKIPPED } else { WORD_SKIPPED }
            + if first > 0 { LATE_START } else { 0 };
        Score { penalty, matched: self.matched }
    }
}

struct Search<'a> {
    name: &'a FoldedName,
    allowed: u32,
    best: Option<Score>,
    tries: u32,
}

impl Search<'_> {
    /// `floor` is the least that `words` can add.
    fn arrange(&mut self, words: &[Vec<Placement>], so_far: Arrangement, floor: Penalty) {
        let Some((places, later)) = words.split_first() else {
            self.best = self.best.into_iter().chain([so_far.score(self.name)]).min_by_key(|score| score.penalty);
            return;
        };
        let floor = floor - places[0].penalty;
        for place in places.iter().filter(|place| so_far.taken & span(place.start..place.end) == 0) {
            let next = so_far.and(place);
            let is_allowed = next.typos <= if next.has_abbreviation { 0 } else { self.allowed };
            let may_win = self.best.is_none_or(|best| INEXACT + next.penalty + floor < best.penalty);
            self.tries += 1;
            if is_allowed && may_win && self.tries <= MAX_TRIES {
                self.arrange(later, next, floor);
            }
        }
    }
}
