//! The segments that index a changing list of tables.
//!
//! A segment never changes. When a table is replaced, its symbols are passed over and the new ones go into a new
//! segment. Segments of like size are merged, so that there are few and each symbol is indexed only a few times.
//! Stored segments are merged by whoever stores them.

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
    /// Some part has no places yet.
    is_stale: bool,
    /// Counts the insertions and removals.
    revision: u64,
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
            |(place, table): (u32, &Arc<Table>)| tables.get(place as usize).is_some_and(|it| it.id == table.id);
        let live = || self.parts.iter().flat_map(Part::live_tables);
        if self.is_stale || live().count() != tables.len() || !live().all(is_in_place) {
            self.cover(tables, QUICK_SYMBOLS);
        }
    }

    /// The same, but also merges and builds segments ahead of the next query.
    pub fn compact(&mut self, tables: &[&Arc<Table>]) {
        self.cover(tables, MAX_SYMBOLS);
        self.parts.iter().for_each(|part| _ = (part.segment.index(), part.segment.scopes()));
    }

    /// From the next update on, the segment serves its tables in place of any other.
    pub fn insert(&mut self, segment: Arc<Segment>) {
        self.parts.insert(0, Part { segment, places: Arc::default() });
        (self.is_stale, self.revision) = (true, self.revision + 1);
    }

    pub fn remove(&mut self, segment: &Arc<Segment>) {
        self.parts.retain(|part| !Arc::ptr_eq(&part.segment, segment));
        self.revision += 1;
    }

    /// Takes over the work done on a clone, unless segments have been inserted or removed here since it was made.
    pub fn replace_by_clone(&mut self, clone: &Self) {
        if self.revision == clone.revision {
            self.clone_from(clone);
        }
    }

    pub fn heap_bytes(&self) -> usize {
        self.parts.iter().map(|part| part.segment.heap_bytes()).sum()
    }

    /// Rebuilds only segments with up to `max_rebuilt` symbols.
    fn cover(&mut self, tables: &[&Arc<Table>], max_rebuilt: usize) {
        let mut places = FxHashMap::from_iter(tables.iter().zip(0..).map(|(table, place)| (table.id, place)));
        for part in &mut self.parts {
            part.places = part.segment.tables.iter().map(|table| places.remove(&table.id)).collect();
        }
        self.is_stale = false;
        let mut new = Vec::from_iter(places.into_values());
        let mut size: usize = new.iter().map(|&place| tables[place as usize].outline.len()).sum();
        let in_memory = self.parts.extract_if(.., |part| !part.segment.is_stored());
        let mut parts = Vec::from_iter(in_memory.map(|part| (part.live_symbols(), part)));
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
