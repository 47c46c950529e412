//! Joins long runs of comment lines into one line, before the text is parsed.
//!
//! At each comment line, some scanners read all that follow: Python's to find the next indentation,
//! and JavaScript's to decide on a semicolon. That takes time quadratic in their number.

use std::borrow::Cow;

/// Runs of up to this many lines are left alone: they parse quickly, and skipping them avoids copying the text.
const MAX_RUN: usize = 16;

/// Replaces line ends with spaces, so offsets are preserved. It is harmless if a line that starts with `marker`
/// is really inside a string: the next one is then in a string or a comment, joined or not.
pub(super) fn join_runs<'a>(source: &'a str, marker: &str) -> Cow<'a, str> {
    let (mut joined, mut copied) = (String::new(), 0);
    let (mut run, mut comment_end, mut line_start) = (0, 0, 0);
    for line in source.split_inclusive('\n') {
        let content = line.trim_ascii_start();
        if content.starts_with(marker) {
            run += 1;
            if run > MAX_RUN {
                joined += &source[copied..comment_end];
                joined.extend(std::iter::repeat_n(' ', line_start - comment_end));
                copied = line_start;
            }
            comment_end = line_start + line.trim_ascii_end().len();
        } else if !content.is_empty() {
            run = 0;
        }
        line_start += line.len();
    }
    if copied == 0 { source.into() } else { (joined + &source[copied..]).into() }
}
