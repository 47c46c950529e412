//! Distinguishes UTF-8 with a few invalid bytes from a legacy encoding, and guesses which legacy encoding it is.

use std::ops::{ControlFlow, Range};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use super::encoding::Encoding;
use super::locale;
use super::utf8::lossy;
use crate::text::lines::{line_end, line_start};

/// Detection stops after this many non-ASCII bytes. More would improve the guess, but the detector is slow.
const MAX_NON_ASCII: usize = 4096;
/// Detection also stops this many bytes after the first block that is not UTF-8, however few are non-ASCII.
const MAX_SCAN_BYTES: usize = 16 * 1024 * 1024;
/// The detector is slow, so it is given only this much ASCII on each side of a non-ASCII byte.
const CONTEXT: usize = 16;

/// How the blocks of a file that are not UTF-8 are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Legacy {
    encoding: &'static encoding_rs::Encoding,
    /// The invalid bytes are isolated, as with accents and stray bytes, and unlike the letters of a non-Latin
    /// script. Such text is rarely valid UTF-8 by chance.
    is_sparse: bool,
}

impl Legacy {
    pub(super) fn encoding(self) -> Encoding {
        Encoding::Standard(self.encoding)
    }

    /// The lines of a block that are kept as UTF-8, so that garbage in a log does not corrupt the lines around it.
    pub(super) fn utf8_lines(self, block: &[u8]) -> impl Iterator<Item = Range<usize>> {
        let is_utf8 = move |line| if self.is_sparse { !is_legacy_line(line) } else { is_utf8_beyond_chance(line) };
        lines_outside_ascii(block).filter(move |line| is_utf8(&block[line.clone()]))
    }

    pub(super) fn decode(self, block: &[u8]) -> String {
        let legacy = |bytes| self.encoding.decode_without_bom_handling(bytes).0;
        let mut text = String::with_capacity(block.len());
        let mut done = 0;
        for line in self.utf8_lines(block) {
            text += &legacy(&block[done..line.start]);
            done = line.end;
            text += &lossy(&block[line]);
        }
        text + &legacy(&block[done..])
    }
}

/// Guesses a file's legacy encoding from its lines that are not UTF-8.
pub(crate) struct Detector {
    detector: EncodingDetector,
    /// The number of non-ASCII bytes seen.
    non_ascii: usize,
    /// How many of them have another within the two preceding bytes.
    clustered: usize,
    /// The bytes seen since the first block that was fed to the detector.
    scanned: usize,
}

impl Detector {
    pub fn new() -> Self {
        Self { detector: EncodingDetector::new(Iso2022JpDetection::Deny), non_ascii: 0, clustered: 0, scanned: 0 }
    }

    /// Feeds one more block, and breaks once it has seen enough.
    pub fn feed(&mut self, block: &[u8]) -> ControlFlow<()> {
        if !self.is_settled() && simdutf8::basic::from_utf8(block).is_err() && !is_mostly_utf8(block) {
            for line in lines_outside_ascii(block).map(|line| &block[line]).filter(|line| is_legacy_line(line)) {
                self.feed_line(line);
            }
        }
        self.scanned = if self.non_ascii > 0 { self.scanned.saturating_add(block.len()) } else { 0 };
        if self.is_settled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn is_settled(&self) -> bool {
        self.non_ascii >= MAX_NON_ASCII || self.scanned >= MAX_SCAN_BYTES
    }

    fn feed_line(&mut self, line: &[u8]) {
        let (mut fed, mut previous) = (0, None);
        for at in (0..line.len()).filter(|&at| !line[at].is_ascii()) {
            // To stop inside a character would rule out the right encoding.
            if self.non_ascii >= MAX_NON_ASCII && (fed <= at || self.non_ascii >= 16 * MAX_NON_ASCII) {
                return;
            }
            self.non_ascii += 1;
            self.clustered += usize::from(previous.replace(at).is_some_and(|previous| at - previous <= 2));
            let end = line.len().min(at + 1 + CONTEXT);
            self.detector.feed(&line[fed.max(at.saturating_sub(CONTEXT))..end], false);
            fed = end;
        }
        self.detector.feed(b"\n", false);
    }

    pub fn guess(&self) -> Legacy {
        let guess = self.detector.guess(locale::country(), Utf8Detection::Deny);
        let is_sparse = self.clustered < 2 || self.clustered * 2 < self.non_ascii;
        // In a multi-byte encoding a stray byte would swallow the letter after it.
        let is_unreliable = !guess.is_single_byte() && self.clustered < 2;
        let encoding = if is_unreliable { encoding_rs::WINDOWS_1252 } else { guess };
        Legacy { encoding, is_sparse: is_sparse && encoding.is_single_byte() }
    }
}

/// Whether there are at least as many valid multi-byte characters as malformed sequences. Legacy text forms
/// valid ones by chance, but several times less often than malformed ones.
pub(super) fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (good, bad) = count_sequences(bytes);
    good >= bad
}

fn count_sequences(mut bytes: &[u8]) -> (usize, usize) {
    let (mut good, mut bad) = (0, 0);
    loop {
        bytes = &bytes[encoding_rs::Encoding::ascii_valid_up_to(bytes)..];
        let run = bytes.iter().position(u8::is_ascii).unwrap_or(bytes.len());
        if run == 0 {
            return (good, bad);
        }
        for chunk in bytes[..run].utf8_chunks() {
            good += chunk.valid().chars().count();
            bad += usize::from(!chunk.invalid().is_empty());
        }
        bytes = &bytes[run..];
    }
}

/// Whether a line has at least as many malformed sequences as valid multi-byte characters.
fn is_legacy_line(line: &[u8]) -> bool {
    let (good, bad) = count_sequences(line);
    bad >= good
}

/// Whether a line is UTF-8 and unlikely to be so by chance. In GBK, one Chinese character in eight is also a
/// valid two-byte UTF-8 character.
fn is_utf8_beyond_chance(line: &[u8]) -> bool {
    str::from_utf8(line).is_ok_and(|line| {
        let is_accent_in_word =
            |(a, b): (char, char)| a.min(b).is_ascii_alphabetic() && ('À'..='ž').contains(&a.max(b));
        line.chars().filter(|c| !c.is_ascii()).count() > 4
            || line.chars().any(|c| c.len_utf8() > 2)
            || line.chars().zip(line.chars().skip(1)).any(is_accent_in_word)
    })
}

pub(super) fn lines_outside_ascii(block: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let at = end + encoding_rs::Encoding::ascii_valid_up_to(&block[end..]);
        let start = line_start(block, end, at);
        end = line_end(block, at);
        (at < block.len()).then_some(start..end)
    })
}
