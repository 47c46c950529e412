//! The filter for a long string with many edits, for which a circuit would be too large.
//!
//! Each trigram of the pattern that a block lacks must have been changed by an edit. An edit changes at most three
//! consecutive ones, except that a swap changes four, and leaves others in their place. Covering the missing trigrams
//! from left to right takes the fewest edits. A block is ruled out if even that is more than the budget allows. The
//! edits are counted in binary, with a lane for each digit.

use super::segment::{LANE_WORDS, Lane};
use super::trigram::{row, symbol};
use crate::engine::Relaxation;
use crate::pattern::Node;

/// The trigrams that an edit other than a swap changes.
const TRIGRAMS_PER_EDIT: usize = 3;
/// With fewer edits a circuit is more selective.
const MIN_EDITS: u32 = 5;
/// The same for a string with more than this many trigrams, of which a circuit would cover only the start.
const LONG: usize = 32;
const MIN_EDITS_IF_LONG: u32 = 3;
/// Enough for the largest budget.
const DIGITS: usize = 8;

pub(super) struct Cover {
    /// In the order of the pattern.
    trigrams: Vec<Trigram>,
    edits: u32,
    swaps: bool,
}

/// Each row is `None` if it is not known.
#[derive(Clone, Copy)]
struct Trigram {
    row: Option<usize>,
    /// For the trigram that follows it in the text if its last character is swapped with the next. If a block lacks
    /// that, then an earlier edit has changed it, and so has changed this one too: the swap need cover only three.
    swapped_row: Option<usize>,
}

impl Cover {
    /// `None` if it would rule out little.
    pub fn new(Relaxation { tree, edits, skippable, swaps }: &Relaxation) -> Option<Self> {
        let only_symbol = |node: &Node| {
            let Node::Char { set, .. } = node else { return None };
            let mut symbols = set.chars().map(symbol);
            symbols.next().filter(|&first| symbols.all(|other| other == first))
        };
        // Leaving out the trigrams around other nodes only brings the rest closer, so that fewer edits cover them.
        let mut trigrams = Vec::new();
        for string in tree.sequence().split(|node| !matches!(node, Node::Char { .. })) {
            let symbols = Vec::from_iter(string.iter().map(only_symbol));
            let row_of = |places: [usize; 3]| {
                let [a, b, c] = places.map(|at| symbols.get(at).copied().flatten());
                Some(row(u32::from_be_bytes([0, a?, b?, c?])))
            };
            let trigram =
                |at| Trigram { row: row_of([at, at + 1, at + 2]), swapped_row: row_of([at + 1, at + 3, at + 2]) };
            trigrams.extend((0..symbols.len().saturating_sub(2)).map(trigram));
        }
        let known = trigrams.iter().filter(|trigram| trigram.row.is_some()).count();
        let least_edits = if known > LONG { MIN_EDITS_IF_LONG } else { MIN_EDITS };
        let is_selective = known > (TRIGRAMS_PER_EDIT + 1) * *edits as usize;
        (is_selective && skippable.is_none() && (least_edits..1 << DIGITS).contains(edits)).then_some(Self {
            trigrams,
            edits: *edits,
            swaps: *swaps,
        })
    }

    /// The rows that [`evaluate`](Self::evaluate) reads even where few trigrams are present.
    pub fn first_rows(&self) -> impl Iterator<Item = usize> {
        let first = self.trigrams.iter().take(2 * TRIGRAMS_PER_EDIT * self.edits as usize);
        first.flat_map(|it| [it.row, it.swapped_row.filter(|_| self.swaps)]).flatten()
    }

    /// Removes from the `blocks` of one lane those that need too many edits.
    #[inline]
    pub fn evaluate(&self, row_lane: impl Fn(usize) -> Lane, blocks: &mut [u64]) {
        // The count starts so that one edit too many makes it overflow.
        let digits = (u32::BITS - self.edits.leading_zeros()) as usize;
        let mut count: [Lane; DIGITS] =
            std::array::from_fn(|digit| [(u64::from(self.edits >> digit) & 1).wrapping_sub(1); LANE_WORDS]);
        let blocks_with = |row: Option<usize>| row.map_or([u64::MAX; LANE_WORDS], &row_lane);
        // The blocks in which an edit so far covers the next trigram, the one after it, and the third.
        let mut covered = [Lane::default(); 3];
        for group in self.trigrams.chunks(TRIGRAMS_PER_EDIT) {
            if blocks.iter().all(|&word| word == 0) {
                return;
            }
            // A block has at most one edit in a group.
            let mut carry = Lane::default();
            for trigram in group {
                let present = blocks_with(trigram.row);
                let may_swap = if self.swaps { blocks_with(trigram.swapped_row) } else { Lane::default() };
                for word in 0..LANE_WORDS {
                    let edited = !(present[word] | covered[0][word]);
                    covered[0][word] = covered[1][word] | edited;
                    covered[1][word] = covered[2][word] | edited;
                    covered[2][word] = edited & may_swap[word];
                    carry[word] |= edited;
                }
            }
            for digit in &mut count[..digits] {
                for (bits, carry) in digit.iter_mut().zip(&mut carry) {
                    (*bits, *carry) = (*bits ^ *carry, *bits & *carry);
                }
            }
            blocks.iter_mut().zip(carry).for_each(|(word, overflowed)| *word &= !overflowed);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matcher::tests::random::seeds;
    use crate::pattern::CharSet;

    /// The block has only the trigrams of one edited copy, and the edits are close together.
    #[test]
    fn a_block_within_the_budget_is_kept_and_most_others_are_not() {
        let (mut tried, mut ruled_out) = (0, 0);
        for seed in seeds(3000) {
            let mut rng = fastrand::Rng::with_seed(seed);
            let pattern = Vec::from_iter((0..40).map(|_| rng.u8(b'a'..=b'z')));
            let (mut text, mut rest, mut edits, swaps) = (Vec::new(), &pattern[..], 0, rng.u8(..4) > 0);
            while let [first, after @ ..] = rest {
                let kind = if edits < 8 { rng.u8(..24) } else { u8::MAX };
                let (written, read) = match (kind, after) {
                    (0, _) => (vec![], 1),
                    (1, _) => (vec![b'#'], 1),
                    (2, _) => (vec![b'#'], 0),
                    (3..7, [second, ..]) if swaps => (vec![*second, *first], 2),
                    _ => (vec![*first], 1),
                };
                edits += u32::from(written != rest[..read]);
                text.extend(written);
                rest = &rest[read..];
            }
            let rows = Vec::from_iter(text.windows(3).map(|it| row(u32::from_be_bytes([0, it[0], it[1], it[2]]))));
            let tree = Node::concat(pattern.iter().map(|&byte| Node::class(CharSet::single(byte.into()))));
            let is_kept = |edits| {
                let (cover, mut blocks) =
                    (Cover::new(&Relaxation { tree: tree.clone(), edits, swaps, skippable: None })?, [1]);
                cover.evaluate(|row| [u64::from(rows.contains(&row)); LANE_WORDS], &mut blocks);
                Some(blocks == [1])
            };
            assert_ne!(is_kept(edits), Some(false), "seed {seed}");
            if let Some(is_kept) = is_kept(edits.saturating_sub(3)) {
                (tried, ruled_out) = (tried + 1, ruled_out + usize::from(!is_kept));
            }
        }
        assert!(ruled_out * 2 > tried, "{ruled_out} of {tried}");
    }
}
