//! Takes a tile of text through the tiers, and what they find through the checks.

use std::sync::Arc;

use super::QGrams;
use crate::engine::prefilter::tile::Tile;
use crate::engine::prefilter::{Candidate, PrefilterSearcher};
use crate::engine::simd::{Simd, Vector, WithSimd};

/// Quick checks of an entry in one call, after which it returns early.
const WORK: usize = if cfg!(test) { 100 } else { 300_000 };
/// An exact check counts as so many.
const EXACT_WORK: usize = 30;

pub(super) struct QGramSearcher {
    grams: Arc<QGrams>,
    tile: Tile,
    /// A place in the tile, above the number of a tier.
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
        // So little that it seldom has to return early, and load the rest again.
        tile.load(text, from, 64 + (WORK as f64 / grams.estimate.scan / 2.0) as usize, &grams.folding);
        hits.resize(hits.len().max(grams.tiers.len() * tile.own.len()), 0);
        let mut count = 0;
        for (tag, tier) in (0..).zip(&grams.tiers) {
            count += tier.probe(&tile.codes, tile.own.clone(), tag, &mut hits[count..]);
        }
        hits[..count].sort();
        grams.form.run(Check { grams, tile, hits: &hits[..count], found })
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
            let (at, tier) = (hit as usize >> 8, &grams.tiers[hit as usize & 0xff]);
            if work > WORK && at > last {
                return tile.offset(at);
            }
            let gram = tier.gram_at(codes, at);
            let bucket = tier.bucket(gram);
            (work, last) = (work + bucket.len(), at);
            for first in bucket.step_by(S::LANES) {
                let plausible = tier.entries.plausible(simd, first, gram, codes, at..at + tier.shape.gram);
                if plausible.is_zero() {
                    continue;
                }
                let mut lanes = plausible.lanes().iter().rfold(0, |bits, lane| bits << 1 | lane);
                while lanes != 0 {
                    let place = tier.entries.places[first + lanes.trailing_zeros() as usize];
                    let strand = &grams.strands[place.strand as usize];
                    if place.fits(&strand.codes, codes, at, strand.swaps) {
                        found.push(Candidate {
                            range: tile.offset(at)..tile.offset(at + 1),
                            member: Some(strand.member),
                        });
                    }
                    (lanes, work) = (lanes & (lanes - 1), work + EXACT_WORK);
                }
            }
        }
        tile.offset(tile.own.end)
    }
}
