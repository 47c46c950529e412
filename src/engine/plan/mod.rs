//! The planner: chooses the prefilters and verifiers for a query, once, when it is compiled.
//!
//! The choice affects speed only, never the results. Patterns are divided into [`Group`]s that share a
//! prefilter, and each pattern has its own verifier.
//!
//! - [`prefilter`] chooses a group's prefilter by estimated time.
//! - [`verifier`] chooses a pattern's verifier, and switches to the lazy DFA at run time.
//! - [`registry`] lists every engine by name, for `--engine`.

pub(super) mod prefilter;
pub(super) mod registry;
#[cfg(test)]
mod tests;
mod verifier;

use std::fmt::Write;
use std::sync::{Arc, OnceLock};

use self::prefilter::Group;
use self::registry::Forced;
use self::verifier::Adaptive;
use super::Declined;
use super::prefilter::qgram::QGrams;
use super::problem::Problem;
use super::shorten::{End, Shortener};
use super::starts::Starts;
use super::verifier::Verifier;
use super::verifier::dp::weighted_nfa::WeightedNfa;
use crate::cancel::{Cancel, Cancelled};
use crate::pattern::{Node, QueryError};

/// The most pattern positions that are merged into one alternation. Merging lets one pass over the text
/// verify many patterns, but makes each step of that pass slower.
const MAX_MERGED_POSITIONS: u64 = if cfg!(test) { 200 } else { 1000 };
/// A list of at most this many patterns is always merged, without trying the q-gram prefilter.
const SHORT_LIST: usize = 3;
/// A merged plan replaces a hashed one only if its estimated time is below this fraction of it.
const MERGED_TIME_RATIO: f64 = 0.9;
/// The most groups that `--explain` describes.
const MAX_EXPLAINED: usize = 4;

/// The compiled form of a list of problems, any of which may match.
#[derive(Default)]
pub(crate) struct Plan {
    pub members: Vec<PlannedPattern>,
    pub groups: Vec<Group>,
}

/// A problem with its verifier and reversed NFA. They are built on first use, because most patterns of
/// a long list never have a candidate.
pub(crate) struct PlannedPattern {
    pub problem: Problem,
    /// The cached result of [`Problem::max_match_len`].
    pub max_match_len: Option<usize>,
    /// The verifier, and its name for `--explain`.
    verifier: OnceLock<(&'static str, Arc<dyn Verifier>)>,
    forward: OnceLock<Arc<WeightedNfa>>,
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
        match (forced.prefilter, forced.verifier) {
            (None, None) => Ok(Self::fastest(problems, cancel)?),
            _ => Self::forced(problems, forced, cancel),
        }
    }

    /// Makes the plan that `--engine` asks for.
    fn forced(mut problems: Vec<Problem>, forced: Forced, cancel: &Cancel) -> Result<Self, QueryError> {
        if forced.verifier.is_none() && forced.prefilter.is_some_and(|engine| engine.name != registry::GRAMS.name) {
            problems = merged(problems).concat();
        }
        let prefilter = forced
            .prefilter
            .map(|it| (it.build)(&problems, cancel).map(|built| (it.name, built)).map_err(declined_error(it.name)));
        let (mut plan, mut group) = (Self::default(), Group::new(&problems, prefilter.transpose()?));
        group.forced = true;
        plan.add(group, problems);
        if let Some(engine) = forced.verifier {
            // The others cannot follow rules. Refusing them would break `--engine` for presets with rewrites.
            let follows_rules = [registry::DP.name, registry::DFA.name].contains(&engine.name);
            for member in plan.members.iter_mut().filter(|member| follows_rules || member.problem.rules.is_none()) {
                cancel.check()?;
                member.verifier =
                    (engine.name, (engine.build)(&member.problem).map_err(declined_error(engine.name))?).into();
            }
        }
        Ok(plan)
    }

    /// Makes the plan with the lowest estimated time.
    ///
    /// There are two ways to search for a list of patterns. One hashes them into a q-gram prefilter,
    /// and puts those that cannot be hashed into separate groups. The other merges them into
    /// alternations. A very short list is always merged, a long one is always hashed, and in between
    /// both plans are built and compared.
    fn fastest(problems: Vec<Problem>, cancel: &Cancel) -> Result<Self, Cancelled> {
        let mut plan = Self::default();
        if problems.len() <= SHORT_LIST {
            plan.add_merged(problems, f64::INFINITY, cancel)?;
            return Ok(plan);
        }
        let positions: u64 = problems.iter().map(|problem| problem.tree.positions()).sum();
        let small = (positions <= MAX_MERGED_POSITIONS).then(|| problems.clone());
        let (grams, unhashed) = QGrams::new_partial(&problems, cancel)?;
        let (mut hashed, mut others) = (Vec::new(), Vec::new());
        for (index, problem) in problems.into_iter().enumerate() {
            if unhashed.get(others.len()) == Some(&index) { others.push(problem) } else { hashed.push(problem) }
        }
        let is_any_hashed = !hashed.is_empty();
        if is_any_hashed {
            plan.add(Group::new(&hashed, Some((registry::GRAMS.name, Arc::new(grams)))), hashed);
        }
        plan.add_merged(others, f64::INFINITY, cancel)?;
        let Some(problems) = small.filter(|_| is_any_hashed) else { return Ok(plan) };
        let mut merged_plan = Self::default();
        // Hashing the alternation would gain nothing, so another prefilter must be clearly faster.
        let to_beat = MERGED_TIME_RATIO * plan.expected_time();
        merged_plan.add_merged(problems, to_beat, cancel)?;
        Ok(if merged_plan.expected_time() < to_beat { merged_plan } else { plan })
    }

