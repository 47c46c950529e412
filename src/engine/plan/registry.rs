//! Every engine by name.

use std::sync::Arc;

use crate::cancel::Cancel;
use crate::engine::Declined;
use crate::engine::prefilter::Prefilter;
use crate::engine::prefilter::exact::Exact;
use crate::engine::prefilter::kernel::Kernel;
use crate::engine::prefilter::on_request::{backward, bndm, pieces};
use crate::engine::prefilter::qgram::QGrams;
use crate::engine::problem::Problem;
use crate::engine::simd::Isa;
use crate::engine::verifier::dfa::Dfa;
use crate::engine::verifier::dp::Dp;
use crate::engine::verifier::on_request::{four_russians, subautomata, weighted};
use crate::engine::verifier::{Verifier, myers, shift_and, wu_manber};
use crate::pattern::{QueryError, choose};

pub(crate) type BuildPrefilter = fn(&[Problem], &Cancel) -> Result<Arc<dyn Prefilter>, Declined>;
pub(crate) type BuildVerifier = fn(&Problem) -> Result<Arc<dyn Verifier>, Declined>;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Engine<Build> {
    pub name: &'static str,
    pub build: Build,
}

const fn filter(name: &'static str, build: BuildPrefilter) -> Engine<BuildPrefilter> {
    Engine { name, build }
}

const fn verifier(name: &'static str, build: BuildVerifier) -> Engine<BuildVerifier> {
    Engine { name, build }
}

pub(crate) const EXACT: Engine<BuildPrefilter> =
    filter("exact", |problems, cancel| Ok(Arc::new(Exact::new(problems, cancel)?)));
pub(crate) const KERNEL: Engine<BuildPrefilter> =
    filter("kernel", |problems, _| Ok(Arc::new(Kernel::new(problems, Isa::fastest())?)));
pub(crate) const GRAMS: Engine<BuildPrefilter> =
    filter("grams", |problems, cancel| Ok(Arc::new(QGrams::new(problems, cancel)?)));
pub(crate) const PIECES: Engine<BuildPrefilter> = filter("pieces", |problems, _| pieces::build(problems));
pub(crate) const BNDM: Engine<BuildPrefilter> = filter("bndm", |problems, _| bndm::build(problems));

const PREFILTERS: &[Engine<BuildPrefilter>] = &[
    EXACT,
    KERNEL,
    filter("kernel-avx512", |problems, _| kernel_in("avx512", problems)),
    filter("kernel-avx2", |problems, _| kernel_in("avx2", problems)),
    filter("kernel-neon", |problems, _| kernel_in("neon", problems)),
    filter("kernel-portable", |problems, _| kernel_in("portable", problems)),
    GRAMS,
    PIECES,
    BNDM,
    filter("backward", |problems, _| backward::build(problems)),
];

pub(crate) const DP: Engine<BuildVerifier> = verifier("dp", |problem| Ok(Arc::new(Dp::new(problem))));
const SHIFT_AND: Engine<BuildVerifier> = verifier("shift-and", shift_and::build);
const MYERS: Engine<BuildVerifier> = verifier("myers", myers::build);
const WU_MANBER: Engine<BuildVerifier> = verifier("wu-manber", wu_manber::build);

/// The verifiers that need no warm-up and can beat [`DP`], the fastest first.
pub(crate) const FALLBACKS: [Engine<BuildVerifier>; 3] = [SHIFT_AND, MYERS, WU_MANBER];

const VERIFIERS: &[Engine<BuildVerifier>] = &[
    DP,
    verifier("dfa", |problem| Ok(Arc::new(Dfa::new(problem)?))),
    SHIFT_AND,
    MYERS,
    WU_MANBER,
    verifier("weighted", weighted::build),
    verifier("subautomata", subautomata::build),
    verifier("four-russians", four_russians::build),
];

fn kernel_in(form: &str, problems: &[Problem]) -> Result<Arc<dyn Prefilter>, Declined> {
    let form = Isa::available().find(|known| known.name() == form).ok_or("this CPU lacks its instructions")?;
    Ok(Arc::new(Kernel::new(problems, form)?))
}

/// Every name that a query's `engine` can have.
pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    let filters = PREFILTERS.iter().map(|engine| engine.name);
    ["auto"].into_iter().chain(filters).chain(VERIFIERS.iter().map(|engine| engine.name))
}

/// The engines that a query asks for by name. A verifier named alone reads all the text.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Forced {
    pub(crate) filter: Option<Engine<BuildPrefilter>>,
    pub(crate) verifier: Option<Engine<BuildVerifier>>,
}

impl Forced {
    /// Reads `auto`, one name, or `FILTER+VERIFIER`.
    pub fn parse(text: &str) -> Result<Self, QueryError> {
        let mut forced = Self::default();
        for name in text.split('+') {
            choose("engine", name, &names().map(|name| (name, ())).collect::<Vec<_>>())?;
            let filter =
                PREFILTERS.iter().find(|engine| engine.name == name).and_then(|&engine| forced.filter.replace(engine));
            let verifier =
                VERIFIERS.iter().find(|engine| engine.name == name).and_then(|&engine| forced.verifier.replace(engine));
            if filter.is_some() || verifier.is_some() {
                return Err(QueryError::new(format!(
                    "the engine {text:?} may name one filter and one verifier at most"
                )));
            }
        }
        Ok(forced)
    }
}
