//! Backward window scanning, which the `bndm` and `backward` prefilters share.
//!
//! A window as long as a factor's shortest match is read from right to left by the automaton of the
//! reversed factor, starting with every state active. Once no state is active, no match can start in
//! the window before the longest prefix seen, so the window jumps there. Most characters are never
//! read.

use std::sync::Arc;

use crate::engine::Declined;
use crate::engine::bitparallel::bits::Bits;
use crate::engine::prefilter::factor::{self, Atom, Choice, Factor, MatchProbability};
use crate::engine::prefilter::tile::{Coding, Tile};
use crate::engine::prefilter::{Candidate, Estimate, Prefilter, PrefilterSearcher};
use crate::engine::problem::Problem;
use crate::engine::simd::Codes;
use crate::pattern::{CharSet, Node};

/// With the start state and a spare bit, this many positions fill a word.
const MAX_POSITIONS: u64 = 62;
/// Nanoseconds: the mispredicted branch that ends a window, and a character read without errors.
const WINDOW_TIME: f64 = 3.0;
const READ_TIME: f64 = 1.5;

/// The automaton of one reversed factor.
pub(super) trait Reader: Sized + Send + Sync + 'static {
    const MAX_EDITS: usize;

    fn can_read(atom: &Atom) -> bool;

    /// Also returns the character sets of its positions, which start at bit 1.
    fn new(reversed: &Node, factor: &Factor) -> Result<(Self, Vec<CharSet>), Declined>;

    /// Returns a function that reads one window. It takes the mask of each code in turn, and returns
    /// whether a prefix of the factor has been read, or `None` once no state is active.
    fn start(&self) -> impl FnMut(Bits<1>) -> Option<bool>;
}

struct Pass<R> {
    reader: R,
    masks: [Bits<1>; 256],
    window: usize,
}

impl<R: Reader> Pass<R> {
    fn new(factor: &Factor) -> Result<Self, Declined> {
        let reversed = Node::concat(factor.atoms.iter().map(Atom::to_node)).reversed();
        let reversed = reversed.simplified().unwrap_or(reversed);
        let (reader, sets) = R::new(&reversed, factor)?;
        let mut masks = [Bits::ZERO; 256];
        for (bit, set) in (1..).zip(&sets) {
            Codes::of_ranges(set.ranges()).iter().for_each(|code| masks[code].set(bit));
        }
        Ok(Self { reader, masks, window: reversed.shortest() as usize - factor.edits })
    }

    fn run(&self, tile: &Tile, found: &mut Vec<Candidate>) {
        let mut start = tile.own.start;
        while start < tile.own.end {
            let (mut read, mut jump) = (self.reader.start(), self.window);
            for (at, &code) in tile.codes[start..start + self.window].iter().enumerate().rev() {
                match read(self.masks[usize::from(code)]) {
                    None => break,
                    Some(true) if at == 0 => found.push(Candidate::new(tile.offset(start)..tile.offset(start + 1))),
                    Some(true) => jump = at,
                    Some(false) => {}
                }
            }
            start += jump;
        }
    }
}

struct Windows<R> {
    passes: Vec<Pass<R>>,
    choice: Choice,
}

pub(super) fn build<R: Reader>(problems: &[Problem]) -> Result<Arc<dyn Prefilter>, Declined> {
    let choice = factor::choose(problems, CostModel::<R>::new)?;
    let passes = choice.factors.iter().map(Pass::<R>::new).collect::<Result<_, _>>()?;
    Ok(Arc::new(Windows { passes, choice }))
}

impl<R: Reader> Prefilter for Windows<R> {
    fn searcher(self: Arc<Self>) -> Box<dyn PrefilterSearcher> {
        Box::new(BackwardSearcher { windows: self, tile: Tile::default() })
    }

    fn describe(&self) -> String {
        self.choice.to_string()
    }

    fn estimate(&self) -> Estimate {
        self.choice.estimate
    }

    fn heap_bytes(&self) -> usize {
        2 * size_of_val(&*self.passes)
    }
}

/// The coding of [`Codes`].
struct LastByte;

impl Coding for LastByte {
    fn of_ascii(&self, byte: u8) -> u8 {
        byte
    }

