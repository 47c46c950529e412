//! Composes letters with their marks, as in Unicode's NFC, and maps offsets back to the text as it was saved.
//!
//! Unlike NFC it changes only letters that a mark follows, so text without marks stays exactly as it is.

use std::borrow::Cow;
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::{canonical_combining_class, compose};

use super::marks::{is_mark, next_mark};

/// A text in the form that is searched. Composing never crosses a line end.
pub(crate) struct Composed<'a> {
    saved: &'a str,
    text: Cow<'a, str>,
    /// The offsets in `text` and in `saved` after each character that changed.
    anchors: Vec<(usize, usize)>,
}

impl<'a> Composed<'a> {
    /// `saved` as it is, for a search that does not compose.
    pub fn unchanged(saved: &'a str) -> Self {
        Self { saved, text: Cow::Borrowed(saved), anchors: Vec::new() }
    }

    pub fn new(saved: &'a str) -> Self {
        let (mut text, mut anchors) = (String::new(), Vec::new());
        let (mut read, mut copied, mut letters) = (0, 0, Vec::new());
        while let Some(mark) = next_mark(saved, read) {
            let cluster = cluster_around(saved, read, mark);
            read = cluster.end;
            let old = &saved[cluster.clone()];
            compose_cluster(old, &mut letters);
            // Each new character needs an old one of its own, or a span of it would be empty.
            let Some(merged) = old.chars().count().checked_sub(letters.len()) else { continue };
            let same = old.chars().zip(&letters).take_while(|&(old, &new)| old == new).count();
            // The first character that differs stands for all that were merged.
            let ends = old.char_indices().map(|(at, c)| cluster.start + at + c.len_utf8()).skip(same + merged);
            let mut start = cluster.start + letters[..same].iter().map(|c| c.len_utf8()).sum::<usize>();
            for (&letter, end) in letters[same..].iter().zip(ends) {
                text.push_str(&saved[copied..start]);
                text.push(letter);
                anchors.push((text.len(), end));
                (start, copied) = (end, end);
            }
        }
        if anchors.is_empty() {
            return Self::unchanged(saved);
        }
        text.push_str(&saved[copied..]);
        Self { saved, text: Cow::Owned(text), anchors }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn is_changed(&self) -> bool {
        !self.anchors.is_empty()
    }

    /// Where a character boundary of [`text`](Self::text) lies in the saved text.
    #[inline]
    pub fn saved_offset(&self, offset: usize) -> usize {
        let before = &self.anchors[..self.anchors.partition_point(|&(at, _)| at <= offset)];
        before.last().map_or(offset, |&(in_text, in_saved)| in_saved + (offset - in_text))
    }

    #[inline]
    pub fn saved_range(&self, range: Range<usize>) -> Range<usize> {
        self.saved_offset(range.start)..self.saved_offset(range.end)
    }

    /// How a range of [`text`](Self::text) was saved.
    pub fn saved_text(&self, range: Range<usize>) -> &'a str {
        &self.saved[self.saved_range(range)]
    }
}

/// The letter before the mark at `mark`, with all that is attached to it. It starts no earlier than `from`.
fn cluster_around(text: &str, from: usize, mark: usize) -> Range<usize> {
    let is_base = |c: char| c.is_ascii() || canonical_combining_class(c) == 0;
    let start = from + text[from..mark].rfind(is_base).unwrap_or(0);
    start..text[mark..].find(|c| is_base(c) && !is_mark(c)).map_or(text.len(), |length| mark + length)
}

fn compose_cluster(cluster: &str, letters: &mut Vec<char>) {
    letters.clear();
    // Nearly always the marks merge one by one into a single letter, which is much faster to try.
    let mut chars = cluster.chars();
    match chars.next().and_then(|base| chars.try_fold(base, compose)) {
        Some(letter) => letters.push(letter),
        None => letters.extend(cluster.nfc()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_character_composes_from_its_parts_and_is_left_alone_without_them() {
        for c in '\0'..=char::MAX {
            let (alone, parts) = (c.to_string(), String::from_iter(c.nfd()));
            assert!(!Composed::new(&alone).is_changed(), "{c:?}");
            if parts != alone {
                assert_eq!(Composed::new(&parts).text(), String::from_iter(c.nfc()), "{c:?}");
            }
        }
    }

    #[test]
    fn any_mix_of_marks_stays_equivalent_and_maps_back_in_order() {
        let letters = "ae\n\rêơ=か하\u{301}\u{302}\u{323}\u{31b}\u{338}\u{344}\u{341}\u{5b0}\u{3099}\u{1112}\u{1161}\u{11ab}\
                       \u{958}\u{93c}\u{212b}\u{bc6}\u{bbe}\u{113c2}";
        let (letters, mut random) = (Vec::from_iter(letters.chars()), fastrand::Rng::with_seed(1));
        for _ in 0..20_000 {
            let saved = String::from_iter((0..random.usize(..9)).map(|_| letters[random.usize(..letters.len())]));
            let composed = Composed::new(&saved);
            assert!(composed.text().nfd().eq(saved.nfd()), "{saved:?}");
            assert_eq!(composed.saved_text(0..composed.text().len()), saved);
            for (at, c) in composed.text().char_indices() {
                let old = composed.saved_text(at..at + c.len_utf8());
                assert!(!old.is_empty() && (!c.is_ascii_control() || old == c.to_string()), "{saved:?}");
            }
        }
    }
}
