//! Formats the splices of a file as a unified diff. As for `patch`, a line is any bytes up to an LF.

use std::ops::Range;
use std::path::Path;

use super::escape::escape_controls;
use super::format::Format;
use super::styles::RESET;
use crate::files::splice::{self, Splice};

const CONTEXT_LINES: usize = 3;
const HEADER: &[u8] = b"\x1B[1m";
const REMOVED: &[u8] = b"\x1B[31m";
const ADDED: &[u8] = b"\x1B[32m";

/// Whole lines of the file, and what they become.
struct Change {
    old: Range<usize>,
    new: Vec<u8>,
}

pub(in crate::cli) fn unified_diff(format: &Format, path: &Path, bytes: &[u8], splices: &[Splice]) -> Vec<u8> {
    let mut writer = Writer { format, out: Vec::new() };
    for prefix in ["--- a/", "+++ b/"] {
        writer.line(HEADER, b"", &header(prefix, path));
    }
    let with_context = |change: &Change| {
        let before: usize = lines(&bytes[..change.old.start]).rev().take(CONTEXT_LINES).map(<[u8]>::len).sum();
        let after: usize = lines(&bytes[change.old.end..]).take(CONTEXT_LINES).map(<[u8]>::len).sum();
        change.old.start - before..change.old.end + after
    };
    let (mut counted, mut lines_before, mut lines_added) = (0, 0, 0);
    for hunk in changes(bytes, splices).chunk_by(|a, b| with_context(b).start <= with_context(a).end) {
        let old = with_context(&hunk[0]).start..with_context(&hunk[hunk.len() - 1]).end;
        lines_before += bytecount::count(&bytes[std::mem::replace(&mut counted, old.start)..old.start], b'\n') as isize;
        let count = |bytes: &[u8]| lines(bytes).count() as isize;
        let growth: isize = hunk.iter().map(|change| count(&change.new) - count(&bytes[change.old.clone()])).sum();
        // An empty range is named by the line before it.
        let range = |before: isize, count: isize| format!("{},{count}", before + isize::from(count > 0));
        let length = count(&bytes[old.clone()]);
        let ranges =
            format!("@@ -{} +{} @@\n", range(lines_before, length), range(lines_before + lines_added, length + growth));
        writer.line(b"", b"", ranges.as_bytes());
        lines_added += growth;
        let mut done = old.start;
        for change in hunk {
            writer.lines(b"", b" ", &bytes[done..change.old.start]);
            writer.lines(REMOVED, b"-", &bytes[change.old.clone()]);
            writer.lines(ADDED, b"+", &change.new);
            done = change.old.end;
        }
        writer.lines(b"", b" ", &bytes[done..old.end]);
    }
    writer.out
}

fn lines(bytes: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n')
}

/// Splices on the same or on adjacent lines are one change.
fn changes(bytes: &[u8], mut splices: &[Splice]) -> Vec<Change> {
    let line_start =
        |from: usize, at: usize| memchr::memrchr(b'\n', &bytes[from..at]).map_or(from, |end| from + end + 1);
    let line_end = |at: usize| memchr::memchr(b'\n', &bytes[at..]).map_or(bytes.len(), |end| at + end + 1);
    let mut changes = Vec::new();
    while let Some(first) = splices.first() {
        let (mut old, mut count) = (line_start(0, first.range.start)..line_end(first.range.end), 1);
        while let Some(next) = splices.get(count).map(|next| &next.range)
            && (next.start <= old.end || line_start(old.end, next.start) == old.end)
        {
            if next.end >= old.end {
                old.end = line_end(next.end);
            }
            count += 1;
        }
        changes.push(Change { new: splice::apply(bytes, old.clone(), &splices[..count]), old });
        splices = &splices[count..];
    }
    changes
}

/// A name with unusual bytes is quoted as in C. One with a space is ended by a tab, as git does it.
fn header(prefix: &str, path: &Path) -> Vec<u8> {
    let name = path.strip_prefix("./").unwrap_or(path).as_os_str().as_encoded_bytes();
    let name = Vec::from_iter(name.iter().map(|&byte| if std::path::is_separator(byte.into()) { b'/' } else { byte }));
    let is_plain =
        |text: &&str| !text.contains(['"', '\\', '\t']) && !text.ends_with(' ') && escape_controls(text) == **text;
    if let Some(name) = str::from_utf8(&name).ok().filter(is_plain) {
        return format!("{prefix}{name}{}\n", if name.contains(' ') { "\t" } else { "" }).into_bytes();
    }
    let escape = |&byte: &u8| match byte {
        b' '..=b'~' if !b"\"\\".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("{}{}\"\n", prefix.replace(' ', " \""), String::from_iter(name.iter().map(escape))).into_bytes()
}

struct Writer<'a> {
    format: &'a Format,
    out: Vec<u8>,
}

impl Writer<'_> {
    fn lines(&mut self, style: &[u8], sign: &[u8], bytes: &[u8]) {
        lines(bytes).for_each(|line| self.line(style, sign, line));
    }

    fn line(&mut self, style: &[u8], sign: &[u8], line: &[u8]) {
        let (content, is_styled) = (line.strip_suffix(b"\n"), self.format.colour && !style.is_empty());
        self.out.extend([if is_styled { style } else { b"" }, sign].into_iter().flatten());
        if self.format.is_interactive() {
            let text = String::from_utf8_lossy(content.map_or(line, |it| it.strip_suffix(b"\r").unwrap_or(it)));
            self.out.extend(escape_controls(&text).as_bytes());
        } else {
            self.out.extend(content.unwrap_or(line));
        }
        self.out.extend(if is_styled { RESET } else { b"" });
        self.out.extend(if content.is_some() { &b"\n"[..] } else { b"\n\\ No newline at end of file\n" });
    }
}
