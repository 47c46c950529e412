//! Chooses the prefilter for a group of problems: the one with the lowest estimated time, or none if
//! verifying all the text is estimated to be faster.
//!
//! All times are nanoseconds per byte of text. The constants are rough estimates, not the result of a
//! fit. They affect speed only, and `benches/engines.py` shows the effect of changing one.

use std::fmt::Write;
use std::sync::Arc;

use super::registry::{self, Availability, BuildPrefilter, Engine};
use crate::cancel::Cancel;
use crate::engine::Declined;
use crate::engine::prefilter::Prefilter;
use crate::engine::prefilter::exact::Exact;
use crate::engine::problem::Problem;
use crate::pattern::{Cost, Node};

/// The time to verify one problem with a warm lazy DFA ([`NS_PER_BYTE`](crate::engine::verifier::dfa::NS_PER_BYTE)),
/// including splitting the text into records.
const VERIFY_BASE_NS: f64 = 1.8;
/// Added for each live NFA state, because more of them mean more DFA transitions to compute.
const VERIFY_NS_PER_LIVE_STATE: f64 = 0.04;

/// The best case of `kernel` for each branch of an alternation. It scans for every branch's factors,
/// so its time grows with their number.
const KERNEL_BEST_NS_PER_BRANCH: f64 = 0.025;
/// The best case assumed for `exact` where it is not [preferred](Exact::is_preferred). A lower value
/// builds it more often, which costs compile time. A higher one may overlook it when it would win.
const EXACT_BEST_NS: f64 = 0.2;
/// The best case assumed for `grams` with few branches. The trade-off is that of [`EXACT_BEST_NS`].
const GRAMS_BEST_NS: f64 = 0.3;
/// With more branches than this, `grams` is tried before `kernel`. It probes one hash table for all
/// the branches, so it is the likelier winner, and `kernel` then need not be built.
const MAX_FEW_BRANCHES: usize = 4;

/// From this budget on `samples` is tried first, and is taken if it beats [`GOOD_SAMPLES_NS`]. The others would then
/// look for many short pieces, of which some are far more common in real text than they estimate.
const MIN_SAMPLES_BUDGET: Cost = 6;
const GOOD_SAMPLES_NS: f64 = 0.5;

/// The bytes that are assumed to be verified for each candidate, when candidates are dense.
const VERIFIED_BYTES_PER_CANDIDATE: f64 = 8.0;
/// The largest fraction of the text that a prefilter is assumed to pass. It is below 1 so that a fast
/// prefilter is tried even if its estimate is pessimistic: an ineffective one is turned off at run time.
const MAX_VERIFIED_FRACTION: f64 = 0.75;

