//! Works out from file-system events how a snapshot has to change.
//!
//! An event says only where to look. Whatever is there then is [listed again](relist) and
//! compared with the snapshot, so the order and the kind of events do not matter. What can change
//! with no event is polled before each search.

pub(crate) mod folders;
mod links;
mod lister;
mod recent;
mod relist;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use self::folders::Folders;
use self::lister::Lister;
use self::recent::RecentFiles;
use self::relist::{Relister, Update};
use super::config::Config;
use super::entry::File;
use super::serial::next_serial;
use super::shard::Changes;
use super::snapshot::Snapshot;
use crate::files::filter::Filter;
use crate::files::ignore_files::{self, is_rule_name};
use crate::files::stamp::Stamp;
use crate::files::watch::{Dirty, DirtyPaths};

/// Each costs a system call in every search, and a tree copied with `cp -l` has nothing but hard links.
const MAX_POLLED_HARD_LINKS: usize = 256;

/// The paths to look at. A folder sorts before what is in it.
type SortedPaths = BTreeMap<PathBuf, Dirty>;

pub(crate) struct Reconciler {
    pub folders: Folders,
    /// The snapshot's files that have other names too, by URI. A write is reported only for the name that it used.
    hard_links: BTreeMap<Arc<str>, Arc<File>>,
    recent: RecentFiles,
    /// Where git's configuration placed the global excludes at the last listing.
    global_excludes: Option<PathBuf>,
}

/// The hard-linked files that changed in one call of [`Reconciler::reconcile`].
pub(crate) struct ChangedLinks {
    identities: FxHashSet<u64>,
    /// Files with a greater serial were read by that call.
    serial: u64,
}

impl Reconciler {
    pub fn new(folders: Folders) -> Self {
        Self {
            folders,
            hard_links: BTreeMap::new(),
            recent: RecentFiles::default(),
            global_excludes: ignore_files::global_excludes_path(),
        }
    }

    /// What may have changed without an event.
    pub fn poll(&self) -> DirtyPaths {
        let links = self.hard_links.values().take(MAX_POLLED_HARD_LINKS).filter(|file| may_have_changed(file));
        let paths = self.folders.poll().into_iter().chain(links.map(|file| file.path())).chain(self.recent.poll());
        DirtyPaths {
            is_everything: self.global_excludes != ignore_files::global_excludes_path(),
            ..DirtyPaths::unconfirmed(paths)
        }
    }

    /// The changes that bring `snapshot` up to date with the disk under `config`, except for [other
    /// names](Self::other_names).
    pub fn reconcile(
        &mut self,
        snapshot: &Snapshot,
        config: &Config,
        dirty_paths: DirtyPaths,
    ) -> (Changes, ChangedLinks) {
        let (filter, serial, mut update) = (config.filter(), next_serial(), Update::default());
        let mut dirty: SortedPaths = dirty_paths.paths.into_iter().collect();
        self.add_folders_with_changed_rules(config, &mut dirty);
        add_roots_below(config, &mut dirty);
        if dirty_paths.is_everything {
            self.global_excludes = filter.global_excludes().map(Path::to_owned);
            self.drop_former_roots(snapshot, config, &mut update.changes);
            add_unconfirmed(&mut dirty, config.roots.iter().map(|root| root.path.clone()));
        }
        self.relist(snapshot, config, &filter, &dirty, &mut update);
        self.record_hard_links(snapshot, &update.changes);
        self.recent.record(&update.changes);
        (update.changes, ChangedLinks { identities: update.hard_links, serial })
    }

    /// The other names of hard-linked files that have changed. `snapshot` already includes the reconciled changes.
    pub fn other_names(&self, snapshot: &Snapshot, links: &ChangedLinks) -> DirtyPaths {
        if links.identities.is_empty() {
            return DirtyPaths::default();
        }
        // `hard_links` is not enough: a file gets no event when it gains a second name.
        let is_linked = |identity: u64| links.identities.contains(&identity);
        let files = snapshot.files().filter(|file| file.serial < links.serial && is_linked(file.stamp.identity));
        let ignore_files = self.folders.sources().filter(|source| source.identity.is_some_and(is_linked));
        DirtyPaths::unconfirmed(files.map(|file| file.path()).chain(ignore_files.map(|source| source.path.clone())))
    }

    fn add_folders_with_changed_rules(&self, config: &Config, dirty: &mut SortedPaths) {
        let rule_files =
            dirty.keys().filter(|path| !config.settings.no_ignore && path.file_name().is_some_and(is_rule_name));
        let folders = rule_files.filter(|path| self.folders.has_rule_file_changed(path)).filter_map(|it| it.parent());
        let folders: BTreeSet<PathBuf> = folders.map(Path::to_owned).collect();
        add_unconfirmed(dirty, folders);
    }

    fn drop_former_roots(&mut self, snapshot: &Snapshot, config: &Config, changes: &mut Changes) {
        let files = snapshot.files().filter(|file| !config.roots.contains(&file.root));
        changes.extend(files.map(|file| (file.uri.clone(), None)));
        self.folders.remove_below(Path::new(""), |folder| config.locate(folder).is_none());
        self.folders.links.remove_below(Path::new(""), |link| config.locate(link).is_none());
    }

    fn relist(
        &mut self,
        snapshot: &Snapshot,
        config: &Config,
        filter: &Filter,
        dirty: &SortedPaths,
        update: &mut Update,
    ) {
        for root in &config.roots {
            let is_its_own = |path: &Path| config.locate(path).is_some_and(|(owner, _)| owner == root);
            let paths = Vec::from_iter(dirty.iter().filter(|(path, _)| is_its_own(path)));
            if !paths.is_empty() {
                Relister { folders: &mut self.folders, snapshot, lister: Lister { config, root, filter }, update }
                    .relist_all(&paths);
            }
        }
    }

    fn record_hard_links(&mut self, snapshot: &Snapshot, changes: &Changes) {
        if snapshot.shards.is_empty() {
            self.hard_links.clear();
        }
        for (uri, change) in changes {
            match change.as_ref().filter(|entry| entry.file.stamp.is_hard_linked) {
                Some(entry) => self.hard_links.insert(uri.clone(), entry.file.clone()),
                None => self.hard_links.remove(uri),
            };
        }
    }
}

/// A folder that is moved loses the watches of all below it, and a listing of it stops at an inner root.
fn add_roots_below(config: &Config, dirty: &mut SortedPaths) {
    let has_event_above = |root: &Path| root.ancestors().skip(1).any(|it| dirty.get(it) == Some(&Dirty::Certain));
    let roots = Vec::from_iter(config.roots.iter().map(|root| root.path.clone()).filter(|root| has_event_above(root)));
    add_unconfirmed(dirty, roots);
}

fn add_unconfirmed(dirty: &mut SortedPaths, paths: impl IntoIterator<Item = PathBuf>) {
    for path in paths {
        dirty.entry(path).or_insert(Dirty::Maybe);
    }
}

fn may_have_changed(file: &File) -> bool {
    !file.is_settled || !fs::metadata(file.path()).is_ok_and(|metadata| Stamp::new(&metadata) == file.stamp)
}
