//! The folders that the server has listed: their watches, and what else their listings depend on.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::links::Links;
use crate::files::filter::Context;
use crate::files::ignore_files::{Source, is_rule_name};
use crate::files::watch::Watcher;
use crate::workspace::snapshot::Skipped;

/// Every folder that is not filtered out, by its [path](crate::workspace::Config::path_of).
pub(crate) struct Folders {
    pub watcher: Watcher,
    pub(super) links: Links,
    listed: BTreeMap<PathBuf, Folder>,
    /// Those that each search lists again, as no event can be relied on. Some could not be listed in full.
    unwatched: BTreeMap<PathBuf, Option<Skipped>>,
    /// The folders with a path in `sources` whose changes cause no event.
    polled: BTreeSet<PathBuf>,
}

pub(crate) struct Folder {
    /// Stored so that later entries are filtered by the rules in `sources`, even if those change and change back.
    pub context: Arc<Context>,
    /// The paths read for its ignore rules. A root also has itself and the rules above it.
    pub sources: Vec<Source>,
}

impl Folders {
    pub fn new(watcher: Watcher) -> Self {
        Self {
            watcher,
            links: Links::default(),
            listed: BTreeMap::new(),
            unwatched: BTreeMap::new(),
            polled: BTreeSet::new(),
        }
    }

    pub fn context(&self, path: &Path) -> Option<&Arc<Context>> {
        self.listed.get(path).map(|folder| &folder.context)
    }

    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        self.listed.values().flat_map(|folder| &folder.sources)
    }

    /// The folders that could not be listed in full.
    pub fn errors(&self) -> impl Iterator<Item = &Skipped> {
        self.unwatched.values().flatten()
    }

    /// Starts to watch folders at or below `root`, and returns those for which that failed.
    pub fn watch<'a>(&mut self, paths: impl Iterator<Item = &'a Path>, root: &Path) -> BTreeSet<PathBuf> {
        let failures = self.watcher.watch(paths.map(|path| (path, path == root || self.links.contains(path))));
        for (path, error) in &failures {
            // Each search tries again, so only the first refusal is logged.
            if !self.unwatched.contains_key(path) && !matches!(error.kind, notify::ErrorKind::PathNotFound) {
                log::warn!("cannot watch {}, so each search will list it: {error}", path.display());
            }
        }
        failures.into_iter().map(|(path, _)| path).collect()
    }

    /// Records a listing. The folder counts as watched unless it is [marked](Self::mark_unwatched) afterwards.
    pub fn insert(&mut self, path: &Path, folder: Folder) {
        self.unwatched.remove(path);
        if folder.sources.iter().any(|source| needs_polling(path, source)) {
            self.polled.insert(path.to_owned());
        } else {
            self.polled.remove(path);
        }
        self.listed.insert(path.to_owned(), folder);
    }

    /// Makes each search list the folder again, until a listing succeeds.
    pub fn mark_unwatched(&mut self, path: &Path, error: Option<Skipped>) {
        let known = self.unwatched.entry(path.to_owned()).or_default();
        *known = error.or(known.take());
    }

    /// Removes the folders at and below `path` that pass `test`.
    pub fn remove_below(&mut self, path: &Path, test: impl Fn(&Path) -> bool) {
        let below =
            self.listed.range(path.to_owned()..).map(|(folder, _)| folder).take_while(|it| it.starts_with(path));
        for folder in Vec::from_iter(below.filter(|folder| test(folder)).cloned()) {
            self.watcher.unwatch(&folder);
            self.listed.remove(&folder);
            self.unwatched.remove(&folder);
            self.polled.remove(&folder);
        }
    }

    /// The folders that may have changed without an event.
    pub fn poll(&self) -> Vec<PathBuf> {
        // Repositories share the global excludes, and roots the folders above them.
        let mut current: FxHashMap<&Path, Source> = FxHashMap::default();
        let changed = self.polled.iter().filter(|&folder| {
            let mut sources = self.listed[folder].sources.iter().filter(|source| needs_polling(folder, source));
            sources.any(|source| {
                source != current.entry(&source.path).or_insert_with(|| Source::read(source.path.clone()))
            })
        });
        self.unwatched.keys().chain(changed).chain(self.links.poll()).cloned().collect()
    }

    /// Whether an ignore file or `.git` differs from what its folder was listed with. Some editors report `.git`
    /// whenever something in it changes.
    pub fn has_rule_file_changed(&self, path: &Path) -> bool {
        let now = Source::read(path.to_owned());
        match path.parent().and_then(|folder| self.source(folder, path)) {
            Some(before) => *before != now,
            None => now.identity.is_some() || now.is_link,
        }
    }

    /// Whether a root's path no longer leads to the folder that was listed.
    pub fn has_root_moved(&self, root: &Path) -> bool {
        self.source(root, root).is_some_and(|before| *before != Source::read(root.to_owned()))
    }

    fn source(&self, folder: &Path, path: &Path) -> Option<&Source> {
        self.listed.get(folder)?.sources.iter().find(|source| source.path == path)
    }
}

/// Events are handled only for a folder's own entries with the usual names.
fn needs_polling(folder: &Path, source: &Source) -> bool {
    source.is_link || source.path.parent() != Some(folder) || !source.path.file_name().is_some_and(is_rule_name)
}
