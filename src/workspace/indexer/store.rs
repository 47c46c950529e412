//! Puts a shard's segment into the cache, unless another process already has, and maps it.

use std::io;
use std::time::SystemTime;

use rustc_hash::FxHashMap;

use super::budget::MAX_SHARE;
use super::build::{self, Admit, Built};
use crate::cache::{FileKey, Name, StoredText, TextStore};
use crate::files::read::whole::ReadOptions;
use crate::index::Segment;
use crate::storage::Array;
use crate::workspace::entry::{Content, Entry};
use crate::workspace::shard::Shard;

pub(super) struct Stored {
    pub name: Name,
    pub segment: Segment,
    pub copy: Option<Array<u8>>,
    /// For each entry of the shard.
    pub contents: Vec<Content>,
    /// Some file was left out because it has just changed.
    pub is_partial: bool,
}

/// `None` if none of its files can be stored now, or if the segment was deleted at once.
pub(super) fn store(
    shard: &Shard,
    cache: &TextStore,
    options: ReadOptions,
    with_copy: bool,
) -> io::Result<Option<Stored>> {
    let now = SystemTime::now();
    let readable = Vec::from_iter(shard.entries.iter().filter(|entry| !matches!(entry.content, Content::TooLarge)));
    let settled = readable.iter().filter(|entry| entry.file.stamp.is_settled(now));
    let keys = Vec::from_iter(settled.filter_map(|entry| entry.file.key()));
    let load = |name| Some(locate(shard, cache.load(name)?, cache.load_copy(name), keys.len() < readable.len()));
    let found = load(cache.name_for(&keys)).filter(|found| found.copy.is_some() || !with_copy);
    if found.is_some() || keys.is_empty() {
        return Ok(found);
    }

    let Built { segment, text, contents } = build::build(shard, options, MAX_SHARE, Admit::Storable);
    let files = Vec::from_iter(shard.entries.iter().zip(contents).filter_map(|(entry, content)| match content {
        Content::Indexed(extent) => Some((entry.file.key()?, Some(extent))),
        Content::Binary => Some((entry.file.key()?, None)),
        Content::Unread | Content::TooLarge => None,
    }));
    let name = cache.name_for(&Vec::from_iter(files.iter().map(|(key, _)| *key)));
    if !files.is_empty() && cache.load(name).is_none() {
        cache.write(&segment, &text, &files)?;
    }
    if !files.is_empty() && with_copy && cache.load_copy(name).is_none() {
        cache.write_copy(name, &text)?;
    }
    Ok(load(name))
}

fn locate(shard: &Shard, stored: StoredText, copy: Option<Array<u8>>, is_partial: bool) -> Stored {
    let mut extents: FxHashMap<FileKey, _> = stored.files().collect();
    let content = |entry: &Entry| match entry.file.key().and_then(|key| extents.remove(&key)) {
        Some(extent) => Content::of_stored(extent),
        None => entry.content.unindexed(),
    };
    let contents = shard.entries.iter().map(content).collect();
    Stored { name: stored.name, segment: stored.segment, copy, contents, is_partial }
}
