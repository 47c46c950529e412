//! The weakest kind of match: the query's letters in order, with any letters of the name skipped, and with typos too.
//!
//! Nearly any long name would match like that, so three limits apply, all of which grow with the query: on the name's
//! length, on the letters of the query that are not in the name in order, and on the penalty.

use super::bitap::{Name, Places};
use super::folded_name::{FoldedName, Mask, code};
use super::penalty::*;
use super::place::typo_penalty;
use crate::text::letters::is_vowel;

/// A shorter query is a subsequence of too many names.
const MIN_LETTERS: usize = 3;
/// A name may be this many times as long as the query.
const MAX_STRETCH: usize = 3;
/// Up to this many words with spaces between them are also tried with the last ones first.
const MAX_ROTATED: usize = 3;

#[derive(Clone, Debug)]
pub(super) struct Loose {
    orders: Vec<Order>,
    length: usize,
    /// The length of the query and its context.
    evidence: usize,
}

/// The query with its words in one order.
#[derive(Clone, Debug)]
struct Order {
    letters: FoldedName,
    codes: Vec<u8>,
    penalty: Penalty,
    word_skipped: Penalty,
}

/// The cost of aligning a prefix of the query with a prefix of the name. Ranking needs only the penalty, and
/// highlighting also the matched letters.
pub(super) trait Cell: Copy + Ord + Default {
    fn penalty(self) -> Penalty;
    fn plus(self, penalty: Penalty, matched: Mask) -> Self;
}

impl Cell for Penalty {
    fn penalty(self) -> Penalty {
        self
    }

    fn plus(self, penalty: Penalty, _: Mask) -> Self {
        self + penalty
    }
}

impl Cell for (Penalty, Mask) {
    fn penalty(self) -> Penalty {
        self.0
    }

    fn plus(self, penalty: Penalty, matched: Mask) -> Self {
        (self.0 + penalty, self.1 | matched)
    }
}

/// The last three rows of the table, and what it reads of each letter of the name.
#[derive(Clone, Debug, Default)]
pub(super) struct Rows<C>([Vec<C>; 3], Vec<Letter>);

#[derive(Clone, Copy, Debug)]
struct Letter {
    letter: char,
    is_vowel: bool,
    starts_word: bool,
    ends_word: bool,
    skipped: Penalty,
}

impl Loose {
    pub fn new(query: &str, context: usize) -> Self {
        let words = Vec::from_iter(query.split_whitespace());
        let turns = if (2..=MAX_ROTATED).contains(&words.len()) { words.len() } else { 1 };
        let orders = Vec::from_iter((0..turns).map(|turn| {
            let letters = FoldedName::of(&[&words[turn..], &words[..turn]].concat().join(" "));
            let codes = letters.chars.iter().map(|&letter| code(letter)).collect();
            let word_skipped = if words.len() > 1 { SPACED_SKIPPED } else { WORD_SKIPPED };
            Order { letters, codes, word_skipped, penalty: LOOSE + if turn > 0 { SPACED_OUT_OF_ORDER } else { 0 } }
        }));
        let length = orders[0].letters.len();
        Self { orders, length, evidence: length + context }
    }

    /// `None` if the query has no loose matches at all.
    #[inline]
    pub fn max_typos(&self) -> Option<u32> {
        (self.length >= MIN_LETTERS)
            .then(|| ((self.evidence - 1) / 3).min(self.length / 2).min(TypoBudget::LOOSE_MAX) as u32)
    }

    #[inline]
    pub fn max_letters(&self) -> usize {
        self.length * MAX_STRETCH
    }

    /// How many of the query's letters are not in the name in order, if at most `allowed`. Each takes a typo.
    #[inline(always)]
    pub fn unmatched<P: Places>(&self, name: &Name<'_, P>, allowed: u32) -> Option<u32> {
        self.orders.iter().filter_map(|order| name.unmatched(&order.codes, allowed)).min()
    }

    /// The letters of a matching name that the query matched.
    pub fn matched(&self, name: &FoldedName) -> Mask {
        self.align::<(Penalty, Mask)>(name, Penalty::MAX, &mut Rows::default()).map_or(0, |(_, matched)| matched)
    }

