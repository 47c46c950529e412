//! Watches the file system, and queues the paths that changed for the workspace to reconcile.

use std::path::{Component, Path, PathBuf, Prefix};
use std::sync::Arc;

use notify::event::{EventKind, ModifyKind};
use notify::{EventKindMask, PathOp, RecommendedWatcher, RecursiveMode, Watcher as _};
use parking_lot::{Condvar, Mutex};
use rustc_hash::{FxHashMap, FxHashSet};

/// inotify needs a watch for each folder, so ignored folders are not watched. On other systems one watch covers
/// a whole tree at no extra cost.
const WATCH_PER_FOLDER: bool = cfg!(any(target_os = "linux", target_os = "android"));

const WATCHES_PER_BATCH: usize = 256;

/// With more dirty paths than this, a full rescan is cheaper.
const MAX_PATHS: usize = 100_000;

/// How sure it is that a file has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Dirty {
    /// It may have changed: compare its stamp.
    Maybe,
    /// It has changed, even if its stamp is the same.
    Certain,
}

/// The paths that changed since the queue was last drained.
#[derive(Debug, Default)]
pub(crate) struct DirtyPaths {
    pub paths: FxHashMap<PathBuf, Dirty>,
    /// Anything may have changed.
    pub is_everything: bool,
}

impl DirtyPaths {
    /// Paths that may have changed.
    pub fn unconfirmed(paths: impl IntoIterator<Item = PathBuf>) -> Self {
        Self { paths: paths.into_iter().map(|path| (path, Dirty::Maybe)).collect(), is_everything: false }
    }

    pub fn is_empty(&self) -> bool {
        self.paths.is_empty() && !self.is_everything
    }
}

/// Collects file-system events until they are taken.
#[derive(Default)]
pub(crate) struct EventQueue {
    dirty_paths: Mutex<DirtyPaths>,
    arrival: Condvar,
}

impl EventQueue {
    pub fn post(&self, path: PathBuf, certainty: Dirty) {
        let mut dirty_paths = self.dirty_paths.lock();
        if dirty_paths.paths.len() < MAX_PATHS {
            let known = dirty_paths.paths.entry(path).or_insert(certainty);
            *known = certainty.max(*known);
        } else {
            dirty_paths.is_everything = true;
        }
        self.arrival.notify_all();
    }

    pub fn post_everything(&self) {
        self.dirty_paths.lock().is_everything = true;
        self.arrival.notify_all();
    }

    pub fn wait(&self) {
        self.arrival.wait_while(&mut self.dirty_paths.lock(), |dirty_paths| dirty_paths.is_empty());
    }

    pub fn take(&self) -> DirtyPaths {
        std::mem::take(&mut self.dirty_paths.lock())
    }

    fn handle_event(&self, event: notify::Result<notify::Event>) {
        let event = match event {
            Ok(event) if !event.need_rescan() => event,
            lost => {
                let cause = lost.map_or_else(|error| error.to_string(), |_| "the queue overflowed".to_owned());
                log::warn!("events were lost, so everything will be listed again: {cause}");
                return self.post_everything();
            }
        };
        log::trace!("{:?} {:?}", event.kind, event.paths);
        if event.info() == Some("unmount") {
            log::warn!("lost the watch on {:?}, which was unmounted", event.paths);
        }
        // Some systems call a folder modified whenever one of its entries is, and report that too.
        let is_redundant = |path: &Path| event.kind == EventKind::Modify(ModifyKind::Any) && path.is_dir();
        event.paths.iter().filter(|path| !is_redundant(path)).for_each(|path| self.post(path.clone(), Dirty::Certain));
    }
}

/// Posts what the system reports to an [`EventQueue`].
pub(crate) struct Watcher {
    /// `None` if the system could not create a watcher, or the watcher has died.
    system: Option<RecommendedWatcher>,
    /// The folders with a recursive watch.
    trees: FxHashSet<PathBuf>,
    /// The paths for which tests simulate a failure to watch.
    #[cfg(test)]
    pub refuses: fn(&Path) -> bool,
}

impl Watcher {
    pub fn new(events: Arc<EventQueue>) -> Self {
        let config = notify::Config::default().with_event_kinds(EventKindMask::CORE).with_follow_symlinks(false);
        let system = RecommendedWatcher::new(move |event| events.handle_event(event), config);
        Self {
            system: system.inspect_err(|error| log::warn!("cannot start a file watcher: {error}")).ok(),
            trees: FxHashSet::default(),
            #[cfg(test)]
            refuses: |_| false,
        }
    }

