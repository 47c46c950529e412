//! One thread's share of a pass: getting at the text, and running the matcher over it.

use std::borrow::Cow;
use std::ops::ControlFlow::{self, Break, Continue};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::pass::Pass;
use super::tally::Tally;
use super::{Hit, Shape};
use crate::search::{Detail, Searcher};
use crate::workspace::catalog::{Content, File, Shard};
use crate::workspace::disk::{self, NoText};
use crate::workspace::index::{Bits, Lane, Pack, Place};
use crate::workspace::{Document, Locator, Memos, Position};

/// The most blocks that are scanned as one text. It stays in the cache for counting its lines.
const LONGEST_RUN: usize = 32;

pub(super) struct Scanner<'a> {
    pass: &'a Pass<'a>,
    scan: Searcher,
    whole: Searcher,
    tally: Tally,
    lanes: Vec<Lane>,
    buffer: Vec<u8>,
    bytes_scanned: u64,
}

/// Why a shard's scan ends early.
enum Stop {
    /// It is cancelled, or has all the hits that are wanted.
    Done,
    /// A file changed between two reads of its parts.
    Changed,
}

/// The blocks of the pack being scanned.
struct Blocks<'a> {
    pack: &'a Pack,
    candidates: Bits,
    /// The candidates that had a hit, or that were not scanned in full.
    survivors: Bits,
}

impl<'a> Scanner<'a> {
    pub fn new(pass: &'a Pass<'a>) -> Self {
        let [scan, whole] = [&pass.scan, &pass.whole].map(|matcher| matcher.searcher(pass.run.search.cancel.clone()));
        Self { pass, scan, whole, tally: pass.tally(), lanes: Vec::new(), buffer: Vec::new(), bytes_scanned: 0 }
    }

    pub fn shard(&mut self, at: usize) -> Vec<Hit> {
        self.collect(|this| {
            if let Break(Stop::Changed) = this.scan_shard(at, true) {
                this.tally = this.pass.tally();
                let _ = this.scan_shard(at, false);
            }
        })
    }

    pub fn lone_file(&mut self, uri: &Arc<str>, path: &Path) -> Vec<Hit> {
        self.collect(|this| _ = this.scan_file(uri, path))
    }

    pub fn documents(&mut self, documents: &[&Document]) -> Vec<Hit> {
        self.collect(|this| _ = documents.iter().try_for_each(|document| this.scan_document(document, &document.memos)))
    }

    fn collect(&mut self, scan: impl FnOnce(&mut Self)) -> Vec<Hit> {
        self.tally = self.pass.tally();
        scan(self);
        self.pass.run.workspace.bytes_scanned.fetch_add(std::mem::take(&mut self.bytes_scanned), Relaxed);
        std::mem::replace(&mut self.tally, self.pass.tally()).into_hits().collect()
    }

    /// With `reads_parts`, it reads from a file on disk only the blocks that are candidates.
    fn scan_shard(&mut self, at: usize, reads_parts: bool) -> ControlFlow<Stop> {
        let (pass, run) = (self.pass, self.pass.run);
        let shard = &*run.catalog.shards[at];
        let mut blocks = shard.pack.as_deref().map(|pack| self.candidates(pack));
        if shard.totals.unread_files > 0 || blocks.as_ref().is_some_and(|blocks| !blocks.candidates.is_empty()) {
            for (index, entry) in shard.entries.iter().enumerate() {
                let file = &*entry.file;
                match (&entry.content, &mut blocks) {
                    (Content::Unread, _) if run.takes_in((at, index), file) => {
                        self.scan_file(&file.uri, &file.path())?
                    }
                    (Content::Packed(place), Some(blocks)) if blocks.has_candidate(place) => {
                        if run.takes_in((at, index), file) {
                            self.scan_packed(shard, file, place, blocks, reads_parts)?;
                        } else {
                            blocks.spare(place);
                        }
                    }
                    _ => {}
                }
            }
        }
        if let Some(Blocks { pack, survivors, .. }) = blocks {
            pass.reminder.note(pack, survivors);
        }
        Continue(())
    }

