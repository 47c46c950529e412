//! The default, grep-like output: `path:line:column:offset:cost:text`, or those of the fields that are enabled.

use std::ops::Range;
use std::path::Path;

use super::escape::{escape_controls, escape_path};
use super::format::{Format, Names};
use super::link::Link;
use super::number::push_number;
use super::stdout::FileBuffer;
use super::styles::{COST, NOTE, RESET};
use crate::engine::Span;
use crate::grep::context::Record;
use crate::matcher::Records;
use crate::pattern::Cost;
use crate::text::Preview;

/// How long lines are clipped, in the modes that clip them.
const PREVIEW: Preview = Preview { longest: 1000, length: 240, lead: 80, keeps_length: true };

/// A file's name as it is printed: its raw bytes, or escaped for a terminal.
pub(super) fn name(format: &Format, path: &Path) -> Vec<u8> {
    let mut name = match format.is_interactive() {
        true => escape_path(path).into_bytes(),
        false => path.as_os_str().as_encoded_bytes().to_vec(),
    };
    if let Some(separator) = format.path_separator {
        name.iter_mut().filter(|byte| std::path::is_separator(char::from(**byte))).for_each(|byte| *byte = separator);
    }
    if format.colour { [&format.styles.path, &name, RESET].concat() } else { name }
}

/// One line of a record.
#[derive(Clone, Copy)]
struct Line<'a> {
    record: &'a Record<'a>,
    number: u64,
    /// The bytes before it that an editor shows on the same line.
    column: u64,
    start: usize,
    end: usize,
}

pub(super) struct LineWriter<'a, 'output> {
    pub format: &'a Format,
    pub name: &'a [u8],
    pub link: Option<&'a Link>,
    pub buffer: &'a mut FileBuffer<'output>,
}

impl LineWriter<'_, '_> {
    /// Writes the name and what ends it.
    pub fn name(&mut self, end: u8) {
        let out = &mut self.buffer.bytes;
        self.link.inspect(|link| link.open(out, 1, 1));
        out.extend_from_slice(self.name);
        self.link.inspect(|link| link.close(out));
        out.push(if self.format.null { 0 } else { end });
    }

    /// In place of the lines of a binary file, and in ripgrep's words.
    pub fn binary_note(&mut self, first_nul: usize) {
        if self.format.names != Names::Nowhere {
            self.buffer.bytes.extend([self.name, b": "].concat());
        }
        self.buffer
            .bytes
            .extend(format!("binary file matches (found \"\\0\" byte around offset {first_nul})\n").bytes());
    }

    pub fn record(&mut self, record: &Record<'_>) {
        let (origin, text) = (record.origin, record.text);
        let mut line = Line { record, number: origin.line, column: origin.column, start: 0, end: text.len() };
        if self.format.records_are_lines || text.is_empty() {
            return self.line(line, record.spans);
        }
        // A multiline hit has the line that its last span ends on, even if that is empty.
        let last = (self.format.is_multiline && text.ends_with(['\n', '\r'])).then_some(text.len()..text.len());
        let mut spans = record.spans;
        for Range { start, end } in Records::Lines.split(text).chain(last) {
            if origin.is_by_lf && text[..start].ends_with('\r') {
                line.column += (start - line.start) as u64;
            } else if start > 0 {
                (line.number, line.column) = (line.number + 1, 0);
            }
            (line.start, line.end) = (start, end);
            spans = &spans[spans.partition_point(|span| span.end <= start && span.start < start)..];
            self.line(line, &spans[..spans.partition_point(|span| span.start <= end)]);
        }
    }

    /// `spans` are those that reach into the line.
    fn line(&mut self, line: Line<'_>, spans: &[Span]) {
        let Format { only_matching, vimgrep, is_terminal, .. } = *self.format;
        if !(only_matching || vimgrep) || line.record.spans.is_empty() {
            let first = spans.first().filter(|_| line.record.cost.is_some()).map(|span| span.start.max(line.start));
            // A line of -v has no match, but an editor still needs its column.
            let column = first.or(line.record.cost.filter(|_| vimgrep).map(|_| line.start));
            self.prefix(line, column, line.start, line.record.cost);
            if line.start == 0 {
                self.text(line.record.lead);
            }
            return self.body(line, spans, is_terminal);
        }
        for span in spans {
            let (start, end) = (span.start.max(line.start), span.end.min(line.end));
            let is_shown = if only_matching { start < end } else { start == span.start };
            if is_shown {
                self.prefix(line, Some(start), start, Some(span.cost));
                // Without clipping, a long line would be printed in full for each of its matches.
                let (shown, clips) =
                    if only_matching { (Line { start, end, ..line }, is_terminal) } else { (line, true) };
                self.body(shown, std::slice::from_ref(span), clips);
            }
        }
    }

