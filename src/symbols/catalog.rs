//! The segments that index a changing list of tables.
//!
//! A segment never changes. When a table is replaced, its symbols are passed over and the new ones go into a new
//! segment. Segments of like size are merged, so that there are few and each symbol is indexed only a few times.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::segment::Segment;
use super::table::Table;

/// A larger segment shares more names, but takes longer to rebuild.
const MAX_SYMBOLS: usize = if cfg!(test) { 300 } else { 1 << 20 };
/// The most symbols that a query indexes a second time. It takes a few milliseconds.
const QUICK_SYMBOLS: usize = MAX_SYMBOLS / 64;

#[derive(Clone, Default)]
pub(crate) struct Catalog {
    pub(super) parts: Vec<Part>,
}

#[derive(Clone)]
pub(super) struct Part {
    pub segment: Arc<Segment>,
    /// For each of its tables, the place in the list, unless it has left the list.
    pub places: Arc<[Option<u32>]>,
}

impl Part {
    fn live_tables(&self) -> impl Iterator<Item = (u32, &Arc<Table>)> {
        self.places.iter().zip(&self.segment.tables).filter_map(|(place, table)| Some(((*place)?, table)))
    }

    fn live_symbols(&self) -> usize {
        self.live_tables().map(|(_, table)| table.outline.len()).sum()
    }
}

impl Catalog {
    /// Makes it cover exactly these tables, with as little work as possible.
    pub fn update(&mut self, tables: &[&Arc<Table>]) {
        let is_in_place =
            |(place, table): (u32, _)| tables.get(place as usize).is_some_and(|it| Arc::ptr_eq(it, table));
        let live = || self.parts.iter().flat_map(Part::live_tables);
        if live().count() != tables.len() || !live().all(is_in_place) {
            self.cover(tables, QUICK_SYMBOLS);
        }
    }

    /// The same, but also merges and builds segments ahead of the next query.
    pub fn compact(&mut self, tables: &[&Arc<Table>]) {
        self.cover(tables, MAX_SYMBOLS);
        self.parts.iter().for_each(|part| _ = part.segment.index());
    }

    pub fn heap_bytes(&self) -> usize {
        self.parts.iter().map(|part| part.segment.heap_bytes()).sum()
    }

    /// Rebuilds only segments with up to `max_rebuilt` symbols.
    fn cover(&mut self, tables: &[&Arc<Table>], max_rebuilt: usize) {
        let mut places = FxHashMap::from_iter(tables.iter().zip(0..).map(|(table, place)| (Arc::as_ptr(table), place)));
        for part in &mut self.parts {
            part.places = part.segment.tables.iter().map(|table| places.remove(&Arc::as_ptr(table))).collect();
        }
        let mut new = Vec::from_iter(places.into_values());
        let mut size: usize = new.iter().map(|&place| tables[place as usize].outline.len()).sum();
        let mut parts = Vec::from_iter(self.parts.drain(..).map(|part| (part.live_symbols(), part)));
        parts.sort_by_key(|&(live, _)| live);
        for (live, part) in parts {
            let is_mostly_gone = live * 2 <= part.segment.len();
            let is_like_new = live <= size * 2 && live + size <= MAX_SYMBOLS;
            if live <= max_rebuilt && (is_mostly_gone || is_like_new) {
                new.extend(part.live_tables().map(|(place, _)| place));
                size += live;
            } else {
                self.parts.push(part);
            }
        }
        new.sort_unstable();
        let mut size = 0;
        let fits = |last: &u32, next: &u32| {
            size += tables[*last as usize].outline.len();
            let fits = size + tables[*next as usize].outline.len() <= MAX_SYMBOLS;
            size = if fits { size } else { 0 };
            fits
        };
        self.parts.extend(new.chunk_by(fits).map(|places| Part {
            segment: Arc::new(Segment::new(places.iter().map(|&place| tables[place as usize].clone()).collect())),
            places: places.iter().copied().map(Some).collect(),
        }));
    }
}
