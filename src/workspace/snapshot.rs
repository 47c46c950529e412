//! The files of a workspace at one moment, in the order of their URIs.
//!
//! They are cut into shards of a few megabytes. A shard is the unit of indexing, of keeping text
//! in memory, and of a search's parallel work. Shards are shared between snapshots, so a change
//! copies only those that it touches, and a search needs no lock.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use super::config::{Config, Root, Settings};
use super::serial::next_serial;
use crate::files::read::whole::{self, NoText};
use crate::files::stamp::Stamp;
use crate::index::{FileExtent, Segment};
use crate::relevance::FileClass;

/// A shard is cut to these sizes, and cut again when it has grown to twice as much.
pub(crate) const SHARD_BYTES: u64 = if cfg!(test) { 6000 } else { 4 << 20 };
const SHARD_FILES: usize = if cfg!(test) { 8 } else { 2048 };

/// One state of a file on disk.
#[derive(Debug)]
pub(crate) struct File {
    pub uri: Arc<str>,
    pub root: Arc<Root>,
    /// Its path below the root.
    pub relative: Box<Path>,
    pub class: FileClass,
    /// No other file has this number, and no other state of this file.
    pub serial: u64,
    pub(crate) stamp: Stamp,
    /// As long as the stamp stays the same, so does the file.
    pub(crate) is_settled: bool,
}

impl File {
    /// `stamp` was taken at `now` or later.
    pub(crate) fn new(uri: Arc<str>, root: Arc<Root>, relative: Box<Path>, stamp: Stamp, now: SystemTime) -> Self {
        Self {
            uri,
            root,
            class: FileClass::of(&relative),
            relative,
            serial: next_serial(),
            stamp,
            is_settled: stamp.is_settled(now),
        }
    }

    pub fn path(&self) -> PathBuf {
        self.root.path.join(&self.relative)
    }
}

/// What is known of a file's text.
#[derive(Clone, Debug)]
pub(crate) enum Content {
    /// Nothing: each search reads the file.
    Unread,
    Binary,
    TooLarge,
    /// It is in the shard's segment.
    Indexed(FileExtent),
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub file: Arc<File>,
    pub content: Content,
}

impl Entry {
    /// A file that is too large is known as such from the start, so that every search reports it.
    pub fn new(file: File, settings: &Settings) -> Self {
        let content = match (file.stamp.size > settings.max_file_size)
            .then(|| whole::read(&file.path(), settings.read_options()))
        {
            Some(Err(NoText::Binary)) => Content::Binary,
            Some(Err(NoText::TooLarge)) => Content::TooLarge,
            _ => Content::Unread,
        };
        Self { file: file.into(), content }
    }

    /// The size of its text, or `None` if it is known to have none.
    pub fn bytes(&self) -> Option<u64> {
        match &self.content {
            Content::Unread => Some(self.file.stamp.size),
            Content::Indexed(extent) => Some(extent.bytes.len() as u64),
            Content::Binary | Content::TooLarge => None,
        }
    }
}

/// Sums over a shard's entries.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Totals {
    pub text_files: usize,
    pub bytes: u64,
    pub unread_files: usize,
    pub unread_bytes: u64,
    pub too_large_files: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Shard {
    /// It stays through changes, until the shard is cut.
    pub serial: u64,
    /// Never empty.
    pub entries: Vec<Entry>,
    pub totals: Totals,
    pub segment: Option<Arc<Segment>>,
    /// The segment's text, if the memory budget has room for it.
    pub text: Option<Arc<String>>,
    /// When the segment is to be rebuilt.
    pub due: Option<Instant>,
}

impl Shard {
    fn new(entries: Vec<Entry>) -> Self {
        let (totals, due) = (Totals::default(), Some(Instant::now()));
        let mut shard = Self { serial: next_serial(), entries, totals, segment: None, text: None, due };
        shard.update_totals();
        shard
    }

    pub fn update_totals(&mut self) {
        self.totals = Totals::default();
        for entry in &self.entries {
            let (bytes, is_unread) = (entry.bytes(), matches!(entry.content, Content::Unread));
            self.totals.text_files += usize::from(bytes.is_some());
            self.totals.bytes += bytes.unwrap_or(0);
            self.totals.unread_files += usize::from(is_unread);
            self.totals.unread_bytes += bytes.filter(|_| is_unread).unwrap_or(0);
            self.totals.too_large_files += usize::from(matches!(entry.content, Content::TooLarge));
        }
    }

    /// Schedules a rebuild of the segment. The delay grows with the shard's size, so that a file that is written
    /// all the time, such as a log, costs a few percent of a core.
    pub fn schedule(&mut self) {
        let pause = Duration::from_millis(if cfg!(test) { 2 } else { 250 } + self.totals.bytes / 20_000);
        self.due.get_or_insert_with(|| Instant::now() + pause);
    }

    /// The entry's text, if it is in memory.
    pub fn resident(&self, entry: &Entry) -> Option<&str> {
        let Content::Indexed(extent) = &entry.content else { return None };
        Some(&self.text.as_ref()?[extent.range()])
    }

    /// This shard after `changes`: none if it is empty then, and several if it is too large.
    fn changed(&self, changes: Changes) -> Vec<Self> {
        let kept = self.entries.iter().filter(|entry| !changes.contains_key(&entry.file.uri)).cloned();
        let mut entries: Vec<Entry> = kept.collect();
        entries.extend(changes.into_values().flatten());
        entries.sort_by(|a, b| a.file.uri.cmp(&b.file.uri));
        let mut shard = Self { entries, segment: self.segment.clone(), text: self.text.clone(), ..*self };
        shard.update_totals();
        shard.schedule();
        let is_too_large = shard.totals.bytes > 2 * SHARD_BYTES && shard.totals.text_files > 1;
        if shard.entries.is_empty() || is_too_large || shard.entries.len() > 2 * SHARD_FILES {
            return cut(shard.entries);
        }
        vec![shard]
    }
}

fn cut(entries: impl IntoIterator<Item = Entry>) -> Vec<Shard> {
    let (mut shards, mut next, mut bytes) = (Vec::new(), Vec::new(), 0);
    for mut entry in entries {
        let size = entry.bytes().unwrap_or(0);
        if !next.is_empty() && (bytes + size > SHARD_BYTES || next.len() == SHARD_FILES) {
            shards.push(Shard::new(std::mem::take(&mut next)));
            bytes = 0;
        }
        if let Content::Indexed(_) = entry.content {
            entry.content = Content::Unread;
        }
        bytes += size;
        next.push(entry);
    }
    shards.extend((!next.is_empty()).then(|| Shard::new(next)));
    shards
}

/// By URI, a file's new entry, or `None` if it is gone.
pub(crate) type Changes = BTreeMap<Arc<str>, Option<Entry>>;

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
        while let Some((last, _)) = changes.last_key_value() {
            let at = self.shard_for(last);
            let Some(shard) = self.shards.get(at) else {
                self.shards = cut(changes.into_values().flatten()).into_iter().map(Arc::new).collect();
                return;
            };
            let its_own = changes.split_off(if at == 0 { "" } else { &shard.entries[0].file.uri });
            let changed = shard.changed(its_own);
            self.shards.splice(at..=at, changed.into_iter().map(Arc::new));
        }
    }
}
