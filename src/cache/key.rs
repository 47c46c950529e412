//! Identifies one version of a source file across processes.

use bytemuck::{Pod, Zeroable};

use crate::files::decode::{self, Encoding};
use crate::files::stamp::Stamp;
use crate::storage::checksum;

/// A hash of a file's path below its workspace folder, its size, its two times and its inode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct FileKey([u64; 2]);

impl FileKey {
    /// From the bytes of its path. `None` if the stamp cannot tell versions apart.
    pub fn new(relative: &[u8], stamp: &Stamp) -> Option<Self> {
        let [size, changed, modified, inode] = stamp.persistent()?;
        let fields = [checksum(0, relative), size, changed, modified, inode];
        Some(Self(bytemuck::cast(twox_hash::XxHash3_128::oneshot(bytemuck::bytes_of(&fields)))))
    }

    /// For a small hash table, whose user then compares the whole key.
    pub fn short(self) -> u32 {
        self.0[0] as u32
    }
}

/// A hash of all that stored data depends on besides the files. `build` describes the code that makes it.
pub(super) fn fingerprint(build: &str, encoding: Option<Encoding>) -> u64 {
    let decoding = (encoding.map(Encoding::name), decode::country());
    let unicode = (char::UNICODE_VERSION, unicode_normalization::UNICODE_VERSION);
    checksum(0, format!("{build} {decoding:?} {unicode:?}").as_bytes())
}
