//! The hash table's entries, and the two checks on the text around a gram that it must pass to become a
//! candidate: a quick approximate one with SIMD, then an exact one.

use std::ops::Range;

use super::pattern::WILDCARD;
use crate::engine::simd::{MAX_LANES, Simd, Vector};

/// The codes in a word.
pub(super) const WORD: usize = 8;
/// A side with more edits than this is not worth checking.
const MAX_CHECKED_EDITS: u8 = 3;
/// The codes on each side that the exact check reads at most.
const MAX_CHECKED: usize = 32;
const LOW_BITS: u64 = u64::MAX / 0xff;

#[inline(always)]
pub(super) fn word_at(codes: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(*codes[at..].first_chunk().expect("the codes have margins"))
}

pub(super) struct Entry {
    pub gram: u64,
    /// The pattern's codes just before and just after the gram, padded with wildcards.
    pub sides: [u64; 2],
    pub origin: GramOrigin,
}

/// Where a gram comes from.
#[derive(Clone, Copy)]
pub(super) struct GramOrigin {
    pub pattern: u32,
    pub at: u16,
    /// The edits allowed before and after it.
    pub edits: [u8; 2],
}

impl Entry {
    pub fn new(gram: u64, length: usize, pattern: &[u8], origin: GramOrigin) -> Self {
        let side = |first: usize, edits: u8| {
            let code = |index| pattern.get(first.wrapping_add(index)).filter(|_| edits <= MAX_CHECKED_EDITS);
            u64::from_le_bytes(std::array::from_fn(|index| *code(index).unwrap_or(&WILDCARD)))
        };
        let at = usize::from(origin.at);
        Self { gram, sides: [side(at.wrapping_sub(WORD), origin.edits[0]), side(at + length, origin.edits[1])], origin }
    }
}

/// Entries laid out for checking a vector of them at once.
pub(super) struct Entries {
    grams: Vec<u64>,
    sides: [Vec<u64>; 2],
    /// For each side, a byte with a bit for each edit.
    edits: Vec<u64>,
    most_edits: usize,
    pub origins: Vec<GramOrigin>,
}

impl Entries {
    pub fn new(entries: &[Entry]) -> Self {
        // The padding is a value that no gram of the text can have.
        let column = |field: fn(&Entry) -> u64| entries.iter().map(field).chain([u64::MAX; MAX_LANES]).collect();
        let checked = entries.iter().flat_map(|entry| entry.origin.edits).filter(|&edits| edits <= MAX_CHECKED_EDITS);
        Self {
            grams: column(|entry| entry.gram),
            sides: [column(|entry| entry.sides[0]), column(|entry| entry.sides[1])],
            edits: column(|entry| u16::from_le_bytes(entry.origin.edits.map(|edits| (1 << edits.min(7)) - 1)).into()),
            most_edits: checked.max().unwrap_or(0).into(),
            origins: entries.iter().map(|entry| entry.origin).collect(),
        }
    }

    /// The quick check, for a gram at `at` in the text. Each lane corresponds to an entry from `first`
    /// on, and is 1 if it passes. With `e` edits on a side, all but `e` of the pattern's codes there
    /// must occur within `e` places of their aligned position.
    #[inline(always)]
    pub fn quick_check<S: Simd>(&self, simd: S, first: usize, gram: u64, codes: &[u8], at: Range<usize>) -> S::Vector {
        let (ones, one, low_bits) = (simd.splat(u64::MAX), simd.splat(1), simd.splat(0x7f * LOW_BITS));
        let mut wrong = simd.words(lanes_at(&self.grams, first)) ^ simd.splat(gram);
        let edits = simd.words(lanes_at(&self.edits, first));
        for (side, aligned) in [(0, at.start - WORD), (1, at.end)] {
            let (pattern, edits) = (simd.words(lanes_at(&self.sides[side], first)), edits.shift_right(8 * side as u32));
            let known = pattern & low_bits;
            // Adding carries into a byte's top bit unless the codes are equal.
            macro_rules! differs {
                ($offset:expr) => {
                    (known ^ simd.splat(word_at(codes, $offset))).wrapping_add(low_bits)
                };
            }
            let (mut missing, mut left) = (((pattern | low_bits) ^ ones) & differs!(aligned), edits);
            for shift in 1..self.most_edits + 1 {
                missing =
                    missing & (differs!(aligned - shift) & differs!(aligned + shift) | (left & one).wrapping_add(ones));
                left = left.shift_right(1);
            }
            // Each edit clears the lowest mismatch.
            left = edits;
            for _ in 0..self.most_edits {
                missing = missing & missing.wrapping_add((left & one).wrapping_add(ones) ^ ones);
                left = left.shift_right(1);
            }
            wrong = wrong | missing;
        }
        (wrong.wrapping_add(ones) & (wrong ^ ones)).shift_right(63)
    }

    pub fn heap_bytes(&self) -> usize {
        4 * size_of_val(&*self.grams) + size_of_val(&*self.origins)
    }
}

#[inline(always)]
fn lanes_at(column: &[u64], first: usize) -> &[u64; MAX_LANES] {
    column[first..].first_chunk().expect("the columns are padded")
}

impl GramOrigin {
    /// The exact check, outwards from the gram's start.
    pub fn matches_at(self, pattern: &[u8], codes: &[u8], at: usize, swaps: bool) -> bool {
        let (before, after) = pattern.split_at(self.at.into());
        let (text_before, text_after) = codes.split_at(at);
        let [left, right] = self.edits;
        (right > MAX_CHECKED_EDITS || matches_prefix(after.iter().take(MAX_CHECKED), text_after.iter(), right, swaps))
            && (left > MAX_CHECKED_EDITS
                || matches_prefix(before.iter().rev().take(MAX_CHECKED), text_before.iter().rev(), left, swaps))
    }
}

/// Whether at most `edits` edits turn `pattern` into a prefix of `text`.
fn matches_prefix<'a, P, T>(mut pattern: P, mut text: T, edits: u8, swaps: bool) -> bool
where
    P: Iterator<Item = &'a u8> + Clone,
    T: Iterator<Item = &'a u8> + Clone,
{
    let agree = |expected: Option<&u8>, actual: Option<&u8>| {
        expected == actual || expected.is_none_or(|&code| code == WILDCARD)
    };
    loop {
        let (whole_pattern, whole_text) = (pattern.clone(), text.clone());
        let (expected, actual) = (pattern.next(), text.next());
        if expected.is_none() {
            return true;
        }
        if agree(expected, actual) {
            continue;
        }
        let Some(edits) = edits.checked_sub(1) else { return false };
        let rest = |pattern: P, text: T| matches_prefix(pattern, text, edits, swaps);
        return rest(pattern.clone(), text.clone())
            || rest(pattern.clone(), whole_text)
            || rest(whole_pattern, text.clone())
            || swaps && agree(pattern.next(), actual) && agree(expected, text.next()) && rest(pattern, text);
    }
}
