//! The new content of a file on Linux or macOS, before it has the file's name.

use std::ffi::OsString;
use std::fs::{File, Metadata};
use std::io;
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::Path;

use tempfile::{Builder, NamedTempFile};
use xattr::FileExt;

pub(super) enum Draft {
    /// It has no name yet, so a kill leaves nothing behind.
    #[cfg(target_os = "linux")]
    Unnamed(File),
    Named(NamedTempFile),
}

impl Draft {
    /// `prefix` starts its temporary name.
    pub fn new(folder: &Path, prefix: &str) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        {
            use rustix::fs::{Mode, OFlags, open};
            let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
            if Path::new("/proc/self/fd").exists()
                && let Ok(file) = open(folder, flags, Mode::RUSR | Mode::WUSR)
            {
                return Ok(Self::Unnamed(file.into()));
            }
        }
        Builder::new().prefix(prefix).tempfile_in(folder).map(Self::Named)
    }

    pub fn file(&self) -> &File {
        match self {
            #[cfg(target_os = "linux")]
            Self::Unnamed(file) => file,
            Self::Named(file) => file.as_file(),
        }
    }

    /// It fails if any would be lost. On Linux, extended attributes include access control lists.
    #[cfg_attr(target_os = "linux", allow(unused_variables))]
    pub fn copy_attributes(&self, path: &Path, from: &File, metadata: &Metadata) -> io::Result<()> {
        let to = self.file();
        fchown(to, Some(metadata.uid()), Some(metadata.gid()))?;
        let kept = attribute_names(from)?;
        // macOS reads this one like a file, so a buffer that is too small gets only its start, and no error.
        if kept.iter().any(|name| name == "com.apple.ResourceFork") {
            return Err(io::ErrorKind::Unsupported.into());
        }
        attribute_names(to)?
            .iter()
            .filter(|inherited| !kept.contains(inherited))
            .try_for_each(|name| to.remove_xattr(name))?;
        for name in kept {
            from.get_xattr(&name)?.map_or(Ok(()), |value| to.set_xattr(&name, &value))?;
        }
        to.set_permissions(metadata.permissions())?;
        #[cfg(target_os = "linux")]
        if !chattr_flags(to).contains(chattr_flags(from)) {
            return Err(io::ErrorKind::Unsupported.into());
        }
        #[cfg(target_os = "macos")]
        self.copy_macos_attributes(path, metadata)?;
        Ok(())
    }

    /// An access control list and flags are only compared. Most files have none, or what any new file inherits.
    #[cfg(target_os = "macos")]
    fn copy_macos_attributes(&self, path: &Path, metadata: &Metadata) -> io::Result<()> {
        use std::os::macos::fs::{FileTimesExt, MetadataExt};
        let Self::Named(to) = self;
        to.as_file().set_times(std::fs::FileTimes::new().set_created(metadata.created()?))?;
        let are_equal = exacl::getfacl(path, None)? == exacl::getfacl(to.path(), None)?
            && metadata.st_flags() == to.as_file().metadata()?.st_flags();
        are_equal.then_some(()).ok_or_else(|| io::ErrorKind::Unsupported.into())
    }

    #[cfg_attr(target_os = "macos", allow(unused_variables))]
    pub fn rename(self, folder: &Path, prefix: &str, path: &Path) -> io::Result<()> {
        let named = match self {
            #[cfg(target_os = "linux")]
            Self::Unnamed(file) => {
                use rustix::fd::AsRawFd;
                use rustix::fs::{AtFlags, CWD, linkat};
                let source = format!("/proc/self/fd/{}", file.as_raw_fd());
                let link = |name: &Path| Ok(linkat(CWD, &source, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
                Builder::new().prefix(prefix).make_in(folder, link)?.into_temp_path()
            }
            Self::Named(file) => file.into_temp_path(),
        };
        named.persist(path).map_err(|error| error.error)
    }
}

fn attribute_names(file: &File) -> io::Result<Vec<OsString>> {
    match file.list_xattr() {
        // The file system has no extended attributes.
        Err(error) if error.raw_os_error() == Some(libc::ENOTSUP) => Ok(Vec::new()),
        names => Ok(names?.collect()),
    }
}

/// Those that a user sets on a writable file. Others tell how the file system stores it. Many file systems have none.
#[cfg(target_os = "linux")]
fn chattr_flags(file: &File) -> rustix::fs::IFlags {
    use rustix::fs::{IFlags, ioctl_getflags};
    let chosen = IFlags::NODUMP | IFlags::NOATIME | IFlags::SYNC | IFlags::NOCOW | IFlags::JOURNALING;
    ioctl_getflags(file).map_or(IFlags::empty(), |flags| flags & chosen)
}
