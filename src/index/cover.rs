//! The filter for a long string with many edits, for which a circuit would be too large.
//!
//! Each trigram of the pattern that a block lacks must have been changed by an edit, and an edit changes at most four
//! consecutive ones. Covering the missing trigrams from left to right takes the fewest edits. A block is ruled out if
//! even that is more than the budget allows. The edits are counted in binary, with a lane for each digit.

use super::segment::{LANE_WORDS, Lane};
use super::trigram::{row, symbol};
use crate::engine::Relaxation;
use crate::pattern::Node;

/// The trigrams that a swap changes.
const TRIGRAMS_PER_EDIT: usize = 4;
/// With fewer edits a circuit is more selective.
const MIN_EDITS: u32 = 5;
/// Enough for the largest budget.
const DIGITS: usize = 8;

pub(super) struct Cover {
    /// The row of each of the pattern's trigrams in order, or `None` if it is not known.
    rows: Vec<Option<usize>>,
    edits: u32,
}

impl Cover {
    /// `None` if it would rule out little.
    pub fn new(Relaxation { tree, edits, skippable, .. }: &Relaxation) -> Option<Self> {
        let only_symbol = |node: &Node| {
            let Node::Char { set, .. } = node else { return None };
            let mut symbols = set.chars().map(symbol);
            symbols.next().filter(|&first| symbols.all(|other| other == first))
        };
        // Leaving out the trigrams around other nodes only brings the rest closer, so that fewer edits cover them.
        let strings = tree.sequence().split(|node| !matches!(node, Node::Char { .. }));
        let symbols = strings.map(|string| Vec::from_iter(string.iter().map(only_symbol)));
        let to_row = |three: &[Option<u8>]| Some(row(u32::from_be_bytes([0, three[0]?, three[1]?, three[2]?])));
        let rows = Vec::from_iter(symbols.flat_map(|symbols| Vec::from_iter(symbols.windows(3).map(to_row))));
        let is_selective = rows.iter().flatten().count() > (TRIGRAMS_PER_EDIT + 1) * *edits as usize;
        (is_selective && skippable.is_none() && (MIN_EDITS..1 << DIGITS).contains(edits))
            .then_some(Self { rows, edits: *edits })
    }

    /// Removes from the `blocks` of one lane those that need too many edits.
    #[inline]
    pub fn evaluate(&self, row_lane: impl Fn(usize) -> Lane, blocks: &mut [u64]) {
        // The count starts so that one edit too many makes it overflow.
        let digits = (u32::BITS - self.edits.leading_zeros()) as usize;
        let mut count: [Lane; DIGITS] =
            std::array::from_fn(|digit| [(u64::from(self.edits >> digit) & 1).wrapping_sub(1); LANE_WORDS]);
        // For each place in a group: the blocks with an edit there, in this group or else in the last.
        let mut edits = [Lane::default(); TRIGRAMS_PER_EDIT];
        for group in self.rows.chunks_exact(TRIGRAMS_PER_EDIT) {
            if blocks.iter().all(|&word| word == 0) {
                return;
            }
            for (place, row) in group.iter().enumerate() {
                let present = row.map_or([u64::MAX; LANE_WORDS], &row_lane);
                let [a, b, c] = [1, 2, 3].map(|later| &edits[(place + later) % TRIGRAMS_PER_EDIT]);
                edits[place] = std::array::from_fn(|word| !(present[word] | a[word] | b[word] | c[word]));
            }
            // A block has at most one edit in a group.
            let mut carry: Lane = std::array::from_fn(|word| edits.iter().fold(0, |any, lane| any | lane[word]));
            for digit in &mut count[..digits] {
                for (bits, carry) in digit.iter_mut().zip(&mut carry) {
                    (*bits, *carry) = (*bits ^ *carry, *bits & *carry);
                }
            }
            blocks.iter_mut().zip(carry).for_each(|(word, overflowed)| *word &= !overflowed);
        }
    }
}
