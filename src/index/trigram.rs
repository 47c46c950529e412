//! Folds characters to one-byte symbols, and hashes each trigram of symbols to a row of the index.
//!
//! A pattern's sets go through the same function as the text, member by member. So no choice made here can lose
//! a match; it only affects how selective the index is.

use std::sync::LazyLock;

use unicode_normalization::char::decompose_canonical;

/// A block of 2 KiB has at most half as many trigrams as there are rows, so most rows rule it out.
/// One more bit would double the index.
const ROW_BITS: u32 = 12;
pub(super) const ROWS: usize = 1 << ROW_BITS;

/// The characters from here on are left as they are: hardly any has a case or an accent.
const FOLDED_BELOW: char = '\u{2200}';

/// One symbol for a letter in both cases and with any accent, so that such a set stays small.
pub(super) fn symbol(c: char) -> u8 {
    static FOLDED: LazyLock<Vec<u8>> = LazyLock::new(|| ('\0'..FOLDED_BELOW).map(|c| to_byte(fold(c))).collect());
    FOLDED.get(c as usize).copied().unwrap_or_else(|| to_byte(c))
}

fn fold(c: char) -> char {
    const ACCENT: char = '\u{300}';
    let mut base = None;
    decompose_canonical(c, |part| base = base.or(Some(part)));
    match base.unwrap_or(c) {
        ACCENT..='\u{36f}' => ACCENT,
        base => base.to_uppercase().flat_map(char::to_lowercase).next().unwrap_or(base),
    }
}

/// Maps a character to a byte. Neighbouring letters of an alphabet get different symbols, all outside ASCII.
fn to_byte(c: char) -> u8 {
    if c.is_ascii() { c as u8 } else { 0x80 | (u32::from(c) % 127) as u8 }
}

/// The row of the three symbols in the low bytes of `window`, of which the lowest is the last.
#[inline]
pub(super) fn row(window: u32) -> usize {
    // Shifting the factor drops the fourth byte.
    (window.wrapping_mul(0x9E37_79B1 << 8) >> (32 - ROW_BITS)) as usize
}

/// Sets `bit` in the row of each trigram that ends in `text`, and returns the number of its symbols. White space is
/// left out, so that the index also serves queries that ignore it. `window` holds the symbols before the text.
pub(super) fn mark(text: &str, window: &mut u32, bit: u64, rows: &mut [u64; ROWS]) -> u32 {
    let (mut last, mut count) = (*window, 0);
    // White space marks the last trigram again, which is faster than a branch.
    let mut push = |symbol: u8, is_space: bool| {
        last = std::hint::select_unpredictable(is_space, last, last << 8 | u32::from(symbol));
        rows[row(last)] |= bit;
        count += u32::from(!is_space);
    };
    if text.is_ascii() {
        text.bytes().map(|byte| ASCII_SYMBOLS[usize::from(byte)]).for_each(|symbol| push(symbol, symbol == b' '));
    } else {
        text.chars().for_each(|c| push(symbol(c), c.is_whitespace()));
    }
    *window = last;
    count
}

/// Letters are in lower case, and all white space is a space.
const ASCII_SYMBOLS: [u8; 256] = {
    let (mut table, mut byte) = ([0; 256], 0);
    while byte < 256 {
        table[byte] = if (byte as u8 as char).is_whitespace() { b' ' } else { (byte as u8).to_ascii_lowercase() };
        byte += 1;
    }
    table
};
