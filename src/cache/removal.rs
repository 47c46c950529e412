//! Deletes files that a process may have mapped.
//!
//! Windows may refuse that, but lets such a file be renamed. So there a file first moves out of its workspace's folder,
//! which frees its name and hides it from every reader, and what cannot be deleted then is deleted later.

use std::path::Path;
use std::{fs, io};

const SUFFIX: &str = ".deleted";

/// For a file in a workspace's folder.
pub(super) fn remove(file: &Path) -> io::Result<()> {
    let Some(cache) = file.ancestors().nth(2).filter(|_| cfg!(windows)) else { return fs::remove_file(file) };
    // Dropping the result deletes it, if that is allowed.
    tempfile::Builder::new()
        .prefix("")
        .suffix(SUFFIX)
        .rand_bytes(12)
        .make_in(cache, |to| fs::rename(file, to))
        .map(drop)
}

/// Deletes what [`remove`] has had to leave, and returns the size of what is still in use.
pub(super) fn finish(cache: &Path) -> u64 {
    let entries = fs::read_dir(cache).into_iter().flatten().flatten();
    let left = entries.filter(|entry| entry.file_name().as_encoded_bytes().ends_with(SUFFIX.as_bytes()));
    left.filter(|entry| fs::remove_file(entry.path()).is_err()).map(|it| it.metadata().map_or(0, |it| it.len())).sum()
}
