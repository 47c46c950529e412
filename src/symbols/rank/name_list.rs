//! Many names, stored so that a query reads few of them.
//!
//! They are sorted by length. A name's length bounds its penalty and its typos, so whole tiles are passed over, and the
//! best matches tend to be met first.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::folded_name::{MAX_LETTERS, pack};
use super::needle::{Mode, Needle, Tables};
use super::penalty::Penalty;
use super::signature::{LEVELS, Names, Signatures, TILE, Tile};
use crate::storage::{Array, Reader, Writer};

const TILES_PER_BATCH: usize = 8;
/// Searching fewer tiles than this takes less time than starting a thread.
const TILES_PER_THREAD: usize = 64;

#[derive(Debug)]
pub(crate) struct NameList {
    /// The packed letters of all names.
    letters: Array<u8>,
    /// By length, the number of the first such name and the offset of its letters. The last entry is the end.
    groups: Box<[(usize, usize)]>,
    tiles: Array<Tile>,
}

/// Some of the names of a list.
pub(crate) struct NameSet(Vec<Names>);

impl NameSet {
    pub fn none_of(list: &NameList) -> Self {
        Self(vec![Names::NONE; list.tiles.len()])
    }

    #[inline]
    pub fn insert(&mut self, name: u32) {
        self.0[name as usize / TILE].insert(name as usize % TILE);
    }
}

impl NameList {
    /// Also returns the number that each name has in the list.
    pub fn new(names: &[&str]) -> (Self, Vec<u32>) {
        let (mut by_length, mut packed) = (vec![(0, Vec::new()); MAX_LETTERS + 1], Vec::new());
        let places = Vec::from_iter(names.iter().map(|name| {
            packed.clear();
            pack(name, &mut packed);
            packed.truncate(MAX_LETTERS);
            let (count, letters) = &mut by_length[packed.len()];
            letters.extend_from_slice(&packed);
            *count += 1;
            (packed.len() as u8, *count as u32 - 1)
        }));
        let mut letters = Vec::with_capacity(by_length.iter().map(|(_, group)| group.len()).sum());
        let (mut groups, mut signatures) = (vec![(0, 0)], Signatures::with_capacity(names.len()));
        for (length, (count, group)) in by_length.into_iter().enumerate() {
            (0..count).for_each(|index| signatures.push(&group[index * length..][..length]));
            letters.extend(group);
            groups.push((groups[length].0 + count, letters.len()));
        }
        let numbers = places.into_iter().map(|(length, index)| groups[usize::from(length)].0 as u32 + index).collect();
        (Self { letters: letters.into(), groups: groups.into(), tiles: signatures.tiles.into() }, numbers)
    }

    pub fn write<'a>(&'a self, writer: &mut Writer<'a>) {
        writer.push(&self.letters);
        writer.push_copy(&Vec::from_iter(self.groups.iter().map(|&(first, offset)| [first as u64, offset as u64])));
        writer.push(&self.tiles);
    }

    /// `None` if it is damaged.
    pub fn read(reader: &mut Reader<'_>) -> Option<Self> {
        let (letters, groups) = (reader.verified()?, reader.copied::<[u64; 2]>()?);
        let groups = groups.into_iter().map(|[first, offset]| (first as usize, offset as usize)).collect();
        Some(Self { letters, groups, tiles: reader.verified()? })
    }

    pub fn heap_bytes(&self) -> usize {
        self.letters.heap_bytes() + size_of_val(&*self.groups) + self.tiles.heap_bytes()
    }

    fn length_of(&self, name: usize) -> usize {
        self.groups.partition_point(|&(first, _)| first <= name) - 1
    }

    /// `shortest` is at most its length.
    #[inline]
    fn letters_of(&self, name: usize, shortest: usize) -> &[u8] {
        let length = shortest + self.groups[shortest + 1..].iter().take_while(|&&(first, _)| first <= name).count();
        let (first, offset) = self.groups[length];
        &self.letters[offset + (name - first) * length..][..length]
    }
}

/// One needle's search of several lists, which any number of threads can share.
pub(crate) struct NameSearch<'a> {
    needle: &'a Needle,
    mode: Mode,
    lists: Vec<(&'a NameList, Option<&'a NameSet>)>,
    /// The shortest names first.
    tiles: Vec<TilePlace>,
    next: AtomicUsize,
}

#[derive(Clone, Copy)]
struct TilePlace {
    /// Of its shortest and its longest name.
    lengths: [usize; 2],
    list: usize,
    tile: usize,
}

