//! Reads the blocks of a shard that the index has not ruled out, and batches them for the scanner.
//!
//! Candidate blocks are small and scattered. Copied end to end into a batch that fits in the cache,
//! they are fetched from memory many at a time, and the matcher gets a text long enough for its
//! full speed.

use std::ops::ControlFlow::{self, Break, Continue};

use super::scanner::{Chunk, FileRef, Scanner, Stop};
use super::selection::Selection;
use crate::cache::BlockOrigin;
use crate::index::{BlockSet, FileExtent, Lane, Refinement, Segment, TrigramQuery};
use crate::workspace::entry::{Content, Entry, File};
use crate::workspace::shard::Shard;

/// Large enough to amortize the start of a scan, and small enough to stay in the CPU's cache.
const BATCH_BYTES: usize = if cfg!(test) { 300 } else { 64 << 10 };
/// A chunk of this size is scanned in place instead of being copied into the batch.
const LARGE_CHUNK: usize = BATCH_BYTES / 2;
/// The most blocks in a chunk, so that it is still in the CPU cache when its lines are counted.
const LONGEST_RUN: usize = 64;

/// The index's filters for one query.
pub(super) struct BlockFilter {
    pub trigrams: Option<TrigramQuery>,
    pub refinement: Refinement,
    pub unit: Unit,
}

/// The smallest part of a file that can be scanned without the rest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    /// Those of different files can be joined into a batch.
    Block,
    /// All the consecutive candidate blocks.
    Run,
    File,
}

/// One thread's scratch space.
pub(super) struct BlockBatcher<'a> {
    selection: &'a Selection<'a>,
    filter: &'a BlockFilter,
    lanes: Vec<Lane>,
    batch: String,
    chunks: Vec<Chunk<'a>>,
    read: Vec<u8>,
    /// The segment's candidates that had a hit, or that were not scanned.
    survivors: BlockSet,
}

impl<'a> BlockBatcher<'a> {
    pub fn new(selection: &'a Selection<'a>, filter: &'a BlockFilter) -> Self {
        let (lanes, batch, chunks, read, survivors) = Default::default();
        Self { selection, filter, lanes, batch, chunks, read, survivors }
    }

    /// Gives the scanner the candidate text of one shard.
    pub fn scan(&mut self, at: usize, scanner: &mut impl Scanner) {
        if let Break(Stop::Changed) = self.shard(at, scanner, true) {
            drop(scanner.take());
            let _ = self.shard(at, scanner, false);
        }
    }

    /// With `reads_chunks`, only the candidate blocks of a file on disk, or of its copy in the cache, are read.
    fn shard(&mut self, at: usize, scanner: &mut impl Scanner, reads_chunks: bool) -> ControlFlow<Stop> {
        let selection = self.selection;
        let shard = &*selection.snapshot.shards[at];
        let candidates = self.candidates(shard);
        self.survivors = BlockSet::none(shard.segment.as_ref().map_or(0, |segment| segment.block_count()));
        self.batch.clear();
        self.chunks.clear();

        let has_work = shard.totals.unread_files > 0 || !candidates.is_empty();
        for (index, entry) in shard.entries.iter().enumerate().take_while(|_| has_work) {
            let file = &*entry.file;
            let is_needed =
                |scanner: &_| selection.includes((at, index), file) && Scanner::needs(scanner, file_ref(file));
            match &entry.content {
                Content::Unread if is_needed(scanner) => self.whole_file(shard, file, scanner)?,
                Content::Indexed(extent) if candidates.first_run(extent.blocks(), 1).is_some() => {
                    if !is_needed(scanner) {
                        self.keep_unscanned(extent);
                    } else if self.filter.unit == Unit::File {
                        if self.may_match(shard, file, extent, &candidates, scanner) {
                            self.indexed_whole_file(shard, entry, extent, scanner)?;
                        }
                    } else {
                        self.indexed_file(shard, file, extent, &candidates, reads_chunks, scanner)?;
                    }
                }
                _ => {}
            }
        }
        self.flush(shard, scanner)?;
        shard
            .segment
            .iter()
            .for_each(|segment| self.filter.refinement.note(segment, std::mem::take(&mut self.survivors)));
        Continue(())
    }

    /// The blocks that the index cannot rule out.
    fn candidates(&mut self, shard: &Shard) -> BlockSet {
        let Some(segment) = &shard.segment else { return BlockSet::default() };
        let mut candidates = BlockSet::all(segment.block_count());
        self.filter.refinement.narrow(segment, &mut candidates);
        if let Some(trigrams) = &self.filter.trigrams {
            trigrams.evaluate(segment, &mut candidates, &mut self.lanes);
        }
        match shard.text.as_ref().map(|text| text.as_bytes()).or(shard.copy.as_deref()) {
            Some(text) => prefetch(text, segment, &candidates),
            None if shard.is_mapped() && !candidates.is_empty() => prefetch_files(shard, segment, &candidates),
            None => {}
        }
        candidates
    }

    /// Whether a file's candidate blocks may hold a match. They are usually a small part of it.
    fn may_match(
        &mut self,
        shard: &Shard,
        file: &File,
        extent: &FileExtent,
        candidates: &BlockSet,
        scanner: &mut impl Scanner,
    ) -> bool {
        let can_tell = self.filter.trigrams.as_ref().is_some_and(|trigrams| trigrams.selects_whole_matches);
        let runs = || candidates.runs(extent.blocks(), usize::MAX);
        let is_small_part = runs().map(|run| run.len()).sum::<usize>() * 2 <= extent.blocks().len();
        let origin = (can_tell && is_small_part).then(|| origin_of(shard, file, extent, true)).flatten();
        let Some((segment, origin)) = shard.segment.as_deref().zip(origin) else { return true };
        runs()
            .any(|run| origin.read(segment, extent, run, &mut self.read).is_none_or(|text| scanner.may_match_in(text)))
    }

