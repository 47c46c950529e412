//! Finds the characters that can merge with the one before them: accents, kana voicing marks, Hangul vowels and finals.
//!
//! Every search for a non-ASCII pattern runs this over all its text, which rarely has any. So bytes are tested a
//! block at a time, without branches, in loops that the compiler vectorizes.

use unicode_normalization::char::is_combining_mark;
use unicode_normalization::{IsNormalized, is_nfc_quick};

const BLOCK: usize = 64;
/// A block, and the two bytes that may complete its last character.
type Window = [u8; BLOCK + 2];

/// Whether `c` can merge with a character before it.
pub(crate) fn is_mark(c: char) -> bool {
    c >= '\u{300}'
        && match is_nfc_quick(std::iter::once(c)) {
            IsNormalized::Yes => false,
            IsNormalized::Maybe => true,
            // Old duplicates of the common accents.
            IsNormalized::No => c < '\u{370}' && is_combining_mark(c),
        }
}

/// The offset of the first mark from `from` on.
pub(super) fn next_mark(text: &str, mut from: usize) -> Option<usize> {
    let bytes = text.as_bytes();
    let byte = |at: usize| bytes.get(at).copied().unwrap_or(0);
    while from < bytes.len() {
        // The first block is read byte by byte, because in decomposed text the next mark is near.
        let found = (from..bytes.len().min(from + BLOCK)).find(|&at| {
            bytes[at] >= 0xCC
                && may_start_mark(bytes[at], byte(at + 1), byte(at + 2))
                && text[at..].starts_with(is_mark)
        });
        if found.is_some() {
            return found;
        }
        from += BLOCK;
        while bytes.get(from..).and_then(<[u8]>::first_chunk).is_some_and(|window| !may_have_mark(window)) {
            from += BLOCK;
        }
    }
    None
}

#[inline]
fn may_have_mark(window: &Window) -> bool {
    // The first test is cheaper, and rules out most Latin, Greek and Cyrillic text.
    any_in_block(|at| (window[at] & 0xFE == 0xCC) | (window[at] >= 0xD9))
        && any_in_block(|at| may_start_mark(window[at], window[at + 1], window[at + 2]))
}

#[inline(always)]
fn any_in_block(test: impl Fn(usize) -> bool) -> bool {
    (0..BLOCK).fold(0, |any, at| any | u8::from(test(at))) != 0
}

/// True for the first bytes of every mark in UTF-8, and never inside a character.
#[inline(always)]
fn may_start_mark(first: u8, second: u8, third: u8) -> bool {
    let within = |byte: u8, low: u8, high: u8| byte.wrapping_sub(low) <= high - low;
    let accent = first & 0xFE == 0xCC;
    let arabic = (first == 0xD9) & within(second, 0x93, 0x95);
    let indic = (first == 0xE0) & (within(second, 0xA6, 0xB7) | ((second == 0xA4) & (third == 0xBC)));
    let myanmar_hangul_balinese = (first == 0xE1) & (second <= 0xAC);
    let kana = (first == 0xE3) & (second == 0x82) & within(third, 0x99, 0x9A);
    let rare_scripts = (first == 0xF0) & (second <= 0x96);
    accent | arabic | indic | myanmar_hangul_balinese | kana | rare_scripts
}

#[cfg(test)]
mod tests {
    use super::*;

    /// This fails if a new version of Unicode has a mark that the byte tests do not know.
    #[test]
    fn every_mark_is_found_at_every_place_in_a_block() {
        for mark in ('\0'..=char::MAX).filter(|&c| is_mark(c)) {
            for at in 0..3 * BLOCK {
                let text = format!("{}{mark}{}", "a".repeat(at), "й".repeat(at % 2 * BLOCK));
                assert_eq!(next_mark(&text, 0), Some(at), "{mark:?}");
            }
        }
    }
}
