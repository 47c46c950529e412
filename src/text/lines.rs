//! Finding and counting line ends: LF, CRLF and CR, and nothing else.

use std::borrow::Cow;
use std::ops::Range;

/// Where the line that holds `at` starts, or `from` if that is later.
#[inline]
pub(crate) fn line_start(text: &[u8], from: usize, at: usize) -> usize {
    memchr::memrchr2(b'\n', b'\r', &text[from..at]).map_or(from, |end| from + end + 1)
}

/// Where the line that holds `at` ends, before its line end.
#[inline]
pub(crate) fn line_end(text: &[u8], at: usize) -> usize {
    memchr::memchr2(b'\n', b'\r', &text[at..]).map_or(text.len(), |length| at + length)
}

/// Where the next line starts, given where one ends.
#[inline]
pub(crate) fn after_line_end(text: &[u8], end: usize) -> usize {
    text.len().min(end + 1 + usize::from(text[end..].starts_with(b"\r\n")))
}

/// The line whose text or line end holds the byte `at`. Some line starts at `from`.
#[inline]
pub(crate) fn line_around(text: &[u8], from: usize, at: usize) -> Range<usize> {
    let at = at - usize::from(at > from && text[at - 1..].starts_with(b"\r\n"));
    let start = if at == from { from } else { line_start(text, from, at) };
    start..line_end(text, at)
}

/// The first line start at or after `at`, which must be above 0. A trailing CR gives `None`, as an LF may
/// follow.
pub(crate) fn next_line_start(bytes: &[u8], at: usize) -> Option<usize> {
    let end = at - 1 + memchr::memchr2(b'\n', b'\r', bytes.get(at - 1..)?)?;
    Some(end + 1 + usize::from(bytes[end] == b'\r' && *bytes.get(end + 1)? == b'\n'))
}

/// Where the last `count` lines start.
pub(crate) fn start_of_last_lines(mut bytes: &[u8], count: usize) -> usize {
    for _ in (0..count).take(bytes.len()) {
        let line = bytes.strip_suffix(b"\n").unwrap_or(bytes);
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        bytes = &line[..line_start(line, 0, line.len())];
    }
    bytes.len()
}

pub(crate) fn count_line_ends(bytes: &[u8]) -> usize {
    count_line_ends_in(bytes, 0..bytes.len(), memchr::memchr(b'\r', bytes).is_some())
}

/// A CRLF counts where its LF is. A caller that counts many ranges looks for a CR only once.
#[inline]
pub(crate) fn count_line_ends_in(bytes: &[u8], range: Range<usize>, may_have_cr: bool) -> usize {
    let lone_crs = if may_have_cr { count_lone_crs(&bytes[range.clone()], bytes.get(range.end)) } else { 0 };
    bytecount::count(&bytes[range], b'\n') + lone_crs
}

/// Sums in bytes over short runs, which the compiler turns into vector code.
fn count_lone_crs(bytes: &[u8], next: Option<&u8>) -> usize {
    /// The largest multiple of a 32-byte vector whose sum fits in a byte.
    const RUN: usize = 224;
    let Some((&last, firsts)) = bytes.split_last() else { return 0 };
    let in_run = |(these, nexts): (&[u8], &[u8])| {
        let pairs = these.iter().zip(nexts);
        usize::from(
            pairs.fold(0u8, |sum, (&this, &next)| sum.wrapping_add(u8::from((this == b'\r') & (next != b'\n')))),
        )
    };
    firsts.chunks(RUN).zip(bytes[1..].chunks(RUN)).map(in_run).sum::<usize>()
        + usize::from(last == b'\r' && next != Some(&b'\n'))
}

/// The text with each line end as LF.
pub(crate) fn with_line_feeds(text: &str) -> Cow<'_, str> {
    let (mut changed, mut from) = (String::new(), 0);
    for at in memchr::memchr_iter(b'\r', text.as_bytes()) {
        changed.extend([&text[from..at], "\n"]);
        from = after_line_end(text.as_bytes(), at);
    }
    if from == 0 { text.into() } else { (changed + &text[from..]).into() }
}

pub(crate) fn without_last_line_end(text: &str) -> &str {
    let text = text.strip_suffix('\n').unwrap_or(text);
    text.strip_suffix('\r').unwrap_or(text)
}
