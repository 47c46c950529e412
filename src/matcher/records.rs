//! Splits a text into records, the units that match or do not: lines, or the text between matches of a delimiter.

use std::ops::Range;

use regex_automata::Input;

use super::delimiter::Delimiter;
use super::query::Query;
use crate::pattern::QueryError;
use crate::text::lines::{after_line_end, line_end, without_last_line_end};

/// A delimiter is taken to depend on no more text after it than this.
const LOOK_AHEAD: usize = if cfg!(test) { 400 } else { 4096 };

/// How a text is cut. No record ends with a line end, and none starts at the end of the text.
#[derive(Clone, Debug)]
pub(crate) enum Records {
    /// Ended by LF, CRLF or CR.
    Lines,
    /// Each non-empty match of the regex starts a record. Unless it is kept, it is part of none.
    Delimited(Delimiter),
    /// The whole text is searched at once. A hit is some lines, and every other line is a record.
    Multiline,
}

impl Records {
    pub fn of(query: &Query) -> Result<Self, QueryError> {
        match &query.delimiter {
            Some(source) => Delimiter::new(source, query.keep_delimiter).map(Self::Delimited),
            None => Ok(if query.is_multiline() { Self::Multiline } else { Self::Lines }),
        }
    }

    pub fn are_lines(&self) -> bool {
        matches!(self, Self::Lines)
    }

    pub fn are_delimited(&self) -> bool {
        matches!(self, Self::Delimited(_))
    }

    /// The records of `text`, in order.
    pub fn split<'a>(&'a self, text: &'a str) -> Split<'a> {
        let delimiter = if let Self::Delimited(delimiter) = self { Some(delimiter) } else { None };
        Split { text, delimiter, last_delimiter: 0..delimiter.map_or(0, |it| it.leading(text)) }
    }

    /// The delimiter just before the record at `start`, if it begins their line: the `From ` of a mail.
    pub fn lead<'a>(&self, text: &'a str, start: usize) -> &'a str {
        /// A delimiter is looked for no further back than this.
        const LONGEST: usize = 256;
        let Self::Delimited(Delimiter { regex, is_kept: false, .. }) = self else { return "" };
        let from = text.ceil_char_boundary(start.saturating_sub(LONGEST));
        let Some(line) = text[from..start].rfind(['\n', '\r']).map(|end| from + end + 1).or((from == 0).then_some(0))
        else {
            return "";
        };
        let found = regex.search(&Input::new(text).range(line..start));
        if found.is_some_and(|found| found.range() == (line..start)) { &text[line..start] } else { "" }
    }

    /// For a text of which more is to come: the last offset, if any, where it can be cut so that
    /// the two parts have the same records as the whole.
    pub(super) fn last_cut(&self, text: &str) -> Option<usize> {
        let Self::Delimited(delimiter) = self else {
            // A last CR may be half of a CRLF.
            let settled = text.strip_suffix('\r').unwrap_or(text);
            return memchr::memrchr2(b'\n', b'\r', settled.as_bytes()).map(|end| end + 1);
        };
        let near_end = delimiter.near_end_of(text, 0..text.len().saturating_sub(3 * LOOK_AHEAD));
        near_end.and_then(|it| last_cut_after(delimiter, text, it.end)).or_else(|| last_cut_after(delimiter, text, 0))
    }
}

/// `from` is 0 or the end of a delimiter.
fn last_cut_after(Delimiter { regex, .. }: &Delimiter, text: &str, from: usize) -> Option<usize> {
    /// Each try reads that much again. If all fail, the caller comes back with more text.
    const MAX_TRIES: usize = 64;
    let settled = regex.find_iter(Input::new(text).range(from..)).take_while(|it| it.end() + LOOK_AHEAD <= text.len());
    let found: Vec<Range<usize>> = settled.map(|found| found.range()).collect();
    let start_after = |delimiters: usize| delimiters.checked_sub(1).map_or(from, |last| found[last].end);
    let keeps_records = |&at: &usize| {
        let (first, second) = text.split_at(found[at].start);
        // A blank record at the end of the first part would be dropped.
        let is_blank = first[start_after(at)..].trim_matches(['\n', '\r']).is_empty();
        // Assertions such as `$` would treat the cut as an end of the text, on both sides of it.
        let near = found[..at].partition_point(|delimiter| delimiter.end + LOOK_AHEAD <= first.len());
        let before_cut = regex.find_iter(Input::new(first).range(start_after(near)..)).map(|it| it.range());
        !is_blank
            && (from == 0 || from + LOOK_AHEAD <= first.len())
            && before_cut.eq(found[near..at].iter().cloned())
            && regex.find(second).is_some_and(|alone| alone.range() == (0..found[at].len()))
    };
    (0..found.len()).rev().take(MAX_TRIES).find(keeps_records).map(|at| found[at].start)
}

/// The records of a text, in order.
pub(crate) struct Split<'a> {
    text: &'a str,
    delimiter: Option<&'a Delimiter>,
    /// The delimiter or line end before the next record.
    last_delimiter: Range<usize>,
}

impl Split<'_> {
    /// No further record starts before this offset.
    pub(super) fn next_start(&self) -> usize {
        if self.delimiter.is_some_and(|it| it.is_kept) { self.last_delimiter.start } else { self.last_delimiter.end }
    }

    /// Leaves out most of the delimited records that end before `offset`, without reading them.
    pub(super) fn skip_towards(&mut self, offset: usize) {
        if let Some(found) = self.delimiter.and_then(|it| it.near_end_of(self.text, self.last_delimiter.end..offset)) {
            self.last_delimiter = found;
        }
    }
}

impl Iterator for Split<'_> {
    type Item = Range<usize>;

    #[inline]
    fn next(&mut self) -> Option<Range<usize>> {
        let (text, start) = (self.text, self.next_start());
        let Some(Delimiter { regex, .. }) = self.delimiter else {
            let end = (start < text.len()).then(|| line_end(text.as_bytes(), start))?;
            self.last_delimiter = end..after_line_end(text.as_bytes(), end);
            return Some(start..end);
        };
        let delimiter = regex.search(&Input::new(text).range(self.last_delimiter.end..)).map(|found| found.range());
        self.last_delimiter = delimiter.clone().unwrap_or(text.len()..text.len());
        let record = without_last_line_end(&text[start..self.last_delimiter.start]);
        (delimiter.is_some() || !record.is_empty()).then_some(start..start + record.len())
    }
}
