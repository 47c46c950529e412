//! The cache's files for one workspace folder: naming, listing, opening, writing and deleting them.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use super::key::FileKey;
use super::removal;
use crate::files::filter::CACHE_TAG;
use crate::files::read::whole;
use crate::storage::{StoredFile, Writer, checksum};

/// It holds the path of the workspace folder, and its modification time is that of the last use.
const MARKER: &str = "workspace";
const TEMPORARY: &str = "tmp";
/// A temporary file of this age was left by a process that was killed.
const ABANDONED_AFTER: Duration = Duration::from_secs(600);
/// The first line is fixed by the Cache Directory Tagging Specification, which backup tools follow.
const TAG: &str = "Signature: 8a477f597d28d172789f06886806bc55\n# nearmiss rebuilds whatever is deleted here.\n";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Index,
    /// The text of the index with the same name.
    Text,
    Symbols,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Index, Self::Text, Self::Symbols];

    fn extension(self) -> &'static str {
        match self {
            Self::Index => "index",
            Self::Text => "text",
            Self::Symbols => "symbols",
        }
    }
}

/// A hash of what a file covers. Processes that index the same files choose the same name, and so share the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Name(u64);

impl Name {
    pub(super) fn new(fingerprint: u64, keys: &[FileKey]) -> Self {
        Self(checksum(fingerprint, bytemuck::cast_slice(keys)))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Folder {
    path: PathBuf,
    /// The real path of the workspace folder.
    root: PathBuf,
}

impl Folder {
    /// `parent` holds the folders of all workspaces.
    pub(super) fn new(parent: &Path, root: &Path) -> Self {
        let name = format!("{:016x}", checksum(0, root.as_os_str().as_encoded_bytes()));
        Self { path: parent.join(name), root: root.to_owned() }
    }

    /// An existing one, or `None` if it does not have such a name. Its root is empty if its marker is lost.
    pub(super) fn at(path: PathBuf) -> Option<Self> {
        parse_name(path.file_name()?.to_str()?)?;
        let marker = whole::open(&path.join(MARKER)).ok().and_then(|file| whole::read_stream(file, 1 << 16).ok());
        Some(Self { root: path_of(&marker.unwrap_or_default()), path })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Whether it exists, and nobody else could have put files in it.
    pub fn is_usable(&self) -> bool {
        self.path.parent().is_some_and(|parent| check_private(parent).is_ok()) && self.path.is_dir()
    }

    pub fn last_used(&self) -> SystemTime {
        let modified = |path: &Path| path.metadata()?.modified();
        modified(&self.path.join(MARKER)).or_else(|_| modified(&self.path)).unwrap_or(SystemTime::UNIX_EPOCH)
    }

    /// Records a use, and deletes what killed processes have left.
    pub fn touch(&self) {
        let _ = File::options()
            .write(true)
            .open(self.path.join(MARKER))
            .and_then(|marker| marker.set_modified(SystemTime::now()));
        for entry in self.entries().filter(|entry| entry.path().extension().is_some_and(|it| it == TEMPORARY)) {
            let age = entry.metadata().and_then(|it| it.modified()).ok().and_then(|time| time.elapsed().ok());
            if age.is_some_and(|age| age > ABANDONED_AFTER) {
                let _ = fs::remove_file(entry.path());
            }
        }
    }

    /// Its files of one kind, the newest first.
    pub fn list(&self, kind: Kind) -> Vec<Name> {
        let is_usable = self.is_usable();
        let mut files =
            Vec::from_iter(self.files(kind).filter(|_| is_usable).map(|(name, it)| (it.modified().ok(), name)));
        files.sort_unstable_by(|a, b| b.cmp(a));
        files.into_iter().map(|(_, name)| name).collect()
    }

    pub fn size_of(&self, kind: Kind) -> u64 {
        self.files(kind).map(|(_, metadata)| metadata.len()).sum()
    }

    /// Of all its files, temporary ones too.
    pub fn size(&self) -> u64 {
        self.entries().filter_map(|entry| entry.metadata().ok()).map(|metadata| metadata.len()).sum()
    }

    /// `None` if it is missing or cannot be used.
    pub(super) fn open(&self, name: Name, kind: Kind, fingerprint: u64) -> Option<(StoredFile, File)> {
        let file = whole::open(&self.path_of(name, kind)).ok().filter(|_| self.is_usable())?;
        Some((StoredFile::open(&file, fingerprint).ok()??, file))
    }

    /// Puts a file in place by rename. It is not synced: after a power cut a torn file fails its checksums.
    pub(super) fn write(&self, name: Name, kind: Kind, fingerprint: u64, writer: &Writer<'_>) -> io::Result<()> {
        let attempt = || {
            self.create()?;
            check_free_space(&self.path, writer.size())?;
            let mut file =
                tempfile::Builder::new().prefix("").suffix(&format!(".{TEMPORARY}")).tempfile_in(&self.path)?;
            writer.write(fingerprint, file.as_file_mut())?;
            let path = self.path_of(name, kind);
            // Windows does not replace a file that another process has mapped, which then has the same content.
            file.persist(&path).map(drop).or_else(|failed| if path.is_file() { Ok(()) } else { Err(failed.error) })
        };
        // Another process may delete the folder at any moment.
        attempt().or_else(|error| if error.kind() == io::ErrorKind::NotFound { attempt() } else { Err(error) })
    }

    /// Whoever has it mapped can go on using it. Where the system refuses, a later start tries again.
    pub fn remove(&self, name: Name, kind: Kind) {
        let _ = removal::remove(&self.path_of(name, kind));
    }

    pub fn remove_all(&self) -> io::Result<()> {
        if cfg!(windows) {
            let files = self.entries().filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file()));
            files.for_each(|file| _ = removal::remove(&file.path()));
        }
        fs::remove_dir_all(&self.path)
    }

    /// Takes the lock for one kind of file until the result is dropped. `None` if another process holds it for too long.
    /// It only avoids duplicate work, so a file system without locks is no error.
    pub fn lock(&self, kind: Kind, timeout: Duration, gives_up: impl Fn() -> bool) -> io::Result<Option<File>> {
        self.create()?;
        let path = self.path.join(format!("{}-lock", kind.extension()));
        let (file, start) = (File::options().write(true).create(true).truncate(false).open(path)?, Instant::now());
        while matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock)) {
            if start.elapsed() > timeout || gives_up() {
                return Ok(None);
            }
            std::thread::sleep(Duration::from_millis(20));
        }
        Ok(Some(file))
    }

    fn create(&self) -> io::Result<()> {
        let mut builder = fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
        let parent = self.path.parent().unwrap_or(&self.path);
        builder.recursive(true).create(parent)?;
        check_private(parent)?;
        // The tag comes first, as it keeps searches out.
        ensure_file(&parent.join(CACHE_TAG), TAG.as_bytes())?;
        ensure_file(&parent.join(".gitignore"), b"*\n")?;
        builder.create(&self.path)?;
        ensure_file(&self.path.join(MARKER), self.root.as_os_str().as_encoded_bytes())
    }

    fn path_of(&self, name: Name, kind: Kind) -> PathBuf {
        self.path.join(format!("{:016x}.{}", name.0, kind.extension()))
    }

    fn entries(&self) -> impl Iterator<Item = fs::DirEntry> {
        fs::read_dir(&self.path).into_iter().flatten().flatten()
    }

    fn files(&self, kind: Kind) -> impl Iterator<Item = (Name, fs::Metadata)> {
        self.entries().filter_map(move |entry| {
            let file_name = entry.file_name();
            let name = parse_name(file_name.to_str()?.strip_suffix(kind.extension())?.strip_suffix('.')?)?;
            Some((name, entry.metadata().ok()?))
        })
    }
}