/// Problems that share a prefilter, or that all run without one.
pub(crate) struct Group {
    /// The number of problems. The groups of a plan cover its members in order.
    pub size: usize,
    /// The estimated time to verify all of the problems without a prefilter.
    pub unfiltered: f64,
    /// The query named this engine, so the prefilter stays on even where it is ineffective.
    pub forced: bool,
    prefilter: Option<(&'static str, Arc<dyn Prefilter>)>,
    /// Why each of the other engines that were tried was rejected.
    reasons: Vec<(&'static str, Declined)>,
}

impl Group {
    pub(super) fn new(problems: &[Problem], prefilter: Option<(&'static str, Arc<dyn Prefilter>)>) -> Self {
        let verify_time = |problem: &Problem| VERIFY_BASE_NS + VERIFY_NS_PER_LIVE_STATE * problem.live_states();
        let unfiltered = problems.iter().map(verify_time).sum();
        Self { size: problems.len(), unfiltered, forced: false, prefilter, reasons: Vec::new() }
    }

    /// Chooses the prefilter with the lowest estimated time.
    ///
    /// A prefilter's estimate is known only once it is built, and building takes time. So the likely
    /// winners come first, and each of the others is built only if its best case beats both the choice
    /// so far and `to_beat`, the time of a competing plan.
    pub(super) fn fastest(problems: &[Problem], to_beat: f64, cancel: &Cancel) -> Self {
        let branches: usize = problems.iter().map(branch_count).sum();
        let prefers_exact = Exact::is_preferred(problems);
        let prefers_grams = branches > MAX_FEW_BRANCHES;

        let mut group = Self::new(problems, None);
        if matches!(problems, [only] if only.budget >= MIN_SAMPLES_BUDGET) {
            group.consider(registry::SAMPLES, problems, cancel);
            if group.expected_time() < GOOD_SAMPLES_NS {
                return group;
            }
        }
        let mut try_engine = |engine, best_case: f64| {
            if best_case < group.expected_time().min(to_beat) {
                group.consider(engine, problems, cancel);
            }
        };
        if prefers_exact {
            try_engine(registry::EXACT, 0.0);
        }
        if prefers_grams {
            try_engine(registry::GRAMS, 0.0);
        }
        try_engine(registry::KERNEL, KERNEL_BEST_NS_PER_BRANCH * branches as f64);
        if !prefers_exact {
            try_engine(registry::EXACT, EXACT_BEST_NS);
        }
        if !prefers_grams {
            try_engine(registry::GRAMS, GRAMS_BEST_NS);
        }
        group
    }

    /// The estimated time of the search with the current choice.
    pub(super) fn expected_time(&self) -> f64 {
        self.prefilter().map_or(self.unfiltered, |prefilter| self.time_with(&**prefilter))
    }

    /// The estimated time of the search with `prefilter`: the lower of two estimates.
    ///
    /// The prefilter's own charges a fixed time for each candidate, which is too much when candidates
    /// overlap. The other charges for the fraction of the text that randomly placed candidates cover,
    /// so it never exceeds the time to scan and then verify everything.
    fn time_with(&self, prefilter: &dyn Prefilter) -> f64 {
        let estimate = prefilter.estimate();
        let covered = 1.0 - (-estimate.pass * VERIFIED_BYTES_PER_CANDIDATE).exp();
        estimate.total().min(estimate.scan + self.unfiltered * covered.min(MAX_VERIFIED_FRACTION))
    }

    /// Builds `engine`, keeps it if it beats the current choice, and records why the other was rejected.
    fn consider(&mut self, engine: Engine<BuildPrefilter>, problems: &[Problem], cancel: &Cancel) {
        debug_assert_eq!(engine.availability, Availability::Automatic, "{}", engine.name);
        let rejected = match (engine.build)(problems, cancel) {
            Err(reason) => return self.reasons.push((engine.name, reason)),
            Ok(prefilter) if self.time_with(&*prefilter) < self.expected_time() => {
                self.prefilter.replace((engine.name, prefilter))
            }
            Ok(prefilter) => Some((engine.name, prefilter)),
        };
        if let Some((name, prefilter)) = rejected {
            self.reasons.push((name, format!("it would take about {:.2} ns a byte", self.time_with(&*prefilter))));
        }
    }

    pub fn prefilter(&self) -> Option<&Arc<dyn Prefilter>> {
        self.prefilter.as_ref().map(|(_, prefilter)| prefilter)
    }

    /// The choice and its reasons for `--explain`, one to a line.
    pub(super) fn explain(&self) -> String {
        let mut text = match &self.prefilter {
            Some((name, prefilter)) => {
                format!("filter: {name}, for {}; about {:.2} ns a byte\n", prefilter.describe(), self.expected_time())
            }
            None => "filter: none, so the verifier reads every record\n".to_owned(),
        };
        for (name, reason) in &self.reasons {
            let _ = writeln!(text, "  not {name}: {reason}");
        }
        text
    }
}

/// The number of top-level alternatives in a problem's pattern.
fn branch_count(problem: &Problem) -> usize {
    if let Node::Alt(branches) = &*problem.tree { branches.len() } else { 1 }
}
