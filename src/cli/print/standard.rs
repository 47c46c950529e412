//! The default, grep-like output: `path:line:column:cost:text`, or those of the fields that are enabled.

use std::ops::Range;
use std::path::Path;

use super::escape::{escape_controls, escape_path};
use super::format::{Format, Names};
use super::number::push_number;
use super::stdout::FileBuffer;
use crate::engine::Span;
use crate::grep::context::Record;
use crate::matcher::Records;
use crate::pattern::Cost;
use crate::text::Preview;

pub(super) const PATH: &[u8] = b"\x1B[35m";
pub(super) const LINE: &[u8] = b"\x1B[32m";
const COST: &[u8] = b"\x1B[36m";
pub(super) const MATCH: &[u8] = b"\x1B[1;31m";
pub(super) const NOTE: &[u8] = b"\x1B[2m";
pub(super) const RESET: &[u8] = b"\x1B[0m";

/// How long lines are clipped, in the modes that clip them.
const PREVIEW: Preview = Preview { longest: 1000, length: 240, lead: 80, keeps_length: true };

/// A file's name as it is printed: its raw bytes, or escaped for a terminal.
pub(super) fn name(format: &Format, path: &Path) -> Vec<u8> {
    let (start, end) = if format.colour { (PATH, RESET) } else { Default::default() };
    if format.is_interactive() {
        [start, escape_path(path).as_bytes(), end].concat()
    } else {
        path.as_os_str().as_encoded_bytes().to_vec()
    }
}

/// One line of a record.
#[derive(Clone, Copy)]
struct Line<'a> {
    record: &'a Record<'a>,
    number: u64,
    start: usize,
    end: usize,
}

pub(super) struct LineWriter<'a, 'output> {
    pub format: &'a Format,
    pub name: &'a [u8],
    pub buffer: &'a mut FileBuffer<'output>,
}

impl LineWriter<'_, '_> {
    /// Writes the name and what ends it.
    pub fn name(&mut self, end: u8) {
        self.buffer.bytes.extend_from_slice(self.name);
        self.buffer.bytes.push(if self.format.null { 0 } else { end });
    }

    pub fn record(&mut self, record: &Record<'_>) {
        let whole = Line { record, number: record.line, start: 0, end: record.text.len() };
        if self.format.records_are_lines || record.text.is_empty() {
            return self.line(whole, record.spans);
        }
        let mut spans = record.spans;
        for (number, Range { start, end }) in (record.line..).zip(Records::Lines.split(record.text)) {
            spans = &spans[spans.partition_point(|span| span.end <= start && span.start < start)..];
            let reaching = &spans[..spans.partition_point(|span| span.start <= end)];
            self.line(Line { record, number, start, end }, reaching);
        }
    }

    /// `spans` are those that reach into the line.
    fn line(&mut self, line: Line<'_>, spans: &[Span]) {
        let Format { only_matching, vimgrep, is_terminal, .. } = *self.format;
        if !(only_matching || vimgrep) || line.record.spans.is_empty() {
            self.prefix(line, line.record.cost.map(|_| 1), line.record.cost);
            if line.start == 0 {
                self.text(line.record.lead);
            }
            return self.body(line, spans, is_terminal);
        }
        for span in spans {
            let (start, end) = (span.start.max(line.start), span.end.min(line.end));
            let is_shown = if only_matching { start < end } else { start == span.start };
            if is_shown {
                self.prefix(line, Some(start - line.start + 1), Some(span.cost));
                // Without clipping, a long line would be printed in full for each of its matches.
                let (shown, clips) =
                    if only_matching { (Line { start, end, ..line }, is_terminal) } else { (line, true) };
                self.body(shown, std::slice::from_ref(span), clips);
            }
        }
    }

    fn prefix(&mut self, line: Line<'_>, column: Option<usize>, cost: Option<Cost>) {
        let format = self.format;
        let separator = if line.record.cost.is_some() { b':' } else { b'-' };
        if format.names == Names::EachLine {
            self.name(separator);
        }
        let mut field = |style, value: Option<u64>| {
            if let Some(value) = value {
                self.paint(style, |out| push_number(out, value));
                self.buffer.bytes.push(separator);
            }
        };
        field(LINE, format.line_numbers.then_some(line.number));
        field(LINE, column.filter(|_| format.vimgrep).map(|column| column as u64));
        field(COST, cost.filter(|_| format.costs).map(u64::from));
    }

    fn body(&mut self, line: Line<'_>, spans: &[Span], clips: bool) {
        let text = line.record.text;
        let is_clipped = clips && line.end - line.start > PREVIEW.longest;
        let Range { start, end } = if is_clipped { preview(line, spans) } else { line.start..line.end };
        if start > line.start {
            self.note("…");
        }
        let (mut done, mut shown) = (start, 0);
        for span in spans.iter().filter(|span| span.end > start && span.start < end && span.start < span.end) {
            self.text(&text[done..span.start.max(done)]);
            let found = &text[span.start.max(done)..span.end.min(end)];
            self.style(MATCH);
            self.text(found);
            self.style(RESET);
            (done, shown) = (span.end.min(end), shown + 1);
        }
        self.text(&text[done..end]);
        if end < line.end {
            self.note("…");
        }
        if is_clipped && spans.len() > shown.max(1) {
            self.note(&format!(" [{} more on this line]", spans.len() - shown));
        }
        self.buffer.bytes.push(b'\n');
        self.buffer.flush_if_full();
    }

    fn text(&mut self, text: &str) {
        if self.format.is_interactive() {
            self.buffer.bytes.extend_from_slice(escape_controls(text).as_bytes());
        } else {
            self.buffer.bytes.extend_from_slice(text.as_bytes());
        }
    }

    fn note(&mut self, note: &str) {
        self.paint(NOTE, |out| out.extend(note.as_bytes()));
    }

    fn paint(&mut self, style: &[u8], write: impl FnOnce(&mut Vec<u8>)) {
        self.style(style);
        write(&mut self.buffer.bytes);
        self.style(RESET);
    }

    fn style(&mut self, code: &[u8]) {
        if self.format.colour {
            self.buffer.bytes.extend_from_slice(code);
        }
    }
}

fn preview(line: Line<'_>, spans: &[Span]) -> Range<usize> {
    let focus = spans.iter().min_by_key(|span| span.cost).map_or(line.start, |span| span.start);
    let shown = PREVIEW.clip(&line.record.text[line.start..line.end], focus.saturating_sub(line.start));
    line.start + shown.start..line.start + shown.end
}
