//! A prefilter that stores a few bytes per name and rejects most names without reading them, 64 at a time.
//!
//! A name's signature records which letters it has, which of those start a word, and which pairs of letters are
//! adjacent. Signatures are bit-sliced: each column has one such bit for every name, so a query reads only the
//! columns that it needs.

use super::folded_name::{FoldedName, MAX_LETTERS, Mask, each_letter};
use super::penalty::*;

const SLOTS: usize = 32;
const PAIR_COLUMNS: usize = 192;
const COLUMNS: usize = 2 * SLOTS + PAIR_COLUMNS;

/// A bit for each name of a block.
type Names = u64;
const BLOCK: usize = Names::BITS as usize;

/// Each of `a` to `z` has a slot of its own, and all other letters share six.
fn slot(letter: char) -> usize {
    if letter.is_ascii_lowercase() { letter as usize - 'a' as usize } else { 26 + letter as usize % 6 }
}

fn letter_column(letter: char) -> usize {
    slot(letter)
}

fn initial_column(letter: char) -> usize {
    SLOTS + slot(letter)
}

fn pair_column(first: char, second: char) -> usize {
    let hash = ((first as u32) << 8).wrapping_add(second as u32).wrapping_mul(0x9E37_79B1) >> 16;
    2 * SLOTS + ((hash as usize * PAIR_COLUMNS) >> 16)
}

/// The signatures of a list of names.
#[derive(Debug, Default)]
pub(crate) struct Signatures {
    /// Each column takes whole bytes. The last is padded, so that a block can be read anywhere.
    columns: Box<[u8]>,
    sizes: Box<[Size]>,
}

/// The facts about a name that give a lower bound on its penalty.
#[derive(Clone, Copy, Debug, Default)]
struct Size {
    letters: u8,
    words: u8,
    first_slot: u8,
}

impl Signatures {
    pub fn heap_bytes(&self) -> usize {
        self.columns.len() + size_of_val(&*self.sizes)
    }

    pub fn new<'a>(names: impl ExactSizeIterator<Item = &'a str>) -> Self {
        let stride = names.len().div_ceil(8);
        let mut columns = vec![0; COLUMNS * stride + size_of::<Names>()];
        let sizes = names.enumerate().map(|(index, name)| {
            let (mut size, mut before) = (Size::default(), None);
            let mut set =
                |column: usize, bit: bool| columns[column * stride + index / 8] |= u8::from(bit) << (index % 8);
            each_letter(name, |_, letter, starts_word| {
                set(letter_column(letter), true);
                set(initial_column(letter), starts_word);
                match before.replace(letter) {
                    Some(before) => set(pair_column(before, letter), true),
                    None => size.first_slot = slot(letter) as u8,
                }
                if usize::from(size.letters) < MAX_LETTERS {
                    (size.letters, size.words) = (size.letters + 1, size.words + u8::from(starts_word));
                }
            });
            size
        });
        Self { sizes: sizes.collect(), columns: columns.into() }
    }

    pub(super) fn blocks(&self) -> impl Iterator<Item = Block<'_>> {
        let stride = self.sizes.len().div_ceil(8);
        let block = move |(number, sizes)| Block {
            first: number * BLOCK,
            columns: &self.columns[number * BLOCK / 8..],
            stride,
            sizes,
        };
        self.sizes.chunks(BLOCK).enumerate().map(block)
    }
}

pub(super) struct Block<'a> {
    /// The number of its first name.
    pub first: usize,
    columns: &'a [u8],
    stride: usize,
    sizes: &'a [Size],
}

impl Block<'_> {
    fn all(&self) -> Names {
        Names::MAX >> (BLOCK - self.sizes.len())
    }

    /// Bits past the block's last name are unspecified.
    #[inline]
    fn column(&self, column: usize) -> Names {
        self.columns[column * self.stride..].first_chunk().map_or(Names::MAX, |&bytes| Names::from_le_bytes(bytes))
    }
}

/// For each number of typos, the names of a block that may match. Each set includes the previous one.
#[derive(Clone, Copy, Default)]
pub(super) struct Candidates([Names; TypoBudget::MAX + 1]);

impl Candidates {
    pub fn all(&self) -> Mask {
        self.0[TypoBudget::MAX].into()
    }
}

