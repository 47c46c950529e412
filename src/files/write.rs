//! Replaces the content of a file so that it is wholly old or wholly new, whatever happens.
//!
//! The new content is written to a file beside it, which is then renamed. Where that would lose hard links, the owner
//! or extended attributes, the file is overwritten instead, and a copy is kept until that is done. So it is on every
//! system but Linux, as only there is an access control list among the extended attributes. Windows also refuses to
//! rename over a file that most programs have open.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use tempfile::{Builder, NamedTempFile};

#[cfg(target_os = "linux")]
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
    #[cfg(target_os = "linux")]
    if !Stamp::new(&metadata).is_hard_linked {
        let draft = Draft::new(folder, PREFIX)?;
        draft.file().write_all(new)?;
        if draft.copy_attributes(&file, &metadata).is_ok() {
            draft.file().sync_all()?;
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