    fn indexed_whole_file(
        &mut self,
        shard: &Shard,
        entry: &Entry,
        extent: &FileExtent,
        scanner: &mut impl Scanner,
    ) -> ControlFlow<Stop> {
        let text = match (&shard.segment, &shard.copy) {
            (Some(segment), Some(copy)) => segment.read_text(copy, extent.blocks(), extent.range(), &mut self.read),
            _ => shard.resident(entry),
        };
        match text {
            Some(text) => scanner.text(file_ref(&entry.file), text),
            None => self.whole_file(shard, &entry.file, scanner),
        }
    }

    fn indexed_file(
        &mut self,
        shard: &Shard,
        file: &'a File,
        extent: &FileExtent,
        candidates: &BlockSet,
        reads_chunks: bool,
        scanner: &mut impl Scanner,
    ) -> ControlFlow<Stop> {
        let Some((segment, origin)) = shard.segment.as_deref().zip(origin_of(shard, file, extent, reads_chunks)) else {
            self.keep_unscanned(extent);
            return self.whole_file(shard, file, scanner);
        };
        let mut read = std::mem::take(&mut self.read);
        let (longest_run, large_chunk) =
            if self.filter.unit == Unit::Run { (usize::MAX, 0) } else { (LONGEST_RUN, LARGE_CHUNK) };
        let mut runs = candidates.runs(extent.blocks(), longest_run).peekable();
        while let Some(run) = runs.next() {
            runs.peek().inspect(|&next| origin.prefetch(segment, extent, next.clone()));
            let (bytes, line) = segment.part(extent, run.clone());
            let chunk = Chunk { start: 0, file: file_ref(file), line, source: bytes.start };
            let Some(text) = origin.read(segment, extent, run, &mut read) else { return Break(Stop::Changed) };
            if text.len() >= large_chunk || self.batch.len() + text.len() > BATCH_BYTES {
                self.flush(shard, scanner)?;
            }
            if text.len() >= large_chunk {
                scan(scanner, text, &[chunk], segment, &mut self.survivors)?;
            } else if !text.is_empty() {
                self.chunks.push(Chunk { start: self.batch.len(), ..chunk });
                self.batch.push_str(text);
                self.batch.extend((!text.ends_with('\n')).then_some('\n'));
            }
        }
        self.read = read;
        Continue(())
    }

    fn whole_file(&mut self, shard: &Shard, file: &File, scanner: &mut impl Scanner) -> ControlFlow<Stop> {
        self.flush(shard, scanner)?;
        scanner.text(file_ref(file), &self.selection.read(&file.uri, &file.path()).unwrap_or_default())
    }

    fn flush(&mut self, shard: &Shard, scanner: &mut impl Scanner) -> ControlFlow<Stop> {
        if let Some(segment) = shard.segment.as_ref().filter(|_| !self.chunks.is_empty()) {
            scan(scanner, &self.batch, &self.chunks, segment, &mut self.survivors)?;
            self.batch.clear();
            self.chunks.clear();
        }
        Continue(())
    }

    /// Keeps all of a file's blocks as candidates for the next query, as they were not scanned block by block.
    fn keep_unscanned(&mut self, extent: &FileExtent) {
        extent.blocks().for_each(|block| self.survivors.insert(block));
    }
}

/// `None` if the file must be read as a whole.
fn origin_of<'a>(shard: &'a Shard, file: &'a File, extent: &FileExtent, reads_chunks: bool) -> Option<BlockOrigin<'a>> {
    match (&shard.text, &shard.copy) {
        (Some(text), _) => Some(BlockOrigin::Memory(text)),
        _ if !reads_chunks => None,
        (_, Some(copy)) => Some(BlockOrigin::Copy(copy)),
        // Mapped pages count as resident, so without the cache they would seem to exceed the memory budget.
        _ if shard.is_mapped() => file.block_origin(extent),
        _ => BlockOrigin::file(&file.path(), file.stamp, extent),
    }
}

fn file_ref(file: &File) -> FileRef<'_> {
    FileRef { uri: &file.uri, class: &file.class }
}

/// Touching the ends of all runs first lets the cache misses overlap.
fn prefetch(text: &[u8], segment: &Segment, candidates: &BlockSet) {
    let bytes = candidates.edges().filter_map(|block| text.get(segment.block_start(block)));
    std::hint::black_box(bytes.fold(0, |all, byte| all ^ byte));
}

/// The same for the first run of each source file that is mapped. Reading a run prefetches the next.
fn prefetch_files(shard: &Shard, segment: &Segment, candidates: &BlockSet) {
    for Entry { file, content } in &shard.entries {
        if let Content::Indexed(extent) = content
            && let Some(run) = candidates.first_run(extent.blocks(), 1)
            && let Some(Some(mapped)) = file.mapped.get()
        {
            BlockOrigin::MappedFile(mapped).prefetch(segment, extent, run);
        }
    }
}

fn scan(
    scanner: &mut impl Scanner,
    text: &str,
    chunks: &[Chunk<'_>],
    segment: &Segment,
    found: &mut BlockSet,
) -> ControlFlow<Stop> {
    scanner.chunks(text, chunks, |offset| found.insert(segment.block_at(offset)))
}
