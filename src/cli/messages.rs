//! Errors, warnings and hints on standard error, with control characters escaped.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use unicode_width::UnicodeWidthStr;

use super::args::wildcards::has_wildcard;
use super::print::{escape_controls, escape_path};
use crate::files::walk::AllIgnored;
use crate::matcher::{Matcher, Query};
use crate::pattern::{QueryError, Syntax};

/// How many bytes of an invalid pattern are shown on each side of the error.
const ERROR_CONTEXT_BYTES: usize = 48;

/// Why a run cannot continue, or a file cannot be searched. The text is safe to print to a terminal.
#[derive(Debug)]
pub(super) struct Failure(String);

impl Failure {
    pub fn about(path: &Path, cause: impl Display) -> Self {
        // Windows would only call the name invalid.
        if cfg!(windows) && has_wildcard(path) {
            return Self(format!("{}: no such file", escape_path(path)));
        }
        Self(format!("{}: {}", escape_path(path), escape_controls(&cause.to_string())))
    }
}

impl From<&str> for Failure {
    fn from(message: &str) -> Self {
        Self(escape_controls(message).into_owned())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        error.to_string().as_str().into()
    }
}

impl From<QueryError> for Failure {
    fn from(error: QueryError) -> Self {
        let place = error.pattern().zip(error.offset()).map(|(pattern, offset)| point_at(pattern, offset));
        Self(format!("{}{}", escape_controls(&error.to_string()), place.unwrap_or_default()))
    }
}

impl Failure {
    /// For a query that does not compile. A pattern that is a valid literal was probably meant as one.
    pub fn of_query(error: QueryError, query: &Query) -> Self {
        let is_regex = error.pattern().is_some() && query.syntax == Syntax::Regex;
        let literal = || Query { syntax: Syntax::Literal, ..query.clone() };
        let hint =
            if is_regex && Matcher::new(&literal()).is_ok() { "\n    -F searches for the text as it is" } else { "" };
        Self(Self::from(error).0 + hint)
    }
}

/// Escaped because clap quotes arguments, and a shell glob can turn any file name into an argument.
impl From<clap::Error> for Failure {
    fn from(error: clap::Error) -> Self {
        let message = error.render().to_string();
        let lines = message.strip_prefix("error: ").unwrap_or(&message).lines();
        Self(Vec::from_iter(lines.map(escape_controls)).join("\n"))
    }
}

fn point_at(pattern: &str, offset: usize) -> String {
    let at = pattern.floor_char_boundary(offset);
    let start = pattern.floor_char_boundary(at.saturating_sub(ERROR_CONTEXT_BYTES));
    let end = pattern.ceil_char_boundary(at + ERROR_CONTEXT_BYTES);
    let shown = |text| escape_controls(text).replace('\t', " ");
    let before = format!("{}{}", if start > 0 { "…" } else { "" }, shown(&pattern[start..at]));
    let after = format!("{}{}", shown(&pattern[at..end]), if end < pattern.len() { "…" } else { "" });
    format!("\n    {before}{after}\n    {}^", " ".repeat(before.width()))
}

pub(super) fn fail(failure: &Failure) {
    write_message(&failure.0);
}

/// Uses one write, so that messages from different threads do not interleave. Write errors are ignored, as there is
/// nowhere to report them.
fn write_message(message: &str) {
    let _ = io::stderr().write_all(format!("nearmiss: {message}\n").as_bytes());
}

pub(super) fn no_file_searched() {
    write_message(&no_file_advice(""));
}

fn no_file_advice(skipped: &str) -> String {
    format!("no file was searched{skipped}; check -g and -t, or try --no-ignore")
}

pub(super) fn guessed_encodings() {
    write_message("the encoding of some files was guessed, and may be wrong; --encoding names it");
}

/// In ripgrep, `-d` is the depth.
pub(super) fn digits_as_delimiter(digits: &str) {
    write_message(&format!(
        "-d {digits} separates records at {digits}; for a depth of folders, use --max-depth {digits}"
    ));
}

pub(super) fn line_end_in_pattern() {
    write_message("the pattern has a line end, but each line is searched by itself; -U searches across lines");
}

pub(super) fn replaced(matches: usize, files: usize) {
    let (es, s) = (if matches == 1 { "" } else { "es" }, if files == 1 { "" } else { "s" });
    write_message(&format!("replaced {matches} match{es} in {files} file{s}"));
}

pub(super) fn all_ignored(ignored: &AllIgnored) {
    fail(&Failure::about(&ignored.root, format!("{ignored}; --no-ignore searches them")));
}

/// Tells a user at a terminal what `--closest` has hidden.
pub(super) fn left_out(count: u64, is_lower_bound: bool, are_lines: bool) {
    let (at_least, what) = (if is_lower_bound { "at least " } else { "" }, if are_lines { "line" } else { "record" });
    match count {
        0 => {}
        1 => write_message(&format!("{at_least}1 more {what} matches with more typos; --all shows it")),
        _ => write_message(&format!("{at_least}{count} more {what}s match with more typos; --all shows them")),
    }
}

/// Tells a user at a terminal why nothing was printed, and what to try.
pub(super) fn nothing_found(matcher: &Matcher, searched: u64, binary: u64) {
    let query = matcher.query();
    let files = |count| if count == 1 { "1 file".to_owned() } else { format!("{count} files") };
    let skipped = if binary > 0 { format!(" ({} skipped as binary)", files(binary)) } else { String::new() };
    let place = if searched > 1 || binary > 0 { format!(" in {}{skipped}", files(searched)) } else { String::new() };
    let can_raise =
        !query.invert && !query.filters_spans() && !query.patterns.is_empty() && query.syntax != Syntax::Subsequence;
    write_message(&match matcher.budget().filter(|_| can_raise) {
        _ if searched == 0 => no_file_advice(&skipped),
        None => format!("no match{place}"),
        Some(budget) => {
            let origin = if query.has_budget() { "" } else { " (auto)" };
            let higher = matcher.problems().map(|problem| problem.budget + problem.cost_table.weights.flat()).max();
            let raise = higher.filter(|&higher| higher <= 254).map(|higher| format!("-k {higher} allows more, and "));
            let best = if query.has_budget() { "--best without a budget" } else { "--best" };
            let raise = raise.unwrap_or_default();
            format!("no match within a budget of {budget}{origin}{place}\n          {raise}{best} shows the closest")
        }
    });
}
