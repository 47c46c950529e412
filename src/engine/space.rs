//! Copies a text without its white space, and maps offsets in the copy back to the text.

use super::simd::{DroppedBytes, Isa, LANE, Simd, WithSimd};

/// Offsets are recorded about this far apart. Mapping one reads on from the record before it.
const STRIDE: usize = if cfg!(test) { LANE } else { 4 * LANE };

/// Which characters are removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Space {
    All,
    WithinLines,
}

impl Space {
    pub fn contains(self, c: char) -> bool {
        c.is_whitespace() && (self == Self::All || !matches!(c, '\n' | '\r'))
    }

    fn in_ascii(self) -> DroppedBytes {
        DroppedBytes::new(if self == Self::All { b" \t\n\x0b\x0c\r" } else { b" \t\x0b\x0c" })
    }
}

pub(crate) struct WithoutSpace<'a> {
    pub text: String,
    original: &'a str,
    space: Space,
    /// Pairs of an offset in `text` and the same one in `original`.
    anchors: Vec<(usize, usize)>,
}

impl<'a> WithoutSpace<'a> {
    pub fn new(original: &'a str, space: Space) -> Self {
        Isa::fastest().run(Strip { original, space })
    }

    /// Where the character at `offset` is in the original, or the end of that.
    pub fn start_in_original(&self, offset: usize) -> usize {
        let (mut passed, from) = self.anchors[self.anchors.partition_point(|&(at, _)| at <= offset) - 1];
        let mut kept = self.original[from..].char_indices().filter(|&(_, c)| !self.space.contains(c));
        let found = kept.find(|&(_, c)| {
            passed += c.len_utf8();
            passed > offset
        });
        found.map_or(self.original.len(), |(at, _)| from + at)
    }

    /// Where the character before `offset` ends in the original.
    pub fn end_in_original(&self, offset: usize) -> usize {
        let length = self.text[..offset].chars().next_back().map_or(0, char::len_utf8);
        self.start_in_original(offset - length) + length
    }
}

struct Strip<'a> {
    original: &'a str,
    space: Space,
}

impl<'a> WithSimd for Strip<'a> {
    type Output = WithoutSpace<'a>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> WithoutSpace<'a> {
        let Self { original, space } = self;
        let (mut bytes, mut anchors) =
            (Vec::with_capacity(original.len()), Vec::with_capacity(2 + original.len() / STRIDE));
        let (dropped, mut from, mut out) = (space.in_ascii(), 0, [0; LANE]);
        anchors.push((0, 0));
        while from < original.len() {
            let piece = &original[from..original.ceil_char_boundary(from + STRIDE)];
            if piece.is_ascii() || !has_other_space(piece) {
                let (blocks, rest) = piece.as_bytes().as_chunks();
                for block in blocks {
                    let length = bytes.len() + simd.drop_bytes(block, &dropped, &mut out);
                    bytes.extend_from_slice(&out);
                    bytes.truncate(length);
                }
                bytes.extend(rest.iter().filter(|&&byte| !dropped.contains(byte)));
            } else {
                piece.split(|c| space.contains(c)).for_each(|word| bytes.extend(word.as_bytes()));
            }
            from += piece.len();
            anchors.push((bytes.len(), from));
        }
        let text = String::from_utf8(bytes).expect("only whole characters were removed");
        WithoutSpace { text, original, space, anchors }
    }
}

/// Whether a text has white space outside ASCII.
fn has_other_space(text: &str) -> bool {
    let may_start_one = |&(_, byte): &(usize, u8)| matches!(byte, 0xC2 | 0xE1..=0xE3);
    text.bytes().enumerate().filter(may_start_one).any(|(at, _)| text[at..].starts_with(char::is_whitespace))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_set_removes_all_white_space_and_nothing_else() {
        let mut rng = fastrand::Rng::with_seed(0);
        let ascii = (0..3000).map(|_| char::from(if rng.bool() { rng.u8(..0x21) } else { rng.u8(..0x80) }));
        let original = String::from_iter(ascii.chain('\0'..'\u{3100}').chain([' '; 200]));
        for (isa, space) in Isa::available().flat_map(|isa| [(isa, Space::All), (isa, Space::WithinLines)]) {
            let copy = isa.run(Strip { original: &original, space });
            let kept = Vec::from_iter(original.char_indices().filter(|&(_, c)| !space.contains(c)));
            assert_eq!(copy.text, String::from_iter(kept.iter().map(|&(_, c)| c)));
            for ((offset, c), (want, _)) in copy.text.char_indices().zip(kept) {
                assert_eq!(copy.start_in_original(offset), want);
                assert_eq!(copy.end_in_original(offset + c.len_utf8()), want + c.len_utf8());
            }
            assert_eq!(copy.start_in_original(copy.text.len()), original.len());
        }
    }
}
