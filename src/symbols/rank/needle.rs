//! Scores one name against a query.
//!
//! The query is tried in two ways: as one run of letters, and word by word in any order. Each run is
//! [placed](super::place) at the start of one of the name's words, and the cheapest set of non-overlapping
//! placements wins. A match may have typos or abbreviations but not both, because nearly any long name would
//! then match.

use std::ops::Range;

use super::bitap::BitapFilter;
use super::folded_name::{FoldedName, Mask, highlights, members, span};
use super::penalty::*;
use super::place::{self, PartialMatch, Placement};
use super::signature::SignatureFilter;

/// Bounds the backtracking search over arrangements. After this many tries, the best so far is used.
const MAX_TRIES: u32 = 2000;

#[derive(Clone, Debug)]
pub(super) struct Needle {
    text: String,
    letters: FoldedName,
    budget: TypoBudget,
    pub signature_filter: SignatureFilter,
    bitap: BitapFilter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Score {
    pub penalty: Penalty,
    /// The letters of the name that the query matched.
    pub matched: Mask,
}

/// Buffers that are reused from name to name.
#[derive(Clone, Debug, Default)]
pub(super) struct Scratch {
    name: FoldedName,
    partials: Vec<PartialMatch>,
    /// For each word of the query.
    placements: Vec<Vec<Placement>>,
}

impl Needle {
    pub fn new(text: &str) -> Self {
        let (text, letters) = (text.trim().to_owned(), FoldedName::of(text));
        let budget = TypoBudget::of_query(letters.len());
        Self {
            signature_filter: SignatureFilter::new(&letters, budget),
            bitap: BitapFilter::new(&letters),
            text,
            letters,
            budget,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    pub fn is(&self, name: &str) -> bool {
        self.text == name
    }

    pub fn has_letters(&self) -> bool {
        self.letters.len() > 0
    }

    /// The best score with at most `max_typos` typos.
    pub fn score(&self, name: &str, max_typos: u32, scratch: &mut Scratch) -> Option<Score> {
        let max_typos = max_typos.min(self.budget.whole);
        self.bitap.passes(name, max_typos).then(|| self.score_unfiltered(name, max_typos, scratch))?
    }

    /// Whether the query could match some range of the words of `text`.
    pub fn may_match_within(&self, text: &str) -> bool {
        self.bitap.passes(text, self.budget.whole)
    }

    pub fn score_unfiltered(&self, name: &str, max_typos: u32, scratch: &mut Scratch) -> Option<Score> {
        if !self.has_letters() {
            return self.score_punctuation(name).map(|penalty| Score { penalty, matched: 0 });
        }
        scratch.name.read(name);
        if scratch.name.chars == self.letters.chars {
            let penalty = match name {
                _ if name == self.text => EXACT,
                _ if name.eq_ignore_ascii_case(&self.text) => OTHER_CASE,
                _ => OTHER_SEPARATORS,
            };
            return Some(Score { penalty, matched: span(0..self.letters.len()) });
        }
        let allowed = self.budget.against(self.letters.len(), scratch.name.len()).min(max_typos);
        let words = self.letters.starts();
        let as_run = self.score_run(allowed, words == 1, scratch);
        if words == 1 {
            return as_run;
        }
        self.score_words(allowed, as_run, scratch)
    }

    /// The bytes of `name` to show as matched.
    pub fn highlights(&self, name: &str, score: Score) -> Vec<Range<usize>> {
        let whole_name = (score.penalty == EXACT && !self.is_empty()).then_some(0..name.len());
        let signs = || name.find(&self.text).filter(|_| score.matched == 0 && !self.is_empty());
        let literal = whole_name.or_else(|| signs().map(|start| start..start + self.text.len()));
        literal.map_or_else(|| highlights(name, score.matched), |range| vec![range])
    }

    /// A query without letters, such as `<=>`, is matched literally.
    fn score_punctuation(&self, name: &str) -> Option<Penalty> {
        if self.is_empty() || name == self.text {
            return Some(EXACT);
        }
        name.contains(&self.text).then(|| INEXACT + (name.len() - self.text.len()) as Penalty * LETTER_LEFT)
    }

    fn score_run(&self, allowed: u32, may_abbreviate: bool, scratch: &mut Scratch) -> Option<Score> {
        let (Scratch { name, partials, .. }, run) = (scratch, &self.letters.chars[..]);
        let at_words = members(name.starts()).flat_map(|start| {
            let abbreviated = may_abbreviate.then(|| place::abbreviated(run, name, start, partials)).flatten();
            [abbreviated, place::with_typos(run, name, start, allowed)]
        });
        // One or two letters are inside too many words to mean anything.
        let inside = (run.len() > 2).then(|| place::inside(run, name)).flatten();
        let scores = at_words.chain([inside]).flatten().map(|it| Arrangement::default().and(&it).score(name));
        scores.min_by_key(|score| score.penalty)
    }

    fn score_words(&self, allowed: u32, best: Option<Score>, scratch: &mut Scratch) -> Option<Score> {
        let Scratch { name, partials, placements } = scratch;
        let count = self.letters.starts().count_ones() as usize;
        placements.resize_with(placements.len().max(count), Vec::new);
        let mut remaining = allowed;
        for (word, places) in self.letters.words().zip(&mut *placements) {
            places.clear();
            for start in members(name.starts()) {
                places.extend(place::abbreviated(word, name, start, partials).filter(|it| it.is_abbreviation));
                places.extend(place::with_typos(word, name, start, remaining.min(TypoBudget::of_word(word.len()))));
            }
            let Some(fewest) = places.iter().map(|it| it.typos).min() else { return best };
            remaining -= fewest;
            places.sort_by_key(|it| it.penalty);
        }
        let mut search = Search { name, allowed, best, tries: 0 };
        search.arrange(&placements[..count], Arrangement::default());
        search.best
    }
}

/// Placements for the first words of a query.
#[derive(Clone, Copy, Default)]
struct Arrangement {
    taken: Mask,
    matched: Mask,
    last_start: usize,
    typos: u32,
    has_abbreviation: bool,
    penalty: Penalty,
}

impl Arrangement {
    fn and(self, next: &Placement) -> Self {
        Self {
            taken: self.taken | span(next.start..next.end),
            matched: self.matched | next.matched,
            last_start: next.start,
            typos: self.typos + next.typos,
            has_abbreviation: self.has_abbreviation || next.is_abbreviation,
            penalty: self.penalty + next.penalty + if next.start < self.last_start { OUT_OF_ORDER } else { 0 },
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
            + (skipped & name.edges).count_ones() * WORD_SKIPPED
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
    fn arrange(&mut self, words: &[Vec<Placement>], so_far: Arrangement) {
        let Some((places, later)) = words.split_first() else {
            self.best = self.best.into_iter().chain([so_far.score(self.name)]).min_by_key(|score| score.penalty);
            return;
        };
        for place in places.iter().filter(|place| so_far.taken & span(place.start..place.end) == 0) {
            let next = so_far.and(place);
            let is_allowed = next.typos <= if next.has_abbreviation { 0 } else { self.allowed };
            let may_win = self.best.is_none_or(|best| INEXACT + next.penalty < best.penalty);
            self.tries += 1;
            if is_allowed && may_win && self.tries <= MAX_TRIES {
                self.arrange(later, next);
            }
        }
    }
}
