//! Choosing what to look for: factors of the pattern, one of which every match must hold.
//!
//! As in nrgrep, any stretch of a concatenation will do, and an alternation needs a factor from
//! each branch. Besides, `n` disjoint stretches cannot each take more than `edits / n` edits. Of
//! all these, the choice with the least expected time wins.

use std::fmt;

use super::part::{Part, flatten};
use super::program::{MAX_DEPTH, MAX_EDITS, MAX_OVERLAP, MAX_ROWS, ROWS_BETWEEN_CHECKS, overlap};
use crate::engine::filter::Estimate;
use crate::engine::frequency::Frequencies;
use crate::engine::simd::{ClassTable, Form, LANE};
use crate::engine::{Declined, Envelope, Problem};
use crate::pattern::Node;

/// A long pattern has good factors everywhere, so only this many starts are tried.
const MAX_STARTS: usize = 48;

/// Nanoseconds for one step of a sweep, whatever its width.
mod time {
    pub const LOAD: f64 = 2.0;
    pub const TABLE: f64 = 4.0;
    /// For each level.
    pub const ROW: f64 = 0.45;
    pub const RUN: f64 = 0.9;
    pub const BRANCH: f64 = 0.5;
    pub const MISPREDICTION: f64 = 8.0;
}

pub(super) struct Factor {
    pub parts: Vec<Part>,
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

pub(super) fn choose(problem: &Problem, form: Form) -> Result<Choice, Declined> {
    let frequencies = Frequencies::suggested_by(&problem.tree);
    let mut choices = Vec::new();
    for envelope in Envelope::choices(problem)? {
        let chooser = Chooser { swaps: envelope.swaps, lanes: form.lanes() };
        choices.push(chooser.spread(&flatten(&envelope.tree, &envelope, frequencies), envelope.edits as usize));
        let top_level = match &envelope.tree {
            Node::Concat(nodes) => nodes,
            node => std::slice::from_ref(node),
        };
        for region in top_level.iter().filter(|node| matches!(node, Node::Exact(_))) {
            choices.push(chooser.spread(&flatten(region, &envelope, frequencies), 0));
        }
    }
    Choice::best(choices).ok_or_else(|| "the budget can pay for every factor of the pattern".to_owned())
}

struct Chooser {
    swaps: bool,
    lanes: usize,
}

impl Chooser {
    /// The best way to find `parts` with so many edits.
    fn spread(&self, parts: &[Part], edits: usize) -> Option<Choice> {
        let mut counts: Vec<usize> = (0..=edits.min(MAX_EDITS)).map(|each| edits / (each + 1) + 1).collect();
        counts.dedup();
        let in_pieces = counts.into_iter().map(|count| {
            let pieces = self.cut(parts, count)?;
            Choice::all(pieces.into_iter().map(|piece| self.best_stretch(piece, edits / count)))
        });
        let by_branch = parts.iter().take(MAX_STARTS).map(|part| match part {
            Part::Alt(branches) if part.shortest() > edits => {
                Choice::all(branches.iter().map(|branch| self.spread(branch, edits)))
            }
            _ => None,
        });
        Choice::best(in_pieces.chain(by_branch))
    }

    /// `count` disjoint pieces, about equally rare. A position is left out between neighbours where
    /// a swap could otherwise spoil both.
    fn cut<'a>(&self, parts: &'a [Part], count: usize) -> Option<Vec<&'a [Part]>> {
        let rarity = |part: &Part| match part {
            Part::One(class) => -class.frequency.ln(),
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

    fn best_stretch(&self, parts: &[Part], edits: usize) -> Option<Choice> {
        let mut best: Option<(Estimate, &[Part])> = None;
        for start in (0..parts.len().min(MAX_STARTS)).filter(|&start| parts[start].shortest() > 0) {
            let mut trial = Trial::new(edits, self.lanes);
            for (end, part) in parts.iter().enumerate().skip(start) {
                let Some(estimate) = trial.extend(part) else { break };
                if best.is_some_and(|(best, _)| best.total() <= estimate.scan) {
                    break;
                }
                let is_usable = trial.shortest > edits && part.shortest() > 0;
                if is_usable && best.is_none_or(|(best, _)| estimate.total() < best.total()) {
                    best = Some((estimate, &parts[start..=end]));
                }
            }
        }
        let (estimate, parts) = best?;
        Some(Choice { factors: vec![Factor { parts: parts.to_vec(), edits, swaps: self.swaps }], estimate })
    }
}

/// By edits spent: the expected number of ways to be here at a given text position.
type Chances = [f64; MAX_EDITS + 1];

/// The expected time of a factor, as it grows a part at a time.
struct Trial {
    edits: usize,
    lanes: usize,
    chances: Chances,
    shortest: usize,
    rows: usize,
    rows_at_check: usize,
    /// The share of steps that get as far as the current row.
    reached: f64,
    step_time: f64,
    extent: super::program::Extent,
}

impl Trial {
    fn new(edits: usize, lanes: usize) -> Self {
        let (chances, extent) = ([1.0; MAX_EDITS + 1], Default::default());
        Self {
            edits,
            lanes,
            chances,
            shortest: 0,
            rows: 0,
            rows_at_check: 0,
            reached: 1.0,
            step_time: time::LOAD,
            extent,
        }
    }

    /// None once the factor is too large for a program.
    fn extend(&mut self, part: &Part) -> Option<Estimate> {
        if self.rows >= self.rows_at_check + ROWS_BETWEEN_CHECKS {
            let alive = (self.chances[self.edits] * (self.lanes * LANE) as f64).min(self.reached);
            self.step_time += alive.min(self.reached - alive) * time::MISPREDICTION;
            (self.reached, self.rows_at_check) = (alive, self.rows);
        }
        self.chances = self.after(part, self.chances, 0)?;
        self.shortest += part.shortest();
        self.extent.add(part);
        let overlap = overlap(self.extent, self.edits);
        let scan = || self.step_time / (self.lanes * (LANE - overlap)) as f64;
        (overlap <= MAX_OVERLAP).then(|| Estimate { scan: scan(), pass: self.chances[self.edits] })
    }

    fn after(&mut self, part: &Part, before: Chances, depth: usize) -> Option<Chances> {
        let mut after = [0.0; MAX_EDITS + 1];
        let (class, level_time) = match part {
            Part::One(class) => (class, time::ROW),
            Part::Run(class) => (class, time::RUN),
            Part::Alt(_) if depth == MAX_DEPTH => return None,
            Part::Alt(branches) => {
                for branch in branches {
                    self.step_time += self.reached * time::BRANCH * (self.edits + 1) as f64;
                    let out = branch.iter().try_fold(before, |chances, part| self.after(part, chances, depth + 1))?;
                    after.iter_mut().zip(out).for_each(|(sum, chance)| *sum = (*sum + chance).min(1.0));
                }
                return Some(after);
            }
        };
        let table_time = if self.rows.is_multiple_of(ClassTable::CLASSES) { time::TABLE } else { 0.0 };
        self.step_time += self.reached * (table_time + level_time * (self.edits + 1) as f64);
        self.rows += 1;
        for level in 0..=self.edits {
            let (spare_before, spare_after) =
                level.checked_sub(1).map_or((0.0, 0.0), |less| (before[less], after[less]));
            after[level] = match part {
                Part::One(_) => before[level] * class.frequency + 2.0 * spare_before + spare_after,
                _ => (before[level] + spare_after) / (1.0 - class.frequency).max(0.03),
            }
            .min(1.0);
        }
        (self.rows <= MAX_ROWS).then_some(after)
    }
}
