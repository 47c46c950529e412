//! Lists the dirty paths below one root again, and compares them with the snapshot.
//!
//! A folder is watched before it is listed, so no change falls in between.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;
use std::{fs, io};

use rustc_hash::{FxHashMap, FxHashSet};

use super::folders::{Folder, Folders};
use super::links;
use crate::files::entry::{Aliases, entry_metadata};
use crate::files::filter::{Context, Decision, Filter};
use crate::files::ignore_files::Source;
use crate::files::stamp::{self, Stamp};
use crate::files::watch::Dirty;
use crate::workspace::config::{Config, Root};
use crate::workspace::snapshot::{Changes, Entry, File, Skipped, Snapshot};

/// How the disk differs from the snapshot.
#[derive(Default)]
pub(super) struct Update {
    pub changes: Changes,
    /// The identities of the hard-linked files that may have changed, ignored ones included.
    pub hard_links: FxHashSet<u64>,
}

impl Update {
    fn note_hard_link(&mut self, stamp: &Stamp) {
        self.hard_links.extend(stamp.is_hard_linked.then_some(stamp.identity));
    }
}

pub(super) struct Relister<'a> {
    pub folders: &'a mut Folders,
    pub snapshot: &'a Snapshot,
    pub config: &'a Config,
    pub root: &'a Arc<Root>,
    pub filter: &'a Filter,
    pub update: &'a mut Update,
}

/// What there is at and below a path.
#[derive(Default)]
struct Listing {
    /// By URI.
    files: FxHashMap<Arc<str>, (Box<Path>, Stamp)>,
    folders: BTreeSet<PathBuf>,
    /// The folders that are yet to be listed.
    pending: Vec<(PathBuf, Context)>,
}