    fn candidates(&mut self, pack: &'a Pack) -> Blocks<'a> {
        let mut candidates = Bits::all(pack.block_count());
        self.pass.reminder.narrow(pack, &mut candidates);
        if let Some(sieve) = &self.pass.sieve {
            sieve.sift(pack, &mut candidates, &mut self.lanes);
        }
        Blocks { pack, candidates, survivors: Bits::none(pack.block_count()) }
    }

    fn scan_packed(
        &mut self,
        shard: &Shard,
        file: &File,
        place: &Place,
        blocks: &mut Blocks<'_>,
        reads_parts: bool,
    ) -> ControlFlow<Stop> {
        let are_lines = self.pass.scan.records().are_lines();
        let can_read_parts = shard.text.is_none() && are_lines && reads_parts && place.is_verbatim;
        let handle = can_read_parts.then(|| disk::open_unchanged(&file.path(), file.stamp)).flatten();
        match (&shard.text, &handle) {
            (Some(text), _) if are_lines => blocks
                .for_each_part(place, |part, line, on_match| self.scan_text(&file.uri, &text[part], line, on_match)),
            (Some(text), _) => self.scan_text(&file.uri, &text[place.range()], 0, &mut |_| ()),
            (None, Some(handle)) => blocks.for_each_part(place, |part, line, on_match| {
                let mut buffer = std::mem::take(&mut self.buffer);
                buffer.resize(buffer.len().max(part.len()), 0);
                let offset = part.start as u64 - u64::from(place.bytes.start);
                let text = disk::read_part(handle, offset, &mut buffer[..part.len()]);
                let flow = text.map_or(Break(Stop::Changed), |text| self.scan_text(&file.uri, text, line, on_match));
                self.buffer = buffer;
                flow
            }),
            (None, None) => {
                blocks.spare(place);
                self.scan_file(&file.uri, &file.path())
            }
        }
    }

    fn scan_file(&mut self, uri: &Arc<str>, path: &Path) -> ControlFlow<Stop> {
        match disk::read(path, &self.pass.run.catalog.config.settings) {
            Ok(read) => return self.scan_text(uri, &read.text, 0, &mut |_| ()),
            Err(NoText::Binary) => {}
            Err(why) => self.pass.run.skip(uri, &why),
        }
        self.unless_done()
    }

    /// Scans whole records from the start of a line on. It tells `on_match` where each one that
    /// matches starts, wanted or not.
    fn scan_text(
        &mut self,
        uri: &Arc<str>,
        text: &str,
        line: u32,
        on_match: &mut dyn FnMut(usize),
    ) -> ControlFlow<Stop> {
        let unit = self.pass.run.search.unit;
        let mut locator = Locator::new(text, Position::line_start(line), unit);
        self.bytes_scanned += text.len() as u64;
        let flow = self.scan.search(text, Detail::Cost, |hit| {
            on_match(hit.record.start);
            if self.tally.wanted().contains(&hit.cost)
                && let Some(shape) = Shape::of(&text[hit.record.clone()], &mut self.whole, unit)
            {
                let origin = locator.position_of(hit.record.start);
                self.tally.add(Hit { uri: uri.clone(), cost: hit.cost, origin, shape });
            }
            if self.tally.is_full() || self.pass.is_over() { Break(()) } else { Continue(()) }
        });
        flow.map_break(|()| Stop::Done)?;
        self.unless_done()
    }

    fn scan_document(&mut self, document: &Document, memos: &Memos) -> ControlFlow<Stop> {
        let (rope, unit) = (&document.rope, self.pass.run.search.unit);
        let memo = memos.get(&self.pass.whole);
        let mut memo = memo.lock();
        if memo.is_past(document) {
            drop(memo);
            return self.scan_document(document, &Memos::default());
        }
        let update = memo.update(document, self.pass.whole.records(), &mut self.whole, &mut self.bytes_scanned);
        update.map_break(|()| Stop::Done)?;
        for kept in &mut memo.hits {
            self.unless_done()?;
            if !self.tally.wanted().contains(&kept.cost) {
                continue;
            }
            if kept.shape.is_none() {
                kept.shape = Shape::of(&Cow::from(rope.byte_slice(kept.record.clone())), &mut self.whole, unit);
            }
            if let Some(shape) = kept.shape.clone() {
                let origin = Position::in_rope(rope, kept.record.start, unit);
                self.tally.add(Hit { uri: document.uri.clone(), cost: kept.cost, origin, shape });
            }
        }
        Continue(())
    }

    fn unless_done(&self) -> ControlFlow<Stop> {
        if self.tally.is_full() || self.pass.is_over() { Break(Stop::Done) } else { Continue(()) }
    }
}

impl Blocks<'_> {
    fn has_candidate(&self, place: &Place) -> bool {
        self.candidates.first_run(place.blocks(), 1).is_some()
    }

    /// Notes that a file's blocks were not scanned.
    fn spare(&mut self, place: &Place) {
        place.blocks().for_each(|block| self.survivors.insert(block));
    }

    /// Has `scan` go through the parts of a file that are candidates. It gets each one's range in
    /// the pack, its first line, and where to report the offset of a match.
    fn for_each_part(
        &mut self,
        place: &Place,
        mut scan: impl FnMut(std::ops::Range<usize>, u32, &mut dyn FnMut(usize)) -> ControlFlow<Stop>,
    ) -> ControlFlow<Stop> {
        let mut rest = place.blocks();
        while let Some(run) = self.candidates.first_run(rest.clone(), LONGEST_RUN) {
            rest.start = run.end;
            let (part, line) = self.pack.part(place, run);
            scan(part.clone(), line, &mut |offset| self.survivors.insert(self.pack.block_at(part.start + offset)))?;
        }
        Continue(())
    }
}
