//! The new content of a file on Linux, before it has the file's name.

use std::fs::{File, Metadata};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::Path;

use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};
use tempfile::{Builder, NamedTempFile};
use xattr::FileExt;

pub(super) enum Draft {
    /// It has no name yet, so a kill leaves nothing behind.
    Unnamed(File),
    Named(NamedTempFile),
}

impl Draft {
    /// `prefix` starts its temporary name.
    pub fn new(folder: &Path, prefix: &str) -> io::Result<Self> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        match (Path::new("/proc/self/fd").exists(), open(folder, flags, Mode::RUSR | Mode::WUSR)) {
            (true, Ok(file)) => Ok(Self::Unnamed(file.into())),
            _ => Builder::new().prefix(prefix).tempfile_in(folder).map(Self::Named),
        }
    }

    pub fn file(&self) -> &File {
        match self {
            Self::Unnamed(file) => file,
            Self::Named(file) => file.as_file(),
        }
    }

    /// Extended attributes include access control lists.
    pub fn copy_attributes(&self, from: &File, metadata: &Metadata) -> io::Result<()> {
        let to = self.file();
        fchown(to, Some(metadata.uid()), Some(metadata.gid()))?;
        // A file system that has no extended attributes may refuse to list them.
        let names = |file: &File| Vec::from_iter(file.list_xattr().into_iter().flatten());
        let kept = names(from);
        names(to).iter().filter(|inherited| !kept.contains(inherited)).try_for_each(|name| to.remove_xattr(name))?;
        for name in kept {
            from.get_xattr(&name)?.map_or(Ok(()), |value| to.set_xattr(&name, &value))?;
        }
        to.set_permissions(metadata.permissions())
    }

    pub fn rename(self, folder: &Path, prefix: &str, path: &Path) -> io::Result<()> {
        let named = match self {
            Self::Unnamed(file) => {
                let source = format!("/proc/self/fd/{}", file.as_raw_fd());
                let link = |name: &Path| Ok(linkat(CWD, &source, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
                Builder::new().prefix(prefix).make_in(folder, link)?.into_temp_path()
            }
            Self::Named(file) => file.into_temp_path(),
        };
        named.persist(path).map_err(|error| error.error)
    }
}