fn ensure_file(path: &Path, content: &[u8]) -> io::Result<()> {
    if path.metadata().is_ok_and(|file| file.len() == content.len() as u64) { Ok(()) } else { fs::write(path, content) }
}

fn parse_name(text: &str) -> Option<Name> {
    u64::from_str_radix(text, 16).ok().filter(|_| text.len() == 16).map(Name)
}

#[cfg(unix)]
fn path_of(bytes: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into()
}

#[cfg(not(unix))]
fn path_of(bytes: &[u8]) -> PathBuf {
    String::from_utf8_lossy(bytes).into_owned().into()
}

/// The cache holds the user's source, and decides which files a search skips.
#[cfg(unix)]
fn check_private(folder: &Path) -> io::Result<()> {
    use std::os::unix::fs::MetadataExt;
    let metadata = folder.metadata()?;
    match (metadata.uid() == rustix::process::geteuid().as_raw(), metadata.mode() & 0o077 == 0) {
        (false, _) => Err(io::Error::other("it belongs to another user")),
        (_, false) => Err(io::Error::other("other users have access to it")),
        _ => Ok(()),
    }
}

/// A folder in the user's profile inherits access rules that admit only that user.
#[cfg(not(unix))]
fn check_private(_: &Path) -> io::Result<()> {
    Ok(())
}

