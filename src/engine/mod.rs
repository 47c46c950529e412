//! The matching algorithms, and the planner that chooses among them.
//!
//! [`Prefilter`]s find candidates: they may over-report and never miss. [`Verifier`]s give true costs.
//! An engine may decline a [`Problem`], and says why. Nothing here does I/O or knows a query's
//! options.

mod bitparallel;
mod plan;
mod prefilter;
mod problem;
mod relax;
mod simd;
mod spans;
pub(crate) mod subsequence;
mod verifier;

pub(crate) use plan::prefilter::Group;
pub(crate) use plan::registry::{Forced, names};
pub(crate) use plan::{Plan, PlannedPattern};
pub(crate) use prefilter::{CONCLUSIVE_BYTES, Candidate, PrefilterSearcher};
pub(crate) use problem::Problem;
pub(crate) use relax::Relaxation;
pub use spans::Span;
pub(crate) use spans::{Offers, SpanSource, Spans, Starts};
pub(crate) use verifier::{Detail, Ends, Verifier, VerifierSearcher, Window, merge_distance};

/// Why an engine cannot serve a problem.
pub(crate) type Declined = String;

impl From<crate::cancel::Cancelled> for Declined {
    fn from(_: crate::cancel::Cancelled) -> Self {
        "compiling was cancelled".to_owned()
    }
}
