//! Chooses the filter for some problems: the one with the least expected time, if any beats none.

use std::fmt::Write;
use std::sync::Arc;

use super::registry::{self, BuildPrefilter, Engine};
use crate::cancel::Cancel;
use crate::engine::Declined;
use crate::engine::prefilter::Prefilter;
use crate::engine::prefilter::exact::Exact;
use crate::engine::problem::Problem;
use crate::pattern::Node;

/// Problems that share a filter, or the lack of one.
pub(crate) struct Group {
    /// How many there are. A plan's groups take its members in order.
    pub size: usize,
    /// Nanoseconds for each byte to verify them all.
    pub unfiltered: f64,
    /// The query asked for this filter, so it runs even where it does not pay.
    pub forced: bool,
    filter: Option<(&'static str, Arc<dyn Prefilter>)>,
    /// Why each engine that was considered lost.
    reasons: Vec<(&'static str, Declined)>,
}

impl Group {
    pub(crate) fn new(problems: &[Problem], filter: Option<(&'static str, Arc<dyn Prefilter>)>) -> Self {
        // The DFA's pace, with cutting the text into records. With more states it has more to learn.
        let unfiltered = problems.iter().map(|problem| 1.8 + 0.04 * problem.live_states()).sum();
        Self { size: problems.len(), unfiltered, forced: false, filter, reasons: Vec::new() }
    }

    /// Building a filter takes time, so each is tried only if its best case could beat both `rival`
    /// and the choice so far.
    pub(crate) fn fastest(problems: &[Problem], rival: f64, cancel: &Cancel) -> Self {
        let branches = |problem: &Problem| if let Node::Alt(nodes) = &*problem.tree { nodes.len() } else { 1 };
        let branches = problems.iter().map(branches).sum::<usize>() as f64;
        let is_favourite = Exact::is_favourite(problems);
        let best_cases = [
            (registry::EXACT, if is_favourite { 0.0 } else { f64::INFINITY }),
            (registry::GRAMS, if branches > 4.0 { 0.0 } else { f64::INFINITY }),
            (registry::KERNEL, 0.025 * branches),
            (registry::EXACT, if is_favourite { f64::INFINITY } else { 0.2 }),
            (registry::GRAMS, if branches > 4.0 { f64::INFINITY } else { 0.3 }),
        ];
        let mut group = Self::new(problems, None);
        for (engine, best_case) in best_cases {
            if best_case < group.expected_time().min(rival) {
                group.consider(engine, problems, cancel);
            }
        }
        group
    }

    /// Nanoseconds for each byte.
    pub(crate) fn expected_time(&self) -> f64 {
        self.filter().map_or(self.unfiltered, |filter| self.time_with(&**filter))
    }

    /// Even a filter that passes everything costs no more than its scan and the verifiers'. A cheap
    /// one gets the benefit of the doubt, since it rests if it does not pay.
    fn time_with(&self, filter: &dyn Prefilter) -> f64 {
        let estimate = filter.estimate();
        estimate.total().min(estimate.scan + self.unfiltered * (1.0 - (-estimate.pass * 8.0).exp()).min(0.75))
    }

    fn consider(&mut self, engine: Engine<BuildPrefilter>, problems: &[Problem], cancel: &Cancel) {
        let loser = match (engine.build)(problems, cancel) {
            Err(reason) => return self.reasons.push((engine.name, reason)),
            Ok(filter) if self.time_with(&*filter) < self.expected_time() => self.filter.replace((engine.name, filter)),
            Ok(filter) => Some((engine.name, filter)),
        };
        if let Some((name, filter)) = loser {
            self.reasons.push((name, format!("it would take about {:.2} ns a byte", self.time_with(&*filter))));
        }
    }

    pub fn filter(&self) -> Option<&Arc<dyn Prefilter>> {
        self.filter.as_ref().map(|(_, filter)| filter)
    }

    /// The choice and its reasons, a line each.
    pub(crate) fn explain(&self) -> String {
        let mut text = match &self.filter {
            Some((name, filter)) => {
                format!("filter: {name}, for {}; about {:.2} ns a byte\n", filter.describe(), self.expected_time())
            }
            None => "filter: none, so the verifier reads every record\n".to_owned(),
        };
        for (name, reason) in &self.reasons {
            let _ = writeln!(text, "  not {name}: {reason}");
        }
        text
    }
}
