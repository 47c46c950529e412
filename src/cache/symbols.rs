//! Segments of symbols on disk.
//!
//! They are read at random, so each is verified in full when it is loaded, and then watched by its metadata.

use std::fs::File;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, LazyLock};
use std::time::SystemTime;

use super::folder::{Folder, Kind, Name};
use super::key::{FileKey, fingerprint};
use crate::files::decode::Encoding;
use crate::parallel;
use crate::storage::{StoredFile, Writer};
use crate::symbols::{Language, StoredSegment, Table};

#[derive(Debug)]
pub(crate) struct SymbolStore {
    pub folder: Folder,
    fingerprint: u64,
}

/// One loaded file.
pub(crate) struct Symbols {
    pub file: SymbolFile,
    /// For each table of the segment.
    pub keys: Vec<FileKey>,
    pub segment: StoredSegment,
}

/// The file behind a loaded segment.
pub(crate) struct SymbolFile {
    pub name: Name,
    mapped: StoredFile,
    handle: File,
    verified: (u64, SystemTime),
}

impl SymbolFile {
    /// Whether it is still as it was verified. Deleting it does no harm.
    pub fn is_intact(&self) -> bool {
        !self.mapped.has_faulted() && version_of(&self.handle) == Some(self.verified)
    }

    pub fn size(&self) -> u64 {
        self.mapped.size()
    }
}

/// The result of `read`, unless the files that it reads have been damaged meanwhile. They may then have made it panic.
pub(crate) fn if_intact<T>(read: impl FnOnce() -> T, are_intact: impl FnOnce() -> bool) -> Option<T> {
    let outcome = catch_unwind(AssertUnwindSafe(read));
    are_intact().then(|| outcome.unwrap_or_else(|panic| resume_unwind(panic)))
}

fn version_of(file: &File) -> Option<(u64, SystemTime)> {
    let metadata = file.metadata().ok()?;
    Some((metadata.len(), metadata.modified().ok()?))
}

impl SymbolStore {
    pub fn new(folder: Folder, encoding: Option<Encoding>) -> Self {
        static BUILD: LazyLock<String> =
            LazyLock::new(|| format!("symbols {} {}", env!("SYMBOL_SOURCES"), Language::describe_grammars()));
        Self { folder, fingerprint: fingerprint(&BUILD, encoding) }
    }

    /// On all cores. Each is `None` if it is missing or cannot be used.
    pub fn load_all(&self, names: &[Name]) -> Vec<Option<Symbols>> {
        parallel::map(names, parallel::available(), |&name| self.load(name))
    }

    fn load(&self, name: Name) -> Option<Symbols> {
        let (mapped, handle) = self.folder.open(name, Kind::Symbols, self.fingerprint)?;
        let (verified, mut reader) = (version_of(&handle)?, mapped.reader());
        let (keys, segment) = (reader.copied()?, StoredSegment::read(&mut reader)?);
        Some(Symbols { file: SymbolFile { name, mapped, handle, verified }, keys, segment })
    }

    /// Stores the tables of these files, unless that takes more than `room` bytes. Some may be mapped, so `are_intact`
    /// is asked once they have been copied: new checksums would hide their damage for good.
    pub fn write(
        &self,
        (keys, tables): (&[FileKey], &[Arc<Table>]),
        are_intact: impl FnOnce() -> bool,
        room: u64,
    ) -> io::Result<Option<Name>> {
        let Some(segment) = StoredSegment::new(tables).filter(|_| are_intact()) else { return Ok(None) };
        let (name, mut writer) = (Name::new(self.fingerprint, keys), Writer::default());
        writer.push(keys);
        segment.write(&mut writer);
        if writer.size() > room {
            return Ok(None);
        }
        self.folder.write(name, Kind::Symbols, self.fingerprint, &writer).map(|()| Some(name))
    }
}
