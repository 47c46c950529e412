//! The `pieces` prefilter (on request): the partition filter of agrep and nrgrep.
//!
//! `k` edits must leave one of `k + 1` pieces unchanged. The pieces are expanded to literal strings and
//! found with Teddy, the SIMD multi-literal search in regex-automata.

use std::sync::Arc;

use regex_automata::util::prefilter::Prefilter as LiteralFinder;
use regex_automata::{MatchKind, Span};

use crate::engine::Declined;
use crate::engine::prefilter::factor::{self, Atom, Choice, MatchProbability};
use crate::engine::prefilter::{Candidate, Estimate, Prefilter, PrefilterSearcher};
use crate::engine::problem::Problem;

/// The most strings that one piece may expand to.
const MAX_EXPANSIONS: usize = 24;
const MAX_POSITIONS: u64 = 16;
/// With more strings than this, regex-automata uses an automaton instead of Teddy.
const TEDDY_STRINGS: usize = 64;
/// Teddy compares a whole string wherever this many of its first characters occur.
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
    let cost_model = |_| CostModel {
        expansions: 1,
        positions: 0,
        probability: MatchProbability::START,
        fingerprint_probability: 1.0,
    };
    let mut choice = factor::choose(problems, cost_model)?;
    let mut strings: Vec<String> = choice.factors.iter().flat_map(|factor| expand(&factor.atoms)).collect();
    strings.sort_unstable();
    strings.dedup();
    choice.estimate.scan += if strings.len() <= TEDDY_STRINGS { TEDDY_TIME } else { AUTOMATON_TIME };
    let finder = LiteralFinder::new(MatchKind::LeftmostFirst, &strings)
        .ok_or("no literal searcher can be built for the pieces")?;
    Ok(Arc::new(Pieces { finder, longest: strings.iter().map(String::len).max().unwrap_or(0), choice }))
}

/// Every string that `atoms` match. They must not contain a run.
fn expand(atoms: &[Atom]) -> Vec<String> {
    atoms.iter().fold(vec![String::new()], |heads, atom| {
        let tails: Vec<String> = match atom {
            Atom::One(class) | Atom::Run(class) => class.set.chars().map(String::from).collect(),
            Atom::Alt(branches) => branches.iter().flat_map(|branch| expand(branch)).collect(),
        };
        heads.iter().flat_map(|head| tails.iter().map(move |tail| head.clone() + tail)).collect()
    })
}

/// How many strings [`expand`] would produce for an atom, or `None` if that is too many.
fn expansions(atom: &Atom) -> Option<usize> {
    let few = |count: usize| (1..=MAX_EXPANSIONS).contains(&count).then_some(count);
    few(match atom {
        Atom::One(class) => class.set.chars().take(MAX_EXPANSIONS + 1).count(),
        Atom::Run(_) => return None,
        Atom::Alt(branches) => {
            let of_branch = |atoms: &Vec<Atom>| atoms.iter().try_fold(1, |count, atom| few(count * expansions(atom)?));
            branches.iter().map(of_branch).sum::<Option<usize>>()?
        }
    })
}

struct CostModel {
    expansions: usize,
    positions: u64,
    probability: MatchProbability,
    /// The probability that the fingerprint matches at a text position.
    fingerprint_probability: f64,
}

impl factor::CostModel for CostModel {
    const MAX_EDITS: usize = 0;
    const LONGER_IS_SLOWER: bool = false;

    fn extend(&mut self, atom: &Atom) -> Option<Estimate> {
        self.expansions *= expansions(atom)?;
        self.probability = self.probability.after(atom);
        if self.positions < FINGERPRINT {
            self.fingerprint_probability = self.probability.0[0];
        }
        self.positions += atom.shortest() as u64;
        // Strings share Teddy's eight buckets, so each one adds false positives for the others.
        let scan = self.fingerprint_probability * COMPARISON_TIME + self.expansions as f64 * TEDDY_TIME / 16.0;
        (self.expansions <= MAX_EXPANSIONS && self.positions <= MAX_POSITIONS)
            .then_some(Estimate { scan, pass: self.probability.0[0] })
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
