//! Prints a file's search results as they arrive, chunk by chunk. It selects the context lines, applies `-m`, and
//! passes each record to the text or JSON writer.

mod diff;
mod escape;
mod format;
mod json;
mod link;
mod names;
mod number;
mod spellings;
mod standard;
pub(super) mod stdout;
mod styles;
mod totals;

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::path::Path;

use self::format::Names;
use self::link::Link;
use self::number::push_number;
use self::standard::LineWriter;
pub(super) use diff::unified_diff;
pub(super) use escape::{escape_controls, escape_path};
pub(super) use format::{Format, Mode};
pub(super) use names::Ranking;
pub(super) use spellings::spelling_lines;

use self::stdout::{FileBuffer, Output};
use crate::grep::context::{ChunkResult, Record};
use crate::grep::place::{Origin, Place};
use crate::grep::sorted::SortedHit;
use rustc_hash::{FxHashMap, FxHashSet};

/// Prints hits in the order given. A list of names or counts has each file once, at its first hit.
pub(super) fn print_sorted(format: &Format, output: &Output, hits: &[SortedHit]) {
    let mut hits = Vec::from_iter(hits);
    if matches!(format.mode, Mode::Name | Mode::Count) {
        let first_places = FxHashMap::from_iter(hits.iter().enumerate().rev().map(|(at, &hit)| (&*hit.path, at)));
        hits.sort_by_cached_key(|hit| first_places[&*hit.path]);
    }
    if format.mode == Mode::Text {
        let mut binary_files = FxHashSet::default();
        hits.retain(|hit| hit.first_nul.is_none() || binary_files.insert(&*hit.path));
    }
    for same_file in hits.chunk_by(|a, b| a.path == b.path) {
        let mut printer = Printer::new(format, &same_file[0].path, output.buffer(), u64::MAX, false);
        same_file.iter().for_each(|hit| printer.print_sorted(hit));
        printer.finish();
    }
}

/// Prints a line of `--files`.
pub(super) fn print_name(format: &Format, buffer: &mut FileBuffer<'_>, path: &Path) {
    let (name, link) = (standard::name(format, path), Link::new(&format.links, path));
    LineWriter { format, name: &name, link: link.as_ref(), buffer }.name(b'\n');
}

/// Prints one file.
pub(super) struct Printer<'a> {
    format: &'a Format,
    path: &'a Path,
    buffer: FileBuffer<'a>,
    max_hits: u64,
    /// Flush after each chunk, as no other file is waiting for the output.
    flushes_each_chunk: bool,
    /// How the path is printed; made at the first hit.
    name: Option<Vec<u8>>,
    link: Option<Link>,
    hits: u64,
    matches: u64,
    /// Where the next chunk starts.
    start: Place,
    /// The last records that were not printed, in case a hit follows.
    recent: VecDeque<(Origin, String)>,
    /// How many more records are the context of the last hit.
    after_context_left: usize,
    /// A record was left out since the last one printed, other than those in `recent`.
    has_skipped: bool,
}

impl<'a> Printer<'a> {
    pub fn new(
        format: &'a Format,
        path: &'a Path,
        buffer: FileBuffer<'a>,
        max_hits: u64,
        flushes_each_chunk: bool,
    ) -> Self {
        Self {
            format,
            path,
            buffer,
            max_hits,
            flushes_each_chunk: flushes_each_chunk || format.is_line_buffered,
            name: None,
            link: None,
            hits: 0,
            matches: 0,
            start: Place::default(),
            recent: VecDeque::new(),
            after_context_left: if format.is_passthru { usize::MAX } else { 0 },
            has_skipped: false,
        }
    }