    /// Adds `problems` as alternations. Prefilters that cannot beat the time `to_beat` are not built.
    fn add_merged(&mut self, problems: Vec<Problem>, to_beat: f64, cancel: &Cancel) -> Result<(), Cancelled> {
        for batch in merged(problems) {
            cancel.check()?;
            self.add(Group::fastest(&batch, to_beat, cancel), batch);
        }
        Ok(())
    }

    fn add(&mut self, group: Group, problems: Vec<Problem>) {
        self.groups.push(group);
        self.members.extend(problems.into_iter().map(|problem| PlannedPattern {
            max_match_len: problem.max_match_len(),
            problem,
            verifier: OnceLock::new(),
            forward: OnceLock::new(),
            backward: OnceLock::new(),
        }));
    }

    fn expected_time(&self) -> f64 {
        self.groups.iter().map(Group::expected_time).sum()
    }

    /// The text of `--explain`: each choice and its reasons, one to a line.
    pub fn explain(&self) -> String {
        let mut text: String = self.groups.iter().take(MAX_EXPLAINED).map(Group::explain).collect();
        if self.groups.len() > MAX_EXPLAINED {
            let _ = writeln!(text, "and {} more groups of patterns", self.groups.len() - MAX_EXPLAINED);
        }
        if let Some(member) = self.members.first() {
            let (name, verifier) = member.named_verifier();
            let dfa_note = if verifier.is_adaptive() { ", or dfa when that is faster" } else { "" };
            let _ = writeln!(text, "engine: {name} verifies and gives the costs{dfa_note}");
        }
        text
    }

    /// The approximate heap usage once the tables that a search usually needs have been built.
    pub fn heap_bytes(&self) -> usize {
        /// Covers a position's tree node, character set, NFA states and costs, forward and reversed.
        const BYTES_PER_POSITION: usize = 256;
        let member = |member: &PlannedPattern| {
            let tables = member.verifier.get().map_or(0, |(_, verifier)| verifier.heap_bytes());
            size_of::<PlannedPattern>() + BYTES_PER_POSITION * member.problem.tree.positions() as usize + tables
        };
        let filters = self.groups.iter().filter_map(Group::prefilter).map(|prefilter| prefilter.heap_bytes());
        self.members.iter().map(member).chain(filters).sum()
    }
}

fn declined_error(name: &str) -> impl Fn(Declined) -> QueryError {
    move |reason| QueryError::new(format!("the engine {name} cannot serve this query: {reason}"))
}

/// Splits a list into batches of at most [`MAX_MERGED_POSITIONS`] positions (a larger pattern is a
/// batch by itself), and merges the patterns of a batch that have the same budget into one alternation.
fn merged(mut problems: Vec<Problem>) -> Vec<Vec<Problem>> {
    problems.sort_by_key(|problem| problem.budget);
    let merge = |same: &[Problem]| match same {
        [only] => only.clone(),
        _ => Problem { tree: Arc::new(Node::alt(same.iter().map(|it| Node::clone(&it.tree)))), ..same[0].clone() },
    };
    let (mut batches, mut rest) = (Vec::new(), &problems[..]);
    while !rest.is_empty() {
        let mut positions = 0;
        let within_limit = rest.iter().take_while(|problem| {
            positions += problem.tree.positions();
            positions <= MAX_MERGED_POSITIONS
        });
        let batch;
        (batch, rest) = rest.split_at(within_limit.count().max(1));
        batches.push(
            batch.chunk_by(|a, b| a.budget == b.budget && a.rules.is_none() && b.rules.is_none()).map(merge).collect(),
        );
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
        Starts::new(self.backward())
    }

    pub fn shortener(&self, end: End) -> Shortener {
        let forward = || self.forward.get_or_init(|| Arc::new(WeightedNfa::forward(&self.problem))).clone();
        Shortener::new(end, if end == End::First { self.backward() } else { forward() })
    }

    fn backward(&self) -> Arc<WeightedNfa> {
        self.backward.get_or_init(|| Arc::new(WeightedNfa::backward(&self.problem))).clone()
    }
}