/// Leaves the user a twentieth of the disk, or 1 GiB if that is less.
fn check_free_space(folder: &Path, needed: u64) -> io::Result<()> {
    // Going over this limit would end the process with a signal.
    #[cfg(unix)]
    if rustix::process::getrlimit(rustix::process::Resource::Fsize).current.is_some_and(|limit| limit < needed) {
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, "the limit on file size is too low"));
    }
    let Ok([size, free]) = disk_space(folder) else { return Ok(()) };
    match size > 0 && free < needed + (size / 20).min(1 << 30) {
        true => Err(io::Error::new(io::ErrorKind::StorageFull, "the disk is nearly full")),
        false => Ok(()),
    }
}

/// The size of the disk, and how much of it this user can still fill.
#[cfg(unix)]
fn disk_space(folder: &Path) -> io::Result<[u64; 2]> {
    let disk = rustix::fs::statvfs(folder)?;
    Ok([disk.f_blocks, disk.f_bavail].map(|blocks| blocks.saturating_mul(disk.f_frsize)))
}

#[cfg(windows)]
fn disk_space(folder: &Path) -> io::Result<[u64; 2]> {
    fs4::statvfs(folder).map(|disk| [disk.total_space(), disk.available_space()])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cache::Cache;

    #[test]
    fn more_than_the_disk_holds_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        assert!(check_free_space(folder.path(), 1).is_ok() && check_free_space(folder.path(), 1 << 60).is_err());
    }

    #[test]
    fn a_mapped_file_can_be_removed_written_again_and_cleared() {
        let parent = tempfile::tempdir().unwrap();
        let cache = Cache::new(parent.path(), u64::MAX);
        let (folder, name) = (cache.folder(parent.path()), Name(1));
        let write = |text: &str| {
            let mut writer = Writer::default();
            writer.push(text.as_bytes());
            folder.write(name, Kind::Text, 0, &writer).unwrap();
            folder.open(name, Kind::Text, 0).unwrap().0
        };
        let first = write("first");
        folder.remove(name, Kind::Text);
        assert_eq!(folder.list(Kind::Text), []);
        let second = write("second");
        cache.clear().unwrap();
        assert!(!folder.path().exists());
        assert_eq!([first, second].map(|file| file.reader().copied::<u8>().unwrap()), [&b"first"[..], b"second"]);
        assert_eq!(cache.finish_removals(), 0);
        // The tag and the ignore file.
        assert_eq!(fs::read_dir(cache.path()).unwrap().count(), 2);
    }
}
