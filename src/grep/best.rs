//! Finds the least cost over all inputs, for `--best`, by searching them once for each band of rising cost.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::context::ChunkResult;
use crate::cancel::Cancel;
use crate::matcher::{Matcher, bands};
use crate::pattern::Cost;

/// `None` if nothing matches at any cost. `search` runs a matcher over all inputs and passes on each
/// result, until the token is cancelled.
pub(crate) fn least_cost(
    matcher: &Matcher,
    search: impl Fn(Matcher, Cancel, &(dyn Fn(&ChunkResult) + Sync)),
) -> Option<Cost> {
    bands::up_to(matcher.max_record_cost()).find_map(|band| {
        let (least, cancel) = (AtomicU32::new(Cost::MAX), Cancel::default());
        search(matcher.capped(*band.end(), &cancel), cancel.clone(), &|result| {
            if let Some(cost) = result.least_cost {
                least.fetch_min(cost, Relaxed);
                // The earlier bands found nothing cheaper.
                if cost <= *band.start() {
                    cancel.cancel();
                }
            }
        });
        Some(least.into_inner()).filter(|&least| least < Cost::MAX)
    })
}
