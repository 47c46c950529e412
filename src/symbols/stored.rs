//! The stored form of a segment: its index and the outlines of its tables, with each distinct name once.

use std::path::Path;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;

use super::outline::{Entry, Name, Outline, name_in};
use super::segment::{Index, Segment};
use super::table::{Table, TableId};
use crate::storage::{Array, Reader, Writer};
use crate::text::PositionEncoding;

pub(crate) struct StoredSegment {
    index: Index,
    tables: Array<StoredTable>,
    text: Array<u8>,
    containers: Array<Name>,
    entries: Array<Entry>,
    utf16_columns: Array<[u32; 2]>,
}

/// Where a table's items start and end in each array.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct StoredTable {
    containers: [u32; 2],
    entries: [u32; 2],
    utf16_columns: [u32; 2],
    package: Name,
}

impl StoredSegment {
    /// `None` if the names take 4 GiB or more.
    pub fn new(tables: &[Arc<Table>]) -> Option<Self> {
        let index = Index::new(tables);
        let (mut text, mut containers, mut utf16_columns) = (Vec::new(), Vec::new(), Vec::new());
        let (mut entries, mut name_starts) = (Vec::with_capacity(index.name_of.len()), vec![None; index.name_count()]);
        let mut scopes = FxHashMap::default();
        let mut add = |name: &str| {
            text.extend_from_slice(name.as_bytes());
            [(text.len() - name.len()) as u32, name.len() as u32]
        };
        let stored_tables = Vec::from_iter(tables.iter().map(|table| {
            let (outline, starts) = (&table.outline, [containers.len(), entries.len(), utf16_columns.len()]);
            let mut add_scope = |name| *scopes.entry(name).or_insert_with(|| add(name));
            let package = add_scope(&*table.package);
            containers.extend(outline.containers().map(add_scope));
            utf16_columns.extend_from_slice(&outline.utf16_columns);
            for (symbol, mut entry) in outline.entries.iter().copied().enumerate() {
                let name = index.name_of[entries.len()] as usize;
                entry.name_start = *name_starts[name].get_or_insert_with(|| add(outline.name(symbol))[0]);
                entries.push(entry);
            }
            let ends = [containers.len(), entries.len(), utf16_columns.len()];
            let [containers, entries, utf16_columns] = std::array::from_fn(|at| [starts[at] as u32, ends[at] as u32]);
            StoredTable { containers, entries, utf16_columns, package }
        }));
        u32::try_from(text.len()).ok()?;
        Some(Self {
            index,
            tables: stored_tables.into(),
            text: text.into(),
            containers: containers.into(),
            entries: entries.into(),
            utf16_columns: utf16_columns.into(),
        })
    }

    pub fn write<'a>(&'a self, writer: &mut Writer<'a>) {
        self.index.write(writer);
        writer.push(&self.tables);
        writer.push(&self.text);
        writer.push(&self.containers);
        writer.push(&self.entries);
        writer.push(&self.utf16_columns);
    }

    /// Verifies all of it. `None` if it is damaged.
    pub fn read(reader: &mut Reader<'_>) -> Option<Self> {
        Some(Self {
            index: Index::read(reader)?,
            tables: reader.copied()?.into(),
            text: reader.verified()?,
            containers: reader.verified()?,
            entries: reader.verified()?,
            utf16_columns: reader.verified()?,
        })
    }

    /// One of its tables, for the file at `path` below the folder that is searched.
    pub fn table(&self, number: usize, id: TableId, path: &Path, encoding: PositionEncoding) -> Table {
        let stored = self.tables[number];
        let range = |[start, end]: [u32; 2]| start as usize..end as usize;
        let outline = Outline {
            text: self.text.clone(),
            containers: self.containers.part(range(stored.containers)).unwrap_or_default(),
            entries: self.entries.part(range(stored.entries)).unwrap_or_default(),
            utf16_columns: self.utf16_columns.part(range(stored.utf16_columns)).unwrap_or_default(),
            encoding,
        };
        Table { id, ..Table::of_outline(path, name_in(&self.text, stored.package), outline) }
    }

    /// `in_use` has, for each of its tables, what [`table`](Self::table) has made of it, if anything.
    pub fn into_segment(self, in_use: Vec<Option<Arc<Table>>>) -> Segment {
        let unused = |number| Arc::new(self.table(number, TableId::default(), Path::new(""), Default::default()));
        let tables = in_use.into_iter().enumerate().map(|(number, it)| it.unwrap_or_else(|| unused(number))).collect();
        Segment::with_index(tables, self.index)
    }
}
