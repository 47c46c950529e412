//! Works out from the news on disk how a catalog has to change.
//!
//! An event says only where to look. Whatever is there then is listed anew and compared with the
//! catalog, so the order and the kind of events do not matter. A folder is watched before it is
//! listed, so nothing slips in between.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;
use std::{fs, io};

use ignore::IncrementalIgnore;
use rustc_hash::FxHashMap;

use super::catalog::{Catalog, Changes, Content, Entry, File, Skipped};
use super::disk::{self, NoText, Stamp};
use super::walk::{Globs, Walk, is_version_control};
use super::watcher::{Evidence, News, Watcher};
use super::{Config, Root, next_serial};

/// The entries of a folder that decide what is ignored in it.
const RULES: [&str; 4] = [".gitignore", ".ignore", ".git", ".jj"];
const REPOSITORY_RULES: &str = ".git/info/exclude";

pub(super) struct Tracker {
    pub watcher: Watcher,
    /// The folders that are not ignored.
    folders: BTreeMap<PathBuf, Folder>,
    /// Those of them that no event will come for.
    unwatched: BTreeSet<PathBuf>,
    /// For a folder, the paths outside every watch on which its listing depends.
    probes: BTreeMap<PathBuf, Vec<Probe>>,
}

#[derive(Default)]
struct Folder {
    /// Why it could not be listed in full.
    fault: Option<Skipped>,
}

/// A path, with what tells whether it has changed.
#[derive(PartialEq, Eq)]
struct Probe(PathBuf, Option<Vec<u8>>);

impl Probe {
    fn new(path: PathBuf) -> Self {
        let state = fs::metadata(&path).ok().and_then(|metadata| match metadata.is_file() {
            true => fs::read(&path).ok(),
            false => Some(Stamp::new(&metadata).identity.to_le_bytes().into()),
        });
        Self(path, state)
    }

    fn has_changed(&self) -> bool {
        Self::new(self.0.clone()) != *self
    }
}

impl Tracker {
    pub fn new(watcher: Watcher) -> Self {
        Self { watcher, folders: BTreeMap::new(), unwatched: BTreeSet::new(), probes: BTreeMap::new() }
    }

    /// The folders that may have changed without an event.
    pub fn suspects(&self) -> impl Iterator<Item = &PathBuf> {
        let probed = self.probes.iter().filter(|(_, probes)| probes.iter().any(Probe::has_changed));
        self.unwatched.iter().chain(probed.map(|(folder, _)| folder))
    }

    pub fn faults(&self) -> Vec<Skipped> {
        self.unwatched.iter().filter_map(|folder| self.folders.get(folder)?.fault.clone()).collect()
    }

    /// What makes `catalog` true to the disk under `config`. It reads no ignore file from a cache.
    pub fn survey(&mut self, catalog: &Catalog, config: &Config, news: News) -> Changes {
        let globs = Globs::new(&[], &config.settings.exclude).unwrap_or_default();
        let walk = Walk { globs, no_ignore: config.settings.no_ignore };
        let mut places: BTreeMap<PathBuf, Evidence> = news.paths.into_iter().collect();
        let ruled = places.keys().filter(|path| self.may_change_rules(path)).filter_map(|path| path.parent());
        let mut folders: Vec<PathBuf> = ruled.map(Path::to_owned).collect();
        let mut changes = Changes::new();
        if news.is_everything {
            folders.extend(config.roots.iter().map(|root| root.path.clone()));
            let strays = catalog.files().filter(|file| !config.roots.contains(&file.root));
            changes.extend(strays.map(|file| (file.uri.clone(), None)));
            let strays = self.folders.keys().filter(|folder| config.locate(folder).is_none());
            strays.cloned().collect::<Vec<_>>().iter().for_each(|folder| self.forget(folder));
        }
        for folder in folders {
            places.entry(folder).or_insert(Evidence::Hearsay);
        }
        for root in &config.roots {
            let is_its_own = |path: &Path| config.locate(path).is_some_and(|(owner, _)| owner == root);
            let mut places = places.iter().filter(|(path, _)| is_its_own(path)).peekable();
            let matcher =
                places.peek().and_then(|_| walk.builder(std::slice::from_ref(&root.path)).build_matchers().pop());
            let Some(ignore) = matcher else { continue };
            let mut survey =
                Survey { tracker: self, catalog, config, root, walk: &walk, ignore, changes: &mut changes };
            survey.look_at_all(places);
        }
        changes
    }

