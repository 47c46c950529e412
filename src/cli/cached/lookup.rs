//! Finds the cached workspace folder of a walked file, and the file's key there.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::cache::{Cache, FileKey, Folder};
use crate::files::stamp::Stamp;

/// The cached workspace folders that hold the folders named on the command line, and what is loaded from each.
pub(super) struct Lookup<T> {
    /// A named folder as it was spelled, the number of its workspace folder, and its path below that. Both
    /// paths are empty or end with a separator.
    named: Vec<(PathBuf, usize, PathBuf)>,
    folders: Vec<(Folder, OnceLock<T>)>,
    /// The files seen so far, weighed by the time that reading them takes.
    work: AtomicU64,
}

/// Opening a file takes as long as reading this many bytes.
const BYTES_PER_OPEN: u64 = 32 << 10;

impl<T> Lookup<T> {
    /// `None` if no named folder is cached.
    pub fn new<'a>(paths: impl Iterator<Item = &'a Path>) -> Option<Self> {
        let mut paths = paths.filter(|path| path.is_dir()).peekable();
        let cache = paths.peek().and_then(|_| Cache::from_environment().ok())?;
        let (mut named, mut folders) = (Vec::new(), Vec::<(Folder, _)>::new());
        for (path, real) in paths.filter_map(|path| Some((path, path.canonicalize().ok()?))) {
            let Some(folder) = cache.folder_above(&real) else { continue };
            let below = real.strip_prefix(folder.root()).ok()?.to_owned();
            let number = folders.iter().position(|(known, _)| known.root() == folder.root()).unwrap_or(folders.len());
            folders.extend((number == folders.len()).then(|| (folder, OnceLock::new())));
            named.push((path.join(""), number, below.join("")));
        }
        (!named.is_empty()).then(|| Self { named, folders, work: AtomicU64::new(0) })
    }

    /// For a file that the walk has found: the number of its workspace folder, its key there, and its stamp.
    pub fn identify(&self, path: &Path, stamp: Option<Stamp>) -> Option<(usize, FileKey, Stamp)> {
        // Bytes compare several times as fast as components, and the walk extends the named path as it is.
        let (number, relative) = self.named.iter().find_map(|(named, number, above)| {
            let [path, named, above] = [path, named, above].map(|path| path.as_os_str().as_encoded_bytes());
            let below = path.strip_prefix(named)?;
            Some((*number, if above.is_empty() { Cow::from(below) } else { [above, below].concat().into() }))
        })?;
        let stamp = stamp.or_else(|| Some(Stamp::new(&path.metadata().ok()?)))?;
        Some((number, FileKey::new(&relative, &stamp)?, stamp))
    }

    /// What has been loaded, for each workspace folder.
    pub fn into_loaded(self) -> impl Iterator<Item = Option<T>> {
        self.folders.into_iter().map(|(_, loaded)| loaded.into_inner())
    }

    pub fn folder_count(&self) -> usize {
        self.folders.len()
    }

    /// Loading takes longer than a search of a small folder. So it waits until the files seen amount to `threshold`.
    pub fn load(&self, number: usize, stamp: &Stamp, threshold: u64, load: impl FnOnce(&Folder) -> T) -> Option<&T> {
        let ((folder, loaded), work) = (&self.folders[number], stamp.size + BYTES_PER_OPEN);
        let is_worthwhile = || self.work.fetch_add(work, Relaxed) + work >= threshold;
        loaded.get().or_else(|| is_worthwhile().then(|| loaded.get_or_init(|| load(folder))))
    }
}
