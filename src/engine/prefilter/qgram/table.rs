//! A hash table for the grams of one length, and the choice of which lengths get a table.

use std::ops::Range;

use super::entry::{Entries, Entry, WORD, word_at};

/// Pieces are treated as no longer than this.
pub(super) const MAX_PIECE: usize = 24;

/// Estimated nanoseconds for each operation. They affect only which sampling and prefilter are chosen.
mod time {
    pub const PROBE: f64 = 0.8;
    /// A probe that finds a gram.
    pub const HIT: f64 = 20.0;
    pub const ENTRY: f64 = 2.0;
}

/// How a table samples the text: it hashes `gram` codes at every `stride`-th position. A piece that
/// contains `stride` consecutive grams cannot fall between two probes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sampling {
    pub gram: usize,
    pub stride: usize,
}

impl Sampling {
    /// The minimum length of a piece.
    pub fn span(self) -> usize {
        self.gram + self.stride - 1
    }

    /// Chooses the samplings, for the shortest pieces first, and returns their total nanoseconds for
    /// each code. `pieces` counts the pieces by length, and `frequency` is the probability that a code
    /// matches.
    pub fn choose(pieces: &[usize; MAX_PIECE + 1], frequency: f64) -> (Vec<Self>, f64) {
        let probabilities: [f64; WORD + 1] = std::array::from_fn(|gram| frequency.powi(gram as i32));
        let table = |span: usize, count: usize| {
            let estimates = (1..=span.min(WORD)).map(|gram| {
                let (stride, entries) = (span - gram + 1, count as f64 * probabilities[gram]);
                let hits = entries.min(0.5 / stride as f64);
                (Self { gram, stride }, time::PROBE / stride as f64 + hits * time::HIT + entries * time::ENTRY)
            });
            estimates.min_by(|a, b| a.1.total_cmp(&b.1)).expect("no piece is empty")
        };
        // `best[i]` is the best choice for the pieces of length `lengths[i]` or more.
        let lengths: Vec<usize> = (1..=MAX_PIECE).filter(|&length| pieces[length] > 0).collect();
        let mut best = vec![(Vec::new(), 0.0); lengths.len() + 1];
        for first in (0..lengths.len()).rev() {
            let estimates = (first + 1..=lengths.len()).map(|end| {
                let (sampling, time) = table(lengths[first], pieces[lengths[first]..=lengths[end - 1]].iter().sum());
                (sampling, end, time + best[end].1)
            });
            let (sampling, end, time) = estimates.min_by(|a, b| a.2.total_cmp(&b.2)).expect("the range is not empty");
            best[first] = ([&[sampling], &best[end].0[..]].concat(), time);
        }
        best.swap_remove(0)
    }
}

/// The top bits of a gram's hash.
#[inline(always)]
pub(super) fn hash(gram: u64, bits: u32) -> usize {
    (gram.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - bits)) as usize
}

pub(super) struct GramTable {
    pub sampling: Sampling,
    /// A bit for each hash that some gram has. Its length is a power of two.
    present: Vec<u64>,
    /// Where the entries of each bucket start.
    starts: Vec<u32>,
    bucket_bits: u32,
    pub entries: Entries,
}

/// The bits of the hash that [`GramTable::present`] can use.
const PRESENCE_BITS: u32 = 21;

impl GramTable {
    pub fn new(sampling: Sampling, mut entries: Vec<Entry>) -> Self {
        let bucket_bits = entries.len().max(2).next_power_of_two().ilog2();
        entries.sort_unstable_by_key(|entry| hash(entry.gram, bucket_bits));
        let mut present = vec![0; 1 << (bucket_bits + 2).min(PRESENCE_BITS - 6)];
        let (mut starts, last_word) = (vec![0; (1 << bucket_bits) + 1], present.len() - 1);
        for entry in &entries {
            let bit = hash(entry.gram, PRESENCE_BITS);
            present[(bit / 64) & last_word] |= 1 << (bit % 64);
            starts[hash(entry.gram, bucket_bits) + 1] += 1;
        }
        (1..starts.len()).for_each(|bucket| starts[bucket] += starts[bucket - 1]);
        Self { sampling, present, starts, bucket_bits, entries: Entries::new(&entries) }
    }

    #[inline(always)]
    pub fn gram_at(&self, codes: &[u8], at: usize) -> u64 {
        word_at(codes, at) & u64::MAX >> (8 * (WORD - self.sampling.gram))
    }

    /// Writes the positions in `range` where a gram may start to `hits`, without branching, and counts
    /// them.
    #[inline(never)]
    pub fn probe(&self, codes: &[u8], range: Range<usize>, tag: u8, hits: &mut [u32]) -> usize {
        let (codes, present) = (&codes[..range.end + WORD - 1], &self.present[..]);
        let Some(last_word) = present.len().checked_sub(1) else { return 0 };
        let (mut count, mut at) = (0, range.start);
        while at + WORD <= codes.len() {
            let bit = hash(self.gram_at(codes, at), PRESENCE_BITS);
            hits[count] = (at as u32) << 8 | u32::from(tag);
            count += (present[(bit / 64) & last_word] >> (bit % 64) & 1) as usize;
            at += self.sampling.stride;
        }
        count
    }

    /// Every entry with this gram, and perhaps others.
    #[inline(always)]
    pub fn bucket(&self, gram: u64) -> Range<usize> {
        let bucket = hash(gram, self.bucket_bits);
        self.starts[bucket] as usize..self.starts[bucket + 1] as usize
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&*self.present) + size_of_val(&*self.starts) + self.entries.heap_bytes()
    }
}
