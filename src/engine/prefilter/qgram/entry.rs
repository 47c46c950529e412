//! The grams of the patterns, and the checks on their surroundings that come before a candidate.

use std::ops::Range;

use super::pattern::WILD;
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
    /// The pattern's codes just before and just after the gram, wild where it has none.
    pub sides: [u64; 2],
    pub place: GramOrigin,
}

/// Where a gram comes from.
#[derive(Clone, Copy)]
pub(super) struct GramOrigin {
    pub strand: u32,
    pub at: u16,
    /// The edits allowed before and after it.
    pub edits: [u8; 2],
}

impl Entry {
    pub fn new(gram: u64, length: usize, strand: &[u8], place: GramOrigin) -> Self {
        let side = |first: usize, edits: u8| {
            let code = |index| strand.get(first.wrapping_add(index)).filter(|_| edits <= MAX_CHECKED_EDITS);
            u64::from_le_bytes(std::array::from_fn(|index| *code(index).unwrap_or(&WILD)))
        };
        let at = usize::from(place.at);
        Self { gram, sides: [side(at.wrapping_sub(WORD), place.edits[0]), side(at + length, place.edits[1])], place }
    }
}

/// Entries laid out for checking a vector of them at once.
pub(super) struct Entries {
    grams: Vec<u64>,
    sides: [Vec<u64>; 2],
    /// For each side, a byte with a bit for each edit.
    edits: Vec<u64>,
    most_edits: usize,
    pub places: Vec<GramOrigin>,
}

impl Entries {
    pub fn new(entries: &[Entry]) -> Self {
        // No text has the padding for a gram.
        let column = |field: fn(&Entry) -> u64| entries.iter().map(field).chain([u64::MAX; MAX_LANES]).collect();
        let checked = entries.iter().flat_map(|entry| entry.place.edits).filter(|&edits| edits <= MAX_CHECKED_EDITS);
        Self {
            grams: column(|entry| entry.gram),
            sides: [column(|entry| entry.sides[0]), column(|entry| entry.sides[1])],
            edits: column(|entry| u16::from_le_bytes(entry.place.edits.map(|edits| (1 << edits.min(7)) - 1)).into()),
            most_edits: checked.max().unwrap_or(0).into(),
            places: entries.iter().map(|entry| entry.place).collect(),
        }
    }

    /// The quick check, for a gram at `at` in the text: a lane is 1 for each entry from `first` on
    /// that passes. With `e` edits on a side, all but `e` of the pattern's codes there lie within
    /// `e` places of where they belong.
    #[inline(always)]
    pub fn plausible<S: Simd>(&self, simd: S, first: usize, gram: u64, codes: &[u8], at: Range<usize>) -> S::Vector {
        let (ones, one, low_bits) = (simd.splat(u64::MAX), simd.splat(1), simd.splat(0x7f * LOW_BITS));
        let mut wrong = simd.words(lanes_at(&self.grams, first)) ^ simd.splat(gram);
        let edits = simd.words(lanes_at(&self.edits, first));
        for (side, home) in [(0, at.start - WORD), (1, at.end)] {
            let (pattern, edits) = (simd.words(lanes_at(&self.sides[side], first)), edits.shift_right(8 * side as u32));
            let known = pattern & low_bits;
            // Adding carries into a byte's top bit unless the codes are equal.
            macro_rules! differs {
                ($place:expr) => {
                    (known ^ simd.splat(word_at(codes, $place))).wrapping_add(low_bits)
                };
            }
            let (mut missing, mut left) = (((pattern | low_bits) ^ ones) & differs!(home), edits);
            for shift in 1..self.most_edits + 1 {
                missing = missing & (differs!(home - shift) & differs!(home + shift) | (left & one).wrapping_add(ones));
                left = left.shift_right(1);
            }
            // Each edit excuses the lowest one.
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
        4 * size_of_val(&*self.grams) + size_of_val(&*self.places)
    }
}

#[inline(always)]
fn lanes_at(column: &[u64], first: usize) -> &[u64; MAX_LANES] {
    column[first..].first_chunk().expect("the columns are padded")
}

impl GramOrigin {
    /// The exact check, outwards from the gram's start.
    pub fn fits(self, strand: &[u8], codes: &[u8], at: usize, swaps: bool) -> bool {
        let (before, after) = strand.split_at(self.at.into());
        let (text_before, text_after) = codes.split_at(at);
        let [left, right] = self.edits;
        (right > MAX_CHECKED_EDITS || starts_like(after.iter().take(MAX_CHECKED), text_after.iter(), right, swaps))
            && (left > MAX_CHECKED_EDITS
                || starts_like(before.iter().rev().take(MAX_CHECKED), text_before.iter().rev(), left, swaps))
    }
}

/// Whether so many edits turn `pattern` into a prefix of `text`.
fn starts_like<'a, P, T>(mut pattern: P, mut text: T, edits: u8, swaps: bool) -> bool
where
    P: Iterator<Item = &'a u8> + Clone,
    T: Iterator<Item = &'a u8> + Clone,
{
    let agree = |wanted: Option<&u8>, met: Option<&u8>| wanted == met || wanted.is_none_or(|&code| code == WILD);
    loop {
        let (whole_pattern, whole_text) = (pattern.clone(), text.clone());
        let (wanted, met) = (pattern.next(), text.next());
        if wanted.is_none() {
            return true;
        }
        if agree(wanted, met) {
            continue;
        }
        let Some(edits) = edits.checked_sub(1) else { return false };
        let rest = |pattern: P, text: T| starts_like(pattern, text, edits, swaps);
        return rest(pattern.clone(), text.clone())
            || rest(pattern.clone(), whole_text)
            || rest(whole_pattern, text.clone())
            || swaps && agree(pattern.next(), met) && agree(wanted, text.next()) && rest(pattern, text);
    }
}
