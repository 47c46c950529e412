//! Chooses, once for each query, the filters and the verifiers.

pub(crate) mod prefilter;
pub(crate) mod registry;
mod verifier;

use std::fmt::Write;
use std::sync::{Arc, OnceLock};

use self::prefilter::Group;
use self::registry::Forced;
use self::verifier::Adaptive;
use super::Declined;
use super::prefilter::qgram::QGrams;
use super::problem::Problem;
use super::spans::Starts;
use super::verifier::Verifier;
use super::verifier::dp::weighted_nfa::WeightedNfa;
use crate::cancel::{Cancel, Cancelled};
use crate::pattern::{Node, QueryError};

/// The positions that are verified as one alternation at most.
const MAX_MERGED_POSITIONS: u64 = if cfg!(test) { 200 } else { 1000 };
/// A list this short is always one alternation.
const SHORT_LIST: usize = 3;
/// `--explain` describes so many groups.
const MAX_EXPLAINED: usize = 4;

/// The compiled form of a list of problems, any of which may match.
#[derive(Default)]
pub(crate) struct Plan {
    pub members: Vec<PlannedPattern>,
    pub groups: Vec<Group>,
}

/// A problem whose tables are built on first use: most patterns of a long list never get that far.
pub(crate) struct PlannedPattern {
    pub problem: Problem,
    /// [`Problem::max_match_len`].
    pub max_match_len: Option<usize>,
    /// With its name, for people.
    verifier: OnceLock<(&'static str, Arc<dyn Verifier>)>,
    backward: OnceLock<Arc<WeightedNfa>>,
}

impl Plan {
    pub fn new(mut problems: Vec<Problem>, forced: Forced, cancel: &Cancel) -> Result<Self, QueryError> {
        for problem in &mut problems {
            cancel.check()?;
            if let Some(tree) = problem.tree.simplified() {
                problem.tree = Arc::new(tree);
            }
        }
        match (forced.filter, forced.verifier) {
            (None, None) => Ok(Self::fastest(problems, cancel)?),
            _ => Self::forced(problems, forced, cancel),
        }
    }

    fn forced(mut problems: Vec<Problem>, forced: Forced, cancel: &Cancel) -> Result<Self, QueryError> {
        if forced.verifier.is_none() && forced.filter.is_some_and(|engine| engine.name != registry::GRAMS.name) {
            problems = merged(problems).concat();
        }
        let filter = forced
            .filter
            .map(|it| (it.build)(&problems, cancel).map(|built| (it.name, built)).map_err(refusal(it.name)));
        let (mut plan, mut group) = (Self::default(), Group::new(&problems, filter.transpose()?));
        group.forced = true;
        plan.add(group, problems);
        if let Some(engine) = forced.verifier {
            for member in &mut plan.members {
                cancel.check()?;
                member.verifier = (engine.name, (engine.build)(&member.problem).map_err(refusal(engine.name))?).into();
            }
        }
        Ok(plan)
    }

    /// A list is either hashed, with the patterns that cannot be in groups of their own, or merged.
    fn fastest(problems: Vec<Problem>, cancel: &Cancel) -> Result<Self, Cancelled> {
        let mut plan = Self::default();
        if problems.len() <= SHORT_LIST {
            plan.add_merged(problems, f64::INFINITY, cancel)?;
            return Ok(plan);
        }
        let positions: u64 = problems.iter().map(|problem| problem.tree.positions()).sum();
        let small = (positions <= MAX_MERGED_POSITIONS).then(|| problems.clone());
        let (grams, left_out) = QGrams::for_most(&problems, cancel)?;
        let (mut hashed, mut others) = (Vec::new(), Vec::new());
        for (index, problem) in problems.into_iter().enumerate() {
            if left_out.get(others.len()) == Some(&index) { others.push(problem) } else { hashed.push(problem) }
        }
        let is_any_hashed = !hashed.is_empty();
        if is_any_hashed {
            plan.add(Group::new(&hashed, Some((registry::GRAMS.name, Arc::new(grams)))), hashed);
        }
        plan.add_merged(others, f64::INFINITY, cancel)?;
        let Some(problems) = small.filter(|_| is_any_hashed) else { return Ok(plan) };
        let mut rival = Self::default();
        // Hashing the alternation would gain nothing, so another filter must be clearly better.
        let to_beat = 0.9 * plan.expected_time();
        rival.add_merged(problems, to_beat, cancel)?;
        Ok(if rival.expected_time() < to_beat { rival } else { plan })
    }

