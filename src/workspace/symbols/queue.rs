//! The texts whose symbols are wanted, and the order in which to read them.

use std::cmp::Reverse;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::Table;
use crate::symbols::Language;
use crate::workspace::catalog::File;
use crate::workspace::{Catalog, Document, Unit, disk};

/// A larger text is most likely generated, and waits for all others.
pub(super) const LARGE: u64 = 1 << 20;

enum Origin {
    File(Arc<File>),
    Document(Arc<Document>),
}

/// One state of a file or a document, in a language that we know.
pub(super) struct Source {
    origin: Origin,
    language: &'static Language,
    pub table: OnceLock<Table>,
}

impl Source {
    pub fn of_file(file: &Arc<File>) -> Option<Arc<Self>> {
        let language = Language::of_path(&file.relative)?;
        Some(Arc::new(Self { origin: Origin::File(file.clone()), language, table: OnceLock::new() }))
    }

    pub fn of_document(document: &Arc<Document>) -> Option<Arc<Self>> {
        let language = Language::of_id(&document.language).or_else(|| Language::of_path(path_of(document)))?;
        Some(Arc::new(Self { origin: Origin::Document(document.clone()), language, table: OnceLock::new() }))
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
            Origin::Document(document) => document.rope.len_bytes() as u64,
        }
    }

    pub fn is_read(&self) -> bool {
        self.table.get().is_some()
    }

    /// Fills the table, unless `pause` stops the work. Two threads may both do so: neither waits.
    pub fn read(&self, catalog: &Catalog, unit: Unit, pause: impl Fn() -> ControlFlow<()>) {
        if self.is_read() {
            return;
        }
        let table = |path, text: &str| Table::new(path, self.language, text, unit, &pause);
        let table = match &self.origin {
            Origin::Document(document) => table(path_of(document), &String::from(&document.rope)),
            Origin::File(file) => match disk::read(&file.path(), &catalog.config.settings) {
                Ok(read) => table(&file.relative, &read.text),
                Err(why) => Table { fault: why.reason(&catalog.config.settings), ..Table::default() },
            },
        };
        if table.fault.is_none() || pause().is_continue() {
            let _ = self.table.set(table);
        }
    }
}

fn path_of(document: &Document) -> &Path {
    document.path.as_ref().map_or(Path::new(&*document.uri), |path| path)
}

/// Those of `sources` that are yet to be read, the most urgent last: small before large, and
/// within each, those that share the most folders with one of the URIs in `near`.
pub(super) fn by_urgency<'a>(sources: impl Iterator<Item = &'a Arc<Source>>, near: &[String]) -> Vec<Arc<Source>> {
    let shared_folders =
        |a: &str, b: &str| a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).filter(|it| it.0 == b'/').count();
    let mut queue: Vec<_> = sources.filter(|source| !source.is_read()).cloned().collect();
    queue.sort_by_cached_key(|source| {
        let nearness = near.iter().map(|uri| shared_folders(uri, source.uri())).max();
        (source.size() > LARGE, matches!(source.origin, Origin::File(_)), Reverse(nearness))
    });
    queue.reverse();
    queue
}
