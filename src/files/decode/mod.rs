//! Encoding detection and decoding to UTF-8.
//!
//! A file's first bytes show whether it is binary, or in an encoding identified by a byte-order mark (BOM) or by
//! its zero bytes. Any other file is read in blocks of whole lines at fixed offsets. A block is treated as UTF-8
//! unless it is mostly invalid, and only then is a legacy encoding guessed, once per file. So valid UTF-8 is
//! never copied, and a file decodes the same whether it is read whole, block by block, or on many threads.

mod encoding;
mod legacy;
mod locale;
mod sniff;
#[cfg(test)]
pub(crate) mod tests;
mod utf8;

use std::borrow::Cow;
use std::cell::OnceCell;
use std::ops::Range;

pub(crate) use self::encoding::{Encoding, Transcoder};
pub(crate) use self::legacy::{Detector, Legacy};
pub(crate) use self::locale::country;
pub(crate) use self::sniff::{Detected, HEAD, sniff};
pub(super) use self::utf8::lossy;

use crate::text::lines::next_line_start;

/// Block `n` holds the lines that start in the file's `n`-th range of this many bytes. A block fits in a core's
/// cache, so it is still cached when it is searched.
pub(crate) const BLOCK: usize = 256 * 1024;

/// The text of a whole file, or `None` if it is binary. A byte-order mark overrules `forced`.
pub(crate) fn decode(bytes: &[u8], forced: Option<Encoding>) -> Option<Cow<'_, str>> {
    match sniff(bytes, forced) {
        Detected::Binary => None,
        Detected::Known { encoding, bom_len } if encoding == Encoding::UTF_8 => Some(lossy(&bytes[bom_len..])),
        Detected::Known { encoding, bom_len } => {
            let mut text = String::new();
            Transcoder::new(encoding).push(&bytes[bom_len..], true, &mut text);
            Some(text.into())
        }
        Detected::Unmarked => {
            Some(simdutf8::basic::from_utf8(bytes).map_or_else(|_| decode_mixed(bytes).into(), Cow::from))
        }
    }
}

fn decode_mixed(bytes: &[u8]) -> String {
    let legacy = OnceCell::new();
    blocks(bytes).map(|block| decode_block(block, || *legacy.get_or_init(|| guess(bytes)))).collect()
}

/// The encoding in which [`decode`] reads a file, or at least its lines that are not UTF-8. `None` if it is binary.
pub(crate) fn encoding_of(bytes: &[u8], forced: Option<Encoding>) -> Option<Encoding> {
    match sniff(bytes, forced) {
        Detected::Binary => None,
        Detected::Known { encoding, .. } => Some(encoding),
        Detected::Unmarked if blocks(bytes).all(is_read_as_utf8) => Some(Encoding::UTF_8),
        Detected::Unmarked => Some(guess(bytes).encoding()),
    }
}

/// The encoding for an editor, which has one for a whole file: [`encoding_of`], unless UTF-8 fits as many lines.
pub(crate) fn main_encoding(bytes: &[u8], forced: Option<Encoding>) -> Option<Encoding> {
    let encoding = encoding_of(bytes, forced)?;
    if encoding == Encoding::UTF_8 || sniff(bytes, forced) != Detected::Unmarked {
        return Some(encoding);
    }
    let text = decode_mixed(bytes);
    let fitting_lines = |encoding| {
        let whole = decode(bytes, Some(encoding)).unwrap_or_default();
        whole.split(['\n', '\r']).zip(text.split(['\n', '\r'])).filter(|(a, b)| a == b).count()
    };
    Some(if fitting_lines(encoding) > fitting_lines(Encoding::UTF_8) { encoding } else { Encoding::UTF_8 })
}

/// The parts of a text file that [`decode`] reads each in one encoding. ASCII counts as that of [`encoding_of`].
pub(super) fn runs(bytes: &[u8], forced: Option<Encoding>) -> Vec<(Range<usize>, Encoding)> {
    let (detected, encoding) = (sniff(bytes, forced), encoding_of(bytes, forced).unwrap_or(Encoding::UTF_8));
    if detected != Detected::Unmarked || encoding == Encoding::UTF_8 {
        return vec![(detected.bom_len()..bytes.len(), encoding)];
    }
    let (legacy, mut runs, mut start, mut done) = (guess(bytes), Vec::new(), 0, 0);
    for block in blocks(bytes) {
        let in_utf8: Vec<_> = match is_read_as_utf8(block) {
            true => legacy::lines_outside_ascii(block).collect(),
            false => legacy.utf8_lines(block).collect(),
        };
        for line in in_utf8.into_iter().map(|line| start + line.start..start + line.end) {
            runs.extend([(std::mem::replace(&mut done, line.end)..line.start, encoding), (line, Encoding::UTF_8)]);
        }
        start += block.len();
    }
    runs.extend((done < bytes.len()).then_some((done..bytes.len(), encoding)));
    runs
}

fn is_read_as_utf8(block: &[u8]) -> bool {
    simdutf8::basic::from_utf8(block).is_ok() || legacy::is_mostly_utf8(block)
}

fn guess(bytes: &[u8]) -> Legacy {
    let mut detector = Detector::new();
    let _ = blocks(bytes).try_for_each(|block| detector.feed(block));
    detector.guess()
}

/// Decodes one block of a file without a BOM. `legacy` is called only if the block is not UTF-8.
pub(super) fn decode_block(block: &[u8], legacy: impl FnOnce() -> Legacy) -> Cow<'_, str> {
    match simdutf8::basic::from_utf8(block) {
        Ok(text) => text.into(),
        Err(_) if legacy::is_mostly_utf8(block) => String::from_utf8_lossy(block),
        Err(_) => legacy().decode(block).into(),
    }
}

fn blocks(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut start = 0;
    std::iter::from_fn(move || {
        let end = next_line_start(bytes, (start / BLOCK + 1) * BLOCK).unwrap_or(bytes.len());
        let block = &bytes[start..end];
        start = end;
        (!block.is_empty()).then_some(block)
    })
}