/// Names of a tile that wait until those with fewer typos have been scored, which often rules them out.
struct Deferred {
    tile: usize,
    /// Those that only their signatures have let through, and those that have passed both prefilters.
    unread: Names,
    read: Names,
}

impl<'a> NameSearch<'a> {
    /// Each list may come with a set of its names, and the others are then left out.
    pub fn new(needle: &'a Needle, mode: Mode, lists: Vec<(&'a NameList, Option<&'a NameSet>)>) -> Self {
        let mut tiles = Vec::new();
        for (index, &(list, set)) in lists.iter().enumerate() {
            let last = list.groups[MAX_LETTERS + 1].0.saturating_sub(1);
            let wanted = (0..list.tiles.len()).filter(|&tile| set.is_none_or(|set| !set.0[tile].is_empty()));
            tiles.extend(wanted.map(|tile| {
                let lengths = [tile * TILE, last.min(tile * TILE + TILE - 1)].map(|name| list.length_of(name));
                TilePlace { lengths, list: index, tile }
            }));
        }
        tiles.sort_by_key(|place| place.lengths[0]);
        Self { needle, mode, lists, tiles, next: AtomicUsize::new(0) }
    }

    /// The most threads that it can keep busy.
    pub fn threads(&self) -> usize {
        self.tiles.len() / TILES_PER_THREAD
    }

    /// Calls `visit` with the list and the number of each name whose penalty may be at most `ceiling`. That may fall
    /// at any time, and `None` ends the search.
    pub fn run(&self, ceiling: impl Fn() -> Option<Penalty>, mut visit: impl FnMut(usize, u32)) {
        let mut deferred: [Vec<Deferred>; LEVELS] = Default::default();
        let (mut tables, mut names) = (Tables::default(), Vec::new());
        // Reads names that have at least this many typos, and sorts those that pass by how many they have.
        let mut examine = |tile: usize, typos: usize, unread: Names, later: &mut [Names; LEVELS]| {
            let TilePlace { lengths, list, tile } = self.tiles[tile];
            names.clear();
            unread.for_each(|name| names.push((name, self.lists[list].0.letters_of(tile * TILE + name, lengths[0]))));
            // The loads overlap in this short loop.
            std::hint::black_box(names.iter().fold(0, |any, (_, letters)| any | letters.last().unwrap_or(&0)));
            for &(name, letters) in &names {
                if let Some(fewest) =
                    ceiling().and_then(|it| self.needle.fewest_typos(letters, self.mode, it, &mut tables))
                {
                    later[typos.max(fewest as usize)].insert(name);
                }
            }
        };
        let max_typos = |tile: usize| self.needle.max_typos(self.tiles[tile].lengths, self.mode, ceiling()?);
        let mut visit_all = |tile: usize, names: Names| {
            let TilePlace { list, tile, .. } = self.tiles[tile];
            names.for_each(|name| visit(list, (tile * TILE + name) as u32));
        };

        let batches = std::iter::repeat_with(|| self.next.fetch_add(TILES_PER_BATCH, Relaxed));
        for index in batches.flat_map(|first| first..first + TILES_PER_BATCH).take_while(|&it| it < self.tiles.len()) {
            let Some(most) = max_typos(index) else { continue };
            let TilePlace { list, tile, .. } = self.tiles[index];
            let (names, set) = self.lists[list];
            let candidates = self.needle.candidates(&names.tiles[tile], self.mode, most);
            let (wanted, mut read) = (set.map_or(!Names::NONE, |set| set.0[tile]), [Names::NONE; LEVELS]);
            examine(index, 0, candidates[0] & wanted, &mut read);
            visit_all(index, read[0]);
            for typos in 1..=most as usize {
                let (unread, read) = (candidates[typos] & !candidates[typos - 1] & wanted, read[typos]);
                deferred[typos].extend((!(unread | read).is_empty()).then_some(Deferred { tile: index, unread, read }));
            }
        }
        for typos in 1..LEVELS {
            // Names from earlier levels were added at the end, and shorter ones should come first.
            deferred[typos].sort_by_key(|it| it.tile);
            for Deferred { tile, unread, read: known } in std::mem::take(&mut deferred[typos]) {
                if max_typos(tile).is_some_and(|most| most as usize >= typos) {
                    let mut read = [Names::NONE; LEVELS];
                    examine(tile, typos, unread, &mut read);
                    visit_all(tile, known | read[typos]);
                    for (level, read) in deferred.iter_mut().zip(read).skip(typos + 1).filter(|it| !it.1.is_empty()) {
                        level.push(Deferred { tile, unread: Names::NONE, read });
                    }
                }
            }
        }
    }
}
