//! A shard: a few megabytes of consecutive files of one root. It is the unit of indexing, of keeping text in memory
//! or in the cache, and of a search's parallel work.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::config::Root;
use super::entry::{Content, Entry};
use super::serial::next_serial;
use super::write_schedule::WriteSchedule;
use crate::cache::Name;
use crate::files::stamp::CLOCK_TICK;
use crate::index::Segment;
use crate::storage::Array;

/// A shard is cut to these sizes, and cut again when it has grown to twice as much.
pub(crate) const SHARD_BYTES: u64 = if cfg!(test) { 6000 } else { 4 << 20 };
pub(super) const SHARD_FILES: usize = if cfg!(test) { 8 } else { 2048 };
/// A file can be stored once its stamp has settled.
pub(super) const SETTLING_TIME: Duration = Duration::from_millis(CLOCK_TICK.as_millis() as u64 * 5 / 4);

/// By URI, a file's new entry, or `None` if it is gone.
pub(crate) type Changes = BTreeMap<Arc<str>, Option<Entry>>;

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
    /// The text of a stored segment, if the cache has room for it.
    pub copy: Option<Array<u8>>,
    /// When the segment is to be rebuilt.
    pub due: Option<Instant>,
    /// Its segment in the cache. That may be older than `segment`, and is kept until a newer one is written.
    pub stored_as: Option<Name>,
    pub write: WriteSchedule,
}

impl Shard {
    pub fn new(entries: Vec<Entry>, write: WriteSchedule) -> Self {
        let (serial, totals) = (next_serial(), Totals::default());
        let mut shard =
            Self { serial, entries, totals, segment: None, text: None, copy: None, due: None, stored_as: None, write };
        shard.update_totals();
        shard
    }

    pub fn root(&self) -> &Arc<Root> {
        &self.entries[0].file.root
    }

    /// Whether its segment is mapped from the cache.
    pub fn is_mapped(&self) -> bool {
        self.segment.as_ref().is_some_and(|segment| segment.is_stored())
    }

    /// Whether a search can read its text without opening its files.
    pub fn has_text(&self) -> bool {
        self.text.is_some() || self.copy.is_some()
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
        self.request_write();
    }

    pub fn request_write(&mut self) {
        let is_settled = |entry: &Entry| entry.file.is_settled || !matches!(entry.content, Content::Unread);
        let delay = if self.entries.iter().all(is_settled) { Duration::ZERO } else { SETTLING_TIME };
        self.write.request(self.due.into_iter().fold(Instant::now() + delay, Instant::max));
    }

    pub fn drop_segment(&mut self) {
        self.entries.iter_mut().for_each(|entry| entry.content = entry.content.unindexed());
        (self.segment, self.text, self.copy, self.stored_as, self.due) = (None, None, None, None, None);
        self.update_totals();
        self.request_write();
    }

    /// The entry's text, if it is in memory.
    pub fn resident(&self, entry: &Entry) -> Option<&str> {
        let Content::Indexed(extent) = &entry.content else { return None };
        Some(&self.text.as_ref()?[extent.range()])
    }

    /// This shard after `changes`: none if it is empty then, and several if it is too large.
    pub fn changed(&self, changes: Changes) -> Vec<Self> {
        let kept = self.entries.iter().filter(|entry| !changes.contains_key(&entry.file.uri)).cloned();
        let mut entries: Vec<Entry> = kept.collect();
        entries.extend(changes.into_values().flatten());
        entries.sort_by(|a, b| a.file.uri.cmp(&b.file.uri));
        let (segment, text, copy) = (self.segment.clone(), self.text.clone(), self.copy.clone());
        let mut shard = Self { entries, segment, text, copy, ..*self };
        shard.update_totals();
        shard.schedule();
        shard.cut_if_needed()
    }

    pub fn cut_if_needed(self) -> Vec<Self> {
        let is_too_large = self.totals.bytes > 2 * SHARD_BYTES && self.totals.text_files > 1;
        let is_mixed = || self.entries.iter().any(|entry| entry.file.root != *self.root());
        if !self.entries.is_empty() && !is_too_large && self.entries.len() <= 2 * SHARD_FILES && !is_mixed() {
            return vec![self];
        }
        let mut parts = cut(self.entries, self.write);
        parts.iter_mut().for_each(|part| part.stored_as = self.stored_as);
        parts
    }
}

/// Shards without segments. They take over the write schedule of the shard that they come from.
pub(super) fn cut(entries: impl IntoIterator<Item = Entry>, mut write: WriteSchedule) -> Vec<Shard> {
    write.due = None;
    let new = |entries| {
        let mut shard = Shard::new(entries, write);
        shard.request_write();
        shard
    };
    let (mut shards, mut next, mut bytes) = (Vec::new(), Vec::<Entry>::new(), 0);
    for mut entry in entries {
        let size = entry.bytes().unwrap_or(0);
        let is_full = bytes + size > SHARD_BYTES || next.len() == SHARD_FILES;
        if next.last().is_some_and(|last| is_full || last.file.root != entry.file.root) {
            shards.push(new(std::mem::take(&mut next)));
            bytes = 0;
        }
        entry.content = entry.content.unindexed();
        bytes += size;
        next.push(entry);
    }
    shards.extend((!next.is_empty()).then(|| new(next)));
    shards
}
