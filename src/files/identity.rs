//! Tells whether two names lead to one file.

use std::path::Path;

/// A file's device and inode number, or their Windows equivalents.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct FileId(u64, u64);

#[cfg(unix)]
impl FileId {
    pub(super) fn of(metadata: &std::fs::Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;
        Self(metadata.dev(), metadata.ino())
    }

    pub(super) fn inode(self) -> u64 {
        self.1
    }

    /// `None` unless the file has several hard links.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub fn if_linked(path: &Path) -> Option<Self> {
        path.metadata().ok().filter(|it| std::os::unix::fs::MetadataExt::nlink(it) > 1).map(|it| Self::of(&it))
    }
}

#[cfg(windows)]
impl FileId {
    pub(super) fn of(handle: impl winapi_util::AsHandleRef) -> Option<Self> {
        winapi_util::file::information(handle).ok().map(|it| Self(it.volume_serial_number(), it.file_index()))
    }

    /// `None` unless the file has several hard links.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub fn if_linked(path: &Path) -> Option<Self> {
        let handle = winapi_util::Handle::from_path_any(path).ok()?;
        (winapi_util::file::information(&handle).ok()?.number_of_links() > 1).then(|| Self::of(handle))?
    }
}
