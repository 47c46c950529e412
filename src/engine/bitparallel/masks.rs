//! Character masks, the table `B` of the papers: for each character, the positions that accept it.

use rustc_hash::FxHashMap;

use super::bits::Bits;
use crate::pattern::CharSet;

pub(crate) struct Masks<const N: usize> {
    ascii: Box<[Bits<N>; 128]>,
    /// For non-ASCII characters: the start of each run of characters with the same mask, and that mask.
    runs: Vec<(u32, Bits<N>)>,
}

impl<const N: usize> Masks<N> {
    /// Assigns the sets consecutive bits, starting at `first_bit`.
    pub fn new(sets: &[CharSet], first_bit: usize) -> Self {
        let mut ascii: Box<[Bits<N>; 128]> = vec![Bits::ZERO; 128].try_into().expect("the lengths agree");
        let mut non_ascii: FxHashMap<&CharSet, Bits<N>> = FxHashMap::default();
        for (bit, set) in (first_bit..).zip(sets) {
            for c in set.chars() {
                let Some(mask) = ascii.get_mut(c as usize) else {
                    non_ascii.entry(set).or_insert(Bits::ZERO).set(bit);
                    break;
                };
                mask.set(bit);
            }
        }

        // Each edge of a range turns its set's bits on or off.
        let mut edges = Vec::new();
        for (set, bits) in &non_ascii {
            edges
                .extend(set.ranges().iter().flat_map(|&(first, last)| [(first as u32, bits), (last as u32 + 1, bits)]));
        }
        edges.sort_unstable_by_key(|&(start, _)| start);
        let mut mask = Bits::ZERO;
        let runs = edges.chunk_by(|a, b| a.0 == b.0).map(|same| {
            mask = same.iter().fold(mask, |mask, &(_, &bits)| mask ^ bits);
            (same[0].0, mask)
        });
        Self { ascii, runs: runs.collect() }
    }

    #[inline(always)]
    pub fn of(&self, c: char) -> Bits<N> {
        self.ascii.get(c as usize).copied().unwrap_or_else(|| self.search(c))
    }

    fn search(&self, c: char) -> Bits<N> {
        let started = self.runs.partition_point(|&(start, _)| start <= c.into());
        self.runs[..started].last().map_or(Bits::ZERO, |&(_, mask)| mask)
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&*self.ascii) + size_of_val(&*self.runs)
    }
}
