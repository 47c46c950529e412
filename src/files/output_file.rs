//! Identifies the file that standard output is redirected to, so that the walk can skip it. Searching it would
//! match the search's own output forever.

use std::fs::DirEntry;

/// The file's device and inode number, or their Windows equivalents.
#[derive(PartialEq, Eq)]
pub(super) struct OutputFile(u64, u64);

#[cfg(unix)]
impl OutputFile {
    /// `None` unless standard output is a regular file.
    pub fn new() -> Option<Self> {
        let stdout = std::os::fd::AsFd::as_fd(&std::io::stdout()).try_clone_to_owned().ok()?;
        std::fs::File::from(stdout).metadata().ok().filter(|it| it.is_file()).map(|it| Self::of(&it))
    }

    pub fn is(&self, entry: &DirEntry) -> bool {
        // The entry's inode number is known without a system call.
        std::os::unix::fs::DirEntryExt::ino(entry) == self.1 && entry.metadata().is_ok_and(|it| Self::of(&it) == *self)
    }

    fn of(metadata: &std::fs::Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;
        Self(metadata.dev(), metadata.ino())
    }
}

#[cfg(windows)]
impl OutputFile {
    /// `None` unless standard output is a regular file.
    pub fn new() -> Option<Self> {
        let is_file = winapi_util::file::typ(winapi_util::HandleRef::stdout()).is_ok_and(|kind| kind.is_disk());
        is_file.then(|| Self::of(winapi_util::HandleRef::stdout()))?
    }

    pub fn is(&self, entry: &DirEntry) -> bool {
        winapi_util::Handle::from_path_any(entry.path()).ok().and_then(Self::of).as_ref() == Some(self)
    }

    fn of(handle: impl winapi_util::AsHandleRef) -> Option<Self> {
        winapi_util::file::information(handle).ok().map(|it| Self(it.volume_serial_number(), it.file_index()))
    }
}
