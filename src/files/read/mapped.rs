//! Keeps source files mapped, so that a server reads a part of one with no system call.
//!
//! This is for Linux's local file systems only. Windows would refuse the user's own writes to a mapped file, and NFS
//! would keep a deleted one under another name.

use std::fs::File;
use std::ops::Range;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::storage::Mapping;

static COUNT: AtomicUsize = AtomicUsize::new(0);

/// The system limits a process's mappings, and threads and memory need some too.
static MAX_COUNT: LazyLock<usize> = LazyLock::new(|| {
    let limit = std::fs::read_to_string("/proc/sys/vm/max_map_count").ok().and_then(|it| it.trim().parse().ok());
    limit.map_or(0, |limit: usize| limit.min(1 << 16) / 4 * 3)
});

#[derive(Debug)]
pub(crate) struct MappedFile(Mapping);

impl MappedFile {
    /// `None` where files are not mapped, or if too many are.
    pub fn new(file: &File) -> Option<Self> {
        let mapping = (COUNT.load(Relaxed) < *MAX_COUNT && is_local(file)).then(|| Mapping::new(file).ok())??;
        COUNT.fetch_add(1, Relaxed);
        Some(Self(mapping))
    }

    /// They may change at any moment.
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    /// A copy of some of its text, unless the file has changed so that there is none.
    pub fn read<'a>(&self, bytes: Range<usize>, buffer: &'a mut Vec<u8>) -> Option<&'a str> {
        buffer.clear();
        buffer.extend_from_slice(self.0.get(bytes)?);
        simdutf8::basic::from_utf8(buffer).ok().filter(|_| !self.0.has_faulted())
    }
}

impl Drop for MappedFile {
    fn drop(&mut self) {
        COUNT.fetch_sub(1, Relaxed);
    }
}

#[cfg(target_os = "linux")]
fn is_local(file: &File) -> bool {
    /// ext4, XFS, Btrfs, F2FS, tmpfs and overlayfs, as statfs(2) numbers them.
    const LOCAL: [u32; 6] = [0xEF53, 0x5846_5342, 0x9123_683E, 0xF2F5_2010, 0x0102_1994, 0x794C_7630];
    rustix::fs::fstatfs(file).is_ok_and(|system| LOCAL.contains(&(system.f_type as u32)))
}

#[cfg(not(target_os = "linux"))]
fn is_local(_: &File) -> bool {
    false
}