/// A query compiled to tests on signature columns.
#[derive(Clone, Debug)]
pub(super) struct SignatureFilter {
    steps: Vec<Step>,
    first_slot: u8,
    budget: TypoBudget,
}

/// The columns to test for one letter of the query.
#[derive(Clone, Debug)]
struct Step {
    letter: usize,
    /// If it starts a word of the query.
    initial: Option<usize>,
    /// With the letter before it, and the same two swapped.
    pair: Option<[usize; 2]>,
}

impl SignatureFilter {
    pub fn new(query: &FoldedName, budget: TypoBudget) -> Self {
        let step = |(at, &letter): (usize, &char)| Step {
            letter: letter_column(letter),
            initial: query.is_edge(at).then(|| initial_column(letter)),
            pair: query.chars[..at].last().map(|&before| [pair_column(before, letter), pair_column(letter, before)]),
        };
        let first_slot = query.chars.first().map_or(0, |&letter| slot(letter) as u8);
        Self { steps: query.chars.iter().enumerate().map(step).collect(), first_slot, budget }
    }

    /// The names that the query may match, in whole or in a range of words, with a penalty up to `ceiling`.
    #[inline]
    pub fn candidates(&self, block: &Block<'_>, ceiling: Penalty) -> Candidates {
        match self.budget.whole.min(ceiling / LIKELY_TYPO) {
            0 => self.follow::<1>(block),
            1 => self.follow::<2>(block),
            2 => self.follow::<3>(block),
            _ => self.follow::<{ TypoBudget::MAX + 1 }>(block),
        }
    }

    /// Steps through the query's letters, tracking every alignment with fewer than `N` typos.
    fn follow<const N: usize>(&self, block: &Block<'_>) -> Candidates {
        // By typo count: the names with an alignment up to here, and those where its last step was a typo.
        let (mut reached, mut after_typo, mut one_back) = ([block.all(); N], [0; N], [0; N]);
        let (mut abbreviated, mut inside) = (block.all(), block.all());
        for step in &self.steps {
            let (has_letter, has_initial) =
                (block.column(step.letter), step.initial.map(|column| block.column(column)));
            let [has_pair, has_swapped] = step.pair.map_or([0; 2], |pair| pair.map(|column| block.column(column)));
            abbreviated &= has_initial.unwrap_or(has_letter);
            inside &= if step.pair.is_some() { has_pair } else { has_letter };
            let old = reached;
            reached[0] &= has_pair | has_initial.unwrap_or(0);
            for typos in 1..N {
                // After a typo, this letter's neighbour is unknown. An insertion in the name requires at least
                // the columns that a substitution does, so it needs no case of its own.
                let matched = old[typos] & (has_pair | has_initial.unwrap_or(0)) | after_typo[typos] & has_letter;
                after_typo[typos] = old[typos - 1] | one_back[typos - 1] & has_swapped;
                reached[typos] = matched | after_typo[typos];
            }
            one_back = old;
            if reached[N - 1] | abbreviated | inside | if N > 1 { one_back[N - 2] } else { 0 } == 0 {
                break;
            }
        }
        Candidates(std::array::from_fn(|typos| reached[typos.min(N - 1)] | abbreviated | inside))
    }

    /// The most typos with which a candidate could have a penalty below `ceiling`, or `None` if it cannot.
    #[inline]
    pub fn typos_below(&self, ceiling: Penalty, block: &Block<'_>, candidates: Candidates, name: usize) -> Option<u32> {
        let (length, size) = (self.steps.len(), block.sizes[name]);
        let allowed = self.budget.against(length, size.letters.into());
        // The letters and words of the name that the query is too short to account for.
        let excess = |count: u8| u32::from(count).saturating_sub(length as u32 + allowed);
        let left = excess(size.letters) * LETTER_LEFT + excess(size.words) * WORD_LEFT;
        let floor = if length == usize::from(size.letters) || length == 0 { EXACT } else { INEXACT + left };
        let room = ceiling.checked_sub(floor + 1)?;
        let allowed = allowed.min(room / LIKELY_TYPO);
        let starts_too_late = room < LATE_START && size.first_slot != self.first_slot && length > 0;
        (!starts_too_late && candidates.0[allowed as usize] >> name & 1 == 1).then_some(allowed)
    }
}