    /// Prints the results of the file's next chunk. Breaks once `-m` is reached and the trailing context is
    /// printed.
    pub fn print(&mut self, result: &ChunkResult) -> ControlFlow<()> {
        let (format, remaining) = (self.format, self.max_hits - self.hits);
        let binary = result.first_nul.filter(|_| format.mode == Mode::Text);
        if matches!(format.mode, Mode::Text | Mode::Json) && binary.is_none() {
            result.records(self.start).for_each(|record| self.consider(record));
        } else {
            self.hits += result.hits.min(remaining);
            let hits = (0..remaining).zip(result.records(self.start).filter(|record| record.cost.is_some()));
            self.matches += hits.map(|(_, hit)| hit.spans.len() as u64).sum::<u64>();
        }
        self.start = self.start.then(result.end);
        if let Some(first_nul) = binary.filter(|_| self.hits > 0) {
            self.writer().binary_note(first_nul);
            return ControlFlow::Break(());
        }
        if self.flushes_each_chunk {
            self.buffer.flush();
        }
        if self.hits == self.max_hits && self.after_context_left == 0 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    /// Ends a file that could not be searched to its end, or was skipped. It is not listed as having no hit.
    pub fn abandon(self) -> u64 {
        if self.hits == 0 || self.format.mode == Mode::NameWithout { 0 } else { self.finish() }
    }

    /// The number of hits that were printed or counted; with [`Mode::NameWithout`], of files that were named.
    pub fn finish(mut self) -> u64 {
        let format = self.format;
        match (format.mode, self.hits) {
            (Mode::Name, 1..) => self.writer().name(b'\n'),
            (Mode::NameWithout, 0) if !format.is_quiet => self.writer().name(b'\n'),
            (Mode::Count, hits) if hits > 0 || format.includes_zero => {
                if format.names != Names::Nowhere {
                    self.writer().name(b':');
                }
                push_number(&mut self.buffer.bytes, if format.only_matching { self.matches } else { hits });
                self.buffer.bytes.push(b'\n');
            }
            _ => {}
        }
        self.buffer.flush();
        format.totals.as_ref().inspect(|totals| totals.add(self.path, self.matches, self.hits, self.buffer.flushed));
        if format.mode == Mode::NameWithout { u64::from(self.hits == 0) } else { self.hits }
    }

    /// Sorted hits are not neighbours, so each has its own context.
    fn print_sorted(&mut self, hit: &SortedHit) {
        (self.hits, self.has_skipped) = (self.hits + 1, true);
        if let Some(first_nul) = hit.first_nul.filter(|_| self.format.mode == Mode::Text) {
            return self.writer().binary_note(first_nul);
        }
        for record in hit.records() {
            self.matches += record.spans.len() as u64;
            if matches!(self.format.mode, Mode::Text | Mode::Json) {
                self.show(&record);
            }
        }
    }

    fn consider(&mut self, record: Record<'_>) {
        let context = self.format.context;
        if record.follows_gap {
            self.recent.clear();
            self.has_skipped = true;
        }
        if record.cost.is_some() && self.hits < self.max_hits {
            while let Some((origin, text)) = self.recent.pop_front() {
                self.show(&Record::context(origin, &text));
            }
            self.show(&record);
            self.matches += record.spans.len() as u64;
            (self.hits, self.after_context_left) = (self.hits + 1, context.after);
        } else if self.after_context_left > 0 {
            self.show(&Record { cost: None, spans: &[], annotations: &[], ..record });
            self.after_context_left -= 1;
        } else {
            self.recent.push_back((record.origin, [record.lead, record.text].concat()));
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
            self.buffer.bytes.extend_from_slice(self.name.get_or_insert_with(|| json::opening(self.path)));
            json::push_record(&mut self.buffer.bytes, record, format.is_multiline);
            self.buffer.flush_if_full();
        } else {
            if is_first && format.names == Names::Heading {
                self.writer().name(b'\n');
            } else if !is_first && (format.separates_records || (has_skipped && format.has_context())) {
                self.buffer.bytes.extend(&format.separator);
            }
            self.writer().record(record);
        }
    }

    fn writer(&mut self) -> LineWriter<'_, 'a> {
        let name = self.name.get_or_insert_with(|| {
            self.link = Link::new(&self.format.links, self.path).filter(|_| self.format.names != Names::Nowhere);
            standard::name(self.format, self.path)
        });
        LineWriter { format: self.format, name, link: self.link.as_ref(), buffer: &mut self.buffer }
    }
}
