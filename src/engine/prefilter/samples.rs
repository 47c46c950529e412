//! The `samples` prefilter, for a long string with many edits: q-sample counting, after Sutinen and Tarhio.
//!
//! The text is cut into consecutive *samples* of q characters. An edit changes at most one of them, so of the samples
//! inside a match, all but one for each edit occur in the pattern. A swap across two samples is counted against the
//! later one: the pattern's q-grams are also stored with their last character swapped with the next.

use std::collections::VecDeque;
use std::sync::Arc;

use super::qgram::{Folding, WILDCARD, letter_frequency};
use super::tile::Tile;
use super::{Candidate, Estimate, Prefilter, PrefilterSearcher};
use crate::engine::Declined;
use crate::engine::problem::Problem;
use crate::engine::relax::Relaxation;

/// A set of 16 KiB stays in the fastest cache, and has few collisions even for the longest pattern.
const HASH_BITS: u32 = 17;
const SAMPLE_NS: f64 = 1.2;
/// The share of samples that are assumed to occur in the pattern beyond chance, as real texts repeat their words.
const COMMON_SHARE: f64 = 0.07;

pub(crate) struct Samples {
    folding: Folding,
    /// A bit for each hash of the pattern's q-grams.
    grams: Box<[u64; 1 << (HASH_BITS - 6)]>,
    counting: Counting,
    estimate: Estimate,
}

/// Every match has `window` consecutive samples of `length` characters, of which `needed` occur in the pattern.
#[derive(Clone, Copy)]
struct Counting {
    length: usize,
    window: usize,
    needed: usize,
}

impl Counting {
    fn new(length: usize, positions: usize, edits: usize) -> Option<Self> {
        let window = (positions + 1).checked_sub(edits + length)? / length;
        Some(Self { length, window, needed: window.checked_sub(edits).filter(|&needed| needed > 0)? })
    }

    /// `chance` is the probability that a sample occurs in the pattern.
    fn estimate(self, chance: f64) -> Estimate {
        let factor = |taken: usize| (chance * (self.window - taken) as f64 / (taken + 1) as f64).ln();
        let passes = (0..self.needed).map(factor).sum::<f64>().exp().min(1.0);
        Estimate { scan: SAMPLE_NS / self.length as f64, pass: passes / self.length as f64 }
    }

    #[inline]
    fn hash(self, codes: [u8; 8]) -> usize {
        let gram = u64::from_le_bytes(codes) << (64 - 8 * self.length);
        ((gram ^ gram >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - HASH_BITS)) as usize
    }
}

impl Samples {
    pub fn new(problems: &[Problem]) -> Result<Self, Declined> {
        let [problem] = problems else { return Err("it supports only one pattern".to_owned()) };
        let relaxation = Relaxation::new(problem)?;
        let folding = Folding::new(std::iter::once(&relaxation.tree), relaxation.skippable.clone());
        let strings = folding.required_strings(&relaxation.tree);
        let [string] = &strings[..] else { return Err("it does not support alternatives".to_owned()) };
        let codes = string.split(|&code| code == WILDCARD).max_by_key(|run| run.len()).unwrap_or_default();

        let chance =
            |length: usize| COMMON_SHARE + 2.0 * codes.len() as f64 * letter_frequency(problems).powi(length as i32);
        let choices = (2..=8).filter_map(|length| Counting::new(length, codes.len(), relaxation.edits as usize));
        let (counting, mut estimate) = choices
            .map(|counting| (counting, counting.estimate(chance(counting.length))))
            .min_by(|a, b| a.1.total().total_cmp(&b.1.total()))
            .ok_or("the pattern is too short for its edits")?;
        estimate.scan += Tile::time(&folding);

        let (mut grams, last) = (Box::new([0; 1 << (HASH_BITS - 6)]), counting.length - 1);
        for (at, gram) in codes.windows(counting.length).enumerate() {
            let swapped = codes.get(at + counting.length).filter(|_| relaxation.swaps);
            for &last_code in swapped.into_iter().chain(gram.last()) {
                let mut padded = [last_code; 8];
                padded[..last].copy_from_slice(&gram[..last]);
                let hash = counting.hash(padded);
                grams[hash / 64] |= 1 << (hash % 64);
            }
        }
        Ok(Self { folding, grams, counting, estimate })
    }
}

impl Prefilter for Samples {
    fn searcher(self: Arc<Self>) -> Box<dyn PrefilterSearcher> {
        Box::new(SamplesSearcher { samples: self, tile: Tile::default(), skip: 0, count: 0, hits: VecDeque::new() })
    }

    fn describe(&self) -> String {
        let Counting { length, window, needed } = self.counting;
        format!("{needed} of {window} consecutive samples of {length} characters")
    }

    fn estimate(&self) -> Estimate {
        self.estimate
    }

    fn stays_enabled(&self) -> bool {
        true
    }

    fn heap_bytes(&self) -> usize {
        self.folding.heap_bytes() + size_of_val(&*self.grams)
    }
}

struct SamplesSearcher {
    samples: Arc<Samples>,
    tile: Tile,
    /// How many codes of the next tile belong to the last sample.
    skip: usize,
    /// The samples of this text so far.
    count: usize,
    /// The numbers of the latest samples that occur in the pattern.
    hits: VecDeque<usize>,
}

impl PrefilterSearcher for SamplesSearcher {
    fn scan(&mut self, text: &str, from: usize, found: &mut Vec<Candidate>) -> usize {
        let Self { samples, tile, hits, .. } = self;
        let Samples { folding, grams, counting, .. } = &**samples;
        if from == 0 {
            (self.skip, self.count) = (0, 0);
            hits.clear();
        }
        tile.load(text, from, usize::MAX, folding);
        let (mut at, mut count) = (tile.own.start + self.skip, self.count);
        while at < tile.own.end {
            let hash = counting.hash(*tile.codes[at..].first_chunk().expect("a margin follows"));
            if grams[hash / 64] >> (hash % 64) & 1 != 0 {
                hits.push_back(count);
                if hits.len() == counting.needed
                    && hits.pop_front().is_some_and(|first| count - first < counting.window)
                {
                    found.push(Candidate::new(tile.offset(at)..tile.offset(at + 1)));
                }
            }
            (at, count) = (at + counting.length, count + 1);
        }
        (self.skip, self.count) = (at - tile.own.end, count);
        tile.offset(tile.own.end)
    }
}
