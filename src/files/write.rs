//! Replaces the content of a file so that it is wholly old or wholly new, whatever happens.
//!
//! The new content is written to a file beside it, which is then renamed. Where that would lose hard links, the owner
//! or extended attributes, the file is overwritten instead, and a copy is kept until that is done.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use tempfile::{Builder, NamedTempFile};

use super::stamp::Stamp;

const PREFIX: &str = ".nearmiss-";

/// Changes the file from `old` to `new`. It fails if the file holds anything else. A symbolic link is followed.
pub(crate) fn replace(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let folder = path.parent().ok_or(io::ErrorKind::IsADirectory)?;
    // A rename needs no permission on the file, so opening it is what checks for that.
    let file = File::options().read(true).write(true).open(&path)?;
    let metadata = file.metadata()?;
    if metadata.permissions().readonly() {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    let check_unchanged = || {
        let mut bytes = Vec::with_capacity(old.len());
        (&file).rewind().and_then(|()| (&file).read_to_end(&mut bytes))?;
        let is_unchanged = bytes == old && Stamp::new(&fs::metadata(&path)?) == Stamp::new(&metadata);
        is_unchanged.then_some(()).ok_or_else(|| io::Error::other("it has changed since it was searched"))
    };
    if !has_other_names(&file)? {
        let draft = Draft::new(folder)?;
        draft.file().write_all(new)?;
        if copy_attributes(&file, &metadata, draft.file()).is_ok() {
            draft.file().sync_all()?;
            check_unchanged()?;
            drop(file);
            return draft.rename(folder, &path);
        }
    }
    let backup = back_up(&path, folder, old)?;
    check_unchanged()?;
    overwrite(&file, old, new).or_else(|error| match overwrite(&file, old, old) {
        Ok(()) => Err(error),
        Err(_) => Err(io::Error::other(format!("{error}; its old content is in {}", backup.keep()?.1.display()))),
    })
}

/// The copy is named after the file, so that its user can tell whose it is if the process is killed.
fn back_up(path: &Path, folder: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    /// Leaves room for the rest of the name.
    const MAX_NAME_BYTES: usize = 200;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let prefix = format!("{}{PREFIX}", &name[..name.floor_char_boundary(MAX_NAME_BYTES)]);
    let mut backup = Builder::new().prefix(&prefix).suffix(".orig").tempfile_in(folder)?;
    backup.write_all(bytes).and_then(|()| backup.as_file().sync_all())?;
    Ok(backup)
}

fn overwrite(mut file: &File, old: &[u8], new: &[u8]) -> io::Result<()> {
    // What needs more room comes first, so that a full disk is noticed while the old content is whole.
    let (head, tail) = new.split_at(old.len().min(new.len()));
    file.seek(SeekFrom::Start(head.len() as u64)).and_then(|_| file.write_all(tail))?;
    file.rewind().and_then(|()| file.write_all(head))?;
    file.set_len(new.len() as u64).and_then(|()| file.sync_all())
}

/// The new content, before it has the file's name.
enum Draft {
    /// It has no name yet, so a kill leaves nothing behind.
    #[cfg(target_os = "linux")]
    Unnamed(File),
    Named(NamedTempFile),
}

impl Draft {
    fn new(folder: &Path) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        {
            use rustix::fs::{Mode, OFlags, open};
            let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
            if let (true, Ok(file)) =
                (Path::new("/proc/self/fd").exists(), open(folder, flags, Mode::RUSR | Mode::WUSR))
            {
                return Ok(Self::Unnamed(file.into()));
            }
        }
        Builder::new().prefix(PREFIX).tempfile_in(folder).map(Self::Named)
    }

    fn file(&self) -> &File {
        match self {
            #[cfg(target_os = "linux")]
            Self::Unnamed(file) => file,
            Self::Named(file) => file.as_file(),
        }
    }

    #[cfg_attr(not(target_os = "linux"), allow(unused_variables))]
    fn rename(self, folder: &Path, path: &Path) -> io::Result<()> {
        let named = match self {
            #[cfg(target_os = "linux")]
            Self::Unnamed(file) => {
                use rustix::fs::{AtFlags, CWD, linkat};
                let source = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(&file));
                let link = |name: &Path| Ok(linkat(CWD, &source, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
                Builder::new().prefix(PREFIX).make_in(folder, link)?.into_temp_path()
            }
            Self::Named(file) => file.into_temp_path(),
        };
        named.persist(path).map_err(|error| error.error)
    }
}

#[cfg(unix)]
fn has_other_names(file: &File) -> io::Result<bool> {
    Ok(Stamp::new(&file.metadata()?).is_hard_linked)
}

#[cfg(windows)]
fn has_other_names(file: &File) -> io::Result<bool> {
    Ok(winapi_util::file::information(file)?.number_of_links() > 1)
}

/// Extended attributes include access control lists.
#[cfg(unix)]
fn copy_attributes(from: &File, metadata: &Metadata, to: &File) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};

    use xattr::FileExt;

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

#[cfg(not(unix))]
fn copy_attributes(_from: &File, metadata: &Metadata, to: &File) -> io::Result<()> {
    to.set_permissions(metadata.permissions())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_has_changed_is_not_touched() {
        for is_linked in [false, true] {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("a");
            fs::write(&path, "theirs").unwrap();
            if is_linked {
                fs::hard_link(&path, folder.path().join("b")).unwrap();
            }
            assert_eq!(
                replace(&path, b"before", b"ours").unwrap_err().to_string(),
                "it has changed since it was searched"
            );
            assert_eq!(fs::read(&path).unwrap(), b"theirs");
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1 + usize::from(is_linked));
        }
    }
}
