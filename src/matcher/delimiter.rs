//! The regex that separates records, and how to find its matches without reading a text from its start.

use std::ops::Range;

use regex_automata::{Anchored, Input, meta};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look};

use crate::pattern::QueryError;

/// The first look back for a delimiter covers this many bytes, and each further one four times as many.
const LOOK_BACK: usize = if cfg!(test) { 4 } else { 256 };

#[derive(Clone, Debug)]
pub(crate) struct Delimiter {
    pub(super) regex: meta::Regex,
    /// It stays at the start of its record.
    pub(super) is_kept: bool,
    /// The bytes that a match may have.
    may_hold: Box<[bool; 256]>,
}

impl Delimiter {
    pub(super) fn new(source: &str, is_kept: bool) -> Result<Self, QueryError> {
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
        let (hir, mut may_hold) = (any_line_end(hir), Box::new([false; 256]));
        mark_bytes(&hir, &mut may_hold);
        let regex = meta::Builder::new().build_from_hir(&hir);
        let regex = regex.map_err(|_| invalid(0, &"it is over the size limit of a compiled regex"))?;
        Ok(Self { regex, is_kept, may_hold })
    }

    /// The length of the match at the very start of `text`, or 0.
    pub(super) fn leading(&self, text: &str) -> usize {
        self.regex.search_half(&Input::new(text).anchored(Anchored::Yes)).map_or(0, |found| found.offset())
    }

    /// One of the last matches in `within` that a search from its start would find, if it is worth skipping to.
    ///
    /// No match reaches across a byte that none can hold. So a search between two such bytes finds the same matches
    /// there as a search of the whole text.
    pub(super) fn near_end_of(&self, text: &str, within: Range<usize>) -> Option<Range<usize>> {
        let boundary_before = |end: usize| {
            let bytes = text.as_bytes().get(within.start..end)?;
            Some(within.start + bytes.iter().rposition(|&byte| !self.may_hold[usize::from(byte)])?)
        };
        let (mut end, mut length) = (boundary_before(within.end)?, LOOK_BACK);
        loop {
            let start = boundary_before(end.checked_sub(length)?)?;
            if let Some(found) = self.regex.find_iter(Input::new(text).range(start..end)).last() {
                return Some(found.range());
            }
            (end, length) = (start, length.saturating_mul(4));
        }
    }
}

fn mark_bytes(hir: &Hir, may_hold: &mut [bool; 256]) {
    match hir.kind() {
        HirKind::Literal(literal) => literal.0.iter().for_each(|&byte| may_hold[usize::from(byte)] = true),
        HirKind::Class(Class::Bytes(class)) => {
            class.iter().for_each(|range| may_hold[range.start().into()..=range.end().into()].fill(true));
        }
        HirKind::Class(Class::Unicode(class)) => {
            for range in class.iter() {
                let last = if range.end().is_ascii() { range.end() as usize } else { 0xff };
                may_hold[(range.start() as usize).min(0x80)..=last].fill(true);
            }
        }
        kind => kind.subs().iter().for_each(|sub| mark_bytes(sub, may_hold)),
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
