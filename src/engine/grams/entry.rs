//! One gram of one pattern, and the checks on its surroundings that come before a candidate.

use super::strand::WILD;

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

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub gram: u64,
    /// The pattern's codes just before and just after the gram, wild where it has none.
    pub sides: [u64; 2],
    pub strand: u32,
    /// Where the gram starts in its strand.
    pub at: u16,
    /// The edits allowed before and after it.
    pub edits: [u8; 2],
}

impl Entry {
    pub fn sides(strand: &[u8], at: usize, length: usize) -> [u64; 2] {
        [at.wrapping_sub(WORD), at + length].map(|first| {
            u64::from_le_bytes(std::array::from_fn(|index| *strand.get(first.wrapping_add(index)).unwrap_or(&WILD)))
        })
    }

    /// The quick check, for a gram at `at..end` in the text. With `e` edits on a side, all but `e`
    /// of the pattern's codes there lie within `e` places of where they belong.
    #[inline(always)]
    pub fn is_plausible(&self, codes: &[u8], at: usize, end: usize) -> bool {
        let side = |pattern: u64, home: usize, edits: u8| {
            let (known, edits) = (pattern & !(LOW_BITS << 7), usize::from(edits.min(MAX_CHECKED_EDITS + 1)));
            let mut missing = !pattern;
            for place in home - edits..home + edits + 1 {
                missing &= (known ^ word_at(codes, place)) + 0x7f * LOW_BITS;
            }
            let missing = (missing >> 7 & LOW_BITS).wrapping_mul(LOW_BITS) >> 56;
            (missing as usize <= edits) | (edits > MAX_CHECKED_EDITS.into())
        };
        side(self.sides[0], at - WORD, self.edits[0]) & side(self.sides[1], end, self.edits[1])
    }

    /// The exact check, outwards from the gram's start.
    pub fn fits(&self, strand: &[u8], codes: &[u8], at: usize, swaps: bool) -> bool {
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
