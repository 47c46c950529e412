//! Reads candidate blocks from wherever a file's text is kept.

use std::fs::File;
use std::ops::Range;
use std::path::Path;

use crate::engine::prefetch;
use crate::files::read::mapped::MappedFile;
use crate::files::read::whole;
use crate::files::stamp::Stamp;
use crate::index::{FileExtent, Segment};

const PREFETCHED_BYTES: usize = 4096;

pub(crate) enum BlockOrigin<'a> {
    /// The whole segment's text.
    Memory(&'a str),
    /// The same, mapped from the cache.
    Copy(&'a [u8]),
    File(File),
    MappedFile(&'a MappedFile),
}

impl BlockOrigin<'_> {
    /// `None` if the file has changed, or if its bytes are not its text.
    pub fn file(path: &Path, stamp: Stamp, extent: &FileExtent) -> Option<Self> {
        extent.is_verbatim.then(|| whole::open_unchanged(path, stamp))?.map(Self::File)
    }

    /// Starts loading the beginning of what [`read`](Self::read) would give. The CPU follows on by itself.
    pub fn prefetch(&self, segment: &Segment, extent: &FileExtent, blocks: Range<usize>) {
        let (bytes, _) = segment.part(extent, blocks);
        let (text, start) = match self {
            Self::Memory(text) => (text.as_bytes(), bytes.start),
            Self::Copy(copy) => (*copy, bytes.start),
            Self::MappedFile(file) => (file.bytes(), bytes.start - extent.range().start),
            Self::File(_) => return,
        };
        prefetch(text.get(start..start + bytes.len().min(PREFETCHED_BYTES)).unwrap_or_default());
    }

    /// The part of a file that lies in some of its blocks. `None` if the file has changed, or the copy is damaged.
    pub fn read<'a>(
        &'a self,
        segment: &Segment,
        extent: &FileExtent,
        blocks: Range<usize>,
        buffer: &'a mut Vec<u8>,
    ) -> Option<&'a str> {
        let (bytes, _) = segment.part(extent, blocks.clone());
        let in_file = bytes.start - extent.range().start..bytes.end - extent.range().start;
        match self {
            Self::Memory(text) => Some(&text[bytes]),
            Self::Copy(copy) => segment.read_text(copy, blocks, bytes, buffer),
            Self::File(file) => {
                buffer.resize(buffer.len().max(bytes.len()), 0);
                whole::read_part(file, in_file.start as u64, &mut buffer[..bytes.len()])
            }
            Self::MappedFile(file) => file.read(in_file, buffer),
        }
    }
}
