//! How bytes become text.
//!
//! A file's first bytes say whether it is binary, or in an encoding that a mark or its zero bytes
//! give away. Any other file is read in blocks of whole lines, which lie at fixed offsets. A block
//! is UTF-8 unless its bytes speak against that, and only then is a legacy encoding guessed, once
//! for the file. So valid UTF-8 is never copied, and a file reads the same whole, block after
//! block, or on many threads at once.

mod encoding;
mod legacy;
mod sniff;
#[cfg(test)]
pub(crate) mod tests;

use std::borrow::Cow;
use std::cell::OnceCell;

pub(crate) use self::encoding::{Encoding, Transcoder};
pub(crate) use self::legacy::{Detector, Legacy};
pub(crate) use self::sniff::{Detected, HEAD, sniff};

use crate::text::lines::next_line_start;

/// Block `n` holds the lines that start in the file's `n`-th stretch of this many bytes. It fits
/// in a core's cache, so it is searched where the read left it.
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

/// The text of bytes that are known to be meant as UTF-8.
pub(crate) fn lossy(bytes: &[u8]) -> Cow<'_, str> {
    simdutf8::basic::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::from)
}

fn decode_mixed(bytes: &[u8]) -> String {
    let legacy = OnceCell::new();
    let guess = || {
        let mut detector = Detector::new();
        let _ = blocks(bytes).try_for_each(|block| detector.feed(block));
        detector.guess()
    };
    blocks(bytes).map(|block| decode_block(block, || *legacy.get_or_init(guess))).collect()
}

/// The text of one block of an unmarked file. `legacy` is asked only if the block is not UTF-8.
pub(crate) fn decode_block(block: &[u8], legacy: impl FnOnce() -> Legacy) -> Cow<'_, str> {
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
