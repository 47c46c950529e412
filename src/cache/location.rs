//! Where the cache is, and which workspaces it keeps.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::SystemTime;
use std::{env, fs, io};

use etcetera::BaseStrategy;

use super::folder::Folder;
use super::removal;
use crate::files::filter::CACHE_FOLDER;
use crate::files::stamp::is_gone;

pub(crate) const LIMIT_VARIABLE: &str = "NEARMISS_CACHE_LIMIT_MIB";
const DEFAULT_LIMIT: u64 = 10 << 30;

static IS_DISABLED: AtomicBool = AtomicBool::new(false);

/// Makes this process use no cache, whatever its settings.
pub(crate) fn disable() {
    IS_DISABLED.store(true, Relaxed);
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Cache {
    path: PathBuf,
    /// The most bytes for all workspaces together.
    pub limit: u64,
}

/// One workspace folder's share of the cache.
pub(crate) struct Usage {
    pub folder: Folder,
    pub bytes: u64,
    pub last_used: SystemTime,
}

impl Cache {
    /// The user's cache, or why there is none.
    pub fn from_environment() -> Result<Self, String> {
        if IS_DISABLED.load(Relaxed) {
            return Err("the cache is turned off".to_owned());
        }
        let variable = |name| env::var_os(name).filter(|value| !value.is_empty());
        // With an invalid limit nothing fits, and that is reported where something would be written.
        let limit = variable(LIMIT_VARIABLE).map_or(DEFAULT_LIMIT, |value| {
            value.to_str().and_then(|value| value.parse::<u64>().ok()).unwrap_or(0).saturating_mul(1 << 20)
        });
        let native = || Some(etcetera::base_strategy::choose_native_strategy().ok()?.cache_dir().join("nearmiss"));
        let parent = variable("NEARMISS_CACHE_DIR").map(PathBuf::from).or_else(native);
        let parent = parent.and_then(|parent| std::path::absolute(parent).ok());
        Ok(Self::new(&parent.ok_or("there is no cache folder; set NEARMISS_CACHE_DIR")?, limit))
    }

    /// Only a subfolder of `parent` is used, so that nothing else there is ever deleted.
    pub fn new(parent: &Path, limit: u64) -> Self {
        Self { path: parent.join(CACHE_FOLDER), limit }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// For the workspace folder with this real path. It need not exist.
    pub fn folder(&self, root: &Path) -> Folder {
        Folder::new(&self.path, root)
    }

    /// That of the nearest workspace folder at or above a real path.
    pub fn folder_above(&self, path: &Path) -> Option<Folder> {
        self.path.is_dir().then_some(())?;
        path.ancestors().map(|root| self.folder(root)).find(Folder::is_usable)
    }

    /// The most recently used first.
    pub fn usage(&self) -> io::Result<Vec<Usage>> {
        let entries = match fs::read_dir(&self.path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
            entries => entries?.flatten().filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir())),
        };
        let folders = entries.filter_map(|entry| Folder::at(entry.path()));
        let mut all =
            Vec::from_iter(folders.map(|folder| Usage { bytes: folder.size(), last_used: folder.last_used(), folder }));
        all.sort_by_key(|usage| std::cmp::Reverse(usage.last_used));
        Ok(all)
    }

    /// Drops the workspaces that are gone, and the least recently used, until `own` folders can take `own_bytes`.
    pub fn trim(&self, own: &[Folder], own_bytes: u64) {
        self.finish_removals();
        let mut total = own_bytes;
        for Usage { folder, bytes, .. } in self.usage().unwrap_or_default() {
            if own.iter().all(|own| own.path() != folder.path()) {
                let root = folder.root();
                let is_gone = !root.as_os_str().is_empty() && root.metadata().is_err_and(|error| is_gone(&error));
                total = total.saturating_add(if is_gone { 0 } else { bytes });
                if is_gone || total > self.limit {
                    log::info!("dropping the cache of {}", root.display());
                    let _ = folder.remove_all();
                }
            }
        }
    }

    /// Deletes the removed files that were in use then, and returns the size of those that still are.
    pub fn finish_removals(&self) -> u64 {
        removal::finish(&self.path)
    }

    /// Deletes every workspace's files, and returns how many bytes they took.
    pub fn clear(&self) -> io::Result<u64> {
        let remove = |usage: &Usage| match usage.folder.remove_all() {
            // A running server may have written to it again.
            Err(error) if !is_gone(&error) && error.kind() != io::ErrorKind::DirectoryNotEmpty => Err(error),
            _ => Ok(usage.bytes.saturating_sub(usage.folder.size())),
        };
        let outcomes = Vec::from_iter(self.usage()?.iter().map(remove));
        outcomes.into_iter().sum()
    }
}
