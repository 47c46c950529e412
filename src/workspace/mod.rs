//! Files: which are searched, and how their bytes become text.
//!
//! The command line reads them once, through [`scan`]. The server keeps a [`Workspace`], which
//! follows the disk and the editor, and has an index.

pub(crate) mod decode;
pub(crate) mod excerpt;
pub(crate) mod filter;
mod ignore_files;
mod ordered;
mod output_file;
pub(crate) mod read;
pub(crate) mod scan;
mod spread;
pub(crate) mod walk;

pub(crate) mod catalog;
mod config;
mod disk;
mod document;
pub(crate) mod find;
mod folders;
mod index;
mod live;
#[cfg(test)]
mod live_tests;
mod position;
mod relist;
mod scope;
pub(crate) mod symbols;
pub(crate) mod threads;
mod tracker;
pub(crate) mod uri;
mod watcher;

use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) use catalog::Catalog;
pub(crate) use config::{Config, Root, Settings};
pub(crate) use document::{Document, Documents, Memos};
pub(crate) use live::Workspace;
pub(crate) use position::{Locator, Position, Unit};

/// A number that nothing else has had, and that is greater than all before it.
fn next_serial() -> u64 {
    static LAST: AtomicU64 = AtomicU64::new(0);
    LAST.fetch_add(1, Ordering::Relaxed) + 1
}
