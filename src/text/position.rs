//! Converts between byte offsets and editor positions: a line, and a column in UTF-8 or UTF-16 code units.

use ropey::Rope;
use serde::Serialize;

use super::lines::{count_line_ends, line_start};

/// The code unit in which columns are counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum PositionEncoding {
    Utf8,
    #[default]
    Utf16,
}

impl PositionEncoding {
    pub fn length(self, text: &str) -> usize {
        match self {
            Self::Utf16 if !text.is_ascii() => {
                // A character's first byte counts once, and twice if it is the first of four.
                text.bytes().map(|byte| usize::from(byte & 0xC0 != 0x80) + usize::from(byte >= 0xF0)).sum()
            }
            _ => text.len(),
        }
    }
}

/// A line and a column, both from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub(crate) struct Position {
    pub line: u32,
    pub character: u32,
}

impl Position {
    pub fn line_start(line: u32) -> Self {
        Self { line, character: 0 }
    }

    /// Where `relative` is, if it counts from here.
    pub fn then(self, relative: Self) -> Self {
        let before = if relative.line == 0 { self.character } else { 0 };
        Self { line: self.line.saturating_add(relative.line), character: before.saturating_add(relative.character) }
    }

    /// The position of a byte offset.
    pub fn in_rope(rope: &Rope, offset: usize, encoding: PositionEncoding) -> Self {
        let line = rope.byte_to_line(offset);
        let before = rope.byte_slice(rope.line_to_byte(line)..offset);
        let character = match encoding {
            PositionEncoding::Utf8 => before.len_bytes(),
            PositionEncoding::Utf16 => before.len_utf16_cu(),
        };
        Self { line: line as u32, character: character as u32 }
    }

    /// The character index of this position. A position past the end of a line or of the text is clamped, and
    /// one inside a character is rounded down.
    pub fn to_char(self, rope: &Rope, encoding: PositionEncoding) -> usize {
        let Some(line) = rope.get_line(self.line as usize) else { return rope.len_chars() };
        let line_end = line.chars_at(line.len_chars()).reversed().take_while(|c| matches!(c, '\n' | '\r')).count();
        let column = match encoding {
            PositionEncoding::Utf8 => line.byte_to_char(line.len_bytes().min(self.character as usize)),
            PositionEncoding::Utf16 => line.utf16_cu_to_char(line.len_utf16_cu().min(self.character as usize)),
        };
        rope.line_to_char(self.line as usize) + column.min(line.len_chars() - line_end)
    }
}

/// Converts increasing offsets to positions, in a single pass over the text.
pub(crate) struct Locator<'a> {
    text: &'a str,
    encoding: PositionEncoding,
    offset: usize,
    position: Position,
}

impl<'a> Locator<'a> {
    /// For a text that starts at `origin`.
    pub fn new(text: &'a str, origin: Position, encoding: PositionEncoding) -> Self {
        Self { text, encoding, offset: 0, position: origin }
    }

    pub fn position_of(&mut self, offset: usize) -> Position {
        let bytes = self.text.as_bytes();
        let splits_crlf = offset > self.offset && bytes[offset - 1..].starts_with(b"\r\n");
        let passed = &bytes[self.offset..offset - usize::from(splits_crlf)];
        let line_start = self.offset + line_start(passed, 0, passed.len());
        let line = count_line_ends(&bytes[self.offset..line_start]) as u32;
        let character = self.encoding.length(&self.text[line_start..offset]) as u32;
        (self.offset, self.position) = (offset, self.position.then(Position { line, character }));
        self.position
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lf_crlf_and_cr_end_a_line() {
        let text = "a\nb\r\nc\rd\u{b}\u{c}\u{85}\u{2028}\u{2029}e";
        assert_eq!(Rope::from_str(text).len_lines(), 4);
        assert_eq!(count_line_ends(text.as_bytes()), 3);
    }

    #[test]
    fn a_text_and_its_rope_agree_on_every_position() {
        let text = "é😀\r\n\r\rx\n\n日本\u{2028}y\r\n";
        let rope = Rope::from_str(text);
        for encoding in [PositionEncoding::Utf8, PositionEncoding::Utf16] {
            let mut locator = Locator::new(text, Position::default(), encoding);
            for offset in (0..=text.len()).filter(|&offset| text.is_char_boundary(offset)) {
                assert_eq!(locator.position_of(offset), Position::in_rope(&rope, offset, encoding), "at {offset}");
            }
        }
    }

    #[test]
    fn a_position_that_does_not_exist_is_the_nearest_before_it() {
        let rope = Rope::from_str("a😀b\r\nc");
        let at = |line, character, encoding| Position { line, character }.to_char(&rope, encoding);
        assert_eq!(
            [at(0, 2, PositionEncoding::Utf16), at(0, 3, PositionEncoding::Utf8), at(0, 3, PositionEncoding::Utf16)],
            [1, 1, 2]
        );
        assert_eq!(
            [
                at(0, 5, PositionEncoding::Utf16),
                at(0, u32::MAX, PositionEncoding::Utf8),
                at(7, 0, PositionEncoding::Utf16)
            ],
            [3, 3, 6]
        );
    }
}