    /// The cheapest alignment, if its penalty is at most `ceiling` and within the limit.
    pub fn align<C: Cell>(&self, name: &FoldedName, ceiling: Penalty, rows: &mut Rows<C>) -> Option<C> {
        rows.1.clear();
        rows.1.extend(name.chars.iter().enumerate().map(|(at, &letter)| {
            let (is_vowel, starts_word) = (is_vowel(letter), name.is_edge(at));
            let inner = if is_vowel { SKIPPED_VOWEL } else { SKIPPED_CONSONANT };
            let skipped = if starts_word { SKIPPED_INITIAL } else { inner };
            Letter { letter, is_vowel, starts_word, ends_word: name.is_edge(at + 1), skipped }
        }));
        let ceiling = ceiling.min(LOOSE + self.evidence as Penalty * LOOSE_PER_LETTER);
        self.orders.iter().filter_map(|order| order.align(name, ceiling, rows)).min()
    }
}

impl Order {
    fn align<C: Cell>(&self, name: &FoldedName, ceiling: Penalty, Rows(rows, text): &mut Rows<C>) -> Option<C> {
        let (query, never) = (&self.letters.chars[..], C::default().plus(Penalty::MAX / 2, 0));
        let [two_above, above, row] = rows;
        for row in [&mut *two_above, &mut *above, &mut *row] {
            row.clear();
            row.resize(text.len() + 1, never);
        }
        row[0] = C::default().plus(self.penalty, 0);
        let mut least_above = skip_letters(row, text, |word| if word == 0 { LATE_START } else { 0 });
        for (i, &typed) in query.iter().enumerate() {
            std::mem::swap(two_above, above);
            std::mem::swap(above, row);
            let (is_vowel, before) = (is_vowel(typed), i.checked_sub(1).map(|i| query[i]));
            let extra = typo_penalty(before == Some(typed), i == 0);
            let misplaced = if i > 0 && self.letters.is_edge(i) { MISPLACED_WORD } else { 0 };
            row[0] = above[0].plus(extra, 0);
            for (j, meant) in text.iter().enumerate() {
                let wrong = if typed == meant.letter { 0 } else { typo_penalty(is_vowel && meant.is_vowel, i == 0) };
                let paired = above[j].plus(wrong + if meant.starts_word { 0 } else { misplaced }, 1 << j);
                row[j + 1] = paired.min(above[j + 1].plus(extra, 0));
                if before == Some(meant.letter) && j > 0 && typed == text[j - 1].letter {
                    row[j + 1] = row[j + 1].min(two_above[j - 1].plus(LIKELY_TYPO, 3 << (j - 1)));
                }
            }
            let least = skip_letters(row, text, |_| self.word_skipped);
            // A swap reaches over one row.
            if least.min(std::mem::replace(&mut least_above, least)) > ceiling {
                return None;
            }
        }
        let ends = row.iter().enumerate().map(|(j, cell)| {
            let left = (name.len() - j) as Penalty * LETTER_LEFT + name.words_in(j..name.len()) * LOOSE_WORD_LEFT;
            cell.plus(left + if name.is_edge(j) { 0 } else { UNFINISHED }, 0)
        });
        ends.min().filter(|cell| cell.penalty() <= ceiling)
    }
}

/// Lets each cell of a row be reached by skipping a letter, the rest of a word or a whole word, and returns the least
/// penalty. `skipped_word` gives the added penalty for the word at a letter.
#[inline(always)]
fn skip_letters<C: Cell>(row: &mut [C], text: &[Letter], skipped_word: impl Fn(usize) -> Penalty) -> Penalty {
    let (mut to_word_end, mut least) = (row[0], row[0].penalty());
    for (j, letter) in text.iter().enumerate() {
        to_word_end = match letter.starts_word {
            true => row[j].plus(LOOSE_WORD_LEFT + skipped_word(j), 0),
            false => to_word_end.min(row[j].plus(LOOSE_CUT, 0)),
        }
        .plus(LETTER_LEFT, 0);
        let best = row[j + 1].min(row[j].plus(letter.skipped, 0));
        row[j + 1] = if letter.ends_word { best.min(to_word_end) } else { best };
        least = least.min(row[j + 1].penalty());
    }
    least
}
