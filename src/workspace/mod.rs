//! Files: which are searched, and how their bytes become text.
//!
//! The command line reads them once, through [`scan`]. The server keeps a [`Workspace`], which
//! follows the disk and the editor, and has an index.

mod config;
mod documents;
pub(crate) mod hit;
mod indexer;
mod live;
pub(crate) mod paths;
mod reconcile;
mod scope;
pub(crate) mod search;
pub(crate) mod snapshot;
pub(crate) mod symbols;
#[cfg(test)]
mod tests;
pub(crate) mod uri;

use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) use config::{Config, Root, Settings};
pub(crate) use documents::{Document, Documents, Memos};
pub(crate) use live::Workspace;
pub(crate) use snapshot::Catalog;

/// A number that nothing else has had, and that is greater than all before it.
pub(crate) fn next_serial() -> u64 {
    static LAST: AtomicU64 = AtomicU64::new(0);
    LAST.fetch_add(1, Ordering::Relaxed) + 1
}