impl Relister<'_> {
    /// A folder must come before what is in it.
    pub fn relist_all(&mut self, paths: &[(&PathBuf, &Dirty)]) {
        let had_moved = self.folders.has_root_moved(&self.root.path);
        let (mut last_listed, mut aliases): (Option<&Path>, _) = (None, Aliases::default());
        for &(path, &certainty) in paths {
            let is_listed = last_listed.is_some_and(|listed| path.starts_with(listed));
            if is_listed
                && (certainty == Dirty::Maybe || self.snapshot.find(&self.uri_of(path)).is_none() || path.is_dir())
            {
                continue;
            }
            let path = self.first_unknown(path);
            // Only a listing of its folder tells which name the entry has now.
            let folder = path.parent().filter(|_| path != self.root.path && aliases.contains(path));
            if !is_listed {
                last_listed = folder.or(Some(path));
                self.relist(folder.unwrap_or(path), certainty);
            } else if folder.is_none() {
                self.relist(path, certainty);
            }
        }
        // While a folder above the root is moved away, every path seems deleted, and no event comes when it is back.
        let is_root_listed = last_listed == Some(&self.root.path);
        if (had_moved && !is_root_listed) || self.folders.has_root_moved(&self.root.path) {
            self.folders.mark_unwatched(&self.root.path, None);
        }
    }

    /// `path`, or the outermost folder above it that is new, ignored or a link that is not followed.
    fn first_unknown<'p>(&self, path: &'p Path) -> &'p Path {
        let is_known = |folder| self.folders.context(folder).is_some();
        path.ancestors().find(|path| *path == self.root.path || path.parent().is_none_or(is_known)).unwrap_or(path)
    }

    fn relist(&mut self, path: &Path, certainty: Dirty) {
        let (now, mut listing) = (SystemTime::now(), Listing::default());
        let (config, own_root) = (self.config, self.root);
        let is_own = |path: &Path| config.locate(path).is_some_and(|(root, _)| root == own_root);
        self.folders.links.remove_below(path, is_own);
        if path == self.root.path {
            self.list_root(&mut listing);
        } else {
            self.list_entry(path, &mut listing);
        }
        while let Some((folder, context)) = listing.pending.pop() {
            self.list_folder(folder, context, Vec::new(), &mut listing);
        }
        self.folders.remove_below(path, |folder| !listing.folders.contains(folder) && is_own(folder));
        let is_written_file = certainty == Dirty::Certain && listing.folders.is_empty();
        self.compare(path, listing, is_written_file, now);
    }

    fn list_root(&mut self, listing: &mut Listing) {
        let mut sources = vec![Source::read(self.root.path.clone())];
        let context = self.filter.root(&self.root.path, &mut sources);
        self.list_folder(self.root.path.clone(), context, sources, listing);
    }

    /// Adds one entry of a folder that has been listed before.
    fn list_entry(&mut self, path: &Path, listing: &mut Listing) {
        let Some(parent) = path.parent() else { return };
        let Some(context) = self.folders.context(parent).cloned() else { return };
        let added = entry_metadata(path).and_then(|metadata| {
            self.update.note_hard_link(&Stamp::new(&metadata));
            self.add(&context, path.to_owned(), metadata.file_type(), || Ok(metadata), listing)
        });
        if let Some(error) = added.err().filter(|error| !stamp::is_gone(error)) {
            self.folders.mark_unwatched(parent, Some(self.skipped(parent, &error)));
        }
    }

    fn list_folder(&mut self, path: PathBuf, mut context: Context, mut sources: Vec<Source>, listing: &mut Listing) {
        let is_root = path == self.root.path;
        let is_watched = self.folders.watch(&path, is_root);
        let (entries, mut error) = self.filter.read_folder(&path, &mut context, &mut sources);
        for (_, entry) in entries {
            let added =
                entry.file_type().and_then(|kind| self.add(&context, entry.path(), kind, || entry.metadata(), listing));
            error = error.or(added.err().filter(|error| !stamp::is_gone(error)));
        }
        self.folders.insert(&path, Folder { context: context.into(), sources });
        if !is_watched || error.is_some() {
            let error = error.filter(|error| is_root || !stamp::is_gone(error));
            self.folders.mark_unwatched(&path, error.map(|error| self.skipped(&path, &error)));
        }
        listing.folders.insert(path);
    }

    /// Adds a file or a folder to the listing, unless it is filtered out or is a root of its own.
    fn add(
        &mut self,
        parent: &Context,
        path: PathBuf,
        kind: fs::FileType,
        metadata: impl FnOnce() -> io::Result<fs::Metadata>,
        listing: &mut Listing,
    ) -> io::Result<()> {
        let name = path.file_name().unwrap_or_default();
        let is_followed = kind.is_symlink() && self.config.settings.follow_symlinks;
        let target = is_followed.then(|| path.metadata().ok()).flatten();
        let kind = target.as_ref().map_or(kind, fs::Metadata::file_type);
        if !matches!(self.filter.check(parent, name, kind.is_dir()), Decision::Included)
            || self.config.roots.iter().any(|root| root.path == path)
        {
            return Ok(());
        }
        if is_followed {
            self.folders.links.insert(path.clone(), target.as_ref());
            let uri = self.uri_of(&path);
            if self.config.roots.iter().any(|root| root.uri == uri)
                || (kind.is_dir() && links::is_loop(&path, &self.root.path))
            {
                return Ok(());
            }
        }
        if kind.is_file() {
            let stamp = Stamp::new(&target.map_or_else(metadata, Ok)?);
            let relative = self.relative(&path);
            listing.files.insert(self.root.uri_of(relative).into(), (relative.into(), stamp));
        } else if kind.is_dir() {
            let context = self.filter.child(parent, name);
            listing.pending.push((path, context));
        }
        Ok(())
    }

    /// Records how `listing` differs from the snapshot at and below `path`. With `is_forced`, equal stamps do not count.
    fn compare(&mut self, path: &Path, mut listing: Listing, is_forced: bool, now: SystemTime) {
        for file in self.snapshot.under(&self.uri_of(path)).filter(|file| file.root == *self.root) {
            let is_same = listing.files.get(&file.uri).is_some_and(|(_, stamp)| *stamp == file.stamp);
            if is_same && file.is_settled && !is_forced {
                listing.files.remove(&file.uri);
            } else {
                self.update.note_hard_link(&file.stamp);
                // Another root may have claimed the URI already.
                self.update.changes.entry(file.uri.clone()).or_insert(None);
            }
        }
        for (uri, (relative, stamp)) in listing.files {
            self.update.note_hard_link(&stamp);
            let file = File::new(uri.clone(), self.root.clone(), relative, stamp, now);
            self.update.changes.insert(uri, Some(Entry::new(file, &self.config.settings)));
        }
    }

    fn skipped(&self, folder: &Path, error: &io::Error) -> Skipped {
        Skipped { uri: self.uri_of(folder).into(), reason: error.to_string() }
    }

    fn relative<'p>(&self, path: &'p Path) -> &'p Path {
        path.strip_prefix(&self.root.path).unwrap_or(path)
    }

    fn uri_of(&self, path: &Path) -> String {
        self.root.uri_of(self.relative(path))
    }
}
