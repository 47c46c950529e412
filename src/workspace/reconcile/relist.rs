//! Lists the dirty paths below one root again, and compares them with the snapshot.
//!
//! A folder is watched before it is listed, so no change falls in between.

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::folders::Folders;
use super::lister::{Entries, Lister, Pending};
use crate::files::entry::{Aliases, entry_metadata};
use crate::files::ignore_files::Source;
use crate::files::stamp::{self, Stamp};
use crate::files::watch::Dirty;
use crate::parallel;
use crate::workspace::entry::{Entry, File};
use crate::workspace::shard::Changes;
use crate::workspace::snapshot::{Skipped, Snapshot};

/// Reading fewer folders than this takes less time than starting a thread.
const FOLDERS_PER_THREAD: usize = if cfg!(test) { 1 } else { 8 };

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
    pub lister: Lister<'a>,
    pub update: &'a mut Update,
}

/// What there is at and below a path.
#[derive(Default)]
struct Listing {
    /// Those of each folder are sorted.
    files: Vec<Vec<File>>,
    folders: BTreeSet<PathBuf>,
    pending: Vec<Pending>,
}

impl Relister<'_> {
    /// A folder must come before what is in it.
    pub fn relist_all(&mut self, paths: &[(&PathBuf, &Dirty)]) {
        let had_moved = self.folders.has_root_moved(&self.lister.root.path);
        let (mut last_listed, mut aliases): (Option<&Path>, _) = (None, Aliases::default());
        for &(path, &certainty) in paths {
            let is_listed = last_listed.is_some_and(|listed| path.starts_with(listed));
            if is_listed
                && (certainty == Dirty::Maybe
                    || self.snapshot.find(&self.lister.uri_of(path)).is_none()
                    || path.is_dir())
            {
                continue;
            }
            let path = self.first_unknown(path);
            // Only a listing of its folder tells which name the entry has now.
            let folder = path.parent().filter(|_| path != self.lister.root.path && aliases.contains(path));
            if !is_listed {
                last_listed = folder.or(Some(path));
                self.relist(folder.unwrap_or(path), certainty);
            } else if folder.is_none() {
                self.relist(path, certainty);
            }
        }
        // While a folder above the root is moved away, every path seems deleted, and no event comes when it is back.
        let is_root_listed = last_listed == Some(&self.lister.root.path);
        if (had_moved && !is_root_listed) || self.folders.has_root_moved(&self.lister.root.path) {
            self.folders.mark_unwatched(&self.lister.root.path, None);
        }
    }

    /// `path`, or the outermost folder above it that is new, ignored or a link that is not followed.
    fn first_unknown<'p>(&self, path: &'p Path) -> &'p Path {
        let is_known = |folder| self.folders.context(folder).is_some();
        path.ancestors()
            .find(|path| *path == self.lister.root.path || path.parent().is_none_or(is_known))
            .unwrap_or(path)
    }

    fn relist(&mut self, path: &Path, certainty: Dirty) {
        let (mut listing, Lister { config, root, filter }) = (Listing::default(), self.lister);
        let is_own = |path: &Path| config.locate(path).is_some_and(|(owner, _)| owner == root);
        self.folders.links.remove_below(path, is_own);
        if path == root.path {
            let mut sources = vec![Source::read(root.path.clone())];
            listing.pending.push(Pending {
                path: root.path.clone(),
                context: filter.root(path, &mut sources),
                sources,
            });
        } else {
            self.list_entry(path, &mut listing);
        }
        while !listing.pending.is_empty() {
            self.list_level(&mut listing);
        }
        self.folders.remove_below(path, |folder| !listing.folders.contains(folder) && is_own(folder));
        let is_written_file = certainty == Dirty::Certain && listing.folders.is_empty();
        self.compare(path, listing.files, is_written_file);
    }

    /// Adds one entry of a folder that has been listed before.
    fn list_entry(&mut self, path: &Path, listing: &mut Listing) {
        let Some((folder, name)) = path.parent().zip(path.file_name()) else { return };
        let Some(context) = self.folders.context(folder).cloned() else { return };
        let (parent, mut found) = (self.lister.parent(folder, &context), Entries::default());
        let added = entry_metadata(path).and_then(|metadata| {
            self.update.note_hard_link(&Stamp::new(&metadata));
            self.lister.add(&parent, name, metadata.file_type(), || Ok(metadata), &mut found)
        });
        self.take(found, listing);
        if let Some(error) = added.err().filter(|error| !stamp::is_gone(error)) {
            self.folders.mark_unwatched(folder, Some(self.skipped(folder, &error)));
        }
    }

    /// Watches the pending folders, and then reads them in parallel.
    fn list_level(&mut self, listing: &mut Listing) {
        let (level, lister) = (std::mem::take(&mut listing.pending), self.lister);
        let unwatched = self.folders.watch(level.iter().map(|folder| &*folder.path), &lister.root.path);
        let threads = parallel::available().min(level.len() / FOLDERS_PER_THREAD);
        let read = parallel::map(&level, threads, |folder| lister.read(folder));
        for (Pending { path, .. }, (folder, found, error)) in level.into_iter().zip(read) {
            self.take(found, listing);
            self.folders.insert(&path, folder);
            if unwatched.contains(&path) || error.is_some() {
                let error = error.filter(|error| path == lister.root.path || !stamp::is_gone(error));
                self.folders.mark_unwatched(&path, error.map(|error| self.skipped(&path, &error)));
            }
            listing.folders.insert(path);
        }
    }

    fn take(&mut self, Entries { files, folders, links }: Entries, listing: &mut Listing) {
        links.into_iter().for_each(|(link, target)| self.folders.links.insert(link, target.as_ref()));
        listing.files.extend((!files.is_empty()).then_some(files));
        listing.pending.extend(folders);
    }

    /// Records how `found` differs from the snapshot at and below `path`. With `is_forced`, equal stamps do not count.
    fn compare(&mut self, path: &Path, mut by_folder: Vec<Vec<File>>, is_forced: bool) {
        // The sort of all files is quick if they are nearly in order.
        by_folder.sort_unstable_by(|a, b| a[0].uri.cmp(&b[0].uri));
        let mut found = Vec::with_capacity(by_folder.iter().map(Vec::len).sum());
        by_folder.into_iter().for_each(|files| found.extend(files));
        found.sort_by(|a, b| a.uri.cmp(&b.uri));
        let (mut found, mut new) = (found.into_iter().peekable(), Vec::new());
        for old in self.snapshot.under(&self.lister.uri_of(path)).filter(|file| file.root == *self.lister.root) {
            new.extend(std::iter::from_fn(|| found.next_if(|file| file.uri < old.uri)));
            let same_path = found.next_if(|file| file.uri == old.uri);
            let is_same = old.is_settled && same_path.as_ref().is_some_and(|file| file.stamp == old.stamp);
            if !is_same || is_forced {
                self.update.note_hard_link(&old.stamp);
                // Another root may have claimed the URI already.
                self.update.changes.entry(old.uri.clone()).or_insert(None);
                new.extend(same_path.map(|file| File { has_hidden_change: is_same, ..file }));
            }
        }
        new.extend(found);
        new.iter().for_each(|file| self.update.note_hard_link(&file.stamp));
        let entries =
            new.into_iter().map(|file| (file.uri.clone(), Some(Entry::new(file, &self.lister.config.settings))));
        // A map is built much faster from sorted items than by inserting them.
        if self.update.changes.is_empty() {
            self.update.changes = entries.collect();
        } else {
            self.update.changes.extend(entries);
        }
    }

    fn skipped(&self, folder: &Path, error: &io::Error) -> Skipped {
        Skipped { uri: self.lister.uri_of(folder).into(), reason: error.to_string() }
    }
}
