//! Detects changes to a file from its metadata, without reading it.

use std::fs::Metadata;
use std::io;
use std::time::{Duration, SystemTime};

/// The coarsest timestamp resolution among file systems.
pub(crate) const CLOCK_TICK: Duration = Duration::from_millis(if cfg!(test) { 50 } else { 2000 });

/// The metadata that identifies one version of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    pub size: u64,
    /// In nanoseconds since the epoch.
    changed: u64,
    modified: u64,
    /// Unlike `identity` it leaves out the device, whose number can change at a reboot.
    inode: u64,
    /// The same for all names of one file.
    pub identity: u64,
    /// It is a regular file with more than one name.
    pub is_hard_linked: bool,
}

impl Stamp {
    #[cfg(unix)]
    pub fn new(metadata: &Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;
        // Unlike mtime, ctime cannot be set back.
        let changed = metadata.ctime().wrapping_mul(1_000_000_000).wrapping_add(metadata.ctime_nsec());
        let identity = metadata.ino() ^ metadata.dev().rotate_left(32);
        let is_hard_linked = metadata.is_file() && metadata.nlink() > 1;
        let (modified, inode) = (metadata.modified().map_or(0, nanos), metadata.ino());
        Self { size: metadata.len(), changed: changed as u64, modified, inode, identity, is_hard_linked }
    }

    #[cfg(not(unix))]
    pub fn new(metadata: &Metadata) -> Self {
        let (changed, identity) = (metadata.modified().map_or(0, nanos), metadata.created().map_or(0, nanos));
        Self { size: metadata.len(), changed, modified: changed, inode: identity, identity, is_hard_linked: false }
    }

    /// Whether any change after `now` is sure to give the file another stamp.
    pub fn is_settled(&self, now: SystemTime) -> bool {
        nanos(now).abs_diff(self.changed) > CLOCK_TICK.as_nanos() as u64
    }

    /// What identifies this version in a later process too. `None` on a file system that keeps no times, such as a
    /// reproducible image.
    pub fn persistent(&self) -> Option<[u64; 4]> {
        (self.changed > CLOCK_TICK.as_nanos() as u64).then_some([self.size, self.changed, self.modified, self.inode])
    }
}

fn nanos(time: SystemTime) -> u64 {
    time.duration_since(SystemTime::UNIX_EPOCH).map_or(0, |since| since.as_nanos() as u64)
}

pub(crate) fn is_gone(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory)
}
