//! The list of all engines, with the names that `--engine` and `--explain` use.
//!
//! Each is marked [`Automatic`] if the planner may choose it, or [`OnRequest`] if it runs only when a
//! query names it. To add an engine, implement [`Prefilter`] or [`Verifier`] and list it in
//! [`PREFILTERS`] or [`VERIFIERS`].

use std::sync::Arc;

use self::Availability::{Automatic, OnRequest};
use crate::cancel::Cancel;
use crate::engine::Declined;
use crate::engine::prefilter::Prefilter;
use crate::engine::prefilter::exact::Exact;
use crate::engine::prefilter::kernel::Kernel;
use crate::engine::prefilter::on_request::{backward, bndm, pieces};
use crate::engine::prefilter::qgram::QGrams;
use crate::engine::prefilter::samples::Samples;
use crate::engine::problem::Problem;
use crate::engine::simd::Isa;
use crate::engine::verifier::dfa::Dfa;
use crate::engine::verifier::dp::Dp;
use crate::engine::verifier::on_request::{four_russians, subautomata, weighted};
use crate::engine::verifier::{Verifier, myers, shift_and, wu_manber};
use crate::pattern::{QueryError, choose};

pub(super) type BuildPrefilter = fn(&[Problem], &Cancel) -> Result<Arc<dyn Prefilter>, Declined>;
pub(super) type BuildVerifier = fn(&Problem) -> Result<Arc<dyn Verifier>, Declined>;

/// How an engine comes to run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Availability {
    /// The planner may choose it.
    Automatic,
    /// It runs only when a query names it. These are algorithms from the papers that rarely or never
    /// beat the automatic engines: see `docs/engines.md`.
    OnRequest,
}

/// An engine's name and constructor.
#[derive(Clone, Copy, Debug)]
pub(super) struct Engine<Build> {
    pub name: &'static str,
    pub availability: Availability,
    pub build: Build,
}

const fn prefilter(name: &'static str, availability: Availability, build: BuildPrefilter) -> Engine<BuildPrefilter> {
    Engine { name, availability, build }
}

const fn verifier(name: &'static str, availability: Availability, build: BuildVerifier) -> Engine<BuildVerifier> {
    Engine { name, availability, build }
}

pub(super) const EXACT: Engine<BuildPrefilter> =
    prefilter("exact", Automatic, |problems, cancel| Ok(Arc::new(Exact::new(problems, cancel)?)));
pub(super) const KERNEL: Engine<BuildPrefilter> =
    prefilter("kernel", Automatic, |problems, _| Ok(Arc::new(Kernel::new(problems, Isa::fastest())?)));
pub(super) const GRAMS: Engine<BuildPrefilter> =
    prefilter("grams", Automatic, |problems, cancel| Ok(Arc::new(QGrams::new(problems, cancel)?)));
pub(super) const SAMPLES: Engine<BuildPrefilter> =
    prefilter("samples", Automatic, |problems, _| Ok(Arc::new(Samples::new(problems)?)));

const PREFILTERS: &[Engine<BuildPrefilter>] = &[
    EXACT,
    KERNEL,
    // `kernel` with a fixed instruction set. The planner runs the fastest of these, as `kernel`.
    prefilter("kernel-avx512", Automatic, |problems, _| kernel_for_isa("avx512", problems)),
    prefilter("kernel-avx2", Automatic, |problems, _| kernel_for_isa("avx2", problems)),
    prefilter("kernel-neon", Automatic, |problems, _| kernel_for_isa("neon", problems)),
    prefilter("kernel-portable", Automatic, |problems, _| kernel_for_isa("portable", problems)),
    GRAMS,
    SAMPLES,
    prefilter("pieces", OnRequest, |problems, _| pieces::build(problems)),
    prefilter("bndm", OnRequest, |problems, _| bndm::build(problems)),
    prefilter("backward", OnRequest, |problems, _| backward::build(problems)),
];

pub(super) const DP: Engine<BuildVerifier> = verifier("dp", Automatic, |problem| Ok(Arc::new(Dp::new(problem))));
pub(super) const DFA: Engine<BuildVerifier> = verifier("dfa", Automatic, |problem| Ok(Arc::new(Dfa::new(problem)?)));
const SHIFT_AND: Engine<BuildVerifier> = verifier("shift-and", Automatic, shift_and::build);
const MYERS: Engine<BuildVerifier> = verifier("myers", Automatic, myers::build);
const WU_MANBER: Engine<BuildVerifier> = verifier("wu-manber", Automatic, wu_manber::build);

/// The verifiers that need no warm-up and can beat [`DP`], the fastest first.
pub(super) const FALLBACKS: [Engine<BuildVerifier>; 3] = [SHIFT_AND, MYERS, WU_MANBER];

const VERIFIERS: &[Engine<BuildVerifier>] = &[
    DP,
    DFA,
    SHIFT_AND,
    MYERS,
    WU_MANBER,
    verifier("weighted", OnRequest, weighted::build),
    verifier("subautomata", OnRequest, subautomata::build),
    verifier("four-russians", OnRequest, four_russians::build),
];

fn kernel_for_isa(isa: &str, problems: &[Problem]) -> Result<Arc<dyn Prefilter>, Declined> {
    let isa = Isa::available().find(|known| known.name() == isa).ok_or("this CPU lacks its instructions")?;
    Ok(Arc::new(Kernel::new(problems, isa)?))
}

/// Every name that a query's `engine` can have.
pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    let prefilters = PREFILTERS.iter().map(|engine| engine.name);
    ["auto"].into_iter().chain(prefilters).chain(VERIFIERS.iter().map(|engine| engine.name))
}

/// The names of the engines that the planner never chooses, prefilters first.
pub(crate) fn on_request_names() -> impl Iterator<Item = &'static str> {
    let prefilters = PREFILTERS.iter().map(|engine| (engine.name, engine.availability));
    let verifiers = VERIFIERS.iter().map(|engine| (engine.name, engine.availability));
    prefilters.chain(verifiers).filter(|&(_, availability)| availability == OnRequest).map(|(name, _)| name)
}

/// The engines that a query asks for by name. A verifier that is named alone runs without a prefilter.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Forced {
    pub(super) prefilter: Option<Engine<BuildPrefilter>>,
    pub(super) verifier: Option<Engine<BuildVerifier>>,
}

impl Forced {
    /// Parses `auto`, one name, or `PREFILTER+VERIFIER`.
    pub fn parse(text: &str) -> Result<Self, QueryError> {
        let mut forced = Self::default();
        for name in text.split('+') {
            choose("engine", name, &names().map(|name| (name, ())).collect::<Vec<_>>())?;
            let prefilter = PREFILTERS
                .iter()
                .find(|engine| engine.name == name)
                .and_then(|&engine| forced.prefilter.replace(engine));
            let verifier =
                VERIFIERS.iter().find(|engine| engine.name == name).and_then(|&engine| forced.verifier.replace(engine));
            if prefilter.is_some() || verifier.is_some() {
                return Err(QueryError::new(format!(
                    "the engine {text:?} may name one prefilter and one verifier at most"
                )));
            }
        }
        Ok(forced)
    }
}
