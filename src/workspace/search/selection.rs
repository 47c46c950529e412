//! Which files and documents of a snapshot a search reads, and which of them it had to skip.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use parking_lot::Mutex;
use rustc_hash::FxHashSet;

use crate::files::globs::Globs;
use crate::files::read::whole::{self, NoText};
use crate::relevance::{FileClass, Focus};
use crate::workspace::config::Config;
use crate::workspace::documents::Document;
use crate::workspace::entry::{Content, File};
use crate::workspace::snapshot::{Skipped, Snapshot};

/// Which files on disk a search reads.
#[derive(Clone, Debug)]
pub(crate) enum Files {
    None,
    All,
    /// Also the ignored and excluded ones.
    Unfiltered,
    /// Those of the workspace that are below this real path.
    Below(PathBuf),
    /// This one, even if it is ignored or outside the workspace.
    One {
        uri: Arc<str>,
        path: PathBuf,
    },
}

/// What a request asks to have searched.
pub(crate) struct Scope {
    /// In the order of their URIs. Each replaces its file.
    pub documents: Vec<Arc<Document>>,
    pub files: Files,
    pub globs: Option<Globs>,
}

impl Scope {
    /// The class of a document, if it is in the scope.
    fn class_if_included(&self, document: &Document, config: &Config) -> Option<FileClass> {
        let path = document.path.as_deref();
        let is_outside = matches!(&self.files, Files::Below(folder) if !path.is_some_and(|it| it.starts_with(folder)));
        let relative = path.and_then(|path| config.locate(path)).map_or(Path::new(&*document.name), |(_, below)| below);
        let is_allowed = |globs: &Globs| globs.allows(relative, || path.cloned().unwrap_or_default());
        (!is_outside && self.globs.as_ref().is_none_or(is_allowed)).then(|| FileClass::of(relative))
    }
}

/// A [`Scope`] on one snapshot.
pub(super) struct Selection<'a> {
    pub snapshot: &'a Snapshot,
    scope: &'a Scope,
    documents: Vec<(&'a Document, FileClass)>,
    /// The shards that have the user's current or recent files, or files next to the current one.
    focused_shards: FxHashSet<usize>,
    /// The shard and index of each file that a document replaces.
    replaced: FxHashSet<(usize, usize)>,
    skipped: Mutex<BTreeSet<Skipped>>,
}

/// A piece of work for one thread.
pub(super) struct Job<'a> {
    pub source: Source<'a>,
    /// Those whose URIs fall among the source's.
    pub documents: &'a [(&'a Document, FileClass)],
    /// It may have files that are in focus.
    pub has_focus: bool,
}

pub(super) enum Source<'a> {
    Shard(usize),
    File(&'a Arc<str>, &'a Path),
    None,
}

impl<'a> Selection<'a> {
    pub fn new(scope: &'a Scope, snapshot: &'a Snapshot, focus: &Focus) -> Self {
        let neighbours = focus.folder().into_iter().flat_map(|folder| snapshot.shards_with_files_in(folder));
        let documents = scope.documents.iter().map(|document| &**document);
        let paths = documents.clone().filter_map(|document| document.path.as_deref());
        let selection = Self {
            snapshot,
            scope,
            documents: documents.filter_map(|it| Some((it, scope.class_if_included(it, &snapshot.config)?))).collect(),
            focused_shards: focus.uris().map(|uri| snapshot.shard_for(uri)).chain(neighbours).collect(),
            replaced: paths.filter_map(|path| snapshot.find(&snapshot.uri_of(path)?)).collect(),
            skipped: Mutex::default(),
        };
        selection.skip_known_gaps();
        selection
    }

    fn skip_known_gaps(&self) {
        let snapshot = self.snapshot;
        let folder = if let Files::Below(path) = &self.scope.files { snapshot.uri_of(path) } else { None };
        let overlaps = |uri: &str| folder.as_ref().is_none_or(|it| uri.starts_with(it) || it.starts_with(uri));
        self.skipped.lock().extend(snapshot.errors.iter().filter(|error| overlaps(&error.uri)).cloned());
        for (at, shard) in snapshot.shards.iter().enumerate().filter(|(_, shard)| shard.totals.too_large_files > 0) {
            for (index, entry) in shard.entries.iter().enumerate() {
                if matches!(entry.content, Content::TooLarge) && self.includes((at, index), &entry.file) {
                    self.skip(&entry.file.uri, &NoText::TooLarge);
                }
            }
        }
    }

    /// All the work, in the order of the URIs.
    pub fn jobs(&self) -> Vec<Job<'_>> {
        let mut rest = &self.documents[..];
        match (&self.scope.files, self.snapshot.shards.len()) {
            (Files::One { uri, path }, _) => {
                vec![Job { source: Source::File(uri, path), documents: rest, has_focus: true }]
            }
            (_, 0) => {
                rest.chunks(1).map(|documents| Job { source: Source::None, documents, has_focus: true }).collect()
            }
            (_, shards) => Vec::from_iter((0..shards).map(|shard| {
                let count = rest.iter().take_while(|(it, _)| self.snapshot.shard_for(&it.uri) == shard).count();
                let has_focus = count > 0 || self.focused_shards.contains(&shard);
                Job { source: Source::Shard(shard), documents: rest.split_off(..count).unwrap_or_default(), has_focus }
            })),
        }
    }

    /// Whether to search the file at a shard and index.
    pub fn includes(&self, at: (usize, usize), file: &File) -> bool {
        let is_outside = matches!(&self.scope.files, Files::Below(folder) if !file.path().starts_with(folder));
        // Only globs read the file's name, as the cache misses for that cost a tenth of a search.
        let globs = self.scope.globs.as_ref();
        !is_outside
            && !self.replaced.contains(&at)
            && globs.is_none_or(|globs| globs.allows(&file.relative, || file.path()))
    }

    /// The text of a file on disk. One that should have been searched and cannot be is noted as skipped.
    pub fn read(&self, uri: &Arc<str>, path: &Path) -> Option<String> {
        let read = whole::read(path, self.snapshot.config.settings.read_options());
        read.map(|read| read.text).map_err(|why| self.skip(uri, &why)).ok()
    }

    fn skip(&self, uri: &Arc<str>, why: &NoText) {
        let reason = why.reason(self.snapshot.config.settings.read_options());
        self.skipped.lock().extend(reason.map(|reason| Skipped { uri: uri.clone(), reason }));
    }

    pub fn into_skipped(self) -> BTreeSet<Skipped> {
        self.skipped.into_inner()
    }
}
