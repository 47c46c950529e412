//! Letters that are saved decomposed, as a base and combining marks.

use unicode_normalization::UnicodeNormalization;

/// The most characters that a letter is looked for in, on each side of an offset.
const LONGEST_LETTER: usize = 4;

/// Whether the characters on both sides of an offset compose to one.
pub(crate) fn is_inside_letter(text: &str, offset: usize) -> bool {
    let (before, after) = text.split_at(offset);
    if after.bytes().next().is_none_or(|byte| byte.is_ascii()) {
        return false;
    }
    let start = before.char_indices().rev().take(LONGEST_LETTER).last().map_or(0, |(at, _)| at);
    let (before, after) = (before[start..].chars(), after.chars().take(LONGEST_LETTER));
    before.clone().chain(after.clone()).nfc().count() < before.nfc().count() + after.nfc().count()
}

/// The offset in `text` that corresponds to one in its composed form.
pub(crate) fn offset_before_composing(text: &str, composed: &str, offset: usize) -> usize {
    let (wanted, mut passed) = (composed[..offset].nfd().count(), 0);
    let is_there = |&(_, c): &(usize, char)| {
        let is_there = passed >= wanted;
        passed += c.nfd().count();
        is_there
    };
    text.char_indices().find(is_there).map_or(text.len(), |(at, _)| at)
}
