//! The symbols of one text, and what else is known of it for ranking them.

use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use super::Language;
use super::outline::Outline;
use super::paths::label;
use super::worker::{Control, Failure, Pool};
use crate::relevance::FileClass;
use crate::text::{Locator, Position, PositionEncoding};

/// Identifies a table. Its stored copy keeps it, so either can stand for the other. The default is a new one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TableId(u64);

impl Default for TableId {
    fn default() -> Self {
        static LAST: AtomicU64 = AtomicU64::new(0);
        Self(LAST.fetch_add(1, Relaxed))
    }
}

/// The symbols of one file or document.
#[derive(Debug, Default)]
pub(crate) struct Table {
    pub id: TableId,
    pub outline: Outline,
    /// The path below the workspace folder, with `/` as the separator and without the extension. In many languages its
    /// components are the names of modules.
    pub(super) module: Box<str>,
    /// As the text declares it, or empty.
    pub(super) package: Box<str>,
    pub(super) class: FileClass,
    /// Why some of them may be missing.
    pub error: Option<String>,
    /// The error was not caused by the text, so another attempt may succeed.
    pub is_retryable: bool,
}

impl Table {
    /// For a text that could not be read.
    pub fn empty(error: Option<String>) -> Self {
        Self { error, ..Self::default() }
    }

    /// `path` is the text's path below its workspace folder.
    pub fn new(
        path: &Path,
        language: &'static Language,
        text: &str,
        encoding: PositionEncoding,
        pool: &Pool,
        control: &dyn Fn() -> Control,
    ) -> Self {
        let started = Instant::now();
        let extraction = pool.extract(language, text, control);
        let outline = Outline::new(text, &extraction.definitions, encoding);
        log::debug!("{path:?}: {} symbols from {} bytes in {:.1?}", outline.len(), text.len(), started.elapsed());
        let is_retryable = matches!(extraction.failure, Some((_, Failure::Spawn(_))));
        let error = extraction.failure.map(|(offset, failure)| {
            if !matches!(failure, Failure::Cancelled | Failure::Spawn(_)) {
                log::warn!("{path:?}: {failure}");
            }
            let line = Locator::new(text, Position::default(), encoding).position_of(offset).line + 1;
            format!("{failure}, so symbols from line {line} on may be missing")
        });
        Self { error, is_retryable, ..Self::of_outline(path, language.package(text).unwrap_or_default(), outline) }
    }

    pub fn heap_bytes(&self) -> usize {
        size_of::<Self>() + self.outline.heap_bytes() + self.module.len() + self.package.len()
    }

    pub(super) fn of_outline(path: &Path, package: &str, outline: Outline) -> Self {
        let module = label(&path.with_extension("")).into();
        Self { outline, module, package: package.into(), class: FileClass::of(path), ..Self::default() }
    }
}
