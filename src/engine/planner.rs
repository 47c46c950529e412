//! Chooses, once for each query, the filter and the verifiers.

use std::fmt::Write;
use std::sync::{Arc, OnceLock};

use super::exact::Exact;
use super::machine::Machine;
use super::registry::{self, BuildFilter, BuildVerifier, Engine};
use super::{Declined, Filter, Forced, Problem, Starts, Verifier};
use crate::pattern::{Node, QueryError};

/// Nanoseconds for each byte that the DFA reads, with cutting the text into records.
const UNFILTERED: f64 = 2.0;
/// A filter this fast leaves regex-automata nothing to win back its compile time with.
const FAST_ENOUGH: f64 = 0.15;
/// A list up to this size is verified as one alternation.
const MAX_MERGED_POSITIONS: u64 = 1000;

/// The compiled form of a list of problems, any of which may match.
pub(crate) struct Plan {
    pub members: Vec<Member>,
    filter: Option<(&'static str, Arc<dyn Filter>)>,
    /// Why each engine that was considered lost.
    reasons: Vec<(&'static str, Declined)>,
}

/// A problem whose tables are built on first use: most patterns of a long list never get that far.
pub(crate) struct Member {
    pub problem: Problem,
    /// [`Problem::reach`].
    pub reach: Option<usize>,
    verifier: OnceLock<(&'static str, Arc<dyn Verifier>)>,
    backward: OnceLock<Arc<Machine>>,
}

impl Plan {
    pub fn new(problems: Vec<Problem>, forced: Forced) -> Result<Self, QueryError> {
        let problems = merged(problems);
        let mut plan = Self { members: Vec::new(), filter: None, reasons: Vec::new() };
        match forced.filter {
            Some(engine) => plan.filter = Some((engine.name, (engine.build)(&problems).map_err(refusal(engine.name))?)),
            None if forced.verifier.is_some() => {}
            None => plan.choose_filter(&problems),
        }
        for problem in problems {
            let verifier = match forced.verifier {
                Some(engine) => (engine.name, (engine.build)(&problem).map_err(refusal(engine.name))?).into(),
                None => OnceLock::new(),
            };
            plan.members.push(Member { reach: problem.reach(), problem, verifier, backward: OnceLock::new() });
        }
        Ok(plan)
    }

    fn choose_filter(&mut self, problems: &[Problem]) {
        let order = match Exact::is_substring(problems) {
            true => [registry::EXACT, registry::KERNEL],
            false => [registry::KERNEL, registry::EXACT],
        };
        for engine in order {
            if self.expected_time() > FAST_ENOUGH {
                self.consider(engine, problems);
            }
        }
    }

    fn expected_time(&self) -> f64 {
        self.filter.as_ref().map_or(UNFILTERED, |(_, filter)| expected_time(&**filter))
    }

    fn consider(&mut self, engine: Engine<BuildFilter>, problems: &[Problem]) {
        let loser = match (engine.build)(problems) {
            Err(reason) => return self.reasons.push((engine.name, reason)),
            Ok(filter) if expected_time(&*filter) < self.expected_time() => self.filter.replace((engine.name, filter)),
            Ok(filter) => Some((engine.name, filter)),
        };
        let reason = |filter: &dyn Filter| format!("it would take about {:.2} ns a byte", expected_time(filter));
        self.reasons.extend(loser.map(|(name, filter)| (name, reason(&*filter))));
    }

    pub fn filter(&self) -> Option<&Arc<dyn Filter>> {
        self.filter.as_ref().map(|(_, filter)| filter)
    }

    /// The choices and their reasons, a line each.
    pub fn explain(&self) -> String {
        let mut text = match &self.filter {
            Some((name, filter)) => {
                format!("filter: {name}, for {}; about {:.2} ns a byte\n", filter.describe(), self.expected_time())
            }
            None => "filter: none, so the verifier reads every record\n".to_owned(),
        };
        for (name, reason) in &self.reasons {
            let _ = writeln!(text, "  not {name}: {reason}");
        }
        if let Some(member) = self.members.first() {
            let _ = writeln!(text, "engine: {} verifies and gives the costs", member.named_verifier().0);
        }
        text
    }

    /// About what it holds once the members that a search usually needs are built.
    pub fn heap_bytes(&self) -> usize {
        /// A position's node, set, states and prices, forwards and backwards.
        const POSITION: usize = 256;
        let member = |member: &Member| {
            let tables = member.verifier.get().map_or(0, |(_, verifier)| verifier.heap_bytes());
            size_of::<Member>() + POSITION * member.problem.tree.positions() as usize + tables
        };
        self.members.iter().map(member).sum::<usize>() + self.filter().map_or(0, |filter| filter.heap_bytes())
    }
}

/// Even a filter that passes everything costs no more than its scan and the verifier's.
fn expected_time(filter: &dyn Filter) -> f64 {
    let estimate = filter.estimate();
    estimate.total().min(estimate.scan + UNFILTERED * (1.0 - (-estimate.pass * 8.0).exp()))
}

fn refusal(name: &str) -> impl Fn(Declined) -> QueryError {
    move |reason| QueryError::new(format!("the engine {name} cannot serve this query: {reason}"))
}

/// A short list as one alternation for each budget.
fn merged(mut problems: Vec<Problem>) -> Vec<Problem> {
    if problems.len() < 2 || problems.iter().map(|problem| problem.tree.positions()).sum::<u64>() > MAX_MERGED_POSITIONS
    {
        return problems;
    }
    problems.sort_by_key(|problem| problem.budget);
    let merge = |group: &[Problem]| {
        let tree = Node::alt(group.iter().map(|problem| Node::clone(&problem.tree)));
        Problem { tree: Arc::new(tree), ..group[0].clone() }
    };
    problems.chunk_by(|a, b| a.budget == b.budget).map(merge).collect()
}

impl Member {
    pub fn verifier(&self) -> &Arc<dyn Verifier> {
        &self.named_verifier().1
    }

    fn named_verifier(&self) -> &(&'static str, Arc<dyn Verifier>) {
        self.verifier.get_or_init(|| {
            let build = |engine: Engine<BuildVerifier>| Some((engine.name, (engine.build)(&self.problem).ok()?));
            [registry::DFA, registry::DP].into_iter().find_map(build).expect("dp serves every problem")
        })
    }

    pub fn starts(&self) -> Starts {
        Starts::new(self.backward.get_or_init(|| Arc::new(Machine::backward(&self.problem))).clone())
    }
}
