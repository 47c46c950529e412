//! Finding the least cost in all that is searched, for `--best`.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU32, Ordering};

use super::Scan;
use super::context::Wanted;
use crate::cli::inputs::Inputs;
use crate::engine::Detail;
use crate::matcher::Matcher;
use crate::pattern::Cost;

/// A pass with a low budget is many times faster than one without, and is usually the last.
const CAPS: [Cost; 6] = [0, 1, 2, 4, 8, Cost::MAX];

/// `None` if nothing matches at any cost. Files that cannot be read are left for the search proper to report.
pub(crate) fn least_cost(
    matcher: &Matcher,
    inputs: &Inputs,
    new_scan: impl Fn(Matcher, Wanted) -> Scan,
) -> Option<Cost> {
    let mut floor = 0;
    for cap in CAPS {
        let scan = new_scan(matcher.capped(cap, &Default::default()), Wanted::tally(Detail::Cost));
        let least = AtomicU32::new(Cost::MAX);
        inputs.each(&scan, |job| {
            let _ = job.search(|excerpt| {
                if let Some(cost) = excerpt.least_cost {
                    least.fetch_min(cost, Ordering::Relaxed);
                    if cost <= floor {
                        scan.cancel.cancel();
                    }
                }
                ControlFlow::Continue(())
            });
        });
        let least = Some(least.into_inner()).filter(|&least| least < Cost::MAX);
        if least.is_some() || cap >= matcher.dearest_record() {
            return least;
        }
        floor = cap + 1;
    }
    None
}
