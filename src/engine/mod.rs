//! The matching algorithms, and the planner that chooses among them.
//!
//! A search has two stages. A [`Prefilter`](prefilter::Prefilter) quickly finds candidates: it may
//! report false positives, but never misses a match. A [`Verifier`] then reads the text around each
//! candidate and computes the true costs. Both are called *engines*. An engine may decline a
//! [`Problem`] that it does not support, and gives the reason. A [`Plan`] holds the engines chosen for
//! a list of problems.
//!
//! Nothing here does I/O or knows about a query's options.

mod align;
mod bitparallel;
mod edit_graph;
mod plan;
mod prefilter;
mod problem;
mod relax;
mod shorten;
mod simd;
mod space;
mod spans;
mod starts;
pub(crate) mod subsequence;
mod verifier;

pub(crate) use align::Aligner;
pub use align::Edit;
pub(crate) use plan::prefilter::Group;
pub(crate) use plan::registry::on_request_names;
pub(crate) use plan::registry::{Forced, names};
pub(crate) use plan::{Plan, PlannedPattern};
pub(crate) use prefilter::{CONCLUSIVE_BYTES, Candidate, PrefilterSearcher};
pub(crate) use problem::{Problem, Rules};
pub(crate) use relax::Relaxation;
pub(crate) use shorten::{End, Shortener};
pub(crate) use simd::{Isa, Simd, WithSimd, prefetch};
pub(crate) use space::{Space, WithoutSpace};
pub use spans::Span;
pub(crate) use spans::{BestMatches, SpanSource, Spans};
pub(crate) use starts::Starts;
pub(crate) use verifier::{Detail, Ends, Verifier, VerifierSearcher, Window, merge_distance};

/// The reason why an engine does not support a problem, as shown to the user.
pub(crate) type Declined = String;

impl From<crate::cancel::Cancelled> for Declined {
    fn from(_: crate::cancel::Cancelled) -> Self {
        "compiling was cancelled".to_owned()
    }
}