    fn add_merged(&mut self, problems: Vec<Problem>, rival: f64, cancel: &Cancel) -> Result<(), Cancelled> {
        for batch in merged(problems) {
            cancel.check()?;
            self.add(Group::fastest(&batch, rival, cancel), batch);
        }
        Ok(())
    }

    fn add(&mut self, group: Group, problems: Vec<Problem>) {
        self.groups.push(group);
        self.members.extend(problems.into_iter().map(|problem| PlannedPattern {
            max_match_len: problem.max_match_len(),
            problem,
            verifier: OnceLock::new(),
            backward: OnceLock::new(),
        }));
    }

    fn expected_time(&self) -> f64 {
        self.groups.iter().map(Group::expected_time).sum()
    }

    /// The choices and their reasons, a line each.
    pub fn explain(&self) -> String {
        let mut text: String = self.groups.iter().take(MAX_EXPLAINED).map(Group::explain).collect();
        if self.groups.len() > MAX_EXPLAINED {
            let _ = writeln!(text, "and {} more groups of patterns", self.groups.len() - MAX_EXPLAINED);
        }
        if let Some(member) = self.members.first() {
            let (name, verifier) = member.named_verifier();
            let helper = if verifier.is_adaptive() { ", or dfa while its warm-up pays" } else { "" };
            let _ = writeln!(text, "engine: {name} verifies and gives the costs{helper}");
        }
        text
    }

    /// About what it holds once the members that a search usually needs are built.
    pub fn heap_bytes(&self) -> usize {
        /// A position's node, set, states and prices, forwards and backwards.
        const POSITION: usize = 256;
        let member = |member: &PlannedPattern| {
            let tables = member.verifier.get().map_or(0, |(_, verifier)| verifier.heap_bytes());
            size_of::<PlannedPattern>() + POSITION * member.problem.tree.positions() as usize + tables
        };
        let filters = self.groups.iter().filter_map(Group::filter).map(|filter| filter.heap_bytes());
        self.members.iter().map(member).chain(filters).sum()
    }
}

fn refusal(name: &str) -> impl Fn(Declined) -> QueryError {
    move |reason| QueryError::new(format!("the engine {name} cannot serve this query: {reason}"))
}

/// A list in small batches, each with one alternation for each budget.
fn merged(mut problems: Vec<Problem>) -> Vec<Vec<Problem>> {
    problems.sort_by_key(|problem| problem.budget);
    let merge = |same: &[Problem]| match same {
        [only] => only.clone(),
        _ => Problem { tree: Arc::new(Node::alt(same.iter().map(|it| Node::clone(&it.tree)))), ..same[0].clone() },
    };
    let (mut batches, mut rest) = (Vec::new(), &problems[..]);
    while !rest.is_empty() {
        let mut positions = 0;
        let fitting = rest.iter().take_while(|problem| {
            positions += problem.tree.positions();
            positions <= MAX_MERGED_POSITIONS
        });
        let batch;
        (batch, rest) = rest.split_at(fitting.count().max(1));
        batches.push(batch.chunk_by(|a, b| a.budget == b.budget).map(merge).collect());
    }
    batches
}

impl PlannedPattern {
    pub fn verifier(&self) -> &Arc<dyn Verifier> {
        &self.named_verifier().1
    }

    fn named_verifier(&self) -> &(&'static str, Arc<dyn Verifier>) {
        self.verifier.get_or_init(|| Adaptive::fastest(&self.problem))
    }

    pub fn starts(&self) -> Starts {
        Starts::new(self.backward.get_or_init(|| Arc::new(WeightedNfa::backward(&self.problem))).clone())
    }
}
