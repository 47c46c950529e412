//! From a file's excerpts to what is printed of it.

mod escape;
mod format;
mod json;
mod names;
mod standard;
pub(super) mod stdout;

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::path::Path;

use self::format::Names;
use self::standard::LineWriter;
pub(super) use escape::{escape_controls, escape_path};
pub(super) use format::{Format, Mode};
pub(super) use names::Ranking;

use self::stdout::FileBuffer;
use crate::grep::context::{ChunkResult, Record};

/// Prints one file.
pub(super) struct Printer<'a> {
    format: &'a Format,
    path: &'a Path,
    buffer: FileBuffer<'a>,
    /// Writes after each excerpt, as no other file is waiting.
    is_prompt: bool,
    /// How the path is printed; made at the first hit.
    name: Option<Vec<u8>>,
    hits: u64,
    matches: u64,
    first_line: u64,
    /// The last records that were not printed, by line, in case a hit follows.
    recent: VecDeque<(u64, String)>,
    /// How many more records are the context of the last hit.
    after_context_left: usize,
    /// A record was left out since the last one printed, other than those in `recent`.
    has_skipped: bool,
}

impl<'a> Printer<'a> {
    pub fn new(format: &'a Format, path: &'a Path, buffer: FileBuffer<'a>, is_prompt: bool) -> Self {
        Self {
            format,
            path,
            buffer,
            is_prompt,
            name: None,
            hits: 0,
            matches: 0,
            first_line: 1,
            recent: VecDeque::new(),
            after_context_left: 0,
            has_skipped: false,
        }
    }

    /// Takes the file's next excerpt, and breaks once it has printed all that is wanted.
    pub fn print(&mut self, result: &ChunkResult) -> ControlFlow<()> {
        let (format, room) = (self.format, self.format.most_hits - self.hits);
        if matches!(format.mode, Mode::Text | Mode::Json) {
            result.records(self.first_line).for_each(|record| self.consider(record));
        } else {
            self.hits += result.hits.min(room);
            self.matches += (0..room).zip(result.records(0)).map(|(_, hit)| hit.spans.len() as u64).sum::<u64>();
        }
        self.first_line += result.lines;
        if self.is_prompt {
            self.buffer.flush();
        }
        if self.hits == format.most_hits && self.after_context_left == 0 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    /// Whether the file had a hit.
    pub fn finish(mut self) -> bool {
        let format = self.format;
        match format.mode {
            _ if self.hits == 0 => return false,
            Mode::Name => self.writer().name(b'\n'),
            Mode::Count => {
                if format.names != Names::Nowhere {
                    self.writer().name(b':');
                }
                push_number(&mut self.buffer.held, if format.only_matching { self.matches } else { self.hits });
                self.buffer.held.push(b'\n');
            }
            Mode::Quiet | Mode::Json | Mode::Text => {}
        }
        self.buffer.flush();
        true
    }

    fn consider(&mut self, record: Record<'_>) {
        let context = self.format.context;
        if record.follows_gap {
            self.recent.clear();
            self.has_skipped = true;
        }
        if record.cost.is_some() && self.hits < self.format.most_hits {
            while let Some((line, text)) = self.recent.pop_front() {
                self.show(&Record { line, lead: "", text: &text, cost: None, spans: &[], follows_gap: false });
            }
            self.show(&record);
            (self.hits, self.after_context_left) = (self.hits + 1, context.after);
        } else if self.after_context_left > 0 {
            self.show(&Record { cost: None, spans: &[], ..record });
            self.after_context_left -= 1;
        } else {
            self.recent.push_back((record.line, [record.lead, record.text].concat()));
            if self.recent.len() > context.before {
                self.recent.pop_front();
                self.has_skipped = true;
            }
        }
    }

    fn show(&mut self, record: &Record<'_>) {
        let (format, is_first) = (self.format, self.name.is_none());
        let has_skipped = std::mem::take(&mut self.has_skipped);
        if format.mode == Mode::Json {
            self.buffer.held.extend_from_slice(self.name.get_or_insert_with(|| json::opening(self.path)));
            json::push_record(&mut self.buffer.held, record);
            self.buffer.flush_if_full();
        } else {
            if is_first && format.names == Names::Heading {
                self.writer().name(b'\n');
            } else if !is_first && (format.parts_records || (has_skipped && format.has_context())) {
                self.buffer.held.extend(&format.separator);
            }
            self.writer().record(record);
        }
    }

    fn writer(&mut self) -> LineWriter<'_, 'a> {
        let name = self.name.get_or_insert_with(|| standard::name(self.format, self.path));
        LineWriter { format: self.format, name, buffer: &mut self.buffer }
    }
}

fn push_number(out: &mut Vec<u8>, number: u64) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}