    /// The column and the offset are those of two offsets in the record.
    fn prefix(&mut self, line: Line<'_>, column_of: Option<usize>, offset_of: usize, cost: Option<Cost>) {
        let (format, origin) = (self.format, line.record.origin);
        let separator = &format.field_separators[usize::from(line.record.cost.is_none())][..];
        let column = column_of.map(|at| line.column + (at - line.start) as u64 + 1);
        let fields = [
            (&format.styles.line[..], format.line_numbers.then_some(line.number)),
            (&format.styles.column, column.filter(|_| format.columns)),
            (&format.styles.column, format.offsets.then_some(origin.offset + offset_of as u64)),
            (COST, cost.filter(|_| format.costs).map(u64::from)),
        ];
        self.link.inspect(|link| link.open(&mut self.buffer.bytes, line.number, column.unwrap_or(1)));
        // A separator is written only before the next field, since the last one is outside the link.
        let mut pending = (format.names == Names::EachLine).then(|| {
            self.buffer.bytes.extend_from_slice(self.name);
            if format.null { &[0][..] } else { separator }
        });
        for (style, value) in fields {
            if let Some(value) = value {
                self.buffer.bytes.extend_from_slice(pending.replace(separator).unwrap_or_default());
                self.paint(style, |out| push_number(out, value));
            }
        }
        self.link.inspect(|link| link.close(&mut self.buffer.bytes));
        self.buffer.bytes.extend_from_slice(pending.unwrap_or_default());
    }

    fn body(&mut self, mut line: Line<'_>, spans: &[Span], clips: bool) {
        if self.format.trims {
            let rest = line.record.text[line.start..line.end].trim_start_matches([' ', '\t', '\x0B', '\x0C']);
            line.start = line.end - rest.len();
        }
        // As in ripgrep, the line end counts.
        if line.end - line.start + usize::from(line.end == line.record.text.len()) > self.format.max_columns {
            self.long_line(line, spans);
        } else {
            self.highlighted(line, spans, clips);
        }
        self.buffer.bytes.push(b'\n');
        self.buffer.flush_if_full();
    }

    /// For a line over `--max-columns`, in ripgrep's words.
    fn long_line(&mut self, line: Line<'_>, spans: &[Span]) {
        let (format, record) = (self.format, line.record);
        let has_counts = (format.colour || format.locates_matches()) && !record.spans.is_empty();
        let note = if format.previews_long_lines {
            let mut starts = record.text[line.start..line.end].char_indices().map(|(at, _)| line.start + at);
            let end = starts.nth(format.max_columns).unwrap_or(line.end);
            self.highlighted(Line { end, ..line }, spans, false);
            match spans.iter().filter(|span| span.start >= end).count() {
                _ if !has_counts => " [... omitted end of long line]".to_owned(),
                1 => " [... 1 more match]".to_owned(),
                more => format!(" [... {more} more matches]"),
            }
        } else if has_counts && !format.only_matching {
            format!("[Omitted long line with {} matches]", record.spans.len())
        } else {
            format!("[Omitted long {} line]", if record.cost.is_some() { "matching" } else { "context" })
        };
        self.buffer.bytes.extend(note.bytes());
    }

    fn highlighted(&mut self, line: Line<'_>, spans: &[Span], clips: bool) {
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
            let style = &self.format.styles.found[..];
            let [start, stop] = if style == RESET { Default::default() } else { [style, RESET] };
            self.style(start);
            self.text(found);
            self.style(stop);
            (done, shown) = (span.end.min(end), shown + 1);
        }
        self.text(&text[done..end]);
        if end < line.end {
            self.note("…");
        }
        if is_clipped && spans.len() > shown.max(1) {
            self.note(&format!(" [{} more on this line]", spans.len() - shown));
        }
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
