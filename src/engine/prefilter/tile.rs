//! Converts a chunk of text, called a *tile*, to a one-byte *code* for each character. Prefilters that
//! skip through the text can then index it by character.

use std::ops::Range;

use crate::pattern::CharSet;

/// The number of context codes on each side of a tile's own.
pub(super) const MARGIN: usize = 64;
const BYTES: usize = if cfg!(test) { 300 } else { 16 << 10 };
/// Fills the margins beyond the ends of the text. At worst it adds a false candidate.
const PADDING: u8 = b'\n';

/// Gives each character a code.
pub(super) trait Coding {
    fn of_ascii(&self, byte: u8) -> u8;
    fn of_other(&self, c: char) -> u8;

    /// The characters that get no code at all.
    fn skipped(&self) -> Option<&CharSet> {
        None
    }
}

#[derive(Default)]
pub(super) struct Tile {
    pub codes: Vec<u8>,
    /// The codes to search. At least [`MARGIN`] lie on each side.
    pub own: Range<usize>,
    /// The text offset of each of those, and of the next. Empty if each is one byte of the text.
    offsets: Vec<u32>,
    from: usize,
}

impl Tile {
    /// Nanoseconds to load a byte.
    pub fn time(coding: &impl Coding) -> f64 {
        if coding.skipped().is_some() { 2.0 } else { 0.05 }
    }

    /// Loads up to about `max_bytes` of the text, starting at `from`.
    #[inline]
    pub fn load(&mut self, text: &str, from: usize, max_bytes: usize, coding: &impl Coding) {
        let code = |c: char| if c.is_ascii() { coding.of_ascii(c as u8) } else { coding.of_other(c) };
        let skipped = coding.skipped();
        let is_kept = |c: &char| skipped.is_none_or(|skipped| !skipped.contains(*c));
        let to = text.ceil_char_boundary(from + max_bytes.clamp(1, BYTES));
        let (own, codes) = (&text[from..to], &mut self.codes);
        codes.clear();
        codes.resize(MARGIN, PADDING);
        self.offsets.clear();
        if skipped.is_none() && own.is_ascii() {
            codes.extend(own.bytes().map(|byte| coding.of_ascii(byte)));
        } else {
            for (offset, c) in own.char_indices().filter(|(_, c)| is_kept(c)) {
                codes.push(code(c));
                self.offsets.push(offset as u32);
            }
            self.offsets.push(own.len() as u32);
        }
        (self.own, self.from) = (MARGIN..codes.len(), from);
        // Inside a long run of skipped characters, the margins would be slow to find and are not
        // needed.
        if !self.own.is_empty() {
            let before = text[..from].chars().rev().filter(is_kept);
            codes[..MARGIN].iter_mut().rev().zip(before).for_each(|(slot, c)| *slot = code(c));
            codes.extend(text[to..].chars().filter(is_kept).take(MARGIN).map(code));
        }
        codes.resize(self.own.end + MARGIN, PADDING);
    }

    /// The text offset of the code at `index`, which is one of the tile's own or the first after them.
    #[inline]
    pub fn offset(&self, index: usize) -> usize {
        self.from + self.offsets.get(index - MARGIN).map_or(index - MARGIN, |&offset| offset as usize)
    }
}
