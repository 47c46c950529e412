//! The counts that `--stats` prints.

use std::path::{Path, PathBuf};
use std::time::Duration;

use parking_lot::Mutex;
use rustc_hash::FxHashSet;

/// What has been printed or counted, on all threads.
#[derive(Debug, Default)]
pub(in crate::cli) struct Totals(Mutex<Counts>);

#[derive(Debug, Default)]
struct Counts {
    matches: u64,
    lines: u64,
    bytes: u64,
    /// Sorted output can come back to a file.
    files: FxHashSet<PathBuf>,
}

impl Totals {
    pub(super) fn add(&self, path: &Path, matches: u64, lines: u64, bytes: u64) {
        let counts = &mut *self.0.lock();
        (counts.matches, counts.lines, counts.bytes) =
            (counts.matches + matches, counts.lines + lines, counts.bytes + bytes);
        counts.files.extend((lines > 0).then(|| path.to_owned()));
    }

    /// In ripgrep's words, which scripts read.
    pub fn report(&self, files_searched: u64, bytes_searched: u64, searching: Duration, total: Duration) -> String {
        let Counts { matches, lines, bytes, files } = &*self.0.lock();
        let (files, [searching, total]) = (files.len(), [searching, total].map(|time| time.as_secs_f64()));
        format!(
            "\n{matches} matches\n{lines} matched lines\n{files} files contained matches\n\
             {files_searched} files searched\n{bytes} bytes printed\n{bytes_searched} bytes searched\n\
             {searching:.6} seconds spent searching\n{total:.6} seconds total\n"
        )
    }
}
