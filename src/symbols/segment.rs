//! An immutable index of the symbols of many tables.
//!
//! Each distinct name is stored and scored once, however often it is defined. So is each [scope](super::scopes).

use std::sync::{Arc, OnceLock};

use super::interner::Interner;
use super::query::Qualified;
use super::rank::NameList;
use super::scopes::{ScopeMatches, Scopes};
use super::table::Table;
use crate::storage::{Array, Reader, Writer};

pub(crate) struct Segment {
    pub(super) tables: Vec<Arc<Table>>,
    /// Symbols are numbered through all tables. This has the first number of each, and the end.
    firsts: Vec<u32>,
    /// These are built on first use, because listing all symbols needs neither, and most queries no scopes.
    index: OnceLock<Index>,
    scopes: OnceLock<Scopes>,
}

pub(super) struct Index {
    pub names: NameList,
    /// By symbol, the number of its name.
    pub name_of: Array<u32>,
    /// The symbols, in the order of their names. Those of name `n` start at `starts[n]`.
    postings: Array<u32>,
    starts: Array<u32>,
}

impl Segment {
    pub(super) fn new(tables: Vec<Arc<Table>>) -> Self {
        let mut firsts = vec![0];
        tables.iter().for_each(|table| firsts.push(firsts[firsts.len() - 1] + table.outline.len() as u32));
        Self { tables, firsts, index: OnceLock::new(), scopes: OnceLock::new() }
    }

    pub(super) fn with_index(tables: Vec<Arc<Table>>, index: Index) -> Self {
        Self { index: index.into(), ..Self::new(tables) }
    }

    pub fn tables(&self) -> &[Arc<Table>] {
        &self.tables
    }

    /// The number of symbols.
    pub(super) fn len(&self) -> usize {
        self.firsts[self.tables.len()] as usize
    }

    pub(super) fn index(&self) -> &Index {
        self.index.get_or_init(|| Index::new(&self.tables))
    }

    pub(super) fn scopes(&self) -> &Scopes {
        self.scopes.get_or_init(|| Scopes::new(&self.tables))
    }

    pub(super) fn is_indexed(&self) -> bool {
        self.index.get().is_some()
    }

    pub(super) fn is_stored(&self) -> bool {
        self.index.get().is_some_and(|index| index.postings.is_mapped())
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let index = self.index.get().map_or(0, |Index { names, name_of, postings, starts }| {
            names.heap_bytes() + name_of.heap_bytes() + postings.heap_bytes() + starts.heap_bytes()
        });
        index + self.scopes.get().map_or(0, Scopes::heap_bytes)
    }

    /// The symbols with a name, each as the number of its table and its number there.
    pub(super) fn symbols_named(&self, name: u32) -> impl Iterator<Item = (usize, usize)> {
        let Index { postings, starts, .. } = self.index();
        postings[starts[name as usize] as usize..starts[name as usize + 1] as usize].iter().map(|&symbol| {
            let table = self.firsts.partition_point(|&first| first <= symbol) - 1;
            (table, (symbol - self.firsts[table]) as usize)
        })
    }

    pub(super) fn match_scopes(&self, query: &Qualified) -> ScopeMatches<'_> {
        let Index { names, name_of, .. } = self.index();
        let names_by_table = self.firsts.windows(2).map(|ends| &name_of[ends[0] as usize..ends[1] as usize]);
        self.scopes().matches(query, names, self.tables.iter().map(|table| &**table).zip(names_by_table))
    }
}

impl Index {
    pub fn new(tables: &[Arc<Table>]) -> Self {
        let symbols: usize = tables.iter().map(|table| table.outline.len()).sum();
        let (mut names, mut name_of) = (Interner::with_capacity(symbols / 2), Vec::with_capacity(symbols));
        for outline in tables.iter().map(|table| &table.outline) {
            name_of.extend((0..outline.len()).map(|symbol| names.number(outline.name(symbol))));
        }
        let (names, numbers) = NameList::new(&names.into_texts());

        // A counting sort: `starts` first has the end of each name's postings, and they are filled in from there down.
        let (mut starts, mut postings) = (vec![0; numbers.len() + 1], vec![0; symbols]);
        for name in &mut name_of {
            *name = numbers[*name as usize];
            starts[*name as usize] += 1;
        }
        (1..starts.len()).for_each(|name| starts[name] += starts[name - 1]);
        for (symbol, &name) in name_of.iter().enumerate().rev() {
            starts[name as usize] -= 1;
            postings[starts[name as usize] as usize] = symbol as u32;
        }
        Self { names, name_of: name_of.into(), postings: postings.into(), starts: starts.into() }
    }

    pub fn name_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn write<'a>(&'a self, writer: &mut Writer<'a>) {
        self.names.write(writer);
        [&self.name_of, &self.postings, &self.starts].into_iter().for_each(|numbers| writer.push(numbers));
    }

    /// `None` if it is damaged.
    pub fn read(reader: &mut Reader<'_>) -> Option<Self> {
        let names = NameList::read(reader)?;
        Some(Self { names, name_of: reader.verified()?, postings: reader.verified()?, starts: reader.verified()? })
    }
}
