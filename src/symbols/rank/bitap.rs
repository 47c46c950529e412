//! A bit-parallel (Bitap) prefilter that rejects a name in one pass over it.
//!
//! It runs after the [signature filter](super::signature), which passes a few percent of all names, and before
//! [scoring](super::needle), which is many times slower than this. The automata for the whole query and for each
//! of its words are packed into one `u64`: a bit for the start state, then one for each letter. There is one
//! such `u64` for each number of typos, as in Wu and Manber's algorithm.

use super::folded_name::{FoldedName, each_letter};
use super::penalty::TypoBudget;

const ROWS: usize = TypoBudget::MAX + 1;
/// Non-ASCII letters share slots with others, which can only cause false positives.
const SLOTS: usize = 128;

fn slot(letter: char) -> usize {
    letter as usize % SLOTS
}

#[derive(Clone, Debug)]
pub(super) struct BitapFilter {
    /// By slot, the states that such a letter leads to.
    accepts: [u64; SLOTS],
    /// The first state of each automaton.
    origins: u64,
    /// The last state of the run, which comes first.
    run_end: u64,
    /// The last state of each word, and the typos that the word may have.
    word_ends: Vec<(u64, u32)>,
}

/// The states that were reached anywhere in a name.
struct Reached {
    /// Indexed by the maximum number of typos.
    with_typos: [u64; ROWS],
    abbreviated: u64,
    inside: u64,
}

impl BitapFilter {
    /// A long query is truncated. That is safe, because its prefix must match if the whole does.
    pub fn new(query: &FoldedName) -> Self {
        let (mut bitap, mut used) = (Self { accepts: [0; SLOTS], origins: 0, run_end: 0, word_ends: Vec::new() }, 0);
        let mut add = |bitap: &mut Self, letters: &[char], room: usize| {
            let origin = used;
            used = room.min(origin + 1 + letters.len());
            (used > origin + 1).then(|| {
                bitap.origins |= 1 << origin;
                (origin + 1..used).zip(letters).for_each(|(state, &letter)| bitap.accepts[slot(letter)] |= 1 << state);
                1 << (used - 1)
            })
        };
        bitap.run_end = add(&mut bitap, &query.chars, 28).unwrap_or(0);
        for word in query.words() {
            let Some(end) = add(&mut bitap, word, 64) else { break };
            bitap.word_ends.push((end, TypoBudget::of_word(word.len())));
        }
        bitap
    }

    /// Whether the name could match with at most `allowed` typos.
    pub fn passes(&self, name: &str, allowed: u32) -> bool {
        let reached = match allowed {
            _ if self.run_end == 0 => return true,
            0 => self.read::<1>(name),
            1 => self.read::<2>(name),
            2 => self.read::<3>(name),
            _ => self.read::<ROWS>(name),
        };
        let typos =
            |end: u64, most: u32| (0..=most.min(allowed)).find(|&row| reached.with_typos[row as usize] & end != 0);
        let as_words = || self.word_ends.iter().map(|&(end, most)| typos(end, most)).sum::<Option<u32>>();
        (reached.inside | reached.with_typos[allowed as usize]) & self.run_end != 0
            || self.word_ends.iter().all(|(end, _)| reached.abbreviated & end != 0)
            || as_words().is_some_and(|sum| sum <= allowed)
    }

    fn read<const N: usize>(&self, name: &str) -> Reached {
        let advance = |states: u64| states << 1 & !self.origins;
        // A match may begin at any word start, possibly with its first letters missing.
        let mut fresh = [self.origins; N];
        (1..N).for_each(|row| fresh[row] = fresh[row - 1] | advance(fresh[row - 1]));
        let mut reached = Reached { with_typos: [0; ROWS], abbreviated: 0, inside: 0 };
        let (mut rows, mut earlier_rows, mut earlier_accepts, mut in_word, mut inside) = ([0; N], [0; N], 0, 0, 0);
        each_letter(name, |_, letter, starts_word| {
            let (accepts, if_start) = (self.accepts[slot(letter)], u64::from(starts_word).wrapping_neg());
            let old: [u64; N] = std::array::from_fn(|row| rows[row] | fresh[row] & if_start);
            rows[0] = old[0] << 1 & accepts;
            for row in 1..N {
                let swapped = earlier_rows[row - 1] << 2 & accepts << 1 & earlier_accepts;
                rows[row] = old[row] << 1 & accepts | old[row - 1] | advance(old[row - 1] | rows[row - 1]) | swapped;
            }
            (0..N).for_each(|row| reached.with_typos[row] |= rows[row]);
            (earlier_rows, earlier_accepts) = (old, accepts);

            // An abbreviation continues within a word, or from any earlier state at the start of a word.
            in_word &= !if_start;
            in_word |= (in_word | (reached.abbreviated | self.origins) & if_start) << 1 & accepts;
            reached.abbreviated |= in_word;
            inside = (inside | self.origins) << 1 & accepts;
            reached.inside |= inside;
        });
        reached
    }
}
