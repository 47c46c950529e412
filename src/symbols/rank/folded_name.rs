//! Normalizes a name for ranking: its letters without case, accents or separators, and where its words start.
//! `parseHTTPHeader2` and `parse_http_header_2` are the same four words.

use std::ops::Range;

use unicode_normalization::char::{decompose_canonical, is_combining_mark};

/// A bit for each letter of a name.
pub(super) type Mask = u128;

/// Letters past this many are not compared.
pub(super) const MAX_LETTERS: usize = Mask::BITS as usize - 1;

/// The letters in `range`.
pub(super) fn span(range: Range<usize>) -> Mask {
    (1 << range.end) - (1 << range.start)
}

/// The letters in `mask`, from the first on.
pub(super) fn members(mut mask: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let first = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        first
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    Lower,
    Upper,
    Digit,
    /// From a script that does not separate words, so each character may start one.
    Ideograph,
    Accent,
    Separator,
}

#[inline]
fn classify(c: char) -> Class {
    match c {
        'a'..='z' => Class::Lower,
        'A'..='Z' => Class::Upper,
        '0'..='9' => Class::Digit,
        '\0'..='\x7F' => Class::Separator,
        _ if is_combining_mark(c) => Class::Accent,
        _ if !c.is_alphanumeric() => Class::Separator,
        _ if c.is_uppercase() => Class::Upper,
        '\u{2E80}'.. => Class::Ideograph,
        _ => Class::Lower,
    }
}

#[inline]
fn fold(c: char) -> char {
    if c.is_ascii() {
        return c.to_ascii_lowercase();
    }
    let mut base = None;
    decompose_canonical(c, |part| _ = base.get_or_insert(part));
    // Hangul decomposes too, and not into accents.
    let base = base.filter(|&base| base < '\u{1100}').unwrap_or(c);
    base.to_lowercase().next().map_or(base, |lower| if lower == 'ς' { 'σ' } else { lower })
}

/// Calls `visit` with each letter's byte offset, its folded form, and whether it starts a word.
#[inline(always)]
pub(super) fn each_letter(text: &str, visit: impl FnMut(usize, char, bool)) {
    if text.is_ascii() { each_ascii_letter(text.as_bytes(), visit) } else { each_unicode_letter(text, visit) }
}

/// The ASCII fast path: the same result as [`each_unicode_letter`], with almost no branches.
#[inline(always)]
fn each_ascii_letter(text: &[u8], mut visit: impl FnMut(usize, char, bool)) {
    const LOWER: u8 = 1;
    const UPPER: u8 = 2;
    const DIGIT: u8 = 4;
    static CLASSES: [u8; 256] = {
        let (mut classes, mut byte) = ([0; 256], 0);
        while byte < 128u8 {
            let letter = byte.is_ascii_lowercase() as u8 * LOWER + byte.is_ascii_uppercase() as u8 * UPPER;
            classes[byte as usize] = letter + byte.is_ascii_digit() as u8 * DIGIT;
            byte += 1;
        }
        classes
    };
    let class_at = |offset: usize| text.get(offset).map_or(0, |&byte| CLASSES[usize::from(byte)]);
    let (mut before, mut class) = (0, class_at(0));
    for (offset, &byte) in text.iter().enumerate() {
        let after = class_at(offset + 1);
        if class != 0 {
            let goes_on =
                ((before == class) | ((before == UPPER) & (class == LOWER))) & !((class == UPPER) & (after == LOWER));
            // Digits have the bit for lower case already.
            visit(offset, char::from(byte | 0x20), !goes_on);
        }
        (before, class) = (class, after);
    }
}

#[inline(always)]
pub(super) fn each_unicode_letter(text: &str, mut visit: impl FnMut(usize, char, bool)) {
    let mut before = Class::Separator;
    for (offset, c) in text.char_indices() {
        let class = classify(c);
        let is_next_lower = || text[offset + c.len_utf8()..].chars().next().is_some_and(char::is_lowercase);
        let starts_word = match (before, class) {
            (_, Class::Accent) => continue,
            (Class::Upper, Class::Lower) => false,
            (Class::Upper, Class::Upper) => is_next_lower(),
            _ => before != class || class == Class::Ideograph,
        };
        if class != Class::Separator {
            visit(offset, fold(c), starts_word);
        }
        before = class;
    }
}

/// In a packed letter, the bit that says that it starts a word.
pub(super) const STARTS_WORD: u8 = 0x80;

/// A folded letter in seven bits, for the prefilters. Letters beyond ASCII share the codes of control characters,
/// which can only cause false positives.
#[inline]
pub(super) fn code(letter: char) -> u8 {
    if letter.is_ascii() { letter as u8 } else { (letter as u32 % 32) as u8 }
}

/// Appends one byte for each letter of `text`: its [`code`], and [`STARTS_WORD`].
pub(super) fn pack(text: &str, packed: &mut Vec<u8>) {
    each_letter(text, |_, letter, starts_word| packed.push(code(letter) | (u8::from(starts_word) * STARTS_WORD)));
}

#[derive(Clone, Debug, Default)]
pub(super) struct FoldedName {
    pub chars: Vec<char>,
    /// The first letter of each word, and the place after the last letter.
    pub edges: Mask,
}

impl FoldedName {
    pub fn of(text: &str) -> Self {
        let mut letters = Self::default();
        letters.read(text);
        letters
    }

    pub fn read(&mut self, text: &str) {
        self.chars.clear();
        self.edges = 0;
        each_letter(text, |_, letter, starts_word| {
            if self.chars.len() < MAX_LETTERS {
                if starts_word {
                    self.edges |= 1 << self.chars.len();
                }
                self.chars.push(letter);
            }
        });
        self.edges |= 1 << self.chars.len();
    }

    pub fn len(&self) -> usize {
        self.chars.len()
    }

    /// The first letter of each word.
    pub fn starts(&self) -> Mask {
        self.edges & span(0..self.len())
    }

    pub fn is_edge(&self, at: usize) -> bool {
        self.edges >> at & 1 == 1
    }

    /// The first edge from `at` on.
    pub fn edge_from(&self, at: usize) -> usize {
        at + (self.edges >> at).trailing_zeros() as usize
    }

    /// How many words start in `range`.
    pub fn words_in(&self, range: Range<usize>) -> u32 {
        (self.edges & span(range)).count_ones()
    }

    pub fn words(&self) -> impl Iterator<Item = &[char]> {
        members(self.starts()).map(|start| &self.chars[start..self.edge_from(start + 1)])
    }
}

/// The bytes of `text` that hold the letters in `mask`, and the separators between neighbours.
pub(super) fn highlights(text: &str, mask: Mask) -> Vec<Range<usize>> {
    let (mut ranges, mut index, mut is_in_run) = (Vec::<Range<usize>>::new(), 0, false);
    each_letter(text, |offset, _, _| {
        let is_matched = index < MAX_LETTERS && mask >> index & 1 == 1;
        let mut accents_end = text[offset..].char_indices().skip(1).filter(|&(_, c)| !is_combining_mark(c));
        let end = accents_end.next().map_or(text.len(), |(length, _)| offset + length);
        match ranges.last_mut() {
            Some(last) if is_matched && is_in_run => last.end = end,
            _ if is_matched => ranges.push(offset..end),
            _ => {}
        }
        (index, is_in_run) = (index + 1, is_matched);
    });
    ranges
}
