//! Replaces the content of a file so that it is wholly old or wholly new, whatever happens.
//!
//! The new content is written to a file beside it, which is then renamed. Where that would lose hard links, the owner
//! or extended attributes, the file is overwritten instead, and a copy is kept until that is done. So it always is
//! on Windows. There a rename loses the access control list, and `ReplaceFileW` loses the owner and is not atomic: it
//! can fail, or be killed, with no file under the name.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use tempfile::{Builder, NamedTempFile};

#[cfg(any(target_os = "linux", target_os = "macos"))]
use super::draft::Draft;
use super::stamp::Stamp;
use super::verbatim;

const PREFIX: &str = ".nearmiss-";
#[cfg(windows)]
const FILE_SHARE_READ: u32 = 1;

/// Changes the file from `old` to `new`. It fails if the file holds anything else. A symbolic link is followed.
pub(crate) fn replace(path: &Path, old: &[u8], new: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let folder = path.parent().ok_or(io::ErrorKind::IsADirectory)?;
    let mut options = File::options();
    // With this, opening fails if another program may write to the file, and none can start to.
    #[cfg(windows)]
    std::os::windows::fs::OpenOptionsExt::share_mode(&mut options, FILE_SHARE_READ);
    // A rename needs no permission on the file, so opening it is what checks for that.
    let file = options.read(true).write(true).open(&path)?;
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
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    if !Stamp::new(&metadata).is_hard_linked {
        let draft = Draft::new(folder, PREFIX)?;
        draft.file().write_all(new)?;
        if draft.copy_attributes(&path, &file, &metadata).is_ok() {
            sync(draft.file())?;
            check_unchanged()?;
            drop(file);
            return draft.rename(folder, PREFIX, &path);
        }
    }
    let backup = back_up(&path, folder, old)?;
    check_unchanged()?;
    overwrite(&file, old, new).or_else(|error| match overwrite(&file, old, old) {
        Ok(()) => Err(error),
        Err(_) => {
            let (_, kept) = backup.keep()?;
            Err(io::Error::other(format!("{error}; its old content is in {}", verbatim::shown(&kept).display())))
        }
    })
}

/// The copy is named after the file, so that its user can tell whose it is if the process is killed.
fn back_up(path: &Path, folder: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    /// Leaves room for the rest of the name.
    const MAX_NAME_BYTES: usize = 200;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let prefix = format!("{}{PREFIX}", &name[..name.floor_char_boundary(MAX_NAME_BYTES)]);
    let mut backup = Builder::new().prefix(&prefix).suffix(".orig").tempfile_in(folder)?;
    backup.write_all(bytes).and_then(|()| sync(backup.as_file()))?;
    Ok(backup)
}

fn overwrite(mut file: &File, old: &[u8], new: &[u8]) -> io::Result<()> {
    // What needs more room comes first, so that a full disk is noticed while the old content is whole.
    let (head, tail) = new.split_at(old.len().min(new.len()));
    file.seek(SeekFrom::Start(head.len() as u64)).and_then(|_| file.write_all(tail))?;
    file.rewind().and_then(|()| file.write_all(head))?;
    file.set_len(new.len() as u64).and_then(|()| sync(file))
}

fn sync(file: &File) -> io::Result<()> {
    let outcome = file.sync_all();
    // There that is `F_FULLFSYNC`, which network shares refuse, each with an error of its own.
    #[cfg(target_os = "macos")]
    let outcome = outcome.or_else(|error| match error.raw_os_error() {
        Some(libc::ENOTSUP | libc::ENOTTY | libc::EINVAL) => Ok(rustix::fs::fsync(file)?),
        _ => Err(error),
    });
    outcome
}

#[cfg(test)]
mod tests {
    use super::*;

    #[cfg(any(target_os = "linux", target_os = "macos"))]
    #[test]
    fn a_new_file_takes_the_name_and_the_attributes() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a");
        fs::write(&path, "old").and_then(|()| xattr::set(&path, "user.note", b"kept")).unwrap();
        let reader = File::open(&path).unwrap();
        replace(&path, b"old", b"new").unwrap();
        assert_eq!([io::read_to_string(reader).unwrap(), fs::read_to_string(&path).unwrap()], ["old", "new"]);
        assert_eq!(xattr::get(&path, "user.note").unwrap().unwrap(), b"kept");
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_flag_of_chattr_stays() {
        use rustix::fs::{IFlags, ioctl_getflags, ioctl_setflags};
        let mut file = NamedTempFile::new().unwrap();
        file.write_all(b"old").unwrap();
        ioctl_setflags(&file, ioctl_getflags(&file).unwrap() | IFlags::NODUMP).unwrap();
        replace(file.path(), b"old", b"new").unwrap();
        assert!(ioctl_getflags(File::open(file.path()).unwrap()).unwrap().contains(IFlags::NODUMP));
        assert_eq!(fs::read(file.path()).unwrap(), b"new");
    }

    #[cfg(target_os = "macos")]
    #[test]
    fn a_resource_fork_stays_whole() {
        let folder = tempfile::tempdir().unwrap();
        let (path, fork) = (folder.path().join("a"), folder.path().join("a/..namedfork/rsrc"));
        fs::write(&path, "old").and_then(|()| fs::write(&fork, [7; 10_000])).unwrap();
        replace(&path, b"old", b"new").unwrap();
        assert_eq!([fs::read(path).unwrap(), fs::read(fork).unwrap()], [b"new".to_vec(), vec![7; 10_000]]);
    }

    #[cfg(target_os = "macos")]
    #[test]
    fn an_access_control_list_flags_and_the_creation_time_stay() {
        use std::os::macos::fs::MetadataExt;
        for command in [&["chmod", "+a", "everyone deny execute"][..], &["chflags", "nodump"], &["touch"]] {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("a");
            fs::write(&path, "old").unwrap();
            assert!(std::process::Command::new(command[0]).args(&command[1..]).arg(&path).status().unwrap().success());
            let attributes = || {
                let metadata = path.metadata().unwrap();
                (exacl::getfacl(&path, None).unwrap(), metadata.st_flags(), metadata.created().unwrap())
            };
            let before = attributes();
            replace(&path, b"old", b"new").unwrap();
            assert_eq!((attributes(), fs::read(&path).unwrap()), (before, b"new".to_vec()), "{command:?}");
        }
    }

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
