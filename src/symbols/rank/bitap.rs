//! Bit-parallel prefilters that read one name.
//!
//! They run after the [signature filter](super::signature), which passes a few percent of all names, and before
//! [scoring](super::needle), which is many times slower. One pass over the name notes where each letter is. After that
//! a bit stands for a place in the name, and each step takes one letter of the query, so most names are rejected after
//! a few steps.

use std::ops::{BitAnd, BitOr, BitXor, Not, Shl};

use super::folded_name::{FoldedName, STARTS_WORD, code};
use super::penalty::TypoBudget;

const ROWS: usize = TypoBudget::MAX + 1;

/// A bit for each place in a name: bit `j` is for the place before its letter `j`.
pub(super) trait Places:
    Copy
    + Eq
    + From<bool>
    + Not<Output = Self>
    + Shl<u32, Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
{
    const NONE: Self;
    fn overflowing_add(self, other: Self) -> (Self, bool);
}

macro_rules! impl_places {
    ($($integer:ty),*) => {$(
        impl Places for $integer {
            const NONE: Self = 0;

            #[inline(always)]
            fn overflowing_add(self, other: Self) -> (Self, bool) {
                <$integer>::overflowing_add(self, other)
            }
        }
    )*};
}

impl_places!(u64, u128);

/// By [`code`], where the name has such a letter. Only the entries for the query's letters are valid.
#[derive(Clone, Debug)]
pub(super) struct Table<P>([P; 128]);

impl<P: Places> Default for Table<P> {
    fn default() -> Self {
        Self([P::NONE; 128])
    }
}

/// A name that has been read.
pub(super) struct Name<'a, P> {
    table: &'a Table<P>,
    starts: P,
}

#[derive(Clone, Debug)]
pub(super) struct BitapFilter {
    codes: Vec<u8>,
    distinct: Vec<u8>,
    /// If there are several. The longest is first, as it rejects the most names.
    words: Vec<Vec<u8>>,
}

impl BitapFilter {
    pub fn new(query: &FoldedName) -> Self {
        let codes = |letters: &[char]| Vec::from_iter(letters.iter().map(|&letter| code(letter)));
        let (mut distinct, mut words) = (codes(&query.chars), Vec::from_iter(query.words().map(codes)));
        distinct.sort_unstable();
        distinct.dedup();
        words.retain(|word| word.len() < query.len());
        words.sort_by_key(|word| std::cmp::Reverse(word.len()));
        Self { codes: codes(&query.chars), distinct, words }
    }

    /// `name` is packed, and has fewer letters than `P` has bits.
    #[inline(always)]
    pub fn read<'a, P: Places>(&self, name: &[u8], table: &'a mut Table<P>) -> Name<'a, P> {
        self.distinct.iter().for_each(|&code| table.0[usize::from(code & !STARTS_WORD)] = P::NONE);
        let (mut place, mut starts) = (P::from(true), P::NONE);
        for &letter in name {
            let entry = &mut table.0[usize::from(letter & !STARTS_WORD)];
            *entry = *entry | place;
            starts = starts | if letter >= STARTS_WORD { place } else { P::NONE };
            place = place << 1;
        }
        Name { table, starts }
    }

    /// A lower bound on the typos of a close match, or `None` if it is above `allowed`.
    #[inline(always)]
    pub fn fewest_typos<P: Places>(&self, name: &Name<'_, P>, allowed: u32) -> Option<u32> {
        let is_abbreviated = match &self.words[..] {
            [] => name.is_abbreviated_by(&self.codes),
            words => words.iter().all(|word| name.is_abbreviated_by(word)),
        };
        if is_abbreviated || name.typos::<1>(&self.codes, !P::NONE).is_some() {
            return Some(0);
        }
        let as_run = name.typos_from_start(&self.codes, allowed);
        // Words without typos would be an abbreviation too.
        let allowed = as_run.map_or(allowed, |typos| typos.saturating_sub(1));
        if self.words.is_empty() || allowed == 0 {
            return as_run;
        }
        let add = |sum, word: &Vec<u8>| {
            Some(sum + name.typos_from_start(word, TypoBudget::of_word(word.len()).min(allowed - sum))?)
        };
        self.words.iter().try_fold(0, add).or(as_run)
    }
}

impl<P: Places> Name<'_, P> {
    #[inline(always)]
    fn places_of(&self, code: u8) -> P {
        self.table.0[usize::from(code & !STARTS_WORD)]
    }

    /// How many letters of `query` are outside its longest common subsequence with the name, if that is at most
    /// `allowed`. This is the algorithm of Crochemore and others, where a carry out means one more letter in common.
    #[inline(always)]
    pub fn unmatched(&self, query: &[u8], allowed: u32) -> Option<u32> {
        let mut left = !P::NONE;
        query.iter().try_fold(0, |unmatched, &code| {
            let matched = left & self.places_of(code);
            let (sum, is_longer) = left.overflowing_add(matched);
            left = sum | (left ^ matched);
            Some(unmatched + u32::from(!is_longer)).filter(|&unmatched| unmatched <= allowed)
        })
    }

    /// An abbreviation goes on within a word, or at the start of any later one.
    #[inline(always)]
    fn is_abbreviated_by(&self, word: &[u8]) -> bool {
        let (inner, mut next) = (!self.starts, self.starts);
        word.iter().all(|&code| {
            let after = (next & self.places_of(code)) << 1;
            // Adding carries a bit to the end of its word, and negating sets the bits from the lowest on.
            let in_word = (inner.overflowing_add(after & inner).0 ^ inner | after) & inner;
            next = in_word | (after | (!after).overflowing_add(true.into()).0) & self.starts;
            after != P::NONE
        })
    }

    /// The fewest typos with which `word` matches at the start of a word.
    #[inline(always)]
    fn typos_from_start(&self, word: &[u8], allowed: u32) -> Option<u32> {
        match allowed {
            0 => self.typos::<1>(word, self.starts),
            1 => self.typos::<2>(word, self.starts),
            2 => self.typos::<3>(word, self.starts),
            _ => self.typos::<ROWS>(word, self.starts),
        }
    }

    /// Wu and Manber's algorithm, with swaps, for fewer than `N` typos and a match that begins at one of `starts`.
    #[inline]
    fn typos<const N: usize>(&self, word: &[u8], starts: P) -> Option<u32> {
        let (mut rows, mut earlier_rows, mut earlier_places) = ([starts; N], [P::NONE; N], P::NONE);
        (1..N).for_each(|row| rows[row] = rows[row - 1] | rows[row - 1] << 1);
        for &code in word {
            let (places, old) = (self.places_of(code), rows);
            rows[0] = (old[0] & places) << 1;
            for row in 1..N {
                let swapped = (earlier_rows[row - 1] & places) << 1 & earlier_places;
                rows[row] = (old[row] & places | old[row - 1] | rows[row - 1] | swapped) << 1 | old[row - 1];
            }
            if rows[N - 1] == P::NONE {
                return None;
            }
            (earlier_rows, earlier_places) = (old, places);
        }
        rows.iter().position(|&row| row != P::NONE).map(|typos| typos as u32)
    }
}
