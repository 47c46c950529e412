//! The files of a workspace at one moment, in the order of their URIs.
//!
//! They are cut into [shards](super::shard). Shards are shared between snapshots, so a change copies only those that
//! it touches, and a search needs no lock.

use std::path::Path;
use std::sync::Arc;

use super::config::{Config, Root};
use super::entry::{Entry, File};
use super::root_cache::RootCache;
use super::shard::{self, Changes, Shard};

/// Something that should have been searched and was not.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
pub(crate) struct Skipped {
    pub uri: Arc<str>,
    pub reason: String,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Snapshot {
    /// The configuration that the files were listed with.
    pub config: Arc<Config>,
    /// It grows whenever a file comes, goes or changes.
    pub generation: u64,
    pub(crate) shards: Vec<Arc<Shard>>,
    /// The folders that could not be listed, and the roots in which everything is ignored.
    pub(crate) errors: Vec<Skipped>,
    /// The memory that symbols take from the room for text.
    pub(crate) reserved_bytes: u64,
    /// The index is within the memory budget of this `config`.
    pub(crate) is_within_budget: bool,
    /// One for each root, unless the cache is off.
    pub(crate) caches: Vec<Arc<RootCache>>,
    /// The cache lacks nothing that is about to be written.
    pub(crate) is_stored: bool,
}

impl Snapshot {
    /// Every file that is not ignored, the binary ones too.
    pub fn files(&self) -> impl Iterator<Item = &Arc<File>> {
        self.entries().map(|entry| &entry.file)
    }

    /// The URI that the file at a real path has here, if it is below a root.
    pub fn uri_of(&self, path: &Path) -> Option<String> {
        self.config.locate(path).map(|(root, relative)| root.uri_of(relative))
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.shards.iter().flat_map(|shard| &shard.entries)
    }

    pub(crate) fn cache_of(&self, root: &Root) -> Option<&Arc<RootCache>> {
        self.caches.iter().find(|cache| cache.root == root.path)
    }

    /// The shard that has or would have this URI; 0 if there is no shard.
    pub(crate) fn shard_for(&self, uri: &str) -> usize {
        self.shards.partition_point(|shard| *shard.entries[0].file.uri <= *uri).saturating_sub(1)
    }

    /// A file's shard, and its index there.
    pub(crate) fn find(&self, uri: &str) -> Option<(usize, usize)> {
        let shard = self.shard_for(uri);
        let index = self.shards.get(shard)?.entries.binary_search_by(|entry| (*entry.file.uri).cmp(uri)).ok()?;
        Some((shard, index))
    }

    /// The file that has this URI, and the files in the folder that has it.
    pub(crate) fn under(&self, uri: &str) -> impl Iterator<Item = &Arc<File>> {
        let itself = self.find(uri).map(|(shard, index)| &self.shards[shard].entries[index]);
        let folder = format!("{uri}/");
        let first = self.shard_for(&folder);
        let before = self.shards.get(first).map(|shard| shard.entries.partition_point(|e| *e.file.uri < *folder));
        let rest = self.shards[first..].iter().flat_map(|shard| &shard.entries).skip(before.unwrap_or(0));
        let inside = rest.take_while(move |entry| entry.file.uri.starts_with(&folder));
        itself.into_iter().chain(inside).map(|entry| &entry.file)
    }

    /// The shards that have a file directly in a folder, whose URI ends with a slash.
    pub(crate) fn shards_with_files_in(&self, folder: &str) -> Vec<usize> {
        let (mut shards, mut from) = (Vec::new(), folder.to_owned());
        while let Some((shard, uri)) = self.first_from(&from).filter(|(_, uri)| uri.starts_with(folder)) {
            from = match uri[folder.len()..].find('/') {
                // `0` follows `/`, so this skips the whole subfolder.
                Some(slash) => format!("{}0", &uri[..folder.len() + slash]),
                None => {
                    shards.push(shard);
                    let Some(next) = self.shards.get(shard + 1) else { break };
                    next.entries[0].file.uri.to_string()
                }
            };
        }
        shards
    }

    /// The first file whose URI does not sort before `uri`, with its shard.
    fn first_from(&self, uri: &str) -> Option<(usize, &str)> {
        self.shards.iter().enumerate().skip(self.shard_for(uri)).find_map(|(at, shard)| {
            let entry = shard.entries.get(shard.entries.partition_point(|entry| *entry.file.uri < *uri))?;
            Some((at, &*entry.file.uri))
        })
    }

    /// Whether `root` has a file of its own below the real path `folder`.
    pub(crate) fn has_file_below(&self, root: &Arc<Root>, folder: &Path) -> bool {
        let relative = folder.strip_prefix(&root.path);
        relative.is_ok_and(|relative| self.under(&root.uri_of(relative)).any(|file| file.root == *root))
    }

    pub(crate) fn apply(&mut self, mut changes: Changes) {
        self.generation += u64::from(!changes.is_empty());
        self.is_stored &= changes.is_empty();
        while let Some((last, _)) = changes.last_key_value() {
            let at = self.shard_for(last);
            let Some(shard) = self.shards.get(at) else {
                let shards = shard::cut(changes.into_values().flatten(), Default::default());
                self.shards = shards.into_iter().map(Arc::new).collect();
                return;
            };
            let its_own = changes.split_off(if at == 0 { "" } else { &shard.entries[0].file.uri });
            let changed = shard.changed(its_own);
            self.shards.splice(at..=at, changed.into_iter().map(Arc::new));
        }
    }
}
