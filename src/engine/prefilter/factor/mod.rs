//! Chooses what a prefilter looks for: a set of *factors* (substrings of the pattern) such that every
//! match contains one of them, possibly with some edits.
//!
//! As in nrgrep, any substring of a concatenation is such a factor, and an alternation needs a factor
//! from each branch. Also, of `n` disjoint substrings, at least one has at most `edits / n` edits.
//! Among all these choices, the one with the lowest estimated time wins. Each prefilter estimates the
//! time of a factor with its own [`CostModel`], from the frequencies of the factor's characters.

mod atom;
pub(crate) mod frequency;

use std::fmt;

pub(super) use self::atom::{Atom, Class};
use self::atom::{flatten, superimposed};
use self::frequency::Frequencies;
use super::Estimate;
use crate::engine::Declined;
use crate::engine::problem::Problem;
use crate::engine::relax::Relaxation;
use crate::pattern::Node;

/// Limits compile time. A long pattern has good factors everywhere, so only this many starts are tried.
const MAX_STARTS: usize = 48;
/// Each factor is a pass over the text. With more, even the DFA alone is faster.
const MAX_FACTORS: usize = 128;
/// The most edits that any prefilter allows in one factor.
pub(super) const MAX_EDITS: usize = 5;

/// One prefilter's time estimate for a factor, which is extended one atom at a time.
pub(super) trait CostModel {
    const MAX_EDITS: usize;
    /// Whether a longer factor never scans faster, so that the search for one can stop early.
    const LONGER_IS_SLOWER: bool;

    /// Appends `atom`, and returns the new estimate, or `None` if the prefilter cannot search for the
    /// factor.
    fn extend(&mut self, atom: &Atom) -> Option<Estimate>;
}

/// For each number of edits, the estimated probability that the factor so far matches at a given text
/// position. It is computed as the expected number of ways to match, capped at 1.
#[derive(Clone, Copy)]
pub(super) struct MatchProbability(pub [f64; MAX_EDITS + 1]);

impl MatchProbability {
    pub const START: Self = Self([1.0; MAX_EDITS + 1]);

    pub fn after(self, atom: &Atom) -> Self {
        match atom {
            Atom::One(class) => self.after_one(class.frequency),
            Atom::Run(class) => {
                self.by_level(|same, _, fewer_after| (same + fewer_after) / (1.0 - class.frequency).max(0.03))
            }
            Atom::Alt(branches) => branches.iter().fold(Self([0.0; _]), |sum, branch| {
                let out = branch.iter().fold(self, Self::after);
                Self(std::array::from_fn(|level| (sum.0[level] + out.0[level]).min(1.0)))
            }),
        }
    }

    pub fn after_one(self, frequency: f64) -> Self {
        self.by_level(|same, fewer_before, fewer_after| same * frequency + 2.0 * fewer_before + fewer_after)
    }

    /// Computes each level from three values: its old one, and the old and new ones for one edit fewer.
    fn by_level(self, probability: impl Fn(f64, f64, f64) -> f64) -> Self {
        let (mut fewer_before, mut fewer_after) = (0.0, 0.0);
        Self(self.0.map(|same| {
            (fewer_before, fewer_after) = (same, probability(same, fewer_before, fewer_after).min(1.0));
            fewer_after
        }))
    }
}

pub(super) struct Factor {
    pub atoms: Vec<Atom>,
    pub edits: usize,
    pub swaps: bool,
}

#[derive(Default)]
pub(super) struct Choice {
    pub factors: Vec<Factor>,
    pub estimate: Estimate,
}

impl Choice {
    pub fn join(&mut self, other: Self) {
        self.factors.extend(other.factors);
        self.estimate = self.estimate + other.estimate;
    }

    /// The union of `choices`, or `None` if any of them is `None`.
    fn all(choices: impl IntoIterator<Item = Option<Self>>) -> Option<Self> {
        choices.into_iter().try_fold(Self::default(), |mut all, choice| {
            all.join(choice?);
            Some(all)
        })
    }

    fn best(choices: impl IntoIterator<Item = Option<Self>>) -> Option<Self> {
        choices.into_iter().flatten().min_by(|a, b| a.estimate.total().total_cmp(&b.estimate.total()))
    }
}

impl fmt::Display for Factor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("\"")?;
        self.atoms.iter().try_for_each(|atom| write!(f, "{atom}"))?;
        match self.edits {
            0 => write!(f, "\" exactly"),
            1 => write!(f, "\" within 1 edit"),
            edits => write!(f, "\" within {edits} edits"),
        }
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Vec::from_iter(self.factors.iter().map(Factor::to_string)).join(" or "))
    }
}

