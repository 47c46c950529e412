//! A bit set of a segment's blocks, used for the candidates of a search.

use std::ops::Range;

#[derive(Clone, Debug, Default)]
pub(crate) struct BlockSet(pub(super) Vec<u64>);

impl BlockSet {
    pub fn none(blocks: usize) -> Self {
        Self(vec![0; blocks.div_ceil(64)])
    }

    pub fn all(blocks: usize) -> Self {
        Self((0..blocks).step_by(64).map(|first| u64::MAX >> (first + 64).saturating_sub(blocks)).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    pub fn insert(&mut self, block: usize) {
        self.0[block / 64] |= 1 << (block % 64);
    }

    pub fn contains(&self, block: usize) -> bool {
        self.0[block / 64] >> (block % 64) & 1 != 0
    }

    pub fn intersect(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(word, other)| *word &= other);
    }

    /// Each block that is a member while the one before it is not, or the other way round.
    pub fn edges(&self) -> impl Iterator<Item = usize> {
        let carries = [0].into_iter().chain(self.0.iter().map(|word| word >> 63));
        ones(self.0.iter().zip(carries).map(|(word, carry)| word ^ (word << 1 | carry)))
    }

    pub fn members(&self) -> impl Iterator<Item = usize> {
        ones(self.0.iter().copied())
    }

    /// The runs of members within `range`, cut into pieces of at most `longest` blocks.
    pub fn runs(&self, mut range: Range<usize>, longest: usize) -> impl Iterator<Item = Range<usize>> {
        std::iter::from_fn(move || self.first_run(range.clone(), longest).inspect(|run| range.start = run.end))
    }

    /// The first run of members within `range`, or its first `longest` blocks.
    pub fn first_run(&self, range: Range<usize>, longest: usize) -> Option<Range<usize>> {
        let start = self.first(range.clone(), 0)?;
        let limit = range.end.min(start.saturating_add(longest));
        Some(start..self.first(start..limit, u64::MAX).unwrap_or(limit))
    }

    /// The first block in `range` whose bit differs from those of `background`.
    fn first(&self, range: Range<usize>, background: u64) -> Option<usize> {
        let mut at = range.start;
        while at < range.end {
            let rest = (self.0[at / 64] ^ background) >> (at % 64);
            if rest != 0 {
                return Some(at + rest.trailing_zeros() as usize).filter(|found| range.contains(found));
            }
            at = (at / 64 + 1) * 64;
        }
        None
    }
}

/// The numbers of the bits that are set.
fn ones(words: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    words.enumerate().flat_map(|(at, word)| {
        let first = Some(word).filter(|&word| word != 0);
        let rests = std::iter::successors(first, |rest| Some(rest & (rest - 1)).filter(|&rest| rest != 0));
        rests.map(move |rest| at * 64 + rest.trailing_zeros() as usize)
    })
}
