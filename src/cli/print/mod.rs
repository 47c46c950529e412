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
use self::standard::Pen;
pub(super) use escape::{harmless, harmless_path};
pub(super) use format::{Format, Mode};
pub(super) use names::Ranking;

use self::stdout::Turn;
use crate::grep::context::{Excerpt, Record};

/// Prints one file.
pub(super) struct Printer<'a> {
    format: &'a Format,
    path: &'a Path,
    turn: Turn<'a>,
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
    owed: usize,
    /// A record was left out since the last one printed, other than those in `recent`.
    has_skipped: bool,
}

impl<'a> Printer<'a> {
    pub fn new(format: &'a Format, path: &'a Path, turn: Turn<'a>, is_prompt: bool) -> Self {
        Self {
            format,
            path,
            turn,
            is_prompt,
            name: None,
            hits: 0,
            matches: 0,
            first_line: 1,
            recent: VecDeque::new(),
            owed: 0,
            has_skipped: false,
        }
    }

    /// Takes the file's next excerpt, and breaks once it has printed all that is wanted.
    pub fn print(&mut self, excerpt: &Excerpt) -> ControlFlow<()> {
        let (format, room) = (self.format, self.format.most_hits - self.hits);
        if matches!(format.mode, Mode::Text | Mode::Json) {
            excerpt.records(self.first_line).for_each(|record| self.consider(record));
        } else {
            self.hits += excerpt.hits.min(room);
            self.matches += (0..room).zip(excerpt.records(0)).map(|(_, hit)| hit.spans.len() as u64).sum::<u64>();
        }
        self.first_line += excerpt.lines;
        if self.is_prompt {
            self.turn.flush();
        }
        if self.hits == format.most_hits && self.owed == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// Whether the file had a hit.
    pub fn finish(mut self) -> bool {
        let format = self.format;
        match format.mode {
            _ if self.hits == 0 => return false,
            Mode::Name => self.pen().name(b'\n'),
            Mode::Count => {
                if format.names != Names::Nowhere {
                    self.pen().name(b':');
                }
                push_number(&mut self.turn.held, if format.only_matching { self.matches } else { self.hits });
                self.turn.held.push(b'\n');
            }
            Mode::Quiet | Mode::Json | Mode::Text => {}
        }
        self.turn.flush();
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
            (self.hits, self.owed) = (self.hits + 1, context.after);
        } else if self.owed > 0 {
            self.show(&Record { cost: None, spans: &[], ..record });
            self.owed -= 1;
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
            self.turn.held.extend_from_slice(self.name.get_or_insert_with(|| json::opening(self.path)));
            json::push_record(&mut self.turn.held, record);
            self.turn.flush_if_full();
        } else {
            if is_first && format.names == Names::Heading {
                self.pen().name(b'\n');
            } else if !is_first && (format.parts_records || (has_skipped && format.has_context())) {
                self.turn.held.extend(&format.separator);
            }
            self.pen().record(record);
        }
    }

    fn pen(&mut self) -> Pen<'_, 'a> {
        let name = self.name.get_or_insert_with(|| standard::name(self.format, self.path));
        Pen { format: self.format, name, turn: &mut self.turn }
    }
}

fn push_number(out: &mut Vec<u8>, number: u64) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}