/// The best factors for a list of problems. `cost_model` creates the model of an empty factor with the
/// given number of edits.
pub(super) fn choose<T: CostModel>(problems: &[Problem], cost_model: impl Fn(usize) -> T) -> Result<Choice, Declined> {
    let mut choice = Choice::default();
    for problem in problems.iter().take_while(|_| problems.len() <= MAX_FACTORS) {
        choice.join(choose_one(problem, &cost_model)?);
    }
    match choice.factors.len().max(problems.len()) <= MAX_FACTORS {
        true => Ok(choice),
        false => Err(format!("it would have to look for more than {MAX_FACTORS} factors")),
    }
}

fn choose_one<T: CostModel>(problem: &Problem, cost_model: &dyn Fn(usize) -> T) -> Result<Choice, Declined> {
    let frequencies = Frequencies::guess_from(&problem.tree);
    let mut choices = Vec::new();
    for relaxation in Relaxation::choices(problem)? {
        let chooser = Chooser { swaps: relaxation.swaps, cost_model };
        let atoms = flatten(&relaxation.tree, &relaxation, frequencies);
        for atoms in superimposed(&atoms, frequencies).iter().chain([&atoms]) {
            choices.push(chooser.partition(atoms, relaxation.edits as usize));
        }
        for region in relaxation.tree.sequence().iter().filter(|node| matches!(node, Node::Exact(_))) {
            choices.push(chooser.partition(&flatten(region, &relaxation, frequencies), 0));
        }
    }
    Choice::best(choices).ok_or_else(|| "no factor that it could look for is longer than the edits allowed".to_owned())
}

struct Chooser<'a, T> {
    swaps: bool,
    cost_model: &'a dyn Fn(usize) -> T,
}

impl<T: CostModel> Chooser<'_, T> {
    /// The best factors for finding `atoms` with up to `edits` edits.
    fn partition(&self, atoms: &[Atom], edits: usize) -> Option<Choice> {
        let mut counts: Vec<usize> = (0..=edits.min(T::MAX_EDITS)).map(|each| edits / (each + 1) + 1).collect();
        counts.dedup();
        // No piece may be empty, and a search without a budget asks for millions.
        counts.retain(|&count| count <= atoms.len());
        let in_pieces = counts.into_iter().map(|count| {
            let pieces = self.cut(atoms, count)?;
            Choice::all(pieces.into_iter().map(|piece| self.best_substring(piece, edits / count)))
        });
        let by_branch = atoms.iter().take(MAX_STARTS).map(|atom| match atom {
            Atom::Alt(branches) if atom.shortest() > edits => {
                Choice::all(branches.iter().map(|branch| self.partition(branch, edits)))
            }
            _ => None,
        });
        Choice::best(in_pieces.chain(by_branch))
    }

    /// Splits `atoms` into `count` disjoint pieces that are about equally rare. If swaps are allowed, a
    /// position is left out between adjacent pieces, so that one swap cannot change both.
    fn cut<'a>(&self, atoms: &'a [Atom], count: usize) -> Option<Vec<&'a [Atom]>> {
        let rarity = |atom: &Atom| match atom {
            Atom::One(class) => -class.frequency.ln(),
            _ => atom.shortest() as f64,
        };
        let (mut rest, mut pieces) = (atoms, Vec::new());
        let mut remaining: f64 = atoms.iter().map(rarity).sum();
        for others in (1..count).rev() {
            let dropped = if self.swaps { others as f64 * remaining / rest.len() as f64 } else { 0.0 };
            let (share, mut taken) = ((remaining - dropped) / (others + 1) as f64, 0.0);
            let end = rest.iter().position(|atom| {
                taken += rarity(atom);
                taken - rarity(atom) / 2.0 > share
            })?;
            let gap = if self.swaps { rest[end..].iter().position(|atom| atom.shortest() > 0)? + 1 } else { 0 };
            remaining -= rest[..end + gap].iter().map(rarity).sum::<f64>();
            pieces.push(&rest[..end]);
            rest = &rest[end + gap..];
        }
        pieces.push(rest);
        Some(pieces)
    }

    fn best_substring(&self, atoms: &[Atom], edits: usize) -> Option<Choice> {
        let mut best: Option<(Estimate, &[Atom])> = None;
        for start in (0..atoms.len().min(MAX_STARTS)).filter(|&start| atoms[start].shortest() > 0) {
            let (mut cost_model, mut shortest) = ((self.cost_model)(edits), 0);
            for (end, atom) in atoms.iter().enumerate().skip(start) {
                let Some(estimate) = cost_model.extend(atom) else { break };
                if T::LONGER_IS_SLOWER && best.is_some_and(|(best, _)| best.total() <= estimate.scan) {
                    break;
                }
                shortest += atom.shortest();
                let is_usable = shortest > edits && atom.shortest() > 0;
                if is_usable && best.is_none_or(|(best, _)| estimate.total() < best.total()) {
                    best = Some((estimate, &atoms[start..=end]));
                }
            }
        }
        let (estimate, atoms) = best?;
        Some(Choice { factors: vec![Factor { atoms: atoms.to_vec(), edits, swaps: self.swaps }], estimate })
    }
}
