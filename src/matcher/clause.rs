//! A clause is one list of alternative patterns. A hit matches every required clause, and not the excluded one.

use std::ops::Range;
use std::sync::Arc;

use super::approximate::PlanSearcher;
use super::subsequence::{SubsequenceSearcher, Subsequences};
use crate::cancel::Cancel;
use crate::engine::{Detail, Plan, Problem};
use crate::pattern::Cost;

pub(super) enum Clause {
    /// Patterns with a budget of edits.
    Approximate(Arc<Plan>),
    Subsequence(Arc<Subsequences>),
}

impl Clause {
    /// Every match solves one of these problems, which the index relies on. A subsequence clause has none.
    pub fn problems(&self) -> impl Iterator<Item = &Problem> {
        let members = match self {
            Self::Approximate(plan) => &plan.members[..],
            Self::Subsequence(_) => &[],
        };
        members.iter().map(|member| &member.problem)
    }

    pub fn largest_budget(&self) -> Cost {
        self.problems().map(|problem| problem.budget).max().unwrap_or(0)
    }

    /// Higher for a clause that is likely to match less: the characters that its loosest pattern leaves unedited.
    pub fn selectivity(&self) -> Option<u64> {
        match self {
            Self::Approximate(_) => self.problems().map(|it| it.tree.shortest().saturating_sub(it.budget.into())).min(),
            Self::Subsequence(patterns) => Some(patterns.rarest_letter.is_some().into()),
        }
    }

    pub fn heap_bytes(&self) -> usize {
        match self {
            Self::Approximate(plan) => plan.heap_bytes(),
            Self::Subsequence(patterns) => patterns.heap_bytes(),
        }
    }

    pub fn searcher(&self) -> ClauseSearcher {
        match self {
            Self::Approximate(plan) => ClauseSearcher::Approximate(PlanSearcher::new(plan)),
            Self::Subsequence(patterns) => ClauseSearcher::Subsequence(Box::new(SubsequenceSearcher::new(patterns))),
        }
    }
}

/// One thread's scratch space for a [`Clause`].
pub(super) enum ClauseSearcher {
    Approximate(PlanSearcher),
    Subsequence(Box<SubsequenceSearcher>),
}

impl ClauseSearcher {
    /// Starts on a new text.
    pub fn rewind(&mut self) {
        if let Self::Approximate(searcher) = self {
            searcher.rewind();
        }
    }

    /// The first offset from `from` on where a match may lie.
    #[inline]
    pub fn next_candidate(&mut self, text: &str, from: usize, cancel: &Cancel) -> Option<usize> {
        match self {
            Self::Approximate(searcher) => searcher.next_candidate(text, from, cancel),
            Self::Subsequence(searcher) => searcher.next_candidate(text, from),
        }
    }

    /// The cost of the next record of the text being scanned.
    #[inline]
    pub fn cost_within(&mut self, text: &str, at: Range<usize>, detail: Detail, cancel: &Cancel) -> Option<Cost> {
        match self {
            Self::Approximate(searcher) => searcher.cost_within(text, at, detail, cancel),
            Self::Subsequence(searcher) => searcher.is_match(&text[at], cancel).then_some(0),
        }
    }

    /// The cost of a record that is not part of a text being scanned.
    pub fn cost_alone(&mut self, record: &str, detail: Detail, cancel: &Cancel) -> Option<Cost> {
        match self {
            Self::Approximate(searcher) => searcher.cost_alone(record, detail, cancel),
            Self::Subsequence(searcher) => searcher.is_match(record, cancel).then_some(0),
        }
    }
}