    fn of_other(&self, c: char) -> u8 {
        0x80 | c as u8 & 0x3f
    }
}

struct BackwardSearcher<R> {
    windows: Arc<Windows<R>>,
    tile: Tile,
}

impl<R: Reader> PrefilterSearcher for BackwardSearcher<R> {
    fn scan(&mut self, text: &str, from: usize, found: &mut Vec<Candidate>) -> usize {
        /// Rows stepped over a character, in about a millisecond.
        const WORK: usize = 1 << 19;
        let Windows { passes, choice } = &*self.windows;
        let worst: usize = passes.iter().zip(&choice.factors).map(|(pass, it)| pass.window * (it.edits + 1)).sum();
        self.tile.load(text, from, WORK / worst.max(1), &LastByte);
        let first = found.len();
        passes.iter().for_each(|pass| pass.run(&self.tile, found));
        found[first..].sort_by_key(|candidate| candidate.range.start);
        self.tile.offset(self.tile.own.end)
    }
}

/// nrgrep's cost model: the characters read in a window, divided by the length of the jump after it.
struct CostModel<R> {
    edits: usize,
    positions: u64,
    /// Indexed by length: the probability that a text of that length matches the end of the factor
    /// (`at_end`), or any part of it (`anywhere`).
    at_end: Vec<f64>,
    anywhere: Vec<f64>,
    /// Indexed by length: the probability that a text of that length matches the start of the factor.
    prefixes: Vec<MatchProbability>,
    reader: std::marker::PhantomData<R>,
}

impl<R> CostModel<R> {
    fn new(edits: usize) -> Self {
        let (at_end, anywhere, prefixes) = (vec![1.0], vec![1.0], vec![MatchProbability::START]);
        Self { edits, positions: 0, at_end, anywhere, prefixes, reader: std::marker::PhantomData }
    }
}

impl<R: Reader> factor::CostModel for CostModel<R> {
    const MAX_EDITS: usize = R::MAX_EDITS;
    const LONGER_IS_SLOWER: bool = false;

    fn extend(&mut self, atom: &Atom) -> Option<Estimate> {
        self.positions += atom.positions();
        if self.positions > MAX_POSITIONS || !R::can_read(atom) {
            return None;
        }
        if let Atom::Run(class) = atom {
            // The automaton can stay alive in the run alone.
            (1..self.anywhere.len()).for_each(|length| self.add_substring(length, class.frequency.powi(length as i32)));
        }
        for frequency in columns(std::slice::from_ref(atom)) {
            self.at_end.iter_mut().for_each(|probability| *probability *= frequency);
            self.at_end.insert(0, 1.0);
            self.anywhere.push(0.0);
            (1..self.at_end.len()).for_each(|length| self.add_substring(length, self.at_end[length]));
            self.prefixes.push(self.prefixes[self.prefixes.len() - 1].after_one(frequency));
        }
        let window = (self.prefixes.len() - 1).saturating_sub(self.edits);
        // Each error keeps the automaton active for somewhat more than one extra character.
        let reads = (1.5 * self.edits as f64 + self.anywhere.iter().sum::<f64>()).min(window as f64);
        let time = WINDOW_TIME + reads * READ_TIME * (1 + 2 * self.edits) as f64;
        Some(Estimate { scan: time / (window as f64 - reads + 1.0), pass: self.prefixes[window].0[self.edits] })
    }
}

impl<R> CostModel<R> {
    fn add_substring(&mut self, length: usize, probability: f64) {
        self.anywhere[length] = 1.0 - (1.0 - self.anywhere[length]) * (1.0 - probability);
    }
}

/// For each character of the shortest match of `atoms`, the probability that the text matches it.
fn columns(atoms: &[Atom]) -> Vec<f64> {
    let either = |a: Vec<f64>, b: Vec<f64>| a.iter().zip(b).map(|(a, b)| (a + b).min(1.0)).collect();
    let of_atom = |atom: &Atom| match atom {
        Atom::One(class) => vec![class.frequency],
        Atom::Run(_) => Vec::new(),
        Atom::Alt(branches) => branches.iter().map(|branch| columns(branch)).reduce(either).unwrap_or_default(),
    };
    atoms.iter().flat_map(of_atom).collect()
}
