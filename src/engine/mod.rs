//! The matching algorithms, and the planner that chooses among them.
//!
//! [`Filter`]s find candidates: they may over-report and never miss. [`Verifier`]s give true costs.
//! An engine may decline a [`Problem`], and says why. Nothing here does I/O or knows a query's
//! options.

mod adaptive;
mod alphabet;
mod classic;
mod column;
mod dfa;
mod dp;
mod envelope;
mod exact;
mod factor;
mod filter;
mod frequency;
mod grams;
mod group;
mod kernel;
mod machine;
mod planner;
mod problem;
mod registry;
mod simd;
mod spans;
pub(crate) mod subsequence;
mod tile;
mod verifier;

pub(crate) use envelope::Envelope;
pub(crate) use filter::{CONCLUSIVE_BYTES, Candidate, Filter, FilterScan};
pub(crate) use group::Group;
pub(crate) use planner::{Member, Plan};
pub(crate) use problem::Problem;
pub(crate) use registry::{Forced, names};
pub use spans::Span;
pub(crate) use spans::{Offers, SpanSource, Spans, Starts};
pub(crate) use verifier::{Detail, Ends, Verifier, VerifierScan, Window, merge_distance};

/// Why an engine cannot serve a problem.
pub(crate) type Declined = String;

impl From<crate::cancel::Cancelled> for Declined {
    fn from(_: crate::cancel::Cancelled) -> Self {
        "compiling was cancelled".to_owned()
    }
}
