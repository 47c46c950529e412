//! The format of a stored file: a header, a table of sections, and the sections, each an array of plain data.
//!
//! Numbers are in the machine's byte order. Sections have no names, so they are read in the order of their writing.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use super::array::Array;
use super::mapping::Mapping;

/// Its NUL makes search tools skip the file as binary.
const MAGIC: [u8; 16] = *b"nearmiss cache\0\n";
const VERSION: u32 = 1;
/// Each section starts at a cache line.
const ALIGNMENT: usize = 64;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Header {
    magic: [u8; 16],
    version: u32,
    sections: u32,
    /// Identifies what the sections mean: the kind of file, the build that wrote it, and its settings.
    fingerprint: u64,
    /// Of the table of sections.
    checksum: u64,
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct Section {
    start: u64,
    end: u64,
    checksum: u64,
}

impl Section {
    fn range(&self) -> Option<Range<usize>> {
        Some(self.start.try_into().ok()?..self.end.try_into().ok()?)
    }
}

#[inline]
pub(crate) fn checksum(seed: u64, bytes: &[u8]) -> u64 {
    // The hasher derives a new secret for each seed, which takes longer than hashing a short input.
    twox_hash::XxHash3_64::oneshot(bytes) ^ seed.wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// Collects the sections of a file.
#[derive(Default)]
pub(crate) struct Writer<'a>(Vec<Cow<'a, [u8]>>);

impl<'a> Writer<'a> {
    pub fn push<T: Pod>(&mut self, items: &'a [T]) {
        self.0.push(Cow::Borrowed(bytemuck::cast_slice(items)));
    }

    pub fn push_copy<T: Pod>(&mut self, items: &[T]) {
        self.0.push(Cow::Owned(bytemuck::cast_slice(items).to_vec()));
    }

    /// At least the size of the file.
    pub fn size(&self) -> u64 {
        let sections = self.0.iter().map(|bytes| size_of::<Section>() + ALIGNMENT + bytes.len());
        (size_of::<Header>() + sections.sum::<usize>()) as u64
    }

    pub fn write(&self, fingerprint: u64, mut out: impl Write) -> io::Result<()> {
        let mut written = size_of::<Header>() + self.0.len() * size_of::<Section>();
        let table = Vec::from_iter(self.0.iter().scan(written, |end, bytes| {
            let start = end.next_multiple_of(ALIGNMENT);
            *end = start + bytes.len();
            Some(Section { start: start as u64, end: *end as u64, checksum: checksum(0, bytes) })
        }));
        let (sections, checksum) = (table.len() as u32, checksum(fingerprint, bytemuck::cast_slice(&table)));
        out.write_all(bytemuck::bytes_of(&Header { magic: MAGIC, version: VERSION, sections, fingerprint, checksum }))?;
        out.write_all(bytemuck::cast_slice(&table))?;
        for (section, bytes) in table.iter().zip(&self.0) {
            out.write_all(&[0; ALIGNMENT][..section.start as usize - written])?;
            out.write_all(bytes)?;
            written = section.end as usize;
        }
        Ok(())
    }
}

/// A mapped file whose header and length are right.
#[derive(Debug)]
pub(crate) struct StoredFile {
    mapping: Arc<Mapping>,
    table: Vec<Section>,
}

impl StoredFile {
    /// `None` if it is damaged, or has another version or fingerprint.
    pub fn open(file: &File, fingerprint: u64) -> io::Result<Option<Self>> {
        let mapping = Arc::new(Mapping::new(file)?);
        Ok(table_of(&mapping, fingerprint).map(|table| Self { mapping, table }))
    }

    pub fn reader(&self) -> Reader<'_> {
        Reader { mapping: &self.mapping, sections: self.table.iter() }
    }

    /// Reads all of it.
    pub fn is_whole(&self) -> bool {
        let mut reader = self.reader();
        self.table.iter().all(|_| reader.verified::<u8>().is_some())
    }

    pub fn size(&self) -> u64 {
        self.mapping.len() as u64
    }

    /// Whether some of it could not be read after it was mapped.
    pub fn has_faulted(&self) -> bool {
        self.mapping.has_faulted()
    }
}

fn table_of(bytes: &[u8], fingerprint: u64) -> Option<Vec<Section>> {
    let (header, rest) = bytes.split_at_checked(size_of::<Header>())?;
    let header: Header = bytemuck::pod_read_unaligned(header);
    ((header.magic, header.version, header.fingerprint) == (MAGIC, VERSION, fingerprint)).then_some(())?;
    let table = rest.get(..(header.sections as usize).checked_mul(size_of::<Section>())?)?;
    let table: Vec<Section> = bytemuck::try_cast_slice(table).ok()?.to_vec();
    let is_right = checksum(fingerprint, bytemuck::cast_slice(&table)) == header.checksum;
    (is_right && table.last()?.end == bytes.len() as u64).then_some(table)
}

/// Takes the sections of a file one by one. Each method gives `None` if the section is damaged.
pub(crate) struct Reader<'a> {
    mapping: &'a Arc<Mapping>,
    sections: std::slice::Iter<'a, Section>,
}

impl Reader<'_> {
    /// For a section that has checksums of its own, and so need not be read as a whole.
    pub fn unverified<T: Pod>(&mut self) -> Option<Array<T>> {
        Array::mapped(self.mapping.clone(), self.sections.next()?.range()?)
    }

    /// The checksum that the next section must have.
    pub fn next_checksum(&self) -> Option<u64> {
        Some(self.sections.as_slice().first()?.checksum)
    }

    pub fn verified<T: Pod>(&mut self) -> Option<Array<T>> {
        let expected = self.next_checksum()?;
        self.unverified().filter(|items| checksum(0, bytemuck::cast_slice(items)) == expected)
    }

    /// A verified copy, which later damage to the file cannot affect.
    pub fn copied<T: Pod>(&mut self) -> Option<Vec<T>> {
        let expected = self.next_checksum()?;
        Some(self.unverified()?.to_vec()).filter(|items| checksum(0, bytemuck::cast_slice(items)) == expected)
    }
}

#[cfg(all(test, feature = "lsp"))]
mod tests {
    use super::*;

    fn read(bytes: &[u8], fingerprint: u64) -> Option<(Vec<u8>, Vec<u64>, Vec<u32>)> {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(bytes).unwrap();
        let stored = StoredFile::open(&file, fingerprint).ok()??;
        let mut reader = stored.reader();
        Some((reader.copied()?, reader.verified()?.to_vec(), reader.verified()?.to_vec()))
    }

    #[test]
    fn a_file_reads_as_it_was_written_or_not_at_all() {
        let written = (b"odd".to_vec(), vec![], vec![1, 2, u32::MAX]);
        let (mut writer, mut bytes) = (Writer::default(), Vec::new());
        writer.push(&written.0);
        writer.push::<u64>(&written.1);
        writer.push_copy(&written.2);
        writer.write(7, &mut bytes).unwrap();
        assert!(bytes.len() as u64 <= writer.size());
        assert_eq!(read(&bytes, 7), Some(written.clone()));
        assert_eq!(read(&bytes, 8), None);
        assert_eq!(read(&[&bytes[..], &[0]].concat(), 7), None);
        for at in 0..bytes.len() {
            assert_eq!(read(&bytes[..at], 7), None, "cut at {at}");
            let mut changed = bytes.clone();
            changed[at] ^= 2;
            // Only the padding is free to change.
            assert!(read(&changed, 7).is_none_or(|read| read == written && bytes[at] == 0), "changed at {at}");
        }
    }
}
