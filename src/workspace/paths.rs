//! The names of a workspace's files.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use parking_lot::Mutex;

use super::config::{Config, Root};
use super::documents::Document;
use super::live::Workspace;
use super::snapshot::Catalog;
use crate::cancel::Cancel;
use crate::symbols::{Best, PathRanker, Signatures};

/// A path as it is ranked and shown: with `/` between its parts, on any system.
pub(crate) fn label(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

#[derive(Default)]
pub(crate) struct PathIndex(Mutex<Option<Arc<Listing>>>);

/// The files of one catalog.
struct Listing {
    generation: u64,
    config: Arc<Config>,
    entries: Vec<Entry>,
    signatures: Signatures,
}

struct Entry {
    uri: Arc<str>,
    label: Box<str>,
}

pub(crate) struct PathHit {
    pub uri: Arc<str>,
    pub label: Box<str>,
    /// Bytes of the label.
    pub highlights: Vec<Range<usize>>,
}

impl Entry {
    fn new(uri: &Arc<str>, label: String) -> Self {
        Self { uri: uri.clone(), label: label.into() }
    }

    /// `None` if it is in the catalog.
    fn of_document(document: &Document, catalog: &Catalog) -> Option<Self> {
        let label = match document.path.as_ref().map(|path| (path, catalog.config.locate(path))) {
            Some((_, Some((root, relative)))) if catalog.find(&root.uri_of(relative)).is_some() => return None,
            Some((_, Some((root, relative)))) => label_below(root, relative, &catalog.config),
            Some((path, None)) => label(path),
            None => document.uri.to_string(),
        };
        Some(Self::new(&document.uri, label))
    }
}

/// Among several folders, a label starts with the name of its own.
fn label_below(root: &Root, relative: &Path, config: &Config) -> String {
    match root.path.file_name().filter(|_| config.roots.len() > 1) {
        Some(folder) => label(&Path::new(folder).join(relative)),
        None => label(relative),
    }
}

impl PathIndex {
    /// The best of the files and the open documents, best first, or `None` on a cancel.
    pub fn rank(
        &self,
        workspace: &Workspace,
        documents: &[Arc<Document>],
        query: &str,
        limit: usize,
        cancel: &Cancel,
    ) -> Option<Vec<PathHit>> {
        let (catalog, _busy) = (workspace.snapshot(cancel)?, workspace.occupy());
        let listing = self.listing(&catalog);
        let unlisted: Vec<Entry> = documents.iter().filter_map(|it| Entry::of_document(it, &catalog)).collect();
        let (mut ranker, mut best) = (PathRanker::new(query), Best::new(limit));
        let entry = |file: usize| listing.entries.get(file).unwrap_or_else(|| &unlisted[file - listing.entries.len()]);
        ranker.rank(&listing.signatures, 0, |file| &entry(file).label, &mut best);
        ranker.rank(&signatures(&unlisted), listing.entries.len(), |file| &entry(file).label, &mut best);
        let hits = best.into_ranks().into_iter().map(|rank| entry(rank.file)).map(|Entry { uri, label }| PathHit {
            uri: uri.clone(),
            label: label.clone(),
            highlights: ranker.highlights(label),
        });
        (!cancel.is_cancelled()).then(|| hits.collect())
    }

    fn listing(&self, catalog: &Catalog) -> Arc<Listing> {
        let mut latest = self.0.lock();
        latest.take_if(|it| it.generation != catalog.generation || it.config != catalog.config);
        let list = || {
            let config = catalog.config.clone();
            let entries = Vec::from_iter(
                catalog.files().map(|it| Entry::new(&it.uri, label_below(&it.root, &it.relative, &config))),
            );
            Arc::new(Listing { generation: catalog.generation, config, signatures: signatures(&entries), entries })
        };
        latest.get_or_insert_with(list).clone()
    }
}

fn signatures(entries: &[Entry]) -> Signatures {
    Signatures::new(entries.iter().map(|entry| &*entry.label))
}
