//! A few bytes for each name, from which most names can be ruled out unread.
//!
//! An abbreviation needs all of the query's letters, and its words' first letters as first letters.
//! A typo takes away at most one of the query's letters and two of its pairs of neighbours. That
//! holds for a swap too, since a pair is counted the same either way round.

use super::letters::{Letters, MAX_LETTERS, each_letter};
use super::penalty::*;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Signature {
    letters: u32,
    initials: u32,
    pairs: [u32; 4],
    length: u8,
    words: u8,
    first: u8,
}

/// Each of `a` to `z` has its own, and all else shares six.
#[inline]
fn slot(letter: char) -> u32 {
    if letter.is_ascii_lowercase() { letter as u32 - 'a' as u32 } else { 26 + letter as u32 % 6 }
}

#[inline]
fn pair_slot(a: char, b: char) -> usize {
    let (low, high) = (a.min(b) as u32, a.max(b) as u32);
    ((low << 8).wrapping_add(high).wrapping_mul(0x9E37_79B1) >> 25) as usize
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
        if let Some(pair) = before.map(|before| pair_slot(before, letter)) {
            self.pairs[pair / 32] |= 1 << (pair % 32);
        }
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

    /// No more than the name's penalty, or `None` if it cannot fit.
    #[inline]
    pub fn least_penalty(&self, name: &Signature) -> Option<Penalty> {
        let (length, name_length) = (self.wanted.length.into(), name.length.into());
        let typos = self.least_typos(name, self.allowance.against(length, name_length))?;
        if length == 0 || (typos == 0 && length == name_length) {
            return Some(EXACT);
        }
        let start = if name.first == self.wanted.first || typos > 0 { 0 } else { LATE_START };
        // A typo may account for one more of the name's letters, and of its words.
        let letters_left = name_length.saturating_sub(length + typos as usize) as u32;
        let words_left = usize::from(name.words).saturating_sub(length + typos as usize) as u32;
        Some(INEXACT + typos * LIKELY_TYPO + start + letters_left * LETTER_LEFT + words_left * WORD_LEFT)
    }

    /// Whether the query may fit the name, or any stretch of its words.
    #[inline]
    pub fn admits_part(&self, name: &Signature) -> bool {
        self.least_typos(name, self.allowance.whole).is_some()
    }

    #[inline]
    fn least_typos(&self, name: &Signature, allowed: u32) -> Option<u32> {
        let wanted = &self.wanted;
        let letters_lacking = (wanted.letters & !name.letters).count_ones();
        if letters_lacking > allowed {
            return None;
        }
        if letters_lacking == 0 && wanted.initials & !name.initials == 0 {
            return Some(0);
        }
        let pairs_lacking: u32 =
            wanted.pairs.iter().zip(name.pairs).map(|(want, has)| (want & !has).count_ones()).sum();
        Some(letters_lacking.max(pairs_lacking.div_ceil(2))).filter(|&typos| typos <= allowed)
    }
}
