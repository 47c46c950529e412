//! A prefilter that stores 32 bytes per name and rejects most names without reading them, 512 at a time.
//!
//! A name's signature records which letters it has, which of those start a word, and which pairs of letters are
//! adjacent. Signatures are bit-sliced: a column of a tile is one cache line with one such bit for each of 512 names,
//! so a query reads only the columns that it needs.

use std::ops::{BitAnd, BitOr, Not};

use bytemuck::{Pod, Zeroable};

use super::folded_name::{FoldedName, STARTS_WORD, code, pack};
use super::penalty::TypoBudget;

const SLOTS: usize = 40;
const PAIR_COLUMNS: usize = 176;
const COLUMNS: usize = 2 * SLOTS + PAIR_COLUMNS;
/// How many different numbers of typos a match can have.
pub(super) const LEVELS: usize = TypoBudget::LOOSE_MAX + 1;
const PREFETCHED_STEPS: usize = 16;

/// The number of names in a tile.
pub(super) const TILE: usize = 512;

/// A bit for each name of a tile.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Names([u64; TILE / 64]);

impl Names {
    pub const NONE: Self = Self([0; _]);
    const ALL: Self = Self([u64::MAX; _]);

    #[inline]
    pub fn is_empty(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }

    #[inline]
    pub fn insert(&mut self, name: usize) {
        self.0[name / 64] |= 1 << (name % 64);
    }

    /// In increasing order.
    #[inline]
    pub fn for_each(self, mut visit: impl FnMut(usize)) {
        for (index, mut word) in self.0.into_iter().enumerate() {
            while word != 0 {
                visit(index * 64 + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }
}

impl BitAnd for Names {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] & other.0[index]))
    }
}

impl BitOr for Names {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] | other.0[index]))
    }
}

impl Not for Names {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(std::array::from_fn(|index| !self.0[index]))
    }
}

/// ASCII letters and digits have a slot each, and all other letters share four.
#[inline]
fn letter_column(code: u8) -> usize {
    usize::from(match code {
        b'a'..=b'z' => code - b'a',
        b'0'..=b'9' => code - b'0' + 26,
        _ => code % 4 + 36,
    })
}

#[inline]
fn pair_column(first: u8, second: u8) -> usize {
    let hash = u32::from_le_bytes([second, first, 0, 0]).wrapping_mul(0x9E37_79B1) >> 16;
    2 * SLOTS + ((hash as usize * PAIR_COLUMNS) >> 16)
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Tile {
    columns: [Names; COLUMNS],
    /// The last tile of a list is not full.
    present: Names,
}

/// The signatures of a list of names.
#[derive(Debug, Default)]
pub(super) struct Signatures {
    pub(super) tiles: Vec<Tile>,
    count: usize,
}

impl Signatures {
    pub fn new<'a>(names: impl ExactSizeIterator<Item = &'a str>) -> Self {
        let (mut signatures, mut packed) = (Self::with_capacity(names.len()), Vec::new());
        for name in names {
            packed.clear();
            pack(name, &mut packed);
            signatures.push(&packed);
        }
        signatures
    }

    pub(super) fn with_capacity(names: usize) -> Self {
        Self { tiles: Vec::with_capacity(names.div_ceil(TILE)), count: 0 }
    }

    /// Adds a packed name.
    pub(super) fn push(&mut self, name: &[u8]) {
        let index = self.count % TILE;
        if index == 0 {
            self.tiles.push(Tile { columns: [Names::NONE; COLUMNS], present: Names::NONE });
        }
        let (tile, mut before) = (&mut self.tiles[self.count / TILE], None);
        for &letter in name {
            let code = letter & !STARTS_WORD;
            tile.columns[letter_column(code)].insert(index);
            tile.columns[letter_column(code) + if letter == code { 0 } else { SLOTS }].insert(index);
            if let Some(before) = before.replace(code) {
                tile.columns[pair_column(before, code)].insert(index);
            }
        }
        tile.present.insert(index);
        self.count += 1;
    }
}

/// For each number of typos, the names of a tile that may match. Each set includes the previous one.
pub(super) type Candidates = [Names; LEVELS];

/// A query compiled to tests on signature columns.
#[derive(Clone, Debug)]
pub(super) struct SignatureFilter(Vec<Step>);

