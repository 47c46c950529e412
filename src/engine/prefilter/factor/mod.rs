//! Choosing what to look for: factors of the pattern, one of which every match must hold.
//!
//! As in nrgrep, any stretch of a concatenation will do, and an alternation needs a factor from
//! each branch. Besides, `n` disjoint stretches cannot each take more than `edits / n` edits. Of
//! all these, the choice with the least expected time wins. Each filter prices a factor in its own
//! [`CostModel`], from the frequencies of its characters.

pub(crate) mod frequency;
mod part;

use std::fmt;

use self::frequency::Frequencies;
use self::part::flatten;
pub(crate) use self::part::{Atom, Class};
use super::Estimate;
use crate::engine::Declined;
use crate::engine::problem::Problem;
use crate::engine::relax::Relaxation;
use crate::pattern::Node;

/// A long pattern has good factors everywhere, so only this many starts are tried.
const MAX_STARTS: usize = 48;
/// Each factor is a pass over the text. With more, even the DFA alone is faster.
const MAX_FACTORS: usize = 128;
/// The most edits that any filter allows in one factor.
pub(crate) const MAX_EDITS: usize = 5;

/// One filter's expected time for a factor, as that grows a part at a time.
pub(crate) trait CostModel {
    const MAX_EDITS: usize;
    /// Whether a longer factor never scans faster, so that the search for one can stop early.
    const LONGER_IS_SLOWER: bool;

    /// `None` once the filter cannot look for the factor.
    fn extend(&mut self, part: &Atom) -> Option<Estimate>;
}

/// By edits spent: the expected number of ways to have matched so far, at a given text position.
#[derive(Clone, Copy)]
pub(crate) struct MatchProbability(pub [f64; MAX_EDITS + 1]);

impl MatchProbability {
    pub const START: Self = Self([1.0; MAX_EDITS + 1]);

    pub fn after(self, part: &Atom) -> Self {
        match part {
            Atom::One(class) => self.after_one(class.frequency),
            Atom::Run(class) => {
                self.by_level(|same, _, spare_after| (same + spare_after) / (1.0 - class.frequency).max(0.03))
            }
            Atom::Alt(branches) => branches.iter().fold(Self([0.0; _]), |sum, branch| {
                let out = branch.iter().fold(self, Self::after);
                Self(std::array::from_fn(|level| (sum.0[level] + out.0[level]).min(1.0)))
            }),
        }
    }

    pub fn after_one(self, frequency: f64) -> Self {
        self.by_level(|same, spare, spare_after| same * frequency + 2.0 * spare + spare_after)
    }

    /// From the chance with as many edits, and those with one to spare before and after.
    fn by_level(self, chance: impl Fn(f64, f64, f64) -> f64) -> Self {
        let (mut spare, mut spare_after) = (0.0, 0.0);
        Self(self.0.map(|same| {
            (spare, spare_after) = (same, chance(same, spare, spare_after).min(1.0));
            spare_after
        }))
    }
}

pub(crate) struct Factor {
    pub parts: Vec<Atom>,
    pub edits: usize,
    pub swaps: bool,
}

#[derive(Default)]
pub(crate) struct Choice {
    pub factors: Vec<Factor>,
    pub estimate: Estimate,
}

impl Choice {
    pub fn join(&mut self, other: Self) {
        self.factors.extend(other.factors);
        self.estimate = self.estimate + other.estimate;
    }

    /// The choice that looks for all of `choices`, if each can be had.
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

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, factor) in self.factors.iter().enumerate() {
            f.write_str(if index == 0 { "\"" } else { " or \"" })?;
            factor.parts.iter().try_for_each(|part| write!(f, "{part}"))?;
            match factor.edits {
                0 => write!(f, "\" exactly")?,
                1 => write!(f, "\" within 1 edit")?,
                edits => write!(f, "\" within {edits} edits")?,
            }
        }
        Ok(())
    }
}

/// The best factors for a list. `trial` starts on a factor with so many edits.
pub(crate) fn choose<T: CostModel>(problems: &[Problem], trial: impl Fn(usize) -> T) -> Result<Choice, Declined> {
    let mut choice = Choice::default();
    for problem in problems.iter().take_while(|_| problems.len() <= MAX_FACTORS) {
        choice.join(choose_one(problem, &trial)?);
    }
    match choice.factors.len().max(problems.len()) <= MAX_FACTORS {
        true => Ok(choice),
        false => Err(format!("it would have to look for more than {MAX_FACTORS} factors")),
    }
}

