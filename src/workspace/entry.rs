//! One file of a snapshot, and what is known of its text.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use super::config::{Root, Settings};
use super::serial::next_serial;
use crate::cache::{BlockOrigin, FileKey};
use crate::files::read::mapped::MappedFile;
use crate::files::read::whole::{self, NoText};
use crate::files::stamp::Stamp;
use crate::index::FileExtent;
use crate::relevance::FileClass;

/// One state of a file on disk.
#[derive(Debug)]
pub(crate) struct File {
    pub uri: Arc<str>,
    pub root: Arc<Root>,
    /// Its path below the root.
    pub relative: Box<Path>,
    pub class: FileClass,
    /// No other file has this number, and no other state of this file.
    pub serial: u64,
    pub(crate) stamp: Stamp,
    /// As long as the stamp stays the same, so does the file.
    pub(crate) is_settled: bool,
    /// It was written to and kept its stamp, so the cache cannot tell its versions apart.
    pub(crate) has_hidden_change: bool,
    /// It is set when a search first reads blocks of the file.
    pub(crate) mapped: OnceLock<Option<Box<MappedFile>>>,
}

impl File {
    /// `stamp` was taken at `now` or later.
    pub(crate) fn new(uri: Arc<str>, root: Arc<Root>, relative: Box<Path>, stamp: Stamp, now: SystemTime) -> Self {
        Self {
            uri,
            root,
            class: FileClass::of(&relative),
            relative,
            serial: next_serial(),
            stamp,
            is_settled: stamp.is_settled(now),
            has_hidden_change: false,
            mapped: OnceLock::new(),
        }
    }

    pub fn path(&self) -> PathBuf {
        self.root.path.join(&self.relative)
    }

    /// For reading blocks from the file itself. `None` if it has changed, or if its bytes are not its text.
    pub(crate) fn block_origin(&self, extent: &FileExtent) -> Option<BlockOrigin<'_>> {
        if let Some(Some(mapped)) = self.mapped.get() {
            return extent.is_verbatim.then_some(BlockOrigin::MappedFile(mapped));
        }
        let opened = BlockOrigin::file(&self.path(), self.stamp, extent)?;
        let BlockOrigin::File(handle) = &opened else { return None };
        let mapped = self.mapped.get_or_init(|| MappedFile::new(handle).map(Box::new));
        Some(mapped.as_deref().map_or(opened, BlockOrigin::MappedFile))
    }

    /// Identifies this state in the cache.
    pub(crate) fn key(&self) -> Option<FileKey> {
        FileKey::new(self.relative.as_os_str().as_encoded_bytes(), &self.stamp).filter(|_| !self.has_hidden_change)
    }
}

/// What is known of a file's text.
#[derive(Clone, Debug)]
pub(crate) enum Content {
    /// Nothing: each search reads the file.
    Unread,
    Binary,
    TooLarge,
    /// It is in the shard's segment.
    Indexed(FileExtent),
}

impl Content {
    /// In a stored segment, a binary file has no extent.
    pub fn of_stored(extent: Option<FileExtent>) -> Self {
        extent.map_or(Self::Binary, Self::Indexed)
    }

    /// Forgets its place in a segment.
    pub fn unindexed(&self) -> Self {
        if let Self::Indexed(_) = self { Self::Unread } else { self.clone() }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub file: Arc<File>,
    pub content: Content,
}

impl Entry {
    /// A file that is too large is known as such from the start, so that every search reports it.
    pub fn new(file: File, settings: &Settings) -> Self {
        let content = match (file.stamp.size > settings.max_file_size)
            .then(|| whole::read(&file.path(), settings.read_options()))
        {
            Some(Err(NoText::Binary)) => Content::Binary,
            Some(Err(NoText::TooLarge)) => Content::TooLarge,
            _ => Content::Unread,
        };
        Self { file: file.into(), content }
    }

    /// The size of its text, or `None` if it is known to have none.
    pub fn bytes(&self) -> Option<u64> {
        match &self.content {
            Content::Unread => Some(self.file.stamp.size),
            Content::Indexed(extent) => Some(extent.bytes.len() as u64),
            Content::Binary | Content::TooLarge => None,
        }
    }
}