    fn forget(&mut self, folder: &Path) {
        self.watcher.unwatch(folder);
        self.folders.remove(folder);
        self.unwatched.remove(folder);
        self.probes.remove(folder);
    }

    /// Some editors report `.git` whenever something in it changes, but only its coming and going matter.
    fn may_change_rules(&self, path: &Path) -> bool {
        let mut probes = path.parent().and_then(|folder| self.probes.get(folder)).into_iter().flatten();
        path.file_name().is_some_and(|name| RULES.iter().any(|rule| name == *rule))
            && probes.find(|probe| probe.0 == path).is_none_or(Probe::has_changed)
    }
}

/// One look at the places below one root.
struct Survey<'a> {
    tracker: &'a mut Tracker,
    catalog: &'a Catalog,
    config: &'a Config,
    root: &'a Arc<Root>,
    walk: &'a Walk,
    ignore: IncrementalIgnore,
    changes: &'a mut Changes,
}

/// What there is at and below a path.
#[derive(Default)]
struct Listing {
    /// By URI.
    files: FxHashMap<Arc<str>, (Box<Path>, Stamp)>,
    folders: BTreeSet<PathBuf>,
}

impl Survey<'_> {
    /// A folder comes before what is in it.
    fn look_at_all<'p>(&mut self, places: impl Iterator<Item = (&'p PathBuf, &'p Evidence)>) {
        let mut last_listed: Option<&Path> = None;
        for (path, &evidence) in places {
            if last_listed.is_some_and(|listed| path.starts_with(listed)) {
                if evidence == Evidence::Seen && self.catalog.find(&self.uri_of(path)).is_some() && !path.is_dir() {
                    self.look_at(self.first_unknown(path), evidence);
                }
            } else {
                let path = self.first_unknown(path);
                self.look_at(path, evidence);
                last_listed = Some(path);
            }
        }
    }

    /// `path`, or the outermost folder above it that is new, ignored or a link.
    fn first_unknown<'p>(&self, path: &'p Path) -> &'p Path {
        let is_known = |folder| self.tracker.folders.contains_key(folder);
        path.ancestors().find(|path| *path == self.root.path || path.parent().is_none_or(is_known)).unwrap_or(path)
    }

    fn look_at(&mut self, path: &Path, evidence: Evidence) {
        let (now, mut listing) = (SystemTime::now(), Listing::default());
        let mut queue = Vec::new();
        if path == self.root.path {
            queue.push(path.to_owned());
        } else if let Ok(metadata) = fs::symlink_metadata(path) {
            let _ = self.note(path.to_owned(), metadata.file_type(), || Ok(metadata), &mut listing, &mut queue);
        }
        let is_forced = evidence == Evidence::Seen && queue.is_empty();
        while let Some(folder) = queue.pop() {
            self.list(folder, &mut listing, &mut queue);
        }

        let known = self.tracker.folders.range(path.to_owned()..).map(|(folder, _)| folder);
        let gone = known.take_while(|folder| folder.starts_with(path)).filter(|&folder| {
            !listing.folders.contains(folder) && self.config.locate(folder).is_some_and(|(root, _)| root == self.root)
        });
        gone.cloned().collect::<Vec<_>>().iter().for_each(|folder| self.tracker.forget(folder));

        for file in self.catalog.under(&self.uri_of(path)).filter(|file| file.root == *self.root) {
            match listing.files.get(&file.uri) {
                Some((_, stamp)) if *stamp == file.stamp && file.is_settled && !is_forced => {
                    listing.files.remove(&file.uri);
                }
                // Another root may have claimed the URI already.
                _ => drop(self.changes.entry(file.uri.clone()).or_insert(None)),
            }
        }
        for (uri, (relative, stamp)) in listing.files {
            let (root, is_settled) = (self.root.clone(), stamp.is_settled(now));
            let file = File { uri: uri.clone(), root, relative, serial: next_serial(), stamp, is_settled };
            self.changes.insert(uri, Some(Entry { content: self.first_impression(&file), file: file.into() }));
        }
    }

    /// A file that is too large is known as such from the start, so that every search reports it.
    fn first_impression(&self, file: &File) -> Content {
        let settings = &self.config.settings;
        match (file.stamp.size > settings.max_file_size).then(|| disk::read(&file.path(), settings)) {
            Some(Err(NoText::Binary)) => Content::Binary,
            Some(Err(NoText::TooLarge)) => Content::TooLarge,
            _ => Content::Unread,
        }
    }

    fn list(&mut self, folder: PathBuf, listing: &mut Listing, queue: &mut Vec<PathBuf>) {
        let is_root = folder == self.root.path;
        let is_watched = self.tracker.watcher.watch(&folder, is_root);
        self.probe(&folder, is_root);
        let mut failure = None;
        let entries = fs::read_dir(&folder).map_err(|error| failure = Some(error));
        for entry in entries.into_iter().flatten() {
            let noted = entry.and_then(|it| self.note(it.path(), it.file_type()?, || it.metadata(), listing, queue));
            failure = failure.or(noted.err().filter(|error| !disk::is_gone(error)));
        }
        if is_watched && failure.is_none() {
            self.tracker.unwatched.remove(&folder);
        } else {
            self.tracker.unwatched.insert(folder.clone());
        }
        let failure = failure.filter(|error| is_root || !disk::is_gone(error));
        let fault = failure.map(|error| Skipped { uri: self.uri_of(&folder).into(), reason: error.to_string() });
        self.tracker.folders.insert(folder.clone(), Folder { fault });
        listing.folders.insert(folder);
    }

    fn probe(&mut self, folder: &Path, is_root: bool) {
        let mut paths = Vec::new();
        if is_root {
            let outside = RULES.iter().chain([&REPOSITORY_RULES]);
            paths.extend(folder.ancestors().skip(1).flat_map(|above| outside.clone().map(|rule| above.join(rule))));
            paths.extend(ignore::gitignore::gitconfig_excludes_path());
            paths.push(folder.to_owned());
        }
        if is_root || folder.join(".git").exists() {
            paths.extend([".git", REPOSITORY_RULES].map(|name| folder.join(name)));
            self.tracker.probes.insert(folder.to_owned(), paths.into_iter().map(Probe::new).collect());
        } else {
            self.tracker.probes.remove(folder);
        }
    }

    /// Adds a file to the listing, or a folder to the queue, unless it is ignored.
    fn note(
        &mut self,
        path: PathBuf,
        kind: fs::FileType,
        metadata: impl FnOnce() -> io::Result<fs::Metadata>,
        listing: &mut Listing,
        queue: &mut Vec<PathBuf>,
    ) -> io::Result<()> {
        let relative = self.relative(&path);
        if path.file_name().is_some_and(is_version_control)
            || !self.walk.globs.allows(relative)
            || self.ignore.matched(relative, kind.is_dir()).is_ignore()
        {
            return Ok(());
        }
        if kind.is_file() {
            listing.files.insert(self.root.uri_of(relative).into(), (relative.into(), Stamp::new(&metadata()?)));
        } else if kind.is_dir() && self.config.roots.iter().all(|root| root.path != path) {
            queue.push(path);
        }
        Ok(())
    }

    fn relative<'p>(&self, path: &'p Path) -> &'p Path {
        path.strip_prefix(&self.root.path).unwrap_or(path)
    }

    fn uri_of(&self, path: &Path) -> String {
        self.root.uri_of(self.relative(path))
    }
}