    /// Starts reporting changes to the entries of each folder, and returns the folders for which that failed. A folder
    /// comes with whether it is a root or a followed link, which no other watch covers.
    pub fn watch<'a>(&mut self, folders: impl IntoIterator<Item = (&'a Path, bool)>) -> Vec<(PathBuf, notify::Error)> {
        let (mut pending, mut failures) = (Vec::new(), Vec::new());
        for (folder, is_top) in folders {
            match self.refusal(folder) {
                Some(error) => failures.push((folder.to_owned(), error)),
                None if WATCH_PER_FOLDER => pending.push(folder),
                None if is_top => {
                    failures.extend(self.watch_tree(folder).err().map(|error| (folder.to_owned(), error)))
                }
                None => {}
            }
        }
        let Some(system) = &mut self.system else { return failures };
        // Each call waits for the watcher's thread, so they go in batches. A failure ends its batch.
        for batch in pending.chunks(WATCHES_PER_BATCH) {
            if system.update_paths(batch.iter().map(|&folder| PathOp::watch_non_recursive(folder)).collect()).is_err() {
                let retry = |&it: &&Path| Some((it.to_owned(), system.watch(it, RecursiveMode::NonRecursive).err()?));
                failures.extend(batch.iter().filter_map(retry));
            }
        }
        failures
    }

    fn watch_tree(&mut self, folder: &Path) -> notify::Result<()> {
        check_tree(folder).map_err(notify::Error::generic)?;
        self.system.iter_mut().try_for_each(|system| system.watch(folder, RecursiveMode::Recursive))?;
        self.trees.insert(folder.to_owned());
        Ok(())
    }

    fn refusal(&self, _folder: &Path) -> Option<notify::Error> {
        #[cfg(test)]
        if (self.refuses)(_folder) {
            return Some(notify::Error::new(notify::ErrorKind::MaxFilesWatch));
        }
        self.system.is_none().then(|| notify::Error::generic("there is no file watcher"))
    }

    pub fn unwatch(&mut self, folder: &Path) {
        if WATCH_PER_FOLDER || self.trees.remove(folder) {
            // This fails if the watch was removed along with its folder.
            let _ = self.system.as_mut().map(|system| system.unwatch(folder));
        }
    }

    /// Returns once every change made before the call is in the event queue, or `false` if the watcher has died.
    /// Only inotify allows this: other systems report a moment later.
    pub fn flush(&mut self) -> bool {
        let Some(system) = self.system.as_mut().filter(|_| WATCH_PER_FOLDER) else { return true };
        // Each batch of updates, even an empty one, empties the kernel's queue, is answered, and
        // then delivers the events. So they have arrived when a second batch is answered.
        let is_alive = (0..2).all(|_| system.update_paths(Vec::new()).is_ok());
        if !is_alive {
            log::warn!("the file watcher has died, so each search will list every folder");
            self.system = None;
        }
        is_alive
    }
}

/// Fails for a tree whose watch could be set and still miss changes.
fn check_tree(folder: &Path) -> Result<(), &'static str> {
    if let Some(Component::Prefix(prefix)) = folder.components().next()
        && let Prefix::UNC(host, _) | Prefix::VerbatimUNC(host, _) = prefix.kind()
        && ["wsl$", "wsl.localhost"].iter().any(|wsl| host.eq_ignore_ascii_case(wsl))
    {
        return Err("WSL does not report changes to Windows");
    }
    // `notify` keeps one watch for each real path, so a link would take the events of its target's other names.
    if cfg!(target_os = "macos") && folder.is_symlink() {
        return Err("FSEvents reports a change under only one of a folder's names");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_on_windows_a_path_may_be_in_wsl() {
        for path in [r"\\?\UNC\wsl.localhost\Debian\home", r"\\WSL$\Debian\home"] {
            assert_eq!(check_tree(Path::new(path)).is_err(), cfg!(windows));
        }
        assert_eq!(check_tree(Path::new(r"\\?\C:\wsl$")), Ok(()));
    }

    // Only inotify can be flushed.
    #[cfg(target_os = "linux")]
    #[test]
    fn after_a_flush_every_earlier_change_is_known() {
        let (folder, events) = (tempfile::tempdir().unwrap(), Arc::new(EventQueue::default()));
        let mut watcher = Watcher::new(events.clone());
        assert!(watcher.watch([(folder.path(), true)]).is_empty());
        for round in 0..200 {
            // Holding the lock keeps events in the kernel's queue.
            let held = events.dirty_paths.lock();
            let paths: Vec<_> = (0..10).map(|n| folder.path().join(format!("{round}-{n}"))).collect();
            paths.iter().for_each(|path| std::fs::write(path, "").unwrap());
            drop(held);
            assert!(watcher.flush());
            let dirty_paths = events.take();
            assert!(paths.iter().all(|path| dirty_paths.paths.contains_key(path)), "in round {round}");
        }
    }
}
