//! Finding the ends of lines: LF, CRLF and CR, and nothing else.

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
