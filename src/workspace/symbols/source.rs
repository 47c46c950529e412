//! A file or an open document to extract symbols from, with its symbol table once it is parsed.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::{Instant, SystemTime};

use parking_lot::Mutex;

use crate::cache::{FileKey, Name};
use crate::files::read::whole::{self, ReadOptions, Text};
use crate::storage::checksum;
use crate::symbols::worker::{Control, Pool};
use crate::symbols::{Language, MAX_SCRIPT_BYTES, Table};
use crate::text::PositionEncoding;
use crate::workspace::documents::Document;
use crate::workspace::entry::File;
use crate::workspace::snapshot::Snapshot;

/// A larger text is most likely generated, and is parsed after all others.
pub(super) const LARGE: u64 = 1 << 20;

#[derive(Clone)]
enum Origin {
    File(Arc<File>),
    Document(Arc<Document>),
}

/// One state of a file or a document that may be in a language that we know.
pub(super) struct Source {
    origin: Origin,
    /// `None` if only a `#!` line can tell.
    language: Option<&'static Language>,
    pub table: OnceLock<Arc<Table>>,
    /// When a query first waited for it.
    pub urgent_since: OnceLock<Instant>,
    is_claimed: AtomicBool,
    /// Its table holds for as long as the file has its stamp.
    is_certain: AtomicBool,
    /// A checksum of the text that was parsed, while that is yet to be [confirmed](Self::confirm).
    unconfirmed: Mutex<Option<u64>>,
    /// The file of the cache that its table is mapped from.
    pub stored_in: OnceLock<Name>,
}

impl Source {
    fn new(origin: Origin, language: Option<&'static Language>) -> Arc<Self> {
        Arc::new(Self {
            origin,
            language,
            table: OnceLock::new(),
            urgent_since: OnceLock::new(),
            is_claimed: false.into(),
            is_certain: false.into(),
            unconfirmed: Mutex::new(None),
            stored_in: OnceLock::new(),
        })
    }

    pub fn of_file(file: &Arc<File>) -> Option<Arc<Self>> {
        let language = Language::of_path(&file.relative);
        let may_be_script = || file.stamp.size <= MAX_SCRIPT_BYTES && Language::may_be_script(&file.relative);
        (language.is_some() || may_be_script()).then(|| Self::new(Origin::File(file.clone()), language))
    }

    pub fn of_document(document: &Arc<Document>) -> Option<Arc<Self>> {
        let (path, rope) = (path_of(document), &document.buffer.rope);
        let by_text =
            || Language::of_text(path, &String::from(rope.slice(..rope.len_chars().min(Language::SAMPLE_BYTES))));
        let language = Language::of_id(&document.language).or_else(|| Language::of_path(path)).or_else(by_text)?;
        Some(Self::new(Origin::Document(document.clone()), Some(language)))
    }

    /// The same text, unread.
    pub fn renewed(&self) -> Arc<Self> {
        Self::new(self.origin.clone(), self.language)
    }

    /// This source with a table from the cache, or a new one if it has a table already.
    pub fn with_stored(self: &Arc<Self>, table: Arc<Table>, name: Name) -> Arc<Self> {
        let source = if self.is_read() { self.renewed() } else { self.clone() };
        source.claim();
        let _ = (source.table.set(table), source.stored_in.set(name));
        source
    }

    pub fn file(&self) -> Option<&Arc<File>> {
        if let Origin::File(file) = &self.origin { Some(file) } else { None }
    }

    /// A file is parsed just after it is saved, when its stamp cannot be trusted yet. This reads it again, and tells
    /// whether it could, or else must be called later.
    pub fn confirm(&self, options: ReadOptions) -> bool {
        let mut unconfirmed = self.unconfirmed.lock();
        let Some((file, parsed)) = self.file().zip(*unconfirmed) else { return true };
        if file.stamp.is_settled(SystemTime::now()) {
            let (read, is_certain) = whole::read_version(&file.path(), file.stamp, options);
            self.is_certain.store(is_certain && read.is_ok_and(|read| checksum_of(&read) == parsed), Relaxed);
            *unconfirmed = None;
        }
        unconfirmed.is_none()
    }

    /// Its key and its table, if the cache may have them.
    pub fn storable(&self) -> Option<(FileKey, &Arc<Table>)> {
        let table = self.table.get().filter(|table| table.error.is_none())?;
        (self.is_certain.load(Relaxed) || self.stored_in.get().is_some()).then_some((self.file()?.key()?, table))
    }

    pub fn uri(&self) -> &Arc<str> {
        match &self.origin {
            Origin::File(file) => &file.uri,
            Origin::Document(document) => &document.uri,
        }
    }

    pub fn serial(&self) -> u64 {
        match &self.origin {
            Origin::File(file) => file.serial,
            Origin::Document(document) => document.serial,
        }
    }

    pub fn size(&self) -> u64 {
        match &self.origin {
            Origin::File(file) => file.stamp.size,
            Origin::Document(document) => document.buffer.rope.len_bytes() as u64,
        }
    }

    pub fn is_read(&self) -> bool {
        self.table.get().is_some()
    }

    pub fn is_file(&self) -> bool {
        self.file().is_some()
    }

    pub fn is_retryable(&self) -> bool {
        self.table.get().is_some_and(|table| table.is_retryable)
    }

    /// Whether the editor or a running request still holds this state of a document.
    pub fn is_in_use(&self) -> bool {
        matches!(&self.origin, Origin::Document(document) if Arc::strong_count(document) > 1)
    }

    /// True for the first caller only, who must fill the table.
    pub fn claim(&self) -> bool {
        !self.is_claimed.swap(true, Relaxed)
    }

    pub fn read(
        &self,
        snapshot: &Snapshot,
        encoding: PositionEncoding,
        pool: &Pool,
        control: &dyn Fn() -> Control,
    ) -> Table {
        let table = |path, text: &str| match self.language.or_else(|| Language::of_text(path, text)) {
            Some(language) => Table::new(path, language, text, encoding, pool, control),
            None => Table::empty(None),
        };
        match &self.origin {
            Origin::Document(document) => {
                // The folders above the workspace say nothing of the file, even if one of them is called `tests`.
                let (path, text) = (path_of(document), String::from(&document.buffer.rope));
                let name = path.file_name().map_or(path, Path::new);
                table(snapshot.config.locate(path).map_or(name, |(_, below)| below), &text)
            }
            Origin::File(file) => {
                let options = snapshot.config.settings.read_options();
                let (read, is_certain) = whole::read_version(&file.path(), file.stamp, options);
                self.is_certain.store(is_certain, Relaxed);
                *self.unconfirmed.lock() = read.as_ref().ok().filter(|_| !is_certain).map(checksum_of);
                match read {
                    Ok(read) => table(&file.relative, &read.text),
                    Err(why) => Table::empty(self.language.and(why.reason(options))),
                }
            }
        }
    }
}

fn checksum_of(read: &Text) -> u64 {
    checksum(0, read.text.as_bytes())
}

fn path_of(document: &Document) -> &Path {
    document.path.as_ref().map_or(Path::new(&*document.uri), |path| path)
}
