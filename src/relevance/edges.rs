//! How the ends of a span line up with the words around it.

use std::ops::Range;

/// What lies at one end of a span.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Edge {
    /// The edge of a word, as `\b` has it.
    Word,
    /// An edge inside an identifier: at a `_`, a camelCase hump, or between letters and digits.
    SubWord,
    /// No edge: the span is a fragment.
    Inside,
}

impl Edge {
    pub fn at(text: &str, offset: usize) -> Self {
        let mut after = text[offset..].chars();
        let (Some(a), Some(b)) = (text[..offset].chars().next_back(), after.next()) else { return Self::Word };
        // In `HTTPServer` the second word starts at the last capital.
        let starts_hump = b.is_uppercase() && (!a.is_uppercase() || after.next().is_some_and(char::is_lowercase));
        match () {
            () if !is_word_char(a) || !is_word_char(b) => Self::Word,
            () if a == '_' || b == '_' || starts_hump || a.is_numeric() != b.is_numeric() => Self::SubWord,
            () => Self::Inside,
        }
    }

    pub fn around(text: &str, span: &Range<usize>) -> [Self; 2] {
        [Self::at(text, span.start), Self::at(text, span.end)]
    }
}

pub(super) fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The span, widened to the whole words that its ends lie in.
pub(super) fn whole_words(text: &str, span: &Range<usize>) -> Range<usize> {
    /// Characters on each side. A longer run is data, or a script without spaces.
    const MAX_EXTRA: usize = 40;
    let length = |chars: &mut dyn Iterator<Item = char>| -> usize {
        chars.take(MAX_EXTRA).take_while(|&c| is_word_char(c)).map(char::len_utf8).sum()
    };
    let inside = &text[span.clone()];
    let before = if inside.starts_with(is_word_char) { length(&mut text[..span.start].chars().rev()) } else { 0 };
    let after = if inside.ends_with(is_word_char) { length(&mut text[span.end..].chars()) } else { 0 };
    span.start - before..span.end + after
}
