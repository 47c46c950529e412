//! Probes the gram tables with a tile of text, and checks each hit before reporting it as a candidate.

use std::sync::Arc;

use super::compiled::QGrams;
use crate::engine::prefilter::tile::Tile;
use crate::engine::prefilter::{Candidate, PrefilterSearcher};
use crate::engine::simd::{Simd, Vector, WithSimd};

/// The number of quick checks after which a call returns early, so that the caller can cancel.
const MAX_WORK: usize = if cfg!(test) { 100 } else { 300_000 };
/// An exact check counts as this many quick checks.
const EXACT_WORK: usize = 30;

pub(super) struct QGramSearcher {
    grams: Arc<QGrams>,
    tile: Tile,
    /// Each has a position in the tile in its high bits, and the index of a table in its low byte.
    hits: Vec<u32>,
}

impl QGramSearcher {
    pub fn new(grams: Arc<QGrams>) -> Self {
        Self { grams, tile: Tile::default(), hits: Vec::new() }
    }
}

impl PrefilterSearcher for QGramSearcher {
    fn scan(&mut self, text: &str, from: usize, found: &mut Vec<Candidate>) -> usize {
        let Self { grams, tile, hits } = self;
        // Load little enough that an early return, which means loading the rest again, is rare.
        tile.load(text, from, 64 + (MAX_WORK as f64 / grams.estimate.scan / 2.0) as usize, &grams.folding);
        hits.resize(hits.len().max(grams.tables.len() * tile.own.len()), 0);
        let mut count = 0;
        for (tag, table) in (0..).zip(&grams.tables) {
            count += table.probe(&tile.codes, tile.own.clone(), tag, &mut hits[count..]);
        }
        hits[..count].sort();
        grams.isa.run(Check { grams, tile, hits: &hits[..count], found })
    }
}

struct Check<'a> {
    grams: &'a QGrams,
    tile: &'a Tile,
    hits: &'a [u32],
    found: &'a mut Vec<Candidate>,
}

impl WithSimd for Check<'_> {
    /// How far into the text it got.
    type Output = usize;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> usize {
        let Self { grams, tile, hits, found } = self;
        let (codes, mut work, mut last) = (&tile.codes[..], 0, 0);
        for &hit in hits {
            let (at, table) = (hit as usize >> 8, &grams.tables[hit as usize & 0xff]);
            if work > MAX_WORK && at > last {
                return tile.offset(at);
            }
            let gram = table.gram_at(codes, at);
            let bucket = table.bucket(gram);
            (work, last) = (work + bucket.len(), at);
            for first in bucket.step_by(S::LANES) {
                let passed = table.entries.quick_check(simd, first, gram, codes, at..at + table.sampling.gram);
                if passed.is_zero() {
                    continue;
                }
                let mut lanes = passed.lanes().iter().rfold(0, |bits, lane| bits << 1 | lane);
                while lanes != 0 {
                    let origin = table.entries.origins[first + lanes.trailing_zeros() as usize];
                    let pattern = &grams.patterns[origin.pattern as usize];
                    if origin.matches_at(&pattern.codes, codes, at, pattern.swaps) {
                        found.push(Candidate {
                            range: tile.offset(at)..tile.offset(at + 1),
                            member: Some(pattern.member),
                        });
                    }
                    (lanes, work) = (lanes & (lanes - 1), work + EXACT_WORK);
                }
            }
        }
        tile.offset(tile.own.end)
    }
}
