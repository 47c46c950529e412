//! Partitions Unicode into the equivalence classes of characters that a problem can distinguish.
//!
//! Tables are then indexed by class instead of by character, as with the byte classes of
//! regex-automata.

use crate::engine::problem::Problem;
use crate::pattern::{CharSet, word_characters};

/// Maps each character to the number of its class, called a *symbol*. Characters with the same symbol
/// behave identically for every character set, edit cost and assertion of the problem.
#[derive(Debug)]
pub(crate) struct CharClasses {
    ascii: [u32; 128],
    /// Where each run of characters with one symbol starts, and that symbol.
    runs: Vec<(u32, u32)>,
    samples: Vec<char>,
}

impl CharClasses {
    pub fn new(problem: &Problem, sets: &[CharSet]) -> Self {
        let mut sets = sets.to_vec();
        let weights = &problem.cost_table.weights;
        let mut insertion_costs: Vec<_> = weights.insertions().iter().map(|(&c, &cost)| (cost, c)).collect();
        insertion_costs.sort_unstable();
        for same_cost in insertion_costs.chunk_by(|a, b| a.0 == b.0) {
            sets.push(CharSet::from_chars(same_cost.iter().map(|&(_, c)| c)));
        }
        let in_pattern = CharSet::from_ranges(sets.iter().flat_map(CharSet::ranges).copied());
        for (&text, by_pattern) in weights.substitutions() {
            if by_pattern.keys().any(|&c| in_pattern.contains(c)) {
                sets.push(CharSet::single(text));
            }
        }
        if problem.looks_around() {
            let ascii = CharSet::from_ranges([('\0', '\x7f')]);
            sets.extend([CharSet::single('\n'), CharSet::single('\r'), ascii, word_characters().clone()]);
        }
        Self::separating(&sets)
    }

    /// The coarsest partition in which each of `sets` is a union of classes.
    pub fn separating(sets: &[CharSet]) -> Self {
        let edges = |&(first, last): &(char, char)| [u32::from(first), after(last)];
        let mut starts: Vec<u32> = sets.iter().flat_map(CharSet::ranges).flat_map(edges).chain([0]).collect();
        starts.sort_unstable();
        starts.dedup();
        starts.retain(|&start| start <= char::MAX.into());

        // Each set splits every group of runs that it touches: the runs inside get a new number.
        let mut groups = vec![0; starts.len()];
        let mut split = vec![(usize::MAX, 0)];
        for (set_index, set) in sets.iter().enumerate() {
            for range in set.ranges() {
                let [from, to] = edges(range).map(|edge| starts.partition_point(|&start| start < edge));
                for group in &mut groups[from..to] {
                    if split[*group].0 != set_index {
                        split[*group] = (set_index, split.len());
                        split.push((usize::MAX, 0));
                    }
                    *group = split[*group].1;
                }
            }
            // Renumbering keeps the numbers few when thousands of sets each split thousands of groups.
            if split.len() > 2 * starts.len() {
                split = vec![(usize::MAX, 0); renumber(&mut groups, split.len())];
            }
        }
        renumber(&mut groups, split.len());

        let mut samples = Vec::new();
        for (&start, &group) in starts.iter().zip(&groups) {
            if group == samples.len() {
                samples.push(char::from_u32(start).expect("no run starts at a surrogate"));
            }
        }
        let runs = starts.into_iter().zip(groups.into_iter().map(|group| group as u32)).collect();
        let mut classes = Self { ascii: [0; 128], runs, samples };
        classes.ascii = std::array::from_fn(|code| classes.search(code as u32));
        classes
    }

    #[inline]
    pub fn symbol(&self, c: char) -> usize {
        match self.ascii.get(c as usize) {
            Some(&symbol) => symbol as usize,
            None => self.search(c.into()) as usize,
        }
    }

    #[inline]
    pub fn ascii_symbol(&self, byte: u8) -> Option<usize> {
        self.ascii.get(usize::from(byte)).map(|&symbol| symbol as usize)
    }

    fn search(&self, code: u32) -> u32 {
        self.runs[self.runs.partition_point(|&(start, _)| start <= code) - 1].1
    }

    /// One representative character for each symbol, indexed by symbol.
    pub fn samples(&self) -> &[char] {
        &self.samples
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&*self.runs) + size_of_val(&*self.samples)
    }
}

/// The next Unicode scalar value, skipping the surrogates.
fn after(c: char) -> u32 {
    if c == '\u{d7ff}' { 0xe000 } else { u32::from(c) + 1 }
}

/// Numbers the groups from 0 in order of appearance, and counts them.
fn renumber(groups: &mut [usize], bound: usize) -> usize {
    let mut numbers = vec![None; bound];
    let mut count = 0;
    for group in groups {
        *group = *numbers[*group].get_or_insert_with(|| {
            count += 1;
            count - 1
        });
    }
    count
}
