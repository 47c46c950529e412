//! Splits a text into records, the units that match or do not: lines, or the text between matches of a delimiter.

use std::ops::Range;

use regex_automata::{Input, meta};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look};

use super::query::Query;
use crate::pattern::QueryError;
use crate::text::lines::{after_line_end, line_end, without_last_line_end};

/// How a text is cut. No record ends with a line end, and none starts at the end of the text.
#[derive(Clone, Debug)]
pub(crate) enum Records {
    /// Ended by LF, CRLF or CR.
    Lines,
    /// Each non-empty match of the regex starts a record. Unless it is kept, it is part of none.
    Delimited { regex: meta::Regex, is_kept: bool },
    /// The whole text is searched at once. A hit is some lines, and every other line is a record.
    Multiline,
}

impl Records {
    pub fn of(query: &Query) -> Result<Self, QueryError> {
        let Some(source) = &query.delimiter else {
            return Ok(if query.is_multiline() { Self::Multiline } else { Self::Lines });
        };
        let invalid = |offset, cause: &dyn ToString| {
            QueryError::at(offset, format!("in the delimiter: {}", cause.to_string())).in_pattern(source)
        };
        let hir = regex_syntax::ParserBuilder::new().multi_line(true).crlf(true).build().parse(source);
        let hir = hir.map_err(|error| match &error {
            regex_syntax::Error::Parse(error) => invalid(error.span().start.offset, error.kind()),
            regex_syntax::Error::Translate(error) => invalid(error.span().start.offset, error.kind()),
            error => invalid(0, error),
        })?;
        if may_match_empty(&hir) {
            return Err(invalid(0, &"it must match at least one character"));
        }
        let regex = meta::Builder::new().build_from_hir(&any_line_end(hir));
        let regex = regex.map_err(|_| invalid(0, &"it is over the size limit of a compiled regex"))?;
        Ok(Self::Delimited { regex, is_kept: query.keep_delimiter })
    }

    pub fn are_lines(&self) -> bool {
        matches!(self, Self::Lines)
    }

    pub fn are_delimited(&self) -> bool {
        matches!(self, Self::Delimited { .. })
    }

    /// The records of `text`, in order.
    pub fn split<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Range<usize>> + 'a {
        let mut from = match self {
            Self::Delimited { regex, .. } => {
                let leading = regex.search_half(&Input::new(text).anchored(regex_automata::Anchored::Yes));
                leading.map_or(0, |found| found.offset())
            }
            Self::Lines | Self::Multiline => 0,
        };
        let mut delimiter_start = 0;
        std::iter::from_fn(move || {
            let start = from;
            let Self::Delimited { regex, is_kept } = self else {
                let end = (start < text.len()).then(|| line_end(text.as_bytes(), start))?;
                from = after_line_end(text.as_bytes(), end);
                return Some(start..end);
            };
            let delimiter = regex.search(&Input::new(text).range(start..)).map(|found| found.range());
            let Range { start: end, end: next } = delimiter.clone().unwrap_or(text.len()..text.len());
            from = next;
            let start = if *is_kept { std::mem::replace(&mut delimiter_start, end) } else { start };
            let record = without_last_line_end(&text[start..end]);
            (delimiter.is_some() || !record.is_empty()).then_some(start..start + record.len())
        })
    }

    /// The delimiter just before the record at `start`, if it begins their line: the `From ` of a mail.
    pub fn lead<'a>(&self, text: &'a str, start: usize) -> &'a str {
        /// A delimiter is looked for no further back than this.
        const LONGEST: usize = 256;
        let Self::Delimited { regex, is_kept: false } = self else { return "" };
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
        /// A delimiter is taken to depend on no more text after it than this.
        const LOOK_AHEAD: usize = 4096;
        /// Each try reads that much again. If all fail, the caller comes back with more text.
        const MAX_TRIES: usize = 64;
        let Self::Delimited { regex, .. } = self else {
            // A last CR may be half of a CRLF.
            let settled = text.strip_suffix('\r').unwrap_or(text);
            return memchr::memrchr2(b'\n', b'\r', settled.as_bytes()).map(|end| end + 1);
        };
        let settled = regex.find_iter(text).take_while(|found| found.end() + LOOK_AHEAD <= text.len());
        let found: Vec<Range<usize>> = settled.map(|found| found.range()).collect();
        let start_after = |delimiters: usize| delimiters.checked_sub(1).map_or(0, |last| found[last].end);
        let keeps_records = |&at: &usize| {
            let (first, second) = text.split_at(found[at].start);
            // A blank record at the end of the first part would be dropped.
            let is_blank = first[start_after(at)..].trim_matches(['\n', '\r']).is_empty();
            // Assertions such as `$` would treat the cut as an end of the text, on both sides of it.
            let near = found[..at].partition_point(|delimiter| delimiter.end + LOOK_AHEAD <= first.len());
            let before_cut = regex.find_iter(Input::new(first).range(start_after(near)..)).map(|it| it.range());
            !is_blank
                && before_cut.eq(found[near..at].iter().cloned())
                && regex.find(second).is_some_and(|alone| alone.range() == (0..found[at].len()))
        };
        (0..found.len()).rev().take(MAX_TRIES).find(keeps_records).map(|at| found[at].start)
    }
}

/// `minimum_len` cannot tell: it is unknown for a regex with a part that never matches, such as `[a&&b]|`.
fn may_match_empty(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => true,
        HirKind::Literal(_) | HirKind::Class(_) => false,
        HirKind::Repetition(repetition) => repetition.min == 0 || may_match_empty(&repetition.sub),
        HirKind::Capture(capture) => may_match_empty(&capture.sub),
        HirKind::Concat(parts) => parts.iter().all(may_match_empty),
        HirKind::Alternation(parts) => parts.iter().any(may_match_empty),
    }
}

/// Makes each `\n` of a regex match LF, CRLF or CR, so that `\n\n+` separates paragraphs in any file.
fn any_line_end(hir: Hir) -> Hir {
    let line_end = || {
        let lone_cr = Hir::concat(vec![Hir::literal(*b"\r"), Hir::look(Look::StartCRLF)]);
        Hir::alternation(vec![Hir::literal(*b"\r\n"), Hir::literal(*b"\n"), lone_cr])
    };
    match hir.kind() {
        HirKind::Literal(literal) => {
            let piece = |&byte: &u8| if byte == b'\n' { line_end() } else { Hir::literal([byte]) };
            Hir::concat(literal.0.iter().map(piece).collect())
        }
        HirKind::Class(Class::Unicode(class))
            if class.iter().any(|range| (range.start()..=range.end()).contains(&'\n')) =>
        {
            let mut rest = class.clone();
            rest.difference(&ClassUnicode::new(['\n', '\r'].map(|c| ClassUnicodeRange::new(c, c))));
            Hir::alternation(vec![line_end(), Hir::class(Class::Unicode(rest))])
        }
        HirKind::Repetition(repetition) => Hir::repetition(repetition.with(any_line_end((*repetition.sub).clone()))),
        HirKind::Capture(capture) => any_line_end((*capture.sub).clone()),
        HirKind::Concat(parts) => Hir::concat(parts.iter().cloned().map(any_line_end).collect()),
        HirKind::Alternation(parts) => Hir::alternation(parts.iter().cloned().map(any_line_end).collect()),
        HirKind::Empty | HirKind::Look(_) | HirKind::Class(_) => hir,
    }
}
