//! Telling UTF-8 with stray bytes from a legacy encoding, and guessing which one.

use std::ops::{ControlFlow, Range};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use crate::text::lines::{line_end, line_start};

/// This many bytes outside ASCII settle a guess.
const ENOUGH: usize = 4096;
/// So does this much text from the first block that is not UTF-8, however little it shows.
const REACH: usize = 16 * 1024 * 1024;
/// The detector is slow, so of the ASCII around them it sees only this much on each side.
const CONTEXT: usize = 16;

/// How the blocks of a file that are not UTF-8 are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Legacy {
    encoding: &'static encoding_rs::Encoding,
    /// The bad bytes stand apart, as accents and strays do, and unlike the letters of a script
    /// that is not Latin. Such text is hardly ever UTF-8 by chance.
    is_sparse: bool,
}

impl Legacy {
    /// Lines in UTF-8 stay so, as a burst of garbage in a log must not spoil the lines around it.
    pub(super) fn decode(self, block: &[u8]) -> String {
        let legacy = |bytes| self.encoding.decode_without_bom_handling(bytes).0;
        let is_utf8 = |line| if self.is_sparse { !is_foreign(line) } else { is_utf8_beyond_chance(line) };
        let mut text = String::with_capacity(block.len());
        let mut done = 0;
        for line in lines_outside_ascii(block).filter(|line| is_utf8(&block[line.clone()])) {
            text += &legacy(&block[done..line.start]);
            done = line.end;
            text += &super::lossy(&block[line]);
        }
        text + &legacy(&block[done..])
    }
}

/// What the lines of a file that are not UTF-8 have shown so far.
pub(crate) struct Detector {
    detector: EncodingDetector,
    /// Bytes outside ASCII.
    high: usize,
    /// Those of them that have another among the two bytes before.
    close: usize,
    /// Bytes since there was first something to weigh.
    passed: usize,
}

impl Detector {
    pub fn new() -> Self {
        Self { detector: EncodingDetector::new(Iso2022JpDetection::Deny), high: 0, close: 0, passed: 0 }
    }

    /// Takes in one more block, and breaks once it has seen enough.
    pub fn feed(&mut self, block: &[u8]) -> ControlFlow<()> {
        if !self.is_settled() && simdutf8::basic::from_utf8(block).is_err() && !is_mostly_utf8(block) {
            for line in lines_outside_ascii(block).map(|line| &block[line]).filter(|line| is_foreign(line)) {
                self.feed_line(line);
            }
        }
        self.passed = if self.high > 0 { self.passed.saturating_add(block.len()) } else { 0 };
        if self.is_settled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn is_settled(&self) -> bool {
        self.high >= ENOUGH || self.passed >= REACH
    }

    fn feed_line(&mut self, line: &[u8]) {
        let (mut fed, mut previous) = (0, None);
        for at in (0..line.len()).filter(|&at| !line[at].is_ascii()) {
            // To stop inside a character would rule out the right encoding.
            if self.high >= ENOUGH && (fed <= at || self.high >= 16 * ENOUGH) {
                return;
            }
            self.high += 1;
            self.close += usize::from(previous.replace(at).is_some_and(|previous| at - previous <= 2));
            let end = line.len().min(at + 1 + CONTEXT);
            self.detector.feed(&line[fed.max(at.saturating_sub(CONTEXT))..end], false);
            fed = end;
        }
        self.detector.feed(b"\n", false);
    }

    pub fn guess(&self) -> Legacy {
        let guess = self.detector.guess(None, Utf8Detection::Deny);
        let is_sparse = self.close < 2 || self.close * 2 < self.high;
        // In a multi-byte encoding a stray byte would swallow the letter after it.
        let is_rash = !guess.is_single_byte() && self.close < 2;
        let encoding = if is_rash { encoding_rs::WINDOWS_1252 } else { guess };
        Legacy { encoding, is_sparse: is_sparse && encoding.is_single_byte() }
    }
}

/// Whether the characters of several bytes are at least as many as the malformed sequences.
/// Legacy text forms such a character by chance, but several times less often than not.
pub(super) fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (good, bad) = tally(bytes);
    good >= bad
}

fn tally(mut bytes: &[u8]) -> (usize, usize) {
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

/// Whether a line has no more characters of several bytes than malformed sequences.
fn is_foreign(line: &[u8]) -> bool {
    let (good, bad) = tally(line);
    bad >= good
}

/// One Chinese character in eight is, in GBK, a two-byte character of UTF-8 as well.
fn is_utf8_beyond_chance(line: &[u8]) -> bool {
    str::from_utf8(line).is_ok_and(|line| {
        let is_accent_in_word =
            |(a, b): (char, char)| a.min(b).is_ascii_alphabetic() && ('À'..='ž').contains(&a.max(b));
        line.chars().filter(|c| !c.is_ascii()).count() > 4
            || line.chars().any(|c| c.len_utf8() > 2)
            || line.chars().zip(line.chars().skip(1)).any(is_accent_in_word)
    })
}

fn lines_outside_ascii(block: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let at = end + encoding_rs::Encoding::ascii_valid_up_to(&block[end..]);
        let start = line_start(block, end, at);
        end = line_end(block, at);
        (at < block.len()).then_some(start..end)
    })
}
