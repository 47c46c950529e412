//! Reads a whole file, or a range of one, that may change at any moment. Files are copied rather than
//! memory-mapped, so truncation only causes a short read.

use std::fs;
use std::io::{self, Read};
use std::path::Path;
use std::time::SystemTime;

use crate::files::decode::{self, Detected, Encoding, HEAD};
use crate::files::stamp::{Stamp, is_gone};

/// How to read a whole file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ReadOptions {
    pub max_file_size: u64,
    /// For a file without a byte-order mark. `None` detects it.
    pub encoding: Option<Encoding>,
}

/// A file's text.
pub(crate) struct Text {
    pub text: String,
    /// The text is identical to the file's bytes, so a range of it can be read by offset.
    pub is_verbatim: bool,
}

/// Why a file gives no text.
#[derive(Debug)]
pub(crate) enum NoText {
    /// It is binary, or not a regular file.
    Binary,
    TooLarge,
    Failed(io::Error),
}

impl From<io::Error> for NoText {
    fn from(error: io::Error) -> Self {
        Self::Failed(error)
    }
}

impl NoText {
    /// What to tell the user, if the file is there and should have been searched.
    pub fn reason(&self, options: ReadOptions) -> Option<String> {
        match self {
            Self::Binary => None,
            Self::TooLarge => Some(format!("it is over the maxFileSize of {} bytes", options.max_file_size)),
            Self::Failed(error) => (!is_gone(error)).then(|| error.to_string()),
        }
    }
}

/// Reads and decodes a whole file.
pub(crate) fn read(path: &Path, options: ReadOptions) -> Result<Text, NoText> {
    decode(read_bytes(path, options)?, options)
}

/// As [`read`], and tells whether the result holds for as long as the file has this stamp. It does not if the file has
/// changed, or could still change within the same tick of its clock.
pub(crate) fn read_version(path: &Path, stamp: Stamp, options: ReadOptions) -> (Result<Text, NoText>, bool) {
    let mut is_certain = false;
    let text = open_with_metadata(path).and_then(|(file, metadata)| {
        is_certain = Stamp::new(&metadata) == stamp && stamp.is_settled(SystemTime::now());
        decode(read_open(&file, &metadata, options)?, options)
    });
    let is_certain = is_certain && matches!(text, Ok(_) | Err(NoText::Binary));
    (text, is_certain)
}

fn decode(bytes: Vec<u8>, options: ReadOptions) -> Result<Text, NoText> {
    let text = decode::decode(&bytes, options.encoding).ok_or(NoText::Binary)?;
    if std::ptr::eq(text.as_bytes(), &bytes[..]) {
        return Ok(Text { text: String::from_utf8(bytes).map_err(io::Error::other)?, is_verbatim: true });
    }
    Ok(Text { text: text.into_owned(), is_verbatim: false })
}

/// The encoding in which a file, or most of it, is [`read`].
pub(crate) fn encoding(path: &Path, options: ReadOptions) -> Result<Encoding, NoText> {
    decode::main_encoding(&read_bytes(path, options)?, options.encoding).ok_or(NoText::Binary)
}

/// Of a large binary file it reads only the head.
pub(crate) fn read_bytes(path: &Path, options: ReadOptions) -> Result<Vec<u8>, NoText> {
    let (file, metadata) = open_with_metadata(path)?;
    read_open(&file, &metadata, options)
}

fn open_with_metadata(path: &Path) -> Result<(fs::File, fs::Metadata), NoText> {
    let file = open(path)?;
    let metadata = file.metadata()?;
    Ok((file, metadata))
}

fn read_open(file: &fs::File, metadata: &fs::Metadata, options: ReadOptions) -> Result<Vec<u8>, NoText> {
    /// Up to this size, one read is faster than two.
    const SMALL: u64 = 128 << 10;
    if !metadata.is_file() {
        return Err(NoText::Binary);
    }
    let (size, mut bytes) = (metadata.len(), Vec::new());
    if size > SMALL.min(options.max_file_size) {
        read_up_to(file, HEAD as u64, &mut bytes)?;
        match decode::sniff(&bytes, options.encoding) {
            Detected::Binary => return Err(NoText::Binary),
            _ if size > options.max_file_size => return Err(NoText::TooLarge),
            _ => {}
        }
    }
    read_up_to(file, size, &mut bytes)?;
    Ok(bytes)
}

/// All bytes of what may be a pipe or a device, and so has no size.
pub(crate) fn read_stream(source: impl Read, max_size: u64) -> Result<Vec<u8>, NoText> {
    let mut bytes = Vec::new();
    source.take(max_size.saturating_add(1)).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > max_size { Err(NoText::TooLarge) } else { Ok(bytes) }
}

/// The capacity to ask for, for a buffer that will hold `size` bytes.
///
/// glibc takes buffers of up to 32 MiB from its heap, where each that is freed leaves a hole: 160 MB
/// of them in one pass over the Linux tree. A larger one goes back to the system, and what is
/// never touched of it costs nothing.
pub(crate) fn capacity_for(size: usize) -> usize {
    if size > 512 << 10 && cfg!(target_env = "gnu") { size.max(33 << 20) } else { size }
}

/// Reads on until there are `size` bytes, or the file ends.
fn read_up_to(mut file: &fs::File, size: u64, bytes: &mut Vec<u8>) -> io::Result<()> {
    let (mut filled, size) = (bytes.len(), usize::try_from(size).map_err(io::Error::other)?);
    bytes.try_reserve_exact(capacity_for(size).saturating_sub(filled))?;
    bytes.resize(size.max(filled), 0);
    while filled < size {
        match file.read(&mut bytes[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    bytes.truncate(filled);
    Ok(())
}

/// Opens a file for [`read_part`], if it still has this stamp.
pub(crate) fn open_unchanged(path: &Path, stamp: Stamp) -> Option<fs::File> {
    open(path).ok().filter(|file| file.metadata().is_ok_and(|metadata| Stamp::new(&metadata) == stamp))
}

/// The text at `offset` that fills `buffer`, unless the file has changed so that there is none.
pub(crate) fn read_part<'a>(file: &fs::File, offset: u64, buffer: &'a mut [u8]) -> Option<&'a str> {
    #[cfg(unix)]
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset).ok()?;
    #[cfg(not(unix))]
    io::Seek::seek(&mut &*file, io::SeekFrom::Start(offset)).and_then(|_| (&mut &*file).read_exact(buffer)).ok()?;
    simdutf8::basic::from_utf8(buffer).ok()
}

/// Opens a file for reading.
pub(crate) fn open(path: &Path) -> io::Result<fs::File> {
    let mut options = fs::OpenOptions::new();
    // If the file has been replaced by a named pipe, opening it must not wait for a writer.
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, libc::O_NONBLOCK);
    options.read(true).open(path)
}
