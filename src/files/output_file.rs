//! Identifies the file that standard output is redirected to, so that the walk can skip it. Searching it would
//! match the search's own output forever.

use std::fs::DirEntry;

use super::identity::FileId;

pub(super) struct OutputFile(FileId);

#[cfg(unix)]
impl OutputFile {
    /// `None` unless standard output is a regular file.
    pub fn new() -> Option<Self> {
        let stdout = std::os::fd::AsFd::as_fd(&std::io::stdout()).try_clone_to_owned().ok()?;
        std::fs::File::from(stdout).metadata().ok().filter(|it| it.is_file()).map(|it| Self(FileId::of(&it)))
    }

    pub fn is(&self, entry: &DirEntry) -> bool {
        // The entry's inode number is known without a system call.
        std::os::unix::fs::DirEntryExt::ino(entry) == self.0.inode()
            && entry.metadata().is_ok_and(|it| FileId::of(&it) == self.0)
    }
}

#[cfg(windows)]
impl OutputFile {
    /// `None` unless standard output is a regular file.
    pub fn new() -> Option<Self> {
        let is_file = winapi_util::file::typ(winapi_util::HandleRef::stdout()).is_ok_and(|kind| kind.is_disk());
        is_file.then(|| FileId::of(winapi_util::HandleRef::stdout()))?.map(Self)
    }

    pub fn is(&self, entry: &DirEntry) -> bool {
        winapi_util::Handle::from_path_any(entry.path()).ok().and_then(FileId::of) == Some(self.0)
    }
}
