//! Segments of the text index on disk, each with an optional copy of its text.

use std::io;

use bytemuck::{Pod, Zeroable};

use super::folder::{Folder, Kind, Name};
use super::key::{FileKey, fingerprint};
use crate::files::decode::Encoding;
use crate::index::{FileExtent, Segment};
use crate::parallel;
use crate::storage::{Array, Writer};

#[derive(Debug)]
pub(crate) struct TextStore {
    pub folder: Folder,
    fingerprint: u64,
}

/// One stored segment.
pub(crate) struct StoredText {
    pub name: Name,
    pub segment: Segment,
    files: Vec<StoredExtent>,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct StoredExtent {
    key: FileKey,
    extent: [u32; 6],
}

/// In place of the extent of a binary file.
const BINARY: [u32; 6] = [u32::MAX; 6];

impl StoredText {
    /// In the order of their URIs.
    pub fn files(&self) -> impl ExactSizeIterator<Item = (FileKey, Option<FileExtent>)> {
        (0..self.files.len()).map(|number| self.file(number))
    }

    /// A binary file has no extent.
    pub fn file(&self, number: usize) -> (FileKey, Option<FileExtent>) {
        let StoredExtent { key, extent } = self.files[number];
        (key, (extent != BINARY).then(|| FileExtent::from_stored(extent)))
    }
}

impl TextStore {
    pub fn new(folder: Folder, encoding: Option<Encoding>) -> Self {
        Self { folder, fingerprint: fingerprint(concat!("index ", env!("INDEX_SOURCES")), encoding) }
    }

    /// The name of the segment of exactly these files.
    pub fn name_for(&self, keys: &[FileKey]) -> Name {
        Name::new(self.fingerprint, keys)
    }

    /// All the names in the folder, and the segments of those that can be used.
    pub fn load_all(&self) -> (Vec<Name>, Vec<StoredText>) {
        let names = self.folder.list(Kind::Index);
        let loaded = parallel::map(&names, parallel::available(), |&name| self.load(name));
        (names, loaded.into_iter().flatten().collect())
    }

    /// `None` if it is missing or cannot be used. Its rows are verified when they are read.
    pub fn load(&self, name: Name) -> Option<StoredText> {
        let (file, _) = self.folder.open(name, Kind::Index, self.fingerprint)?;
        let mut reader = file.reader();
        Some(StoredText { name, files: reader.copied()?, segment: Segment::read(&mut reader)? })
    }

    /// The copy of a segment's text, for [`Segment::read_text`] to verify.
    pub fn load_copy(&self, name: Name) -> Option<Array<u8>> {
        self.folder.open(name, Kind::Text, self.fingerprint)?.0.reader().unverified()
    }

    /// Stores a segment that was built from `text`, which holds these files.
    pub fn write(&self, segment: &Segment, text: &str, files: &[(FileKey, Option<FileExtent>)]) -> io::Result<()> {
        let stored = |(key, extent): &(FileKey, Option<FileExtent>)| StoredExtent {
            key: *key,
            extent: extent.as_ref().map_or(BINARY, FileExtent::to_stored),
        };
        let name = self.name_for(&Vec::from_iter(files.iter().map(|(key, _)| *key)));
        let mut writer = Writer::default();
        writer.push_copy(&Vec::from_iter(files.iter().map(stored)));
        segment.write(text, &mut writer);
        self.folder.write(name, Kind::Index, self.fingerprint, &writer)
    }

    pub fn write_copy(&self, name: Name, text: &str) -> io::Result<()> {
        let mut writer = Writer::default();
        writer.push(text.as_bytes());
        self.folder.write(name, Kind::Text, self.fingerprint, &writer)
    }

    pub fn remove(&self, name: Name) {
        [Kind::Text, Kind::Index].into_iter().for_each(|kind| self.folder.remove(name, kind));
    }

    /// Reads every file in full, and deletes the damaged ones.
    pub fn remove_damaged(&self) {
        for kind in [Kind::Index, Kind::Text] {
            for name in self.folder.list(kind) {
                if !self.folder.open(name, kind, self.fingerprint).is_some_and(|(file, _)| file.is_whole()) {
                    self.folder.remove(name, kind);
                }
            }
        }
    }
}
