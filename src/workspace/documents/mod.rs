//! The documents that the editor has open.

mod buffer;
mod hit_cache;

use std::path::PathBuf;
use std::sync::Arc;

use dashmap::DashMap;
use parking_lot::Mutex;
use url::Url;

use self::buffer::Buffer;
pub(super) use self::hit_cache::CachedHit;
pub(crate) use self::hit_cache::HitCaches;
use super::config::Config;
use super::serial::next_serial;
use super::uri::{self, Uri};

/// One state of an open document. Its clones share the text.
#[derive(Clone)]
pub(crate) struct Document {
    /// As the editor spells it.
    pub uri: Arc<str>,
    /// The [path](Config::path_of) of the file that it replaces, if its URI has one. The cells of a notebook share one.
    pub path: Option<Arc<PathBuf>>,
    pub is_cell: bool,
    /// The name of its file, which is all that globs see of a document outside the workspace.
    pub name: Arc<str>,
    pub language: Arc<str>,
    /// The editor's number for this state.
    pub version: i32,
    /// No other document or file has this number, and no other state of this document.
    pub serial: u64,
    /// The serial of the state in which it was opened.
    pub opening: u64,
    pub buffer: Buffer,
    pub(super) hit_caches: Arc<HitCaches>,
}

impl Document {
    /// This state, with hits kept in `hit_caches`, which have served no other document.
    pub fn with_hit_caches(&self, hit_caches: Arc<HitCaches>) -> Self {
        Self { hit_caches, ..self.clone() }
    }
}

#[derive(Default)]
pub(crate) struct Documents {
    /// By the identity of their URIs.
    open: DashMap<Vec<u8>, Arc<Document>>,
    /// What their paths were resolved with.
    config: Mutex<Arc<Config>>,
}

impl Documents {
    /// Returns the document that it replaces, if the URI was open already.
    pub fn open(&self, uri: &Uri, language: &str, version: i32, text: &str) -> Option<Arc<Document>> {
        let serial = next_serial();
        let document = Document {
            uri: uri.text().clone(),
            is_cell: uri::is_cell(uri),
            name: uri::file_name(uri).into(),
            path: self.path_of(uri).map(Arc::new),
            language: language.into(),
            version,
            serial,
            opening: serial,
            buffer: Buffer::new(text),
            hit_caches: Arc::default(),
        };
        self.open.insert(uri::identity(uri), document.into())
    }

    /// Makes the next state of a document, if it is open. Earlier states are not affected.
    pub fn change(&self, uri: &Url, version: i32, edit: impl FnOnce(&mut Buffer)) -> Option<Arc<Document>> {
        let mut slot = self.open.get_mut(&self.key(uri)?)?;
        let document = Arc::make_mut(&mut slot);
        (document.version, document.serial) = (version, next_serial());
        edit(&mut document.buffer);
        Some(slot.clone())
    }

    /// Resolves the links in each document's path again.
    pub(super) fn resolve_paths(&self, config: &Arc<Config>) {
        *self.config.lock() = config.clone();
        for mut document in self.open.iter_mut() {
            let path = Url::parse(&document.uri).ok().and_then(|uri| self.path_of(&uri)).map(Arc::new);
            if document.path != path {
                Arc::make_mut(&mut document).path = path;
            }
        }
    }

    pub fn close(&self, uri: &Url) -> Option<Arc<Document>> {
        self.open.remove(&self.key(uri)?).map(|(_, document)| document)
    }

    pub fn get(&self, uri: &Url) -> Option<Arc<Document>> {
        self.open.get(&self.key(uri)?).map(|document| document.clone())
    }

    /// The document with this URI, or the cells of the notebook that has it, if any are open.
    pub fn at(&self, uri: &Url) -> Option<Vec<Arc<Document>>> {
        self.get(uri).map(|document| vec![document]).or_else(|| {
            let (notebook, mut cells) = (self.path_of(uri).filter(|_| !uri::is_cell(uri))?, self.snapshot());
            cells.retain(|cell| cell.path.as_deref() == Some(&notebook));
            (!cells.is_empty()).then_some(cells)
        })
    }

    /// In the order of their URIs. Of a file that is open under two names, the one last edited.
    pub fn snapshot(&self) -> Vec<Arc<Document>> {
        let mut documents: Vec<_> = self.open.iter().map(|document| document.clone()).collect();
        documents.sort_by(|a, b| (&a.path, a.is_cell).cmp(&(&b.path, b.is_cell)).then(b.serial.cmp(&a.serial)));
        documents.dedup_by(|a, b| a.path.is_some() && a.path == b.path && !a.is_cell);
        documents.sort_by(|a, b| a.uri.cmp(&b.uri));
        documents
    }

    pub fn path_of(&self, uri: &Url) -> Option<PathBuf> {
        let config = self.config.lock().clone();
        config.path_of(uri)
    }

    fn key(&self, uri: &Url) -> Option<Vec<u8>> {
        Some(uri::identity(uri)).filter(|key| self.open.contains_key(key)).or_else(|| {
            let path = self.path_of(uri).filter(|_| !uri::is_cell(uri))?;
            let same_path =
                self.open.iter().filter(|document| document.path.as_deref() == Some(&path) && !document.is_cell);
            same_path.map(|document| (document.serial, document.key().clone())).max().map(|(_, key)| key)
        })
    }
}