/// The columns to test for one letter of the query.
#[derive(Clone, Debug)]
struct Step {
    letter: usize,
    starts_word: bool,
    /// With the letter before it, and the same two swapped.
    pair: Option<[usize; 2]>,
}

impl SignatureFilter {
    pub fn new(query: &FoldedName) -> Self {
        let codes = Vec::from_iter(query.chars.iter().map(|&letter| code(letter)));
        let step = |(at, &code): (usize, &u8)| Step {
            letter: letter_column(code),
            starts_word: query.is_edge(at),
            pair: codes[..at].last().map(|&before| [pair_column(before, code), pair_column(code, before)]),
        };
        Self(codes.iter().enumerate().map(step).collect())
    }

    /// Starts loading the columns that the first steps read. Loads in one short loop overlap, and those in a step do not.
    #[inline]
    fn prefetch(&self, tile: &Tile, columns: impl Fn(&Step) -> [usize; 3]) {
        let words = self.0.iter().take(PREFETCHED_STEPS).flat_map(columns).map(|column| tile.columns[column].0[0]);
        std::hint::black_box(words.fold(0, u64::bitor));
    }

    /// The names that may have a close match, in whole or in a range of words.
    pub fn close(&self, tile: &Tile, max_typos: u32) -> Candidates {
        self.prefetch(tile, |step| {
            let [pair, swapped] = step.pair.unwrap_or([step.letter + SLOTS; 2]);
            [step.letter, pair, if max_typos > 0 { swapped } else { pair }]
        });
        match max_typos {
            0 => self.follow::<1>(tile),
            1 => self.follow::<2>(tile),
            2 => self.follow::<3>(tile),
            _ => self.follow::<{ TypoBudget::MAX + 1 }>(tile),
        }
    }

    /// The names that may have a loose match: each letter that a name lacks takes a typo.
    pub fn loose(&self, tile: &Tile, max_typos: u32) -> Candidates {
        self.prefetch(tile, |step| [step.letter; 3]);
        let (mut reached, most) = ([tile.present; LEVELS], max_typos as usize);
        for step in &self.0 {
            let has_letter = tile.columns[step.letter];
            (1..LEVELS).rev().for_each(|typos| reached[typos] = reached[typos] & has_letter | reached[typos - 1]);
            reached[0] = reached[0] & has_letter;
            if reached[most].is_empty() {
                break;
            }
        }
        std::array::from_fn(|typos| reached[typos.min(most)])
    }

    /// Steps through the query's letters, tracking every alignment with fewer than `N` typos.
    fn follow<const N: usize>(&self, tile: &Tile) -> Candidates {
        // By typo count: the names with an alignment up to here, and those where its last step was a typo.
        let (mut reached, mut after_typo, mut one_back) = ([tile.present; N], [Names::NONE; N], [Names::NONE; N]);
        let (mut abbreviated, mut inside) = (tile.present, tile.present);
        for step in &self.0 {
            let has_letter = tile.columns[step.letter];
            let has_initial = if step.starts_word { tile.columns[step.letter + SLOTS] } else { Names::NONE };
            let has_pair = step.pair.map_or(Names::NONE, |[pair, _]| tile.columns[pair]);
            let has_swapped = step.pair.filter(|_| N > 1).map_or(Names::NONE, |[_, swapped]| tile.columns[swapped]);
            abbreviated = abbreviated & if step.starts_word { has_initial } else { has_letter };
            inside = inside & has_letter & if step.pair.is_some() { has_pair } else { Names::ALL };
            let (old, goes_on) = (reached, has_pair & has_letter | has_initial);
            reached[0] = old[0] & goes_on;
            for typos in 1..N {
                // After a typo, this letter's neighbour is unknown. An insertion in the name requires at least
                // the columns that a substitution does, so it needs no case of its own.
                let matched = old[typos] & goes_on | after_typo[typos] & has_letter;
                after_typo[typos] = old[typos - 1] | one_back[typos - 1] & has_swapped;
                reached[typos] = matched | after_typo[typos];
            }
            one_back = old;
            if (reached[N - 1] | abbreviated | inside | if N > 1 { one_back[N - 2] } else { Names::NONE }).is_empty() {
                break;
            }
        }
        std::array::from_fn(|typos| reached[typos.min(N - 1)] | abbreviated | inside)
    }
}
