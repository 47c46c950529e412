//! The partition filter of agrep and nrgrep: `k` edits cannot spoil all of `k + 1` pieces. The
//! pieces are spelt out as strings for a SIMD multi-literal search, Teddy.

use std::sync::Arc;

use regex_automata::util::prefilter::Prefilter as LiteralFinder;
use regex_automata::{MatchKind, Span};

use crate::engine::Declined;
use crate::engine::prefilter::factor::{self, Atom, Choice, MatchProbability};
use crate::engine::prefilter::{Candidate, Estimate, Prefilter, PrefilterSearcher};
use crate::engine::problem::Problem;

/// The spellings of one piece.
const MAX_SPELLINGS: usize = 24;
const MAX_POSITIONS: u64 = 16;
/// With more strings than this, the search is an automaton.
const TEDDY_STRINGS: usize = 64;
/// Teddy compares a string wherever so many of its first characters occur.
const FINGERPRINT: u64 = 4;
/// Nanoseconds: for a byte with Teddy and with the automaton, and for a comparison.
const TEDDY_TIME: f64 = 0.08;
const AUTOMATON_TIME: f64 = 1.5;
const COMPARISON_TIME: f64 = 12.0;
const STRIDE: usize = if cfg!(test) { 100 } else { 16 << 10 };

struct Pieces {
    finder: LiteralFinder,
    longest: usize,
    choice: Choice,
}

pub(crate) fn build(problems: &[Problem]) -> Result<Arc<dyn Prefilter>, Declined> {
    let trial = |_| CostModel { spellings: 1, positions: 0, chances: MatchProbability::START, compared: 1.0 };
    let mut choice = factor::choose(problems, trial)?;
    let mut strings: Vec<String> = choice.factors.iter().flat_map(|factor| spell(&factor.parts)).collect();
    strings.sort_unstable();
    strings.dedup();
    choice.estimate.scan += if strings.len() <= TEDDY_STRINGS { TEDDY_TIME } else { AUTOMATON_TIME };
    let finder = LiteralFinder::new(MatchKind::LeftmostFirst, &strings).ok_or("the pieces make no set of strings")?;
    Ok(Arc::new(Pieces { finder, longest: strings.iter().map(String::len).max().unwrap_or(0), choice }))
}

/// Every string of some parts without runs.
fn spell(parts: &[Atom]) -> Vec<String> {
    parts.iter().fold(vec![String::new()], |heads, part| {
        let tails: Vec<String> = match part {
            Atom::One(class) | Atom::Run(class) => class.set.chars().map(String::from).collect(),
            Atom::Alt(branches) => branches.iter().flat_map(|branch| spell(branch)).collect(),
        };
        heads.iter().flat_map(|head| tails.iter().map(move |tail| head.clone() + tail)).collect()
    })
}

/// How many strings [`spell`] would make of a part, unless that is too many.
fn spellings(part: &Atom) -> Option<usize> {
    let few = |count: usize| (1..=MAX_SPELLINGS).contains(&count).then_some(count);
    few(match part {
        Atom::One(class) => class.set.chars().take(MAX_SPELLINGS + 1).count(),
        Atom::Run(_) => return None,
        Atom::Alt(branches) => {
            let of_branch = |parts: &Vec<Atom>| parts.iter().try_fold(1, |count, part| few(count * spellings(part)?));
            branches.iter().map(of_branch).sum::<Option<usize>>()?
        }
    })
}

struct CostModel {
    spellings: usize,
    positions: u64,
    chances: MatchProbability,
    /// The chance of the fingerprint.
    compared: f64,
}

impl factor::CostModel for CostModel {
    const MAX_EDITS: usize = 0;
    const LONGER_IS_SLOWER: bool = false;

    fn extend(&mut self, part: &Atom) -> Option<Estimate> {
        self.spellings *= spellings(part)?;
        self.chances = self.chances.after(part);
        if self.positions < FINGERPRINT {
            self.compared = self.chances.0[0];
        }
        self.positions += part.shortest() as u64;
        // Strings share Teddy's eight buckets, so each one blurs the others' fingerprints.
        let scan = self.compared * COMPARISON_TIME + self.spellings as f64 * TEDDY_TIME / 16.0;
        (self.spellings <= MAX_SPELLINGS && self.positions <= MAX_POSITIONS)
            .then_some(Estimate { scan, pass: self.chances.0[0] })
    }
}

impl Prefilter for Pieces {
    fn searcher(self: Arc<Self>) -> Box<dyn PrefilterSearcher> {
        Box::new(self)
    }

    fn describe(&self) -> String {
        self.choice.to_string()
    }

    fn estimate(&self) -> Estimate {
        self.choice.estimate
    }

    fn heap_bytes(&self) -> usize {
        size_of::<Self>() + self.finder.memory_usage()
    }
}

impl PrefilterSearcher for Arc<Pieces> {
    fn scan(&mut self, text: &str, from: usize, found: &mut Vec<Candidate>) -> usize {
        let to = text.len().min(from + STRIDE);
        let mut span = Span { start: from, end: text.len().min(to + self.longest) };
        while let Some(piece) = self.finder.find(text.as_bytes(), span).filter(|piece| piece.start < to) {
            span.start = piece.start + 1;
            found.push(Candidate::new(piece.start..span.start));
        }
        to
    }
}
