//! A few bytes for each name, from which most names can be ruled out unread.
//!
//! An abbreviation needs all of the query's letters, and its words' first letters as first letters.
//! A typo takes away at most one of the query's letters and two of its pairs of neighbours. That
//! holds for a swap too, since a pair is counted the same either way round.

use super::letters::{Letters, MAX_LETTERS, each_letter, slot};
use super::penalty::*;

#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
pub(crate) struct Signature {
    pairs: u128,
    letters: u32,
    initials: u32,
    length: u8,
    words: u8,
    first: u8,
}

#[inline]
fn pair_slot(a: char, b: char) -> u32 {
    let (low, high) = (a.min(b) as u32, a.max(b) as u32);
    (low << 8).wrapping_add(high).wrapping_mul(0x9E37_79B1) >> 25
}

impl Signature {
    pub fn of(name: &str) -> Self {
        let (mut signature, mut before) = (Self::default(), None);
        each_letter(name, |_, letter, starts_word| {
            signature.add(letter, starts_word, before);
            before = Some(letter);
        });
        signature
    }

    #[inline]
    fn add(&mut self, letter: char, starts_word: bool, before: Option<char>) {
        self.letters |= 1 << slot(letter);
        self.initials |= u32::from(starts_word) << slot(letter);
        self.pairs |= before.map_or(0, |before| 1 << pair_slot(before, letter));
        if self.length == 0 {
            self.first = slot(letter) as u8;
        }
        if usize::from(self.length) < MAX_LETTERS {
            self.length += 1;
            self.words += u8::from(starts_word);
        }
    }
}

/// What a query asks of a signature.
#[derive(Clone, Debug)]
pub(super) struct Sieve {
    /// It has only the pairs inside words, as the words may come in any order.
    wanted: Signature,
    allowance: Allowance,
}

impl Sieve {
    pub fn new(query: &Letters, allowance: Allowance) -> Self {
        let mut wanted = Signature::default();
        for (at, &letter) in query.chars.iter().enumerate() {
            wanted.add(letter, query.is_edge(at), (!query.is_edge(at)).then(|| query.chars[at - 1]));
        }
        Self { wanted, allowance }
    }

    /// The most typos with which the name could fit at a penalty below `ceiling`, or `None` if it cannot.
    #[inline(always)]
    pub fn typos_below(&self, ceiling: Penalty, name: &Signature) -> Option<u32> {
        let [length, name_length] = [self.wanted.length, name.length].map(u32::from);
        let allowed = self.allowance.against(length as usize, name_length as usize);
        // The words and letters of the name that the query is too short to account for.
        let excess = |count: u8| u32::from(count).saturating_sub(length + allowed);
        let left = excess(name.length) * LETTER_LEFT + excess(name.words) * WORD_LEFT;
        let floor = if length == name_length || length == 0 { EXACT } else { INEXACT + left };
        let room = ceiling.checked_sub(floor + 1)?;
        let allowed = allowed.min(room / LIKELY_TYPO);
        let starts_too_late = room < LATE_START && name.first != self.wanted.first && length > 0;
        (!starts_too_late && self.admits(name, allowed)).then_some(allowed)
    }

    /// Whether the query may fit the name, or any stretch of its words.
    #[inline]
    pub fn admits_part(&self, name: &Signature) -> bool {
        self.admits(name, self.allowance.whole)
    }

    #[inline(always)]
    fn admits(&self, name: &Signature, typos: u32) -> bool {
        let wanted = &self.wanted;
        let (mut letters, mut pairs) = (wanted.letters & !name.letters, wanted.pairs & !name.pairs);
        let may_abbreviate = letters | wanted.initials & !name.initials == 0;
        // Clearing the lowest bits is quicker than counting them, on a CPU that may have no instruction for it.
        for _ in 0..typos {
            letters &= letters.wrapping_sub(1);
            pairs &= pairs.wrapping_sub(1);
            pairs &= pairs.wrapping_sub(1);
        }
        may_abbreviate | ((letters == 0) & (pairs == 0))
    }
}
