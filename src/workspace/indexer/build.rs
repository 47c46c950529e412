//! Reads a shard's files and builds its segment.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::files::read::whole::{self, NoText, ReadOptions};
use crate::index::{FileExtent, Segment};
use crate::workspace::snapshot::{Content, Entry, Shard};

/// A larger file is never indexed, so that offsets fit in 32 bits however it decodes.
const MAX_FILE: u64 = 512 << 20;

pub(super) struct Built {
    pub segment: Segment,
    pub text: String,
    /// For each entry of the shard.
    pub contents: Vec<Content>,
}

/// After a panic the segment is empty. Searches then read the shard's files from disk, and the index can become ready.
pub(super) fn build(shard: &Shard, options: ReadOptions, share: f64) -> Built {
    let index = || {
        let (text, mut contents) = concatenate(shard, options);
        #[cfg(test)]
        assert!(!text.contains("panic while indexing"), "a test asked for this panic");
        let segment = Segment::build(&text, share);
        for content in &mut contents {
            if let Content::Indexed(extent) = content {
                segment.locate(&text, extent);
            }
        }
        Built { segment, text, contents }
    };
    catch_unwind(AssertUnwindSafe(index)).unwrap_or_else(|_| {
        log::error!("indexing failed for the {} files from {}", shard.entries.len(), shard.entries[0].file.uri);
        let unread = |entry: &Entry| match &entry.content {
            Content::Indexed(_) => Content::Unread,
            other => other.clone(),
        };
        Built {
            segment: Segment::build("", share),
            text: String::new(),
            contents: shard.entries.iter().map(unread).collect(),
        }
    })
}

/// The shard's texts, each ended by LF.
fn concatenate(shard: &Shard, options: ReadOptions) -> (String, Vec<Content>) {
    let mut all = String::new();
    let is_alone = shard.totals.text_files == 1;
    if !is_alone {
        all.reserve_exact(whole::capacity_for(shard.totals.bytes as usize + shard.totals.text_files));
    }
    let contents = shard.entries.iter().map(|entry| {
        let start = all.len();
        let is_verbatim = match (&entry.content, shard.resident(entry)) {
            (Content::Binary | Content::TooLarge, _) => return entry.content.clone(),
            (Content::Indexed(extent), Some(text)) => {
                all.push_str(text);
                extent.is_verbatim
            }
            _ if entry.file.stamp.size > MAX_FILE => return Content::Unread,
            _ => match whole::read(&entry.file.path(), options) {
                Ok(read) if start + read.text.len() >= u32::MAX as usize => return Content::Unread,
                Ok(read) => {
                    if is_alone {
                        all = read.text
                    } else {
                        all.push_str(&read.text)
                    }
                    read.is_verbatim
                }
                Err(NoText::Binary) => return Content::Binary,
                Err(NoText::TooLarge) => return Content::TooLarge,
                // Each search tries again, and reports it.
                Err(NoText::Failed(_)) => return Content::Unread,
            },
        };
        let bytes = start as u32..all.len() as u32;
        if !bytes.is_empty() && !all.ends_with('\n') {
            all.reserve_exact(1);
            all.push('\n');
        }
        Content::Indexed(FileExtent::new(bytes, is_verbatim))
    });
    let contents = contents.collect();
    all.shrink_to_fit();
    (all, contents)
}
