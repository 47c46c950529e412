//! Chooses a problem's verifier, and switches between it and the lazy DFA at run time.
//!
//! A lazy DFA with a warm cache is the fastest verifier. But each cache miss takes hundreds of
//! nanoseconds, and with a large budget the misses never stop. The amount of text is not known in
//! advance, so the search starts with a *fallback* verifier that needs no warm-up, and keeps a *credit*
//! of time that the DFA may spend. The credit grows by a share of the time that a warm DFA would have
//! saved while the fallback ran, and by all the time that the DFA does save. A search of a few windows
//! therefore never builds the DFA, and a DFA that thrashes wastes only that share.
//!
//! The constants are rough estimates that affect speed only. `benches/engines.py` compares the result
//! with each verifier alone.

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use super::registry::{self, Availability, BuildVerifier, Engine};
use crate::engine::problem::Problem;
use crate::engine::verifier::dfa::{self, Dfa};
use crate::engine::verifier::{Ends, Verifier, VerifierSearcher, Window};

/// The share of the time that a warm DFA would have saved that it may spend on warming up. A larger
/// share switches to the DFA sooner, and wastes more time when it thrashes.
const WARM_UP_SHARE: f64 = 0.3;
/// The fallback's overhead for each window, expressed as bytes of text.
const START_BYTES: usize = 3;
/// The time to build the DFA's tables, for each pattern position.
const BUILD_NS_PER_POSITION: f64 = if cfg!(test) { 5.0 } else { 1_000.0 };
/// The cap on the credit, so that a DFA that starts to thrash on different text is soon dropped.
const MAX_CREDIT_NS: f64 = 5e6;
/// The DFA first runs on this much of a long window, so that it can give up early if it thrashes.
const TRIAL_BYTES: usize = if cfg!(test) { 64 } else { 4 << 10 };
/// Each trial is this many times as long as the one before.
const TRIAL_GROWTH: usize = 8;
/// The fixed time to build the DFA's tables, expressed as pattern positions.
const BUILD_BASE_POSITIONS: u64 = 10;
/// A cache miss is estimated at this fixed time, plus [`MISS_DP_STEPS`] steps of the dynamic program.
const MISS_BASE_NS: f64 = 200.0;
const MISS_DP_STEPS: f64 = 4.0;

/// A verifier that runs the lazy DFA while it has credit, and the fallback otherwise.
pub(super) struct Adaptive {
    fallback: Arc<dyn Verifier>,
    problem: Problem,
    dfa: OnceLock<Option<Arc<Dfa>>>,
}

impl Adaptive {
    /// Returns the name of the fastest fallback for a problem, and the verifier to use: the fallback
    /// itself if even a warm DFA is no faster, or else an [`Adaptive`] around it.
    pub fn fastest(problem: &Problem) -> (&'static str, Arc<dyn Verifier>) {
        let dp_time = problem.dp_ns_per_byte();
        let build = |engine: Engine<BuildVerifier>| {
            debug_assert_eq!(engine.availability, Availability::Automatic, "{}", engine.name);
            Some((engine.name, (engine.build)(problem).ok()?))
        };
        let fallbacks = registry::FALLBACKS.into_iter().filter(|_| problem.rules.is_none());
        let mut faster = fallbacks.filter_map(build).filter(|(_, it)| it.ns_per_byte() < dp_time);
        let (name, fallback) = faster.next().or_else(|| build(registry::DP)).expect("dp supports every problem");
        match fallback.ns_per_byte() > dfa::NS_PER_BYTE {
            true => (name, Arc::new(Self { fallback, problem: problem.clone(), dfa: OnceLock::new() })),
            false => (name, fallback),
        }
    }
}

impl Verifier for Adaptive {
    fn searcher(self: Arc<Self>) -> Box<dyn VerifierSearcher> {
        Box::new(AdaptiveSearcher {
            fallback: self.fallback.clone().searcher(),
            dfa: None,
            credit: -BUILD_NS_PER_POSITION * (BUILD_BASE_POSITIONS + self.problem.tree.positions()) as f64,
            saving_per_byte: self.fallback.ns_per_byte() - dfa::NS_PER_BYTE,
            miss_ns: MISS_BASE_NS + MISS_DP_STEPS * self.problem.dp_ns_per_byte(),
            cache_misses: 0,
            verifier: self,
        })
    }

    fn ns_per_byte(&self) -> f64 {
        self.fallback.ns_per_byte()
    }

    fn is_adaptive(&self) -> bool {
        true
    }

    fn heap_bytes(&self) -> usize {
        self.fallback.heap_bytes() + self.dfa.get().into_iter().flatten().map(|dfa| dfa.heap_bytes()).sum::<usize>()
    }
}

struct AdaptiveSearcher {
    verifier: Arc<Adaptive>,
    fallback: Box<dyn VerifierSearcher>,
    dfa: Option<Box<dyn VerifierSearcher>>,
    /// The nanoseconds that the DFA may still spend. It starts negative, by the time to build the DFA.
    credit: f64,
    /// The nanoseconds that a warm DFA saves over the fallback.
    saving_per_byte: f64,
    /// The estimated time of one cache miss.
    miss_ns: f64,
    /// The cache misses that have already been subtracted from the credit.
    cache_misses: usize,
}

impl AdaptiveSearcher {
    /// Scans `window` with the DFA. Returns `None` if it declines the problem or runs out of credit.
    fn try_dfa(&mut self, window: &Window<'_>, ends: &mut Ends) -> Option<ControlFlow<()>> {
        if self.dfa.is_none() {
            let dfa = self.verifier.dfa.get_or_init(|| Dfa::new(&self.verifier.problem).ok().map(Arc::new));
            self.dfa = Some(dfa.clone()?.searcher());
        }
        let (dfa, mut trial) = (self.dfa.as_mut()?, TRIAL_BYTES);
        loop {
            let is_whole = window.range.len() <= 2 * trial;
            let end =
                if is_whole { window.range.end } else { window.record.floor_char_boundary(window.range.start + trial) };
            let flow = dfa.scan(&Window { range: window.range.start..end, ..*window }, ends);
            let read = if flow.is_break() { ends.bytes_read(window) } else { end - window.range.start };
            let new_misses = dfa.cache_misses() - self.cache_misses;
            self.cache_misses += new_misses;
            let gain = (START_BYTES + read) as f64 * self.saving_per_byte - new_misses as f64 * self.miss_ns;
            self.credit = MAX_CREDIT_NS.min(self.credit + gain);
            if is_whole || flow.is_break() {
                return Some(flow);
            }
            if self.credit
                + window.range.len() as f64 * self.saving_per_byte * WARM_UP_SHARE
                + TRIAL_GROWTH as f64 * gain.min(0.0)
                < 0.0
            {
                return None;
            }
            trial *= TRIAL_GROWTH;
        }
    }
}

impl VerifierSearcher for AdaptiveSearcher {
    fn scan(&mut self, window: &Window<'_>, ends: &mut Ends) -> ControlFlow<()> {
        let share = self.saving_per_byte * WARM_UP_SHARE;
        if self.credit + window.range.len() as f64 * share > 0.0
            && let Some(flow) = self.try_dfa(window, ends)
        {
            return flow;
        }
        let flow = self.fallback.scan(window, ends);
        let read = if flow.is_break() { ends.bytes_read(window) } else { window.range.len() };
        self.credit += share * (START_BYTES + read) as f64;
        flow
    }

    fn heap_bytes(&self) -> usize {
        self.dfa.as_ref().map_or(0, |dfa| dfa.heap_bytes())
    }
}
