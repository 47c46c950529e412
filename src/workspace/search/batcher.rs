//! Getting at the text of a shard that the index has not ruled out.
//!
//! Candidate blocks are small and scattered. Copied end to end into a batch that fits in the cache,
//! they are fetched from memory many at a time, and the matcher gets a text long enough for its
//! full speed.

use std::ops::ControlFlow::{self, Break, Continue};

use super::scanner::{Part, Scanner, Stop};
use crate::files::read::whole;
use crate::index::{Bits, Lane, Pack, Place};
use crate::workspace::hit::PendingHit;
use crate::workspace::snapshot::{Content, File, Shard};

const BATCH_BYTES: usize = if cfg!(test) { 300 } else { 64 << 10 };
/// A part of this size is scanned where it lies.
const LARGE_PART: usize = BATCH_BYTES / 2;
/// The most blocks in a part, so that it stays in the cache for counting its lines.
const LONGEST_RUN: usize = 64;

/// One thread's scratch space.
#[derive(Default)]
pub(super) struct Gatherer<'a> {
    lanes: Vec<Lane>,
    batch: String,
    parts: Vec<Part<'a>>,
    read: Vec<u8>,
    /// The pack's candidates that had a hit, or that were not scanned.
    survivors: Bits,
}

impl<'a> Gatherer<'a> {
    pub fn hits_of(&mut self, at: usize, scanner: &mut Scanner<'a>) -> Vec<PendingHit> {
        let mut attempt = |reads_parts| scanner.collect(|scanner| self.shard(at, scanner, reads_parts));
        attempt(true).or_else(|| attempt(false)).unwrap_or_default()
    }

    /// With `reads_parts`, it reads from a file on disk only the blocks that are candidates.
    fn shard(&mut self, at: usize, scanner: &mut Scanner<'a>, reads_parts: bool) -> ControlFlow<Stop> {
        let (pass, run) = (scanner.pass, scanner.pass.run);
        let shard = &*run.catalog.shards[at];
        let blocks = shard.pack.as_ref().map_or(0, |pack| pack.block_count());
        let mut candidates = Bits::all(blocks);
        if let Some(pack) = &shard.pack {
            pass.reminder.narrow(pack, &mut candidates);
            pass.sieve.iter().for_each(|sieve| sieve.sift(pack, &mut candidates, &mut self.lanes));
            shard.text.iter().for_each(|text| warm_up(text, pack, &candidates));
        }
        self.survivors = Bits::none(blocks);
        self.batch.clear();
        self.parts.clear();

        let has_work = shard.totals.unread_files > 0 || !candidates.is_empty();
        for (index, entry) in shard.entries.iter().enumerate().take_while(|_| has_work) {
            let file = &*entry.file;
            match &entry.content {
                Content::Unread if run.takes_in((at, index), file) => self.whole_file(shard, file, scanner)?,
                Content::Packed(place) if candidates.first_run(place.blocks(), 1).is_some() => {
                    if !run.takes_in((at, index), file) {
                        self.spare(place);
                    } else if !pass.scan.records().are_lines() {
                        match shard.resident(entry) {
                            Some(text) => scanner.text(&file.uri, text)?,
                            None => scanner.file(&file.uri, &file.path())?,
                        }
                    } else {
                        self.packed_file(shard, file, place, &candidates, reads_parts, scanner)?;
                    }
                }
                _ => {}
            }
        }
        self.flush(shard, scanner)?;
        shard.pack.iter().for_each(|pack| pass.reminder.note(pack, std::mem::take(&mut self.survivors)));
        Continue(())
    }

    fn packed_file(
        &mut self,
        shard: &Shard,
        file: &'a File,
        place: &Place,
        candidates: &Bits,
        reads_parts: bool,
        scanner: &mut Scanner<'a>,
    ) -> ControlFlow<Stop> {
        let can_read_parts = shard.text.is_none() && reads_parts && place.is_verbatim;
        let handle = can_read_parts.then(|| whole::open_unchanged(&file.path(), file.stamp)).flatten();
        let Some(pack) = shard.pack.as_deref().filter(|_| shard.text.is_some() || handle.is_some()) else {
            self.spare(place);
            return self.whole_file(shard, file, scanner);
        };
        let (mut rest, mut read) = (place.blocks(), std::mem::take(&mut self.read));
        while let Some(run) = candidates.first_run(rest.clone(), LONGEST_RUN) {
            rest.start = run.end;
            let (bytes, line) = pack.part(place, run);
            let part = Part { start: 0, uri: &file.uri, line, source: bytes.start };
            let text = match &handle {
                Some(handle) => {
                    read.resize(read.len().max(bytes.len()), 0);
                    whole::read_part(handle, (bytes.start - place.range().start) as u64, &mut read[..bytes.len()])
                }
                None => shard.text.as_ref().map(|text| &text[bytes]),
            };
            let Some(text) = text else { return Break(Stop::Changed) };
            if text.len() >= LARGE_PART || self.batch.len() + text.len() > BATCH_BYTES {
                self.flush(shard, scanner)?;
            }
            if text.len() >= LARGE_PART {
                scan(scanner, text, &[part], pack, &mut self.survivors)?;
            } else if !text.is_empty() {
                self.parts.push(Part { start: self.batch.len(), ..part });
                self.batch.push_str(text);
                self.batch.extend((!text.ends_with('\n')).then_some('\n'));
            }
        }
        self.read = read;
        Continue(())
    }

    fn whole_file(&mut self, shard: &Shard, file: &File, scanner: &mut Scanner<'a>) -> ControlFlow<Stop> {
        self.flush(shard, scanner)?;
        scanner.file(&file.uri, &file.path())
    }

    fn flush(&mut self, shard: &Shard, scanner: &mut Scanner<'a>) -> ControlFlow<Stop> {
        if let Some(pack) = shard.pack.as_ref().filter(|_| !self.parts.is_empty()) {
            scan(scanner, &self.batch, &self.parts, pack, &mut self.survivors)?;
            self.batch.clear();
            self.parts.clear();
        }
        Continue(())
    }

    /// Notes that nothing is learnt of a file's blocks.
    fn spare(&mut self, place: &Place) {
        place.blocks().for_each(|block| self.survivors.insert(block));
    }
}

/// Slicing a text reads the bytes at both ends. Read all together first, they take one wait for
/// memory instead of one each.
fn warm_up(text: &str, pack: &Pack, candidates: &Bits) {
    let bytes = candidates.edges().filter_map(|block| text.as_bytes().get(pack.block_start(block)));
    std::hint::black_box(bytes.fold(0, |all, byte| all ^ byte));
}

fn scan(scanner: &mut Scanner<'_>, text: &str, parts: &[Part<'_>], pack: &Pack, found: &mut Bits) -> ControlFlow<Stop> {
    scanner.parts(text, parts, |offset| found.insert(pack.block_at(offset)))
}