fn choose_one<T: CostModel>(problem: &Problem, trial: &dyn Fn(usize) -> T) -> Result<Choice, Declined> {
    let frequencies = Frequencies::suggested_by(&problem.tree);
    let mut choices = Vec::new();
    for relaxation in Relaxation::choices(problem)? {
        let chooser = Chooser { swaps: relaxation.swaps, trial };
        choices.push(chooser.spread(&flatten(&relaxation.tree, &relaxation, frequencies), relaxation.edits as usize));
        for region in relaxation.tree.sequence().iter().filter(|node| matches!(node, Node::Exact(_))) {
            choices.push(chooser.spread(&flatten(region, &relaxation, frequencies), 0));
        }
    }
    Choice::best(choices).ok_or_else(|| "the budget can pay for every factor that it could look for".to_owned())
}

struct Chooser<'a, T> {
    swaps: bool,
    trial: &'a dyn Fn(usize) -> T,
}

impl<T: CostModel> Chooser<'_, T> {
    /// The best way to find `parts` with so many edits.
    fn spread(&self, parts: &[Atom], edits: usize) -> Option<Choice> {
        let mut counts: Vec<usize> = (0..=edits.min(T::MAX_EDITS)).map(|each| edits / (each + 1) + 1).collect();
        counts.dedup();
        // No piece may be empty, and a search without a budget asks for millions.
        counts.retain(|&count| count <= parts.len());
        let in_pieces = counts.into_iter().map(|count| {
            let pieces = self.cut(parts, count)?;
            Choice::all(pieces.into_iter().map(|piece| self.best_stretch(piece, edits / count)))
        });
        let by_branch = parts.iter().take(MAX_STARTS).map(|part| match part {
            Atom::Alt(branches) if part.shortest() > edits => {
                Choice::all(branches.iter().map(|branch| self.spread(branch, edits)))
            }
            _ => None,
        });
        Choice::best(in_pieces.chain(by_branch))
    }

    /// `count` disjoint pieces, about equally rare. A position is left out between neighbours where
    /// a swap could otherwise spoil both.
    fn cut<'a>(&self, parts: &'a [Atom], count: usize) -> Option<Vec<&'a [Atom]>> {
        let rarity = |part: &Atom| match part {
            Atom::One(class) => -class.frequency.ln(),
            _ => part.shortest() as f64,
        };
        let (mut rest, mut pieces) = (parts, Vec::new());
        let mut left: f64 = parts.iter().map(rarity).sum();
        for others in (1..count).rev() {
            let dropped = if self.swaps { others as f64 * left / rest.len() as f64 } else { 0.0 };
            let (share, mut taken) = ((left - dropped) / (others + 1) as f64, 0.0);
            let end = rest.iter().position(|part| {
                taken += rarity(part);
                taken - rarity(part) / 2.0 > share
            })?;
            let gap = if self.swaps { rest[end..].iter().position(|part| part.shortest() > 0)? + 1 } else { 0 };
            left -= rest[..end + gap].iter().map(rarity).sum::<f64>();
            pieces.push(&rest[..end]);
            rest = &rest[end + gap..];
        }
        pieces.push(rest);
        Some(pieces)
    }

    fn best_stretch(&self, parts: &[Atom], edits: usize) -> Option<Choice> {
        let mut best: Option<(Estimate, &[Atom])> = None;
        for start in (0..parts.len().min(MAX_STARTS)).filter(|&start| parts[start].shortest() > 0) {
            let (mut trial, mut shortest) = ((self.trial)(edits), 0);
            for (end, part) in parts.iter().enumerate().skip(start) {
                let Some(estimate) = trial.extend(part) else { break };
                if T::LONGER_IS_SLOWER && best.is_some_and(|(best, _)| best.total() <= estimate.scan) {
                    break;
                }
                shortest += part.shortest();
                let is_usable = shortest > edits && part.shortest() > 0;
                if is_usable && best.is_none_or(|(best, _)| estimate.total() < best.total()) {
                    best = Some((estimate, &parts[start..=end]));
                }
            }
        }
        let (estimate, parts) = best?;
        Some(Choice { factors: vec![Factor { parts: parts.to_vec(), edits, swaps: self.swaps }], estimate })
    }
}
