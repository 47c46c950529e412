//! Finds the least cost over all inputs, for `--best`, by searching them once for each band of rising cost.

use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

use super::context::ChunkResult;
use crate::cancel::Cancel;
use crate::matcher::{Matcher, bands};
use crate::pattern::Cost;

/// Above this cost, a pass is fast only if its cap is near the least cost. The best hit in a sample gives such a cap.
const HIGH_COST: Cost = 8;
const SAMPLE_BYTES: u64 = 200 << 10;

/// `None` if nothing matches at any cost. `search` runs a matcher over all inputs and passes on each
/// result, until the token is cancelled.
pub(crate) fn least_cost(
    matcher: &Matcher,
    search: impl Fn(Matcher, Cancel, &(dyn Fn(&ChunkResult) + Sync)),
) -> Option<Cost> {
    // The earlier passes have found nothing below `floor`.
    let pass = |floor: Cost, cap: Cost, most_bytes: u64| {
        let (least, bytes, cancel) = (AtomicU32::new(Cost::MAX), AtomicU64::new(0), Cancel::default());
        search(matcher.capped(cap, &cancel), cancel.clone(), &|result| {
            let cost = result.least_cost.unwrap_or(Cost::MAX);
            least.fetch_min(cost, Relaxed);
            if cost <= floor || bytes.fetch_add(result.end.offset, Relaxed) + result.end.offset >= most_bytes {
                cancel.cancel();
            }
        });
        Some(least.into_inner()).filter(|&least| least < Cost::MAX)
    };
    let in_bands = |floor: Cost, max: Cost| {
        let mut bands = bands::up_to(max).filter(|band| *band.end() >= floor);
        bands.find_map(|band| pass(floor.max(*band.start()), *band.end(), u64::MAX))
    };
    let max = matcher.max_record_cost();
    in_bands(0, max.min(HIGH_COST)).or_else(|| {
        let sampled = (max > HIGH_COST).then(|| pass(HIGH_COST + 1, max, SAMPLE_BYTES))?;
        in_bands(HIGH_COST + 1, sampled.map_or(max, |cost| cost.saturating_sub(1))).or(sampled)
    })
}
