//! Applies replacements in a file's text to its bytes. No byte outside them is decoded and encoded again.

use std::borrow::Cow;
use std::ops::Range;

use super::decode::{self, Encoding, Transcoder};
use crate::matcher::Replacement;

const NOT_EXACT: &str = "its encoding does not allow changing only the matches";

/// New bytes for a range of a file.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Splice {
    pub range: Range<usize>,
    pub bytes: Vec<u8>,
}

/// A text file's bytes and their text.
pub(crate) struct Decoded<'a> {
    bytes: &'a [u8],
    pub text: Cow<'a, str>,
    /// The parts that are each in one encoding, with where each ends in the text.
    runs: Vec<(Range<usize>, Encoding, usize)>,
}

impl<'a> Decoded<'a> {
    /// `None` if the file is binary.
    pub fn new(bytes: &'a [u8], forced: Option<Encoding>) -> Option<Self> {
        let (text, runs, mut end) = (decode::decode(bytes, forced)?, decode::runs(bytes, forced), 0);
        let is_alone = runs.len() == 1;
        let with_end = |(range, encoding): (Range<usize>, Encoding)| {
            end += if is_alone { text.len() } else { encoding.decode(&bytes[range.clone()]).len() };
            (range, encoding, end)
        };
        Some(Self { bytes, runs: runs.into_iter().map(with_end).collect(), text })
    }

    /// The splices of those replacements that change something, or why the file must be left alone.
    pub fn splices(&self, replacements: &[Replacement]) -> Result<Vec<Splice>, String> {
        let mut cursor =
            Cursor { decoded: self, run: 0, in_text: 0, in_bytes: self.runs.first().map_or(0, |run| run.0.start) };
        let mut splices = Vec::new();
        for Replacement { range, text } in replacements.iter().filter(|it| self.text[it.range.clone()] != it.text) {
            let (start, encoding) = cursor.advance(range.start).ok_or(NOT_EXACT)?;
            let (end, _) = cursor.advance(range.end).ok_or(NOT_EXACT)?;
            // A group would copy the character that stands for a bad byte, and the byte would be lost.
            let has_bad_bytes =
                || encoding.encode(&self.text[range.clone()]).as_deref() != Some(&self.bytes[start..end]);
            if text.contains(char::REPLACEMENT_CHARACTER) && has_bad_bytes() {
                return Err("a replacement would copy bytes that are not valid text".to_owned());
            }
            let bytes = encoding
                .encode(text)
                .ok_or_else(|| format!("{} cannot hold the replacement {text:?}", encoding.name()))?;
            splices.push(Splice { range: start..end, bytes });
        }
        Ok(splices)
    }
}

/// The bytes of `within`, with the splices made. They lie inside it.
pub(crate) fn apply(bytes: &[u8], within: Range<usize>, splices: &[Splice]) -> Vec<u8> {
    let (mut new, mut done) = (Vec::with_capacity(within.len()), within.start);
    for splice in splices {
        new.extend_from_slice(&bytes[done..splice.range.start]);
        new.extend_from_slice(&splice.bytes);
        done = splice.range.end;
    }
    new.extend_from_slice(&bytes[done..within.end]);
    new
}

/// One place, in the text and in the bytes.
struct Cursor<'a> {
    decoded: &'a Decoded<'a>,
    run: usize,
    in_text: usize,
    in_bytes: usize,
}

impl Cursor<'_> {
    /// Moves on to an offset in the text. Returns the same in the bytes, and the encoding there.
    fn advance(&mut self, offset: usize) -> Option<(usize, Encoding)> {
        let Decoded { bytes, text, runs } = self.decoded;
        while runs.get(self.run)?.2 <= offset && self.run + 1 < runs.len() {
            (self.in_text, self.in_bytes, self.run) = (runs[self.run].2, runs[self.run + 1].0.start, self.run + 1);
        }
        let (range, encoding, _) = &runs[self.run];
        self.in_bytes += length_of(text.get(self.in_text..offset)?, &bytes[self.in_bytes..range.end], *encoding)?;
        self.in_text = offset;
        Some((self.in_bytes, *encoding))
    }
}

/// The length of the start of `bytes` that decodes to `text`.
fn length_of(text: &str, bytes: &[u8], encoding: Encoding) -> Option<usize> {
    // Here the meaning of a byte depends on the escape sequences before it.
    if encoding == Encoding::Standard(encoding_rs::ISO_2022_JP) {
        return None;
    }
    if let Some(encoded) = encoding.encode(text).filter(|encoded| bytes.starts_with(encoded)) {
        return Some(encoded.len());
    }
    let (mut transcoder, mut decoded, mut read) = (Transcoder::new(encoding), String::new(), 0);
    while decoded.len() < text.len() && read < bytes.len() {
        transcoder.push(&bytes[read..=read], false, &mut decoded);
        read += 1;
    }
    // A decoder knows that a sequence is bad only once it has read some of what follows.
    (read.saturating_sub(4)..=read).rev().find(|&length| encoding.decode(&bytes[..length]) == text)
}
