//! The planner's verifier: a steady engine, and the DFA for as long as that pays for its lessons.
//!
//! A warm DFA is the fastest verifier, but each move that it learns takes hundreds of nanoseconds,
//! and with a large budget it never stops learning. Nobody can tell beforehand how much text will
//! come, so it gets an allowance: a share of the time that it would have saved so far, and
//! whatever it does save. A few windows never build it, and a DFA that thrashes wastes only that share.

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use super::registry::{self, BuildVerifier, Engine};
use crate::engine::problem::Problem;
use crate::engine::verifier::dfa::{self, Dfa};
use crate::engine::verifier::{Ends, Verifier, VerifierSearcher, Window};

/// Of the time that a warm DFA would have saved.
const SHARE: f64 = 0.3;
/// Starting on a window takes a steady engine as long as so many bytes.
const START_BYTES: usize = 3;
/// Nanoseconds that it takes to build the DFA's tables, for each position.
const BUILD: f64 = if cfg!(test) { 5.0 } else { 1_000.0 };
/// Savings are capped, so that a change in the text is soon noticed.
const MAX_CREDIT: f64 = 5e6;
/// The DFA first tries this much of a long window, then eight times as much, and so on.
const TRIAL_BYTES: usize = if cfg!(test) { 64 } else { 4 << 10 };

pub(crate) struct Adaptive {
    fallback: Arc<dyn Verifier>,
    problem: Problem,
    dfa: OnceLock<Option<Arc<Dfa>>>,
}

impl Adaptive {
    /// The best verifier for a problem, and the name of its steady engine.
    pub fn fastest(problem: &Problem) -> (&'static str, Arc<dyn Verifier>) {
        let general = problem.dp_ns_per_byte();
        let build = |engine: Engine<BuildVerifier>| Some((engine.name, (engine.build)(problem).ok()?));
        let mut faster = registry::FALLBACKS.into_iter().filter_map(build).filter(|(_, it)| it.ns_per_byte() < general);
        let (name, fallback) = faster.next().or_else(|| build(registry::DP)).expect("dp serves every problem");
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
            credit: -BUILD * (10 + self.problem.tree.positions()) as f64,
            saving: self.fallback.ns_per_byte() - dfa::NS_PER_BYTE,
            lesson: 200.0 + 4.0 * self.problem.dp_ns_per_byte(),
            cache_misses: 0,
            tables: self,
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
    tables: Arc<Adaptive>,
    fallback: Box<dyn VerifierSearcher>,
    dfa: Option<Box<dyn VerifierSearcher>>,
    /// Nanoseconds: what the DFA may still spend, saves on a byte, and takes to learn a move.
    credit: f64,
    saving: f64,
    lesson: f64,
    /// Those paid for.
    cache_misses: usize,
}

impl AdaptiveSearcher {
    fn try_dfa(&mut self, window: &Window<'_>, ends: &mut Ends) -> Option<ControlFlow<()>> {
        if self.dfa.is_none() {
            let dfa = self.tables.dfa.get_or_init(|| Dfa::new(&self.tables.problem).ok().map(Arc::new));
            self.dfa = Some(dfa.clone()?.searcher());
        }
        let (dfa, mut trial) = (self.dfa.as_mut()?, TRIAL_BYTES);
        loop {
            let is_whole = window.range.len() <= 2 * trial;
            let end =
                if is_whole { window.range.end } else { window.record.floor_char_boundary(window.range.start + trial) };
            let flow = dfa.scan(&Window { range: window.range.start..end, ..*window }, ends);
            let read = if flow.is_break() { ends.read_of(window) } else { end - window.range.start };
            let learnt = dfa.cache_misses() - self.cache_misses;
            self.cache_misses += learnt;
            let gain = (START_BYTES + read) as f64 * self.saving - learnt as f64 * self.lesson;
            self.credit = MAX_CREDIT.min(self.credit + gain);
            if is_whole || flow.is_break() {
                return Some(flow);
            }
            if self.credit + window.range.len() as f64 * self.saving * SHARE + 8.0 * gain.min(0.0) < 0.0 {
                return None;
            }
            trial *= 8;
        }
    }
}

impl VerifierSearcher for AdaptiveSearcher {
    fn scan(&mut self, window: &Window<'_>, ends: &mut Ends) -> ControlFlow<()> {
        let share = self.saving * SHARE;
        if self.credit + window.range.len() as f64 * share > 0.0
            && let Some(flow) = self.try_dfa(window, ends)
        {
            return flow;
        }
        let flow = self.fallback.scan(window, ends);
        let read = if flow.is_break() { ends.read_of(window) } else { window.range.len() };
        self.credit += share * (START_BYTES + read) as f64;
        flow
    }

    fn heap_bytes(&self) -> usize {
        self.dfa.as_ref().map_or(0, |dfa| dfa.heap_bytes())
    }
}
