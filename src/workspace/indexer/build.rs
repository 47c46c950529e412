//! Reads a shard's files and builds its segment.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::files::read::whole::{self, NoText, ReadOptions, Text};
use crate::index::{FileExtent, Segment};
use crate::workspace::entry::{Content, File};
use crate::workspace::shard::Shard;

/// A larger file is never indexed, so that offsets fit in 32 bits however it decodes.
const MAX_FILE: u64 = 512 << 20;

pub(super) struct Built {
    pub segment: Segment,
    pub text: String,
    /// For each entry of the shard.
    pub contents: Vec<Content>,
}

/// Which files a segment takes in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Admit {
    All,
    /// Those that the cache can recognize again. The others stay unread.
    Storable,
}

/// After a panic the segment is empty. Searches then read the shard's files from disk, and the index can become ready.
pub(super) fn build(shard: &Shard, options: ReadOptions, share: f64, admit: Admit) -> Built {
    let index = || {
        let (text, mut contents) = concatenate(shard, options, admit);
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
        Built {
            segment: Segment::build("", share),
            text: String::new(),
            contents: shard.entries.iter().map(|entry| entry.content.unindexed()).collect(),
        }
    })
}

/// The shard's texts, each ended by LF.
fn concatenate(shard: &Shard, options: ReadOptions, admit: Admit) -> (String, Vec<Content>) {
    let mut all = String::new();
    let is_alone = shard.totals.text_files == 1;
    if !is_alone {
        all.reserve_exact(whole::capacity_for(shard.totals.bytes as usize + shard.totals.text_files));
    }
    let contents = shard.entries.iter().map(|entry| {
        let start = all.len();
        let is_verbatim = match (&entry.content, shard.resident(entry)) {
            (Content::TooLarge, _) => return Content::TooLarge,
            (Content::Binary, _) if admit == Admit::All => return Content::Binary,
            (Content::Indexed(extent), Some(text)) if admit == Admit::All => {
                all.push_str(text);
                extent.is_verbatim
            }
            (content, _) if entry.file.stamp.size > MAX_FILE && !matches!(content, Content::Binary) => {
                return Content::Unread;
            }
            _ => match read(&entry.file, options, admit) {
                Ok(read) if start + read.text.len() >= u32::MAX as usize => return Content::Unread,
                Ok(read) => {
                    if is_alone {
                        all = read.text
                    } else {
                        all.push_str(&read.text)
                    }
                    read.is_verbatim
                }
                Err(content) => return content,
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

fn read(file: &File, options: ReadOptions, admit: Admit) -> Result<Text, Content> {
    let (text, is_certain) = whole::read_version(&file.path(), file.stamp, options);
    if admit == Admit::Storable && !(is_certain && file.key().is_some()) {
        return Err(Content::Unread);
    }
    text.map_err(|why| match why {
        NoText::Binary => Content::Binary,
        NoText::TooLarge => Content::TooLarge,
        // Each search tries again, and reports it.
        NoText::Failed(_) => Content::Unread,
    })
}
